using System.Runtime.CompilerServices;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>
/// Makes the query vectors of tuples. A column's query is the product of the factors of all other columns. It is
/// computed from prefix and suffix products, so the cost for all columns is linear in their number.
/// </summary>
internal sealed class TupleEncoder : EdgeListEncoder
{
    private readonly TupleFactors views;
    private readonly DistinctColumns[] distinct;
    private readonly int order;
    private readonly int[][] modesOfSide;

    // For each mode, a row for each edge: its factor, the products before and after it, and the gradient by its query.
    private readonly Matrix[] factors,
        before,
        after,
        queryGradients,
        factorGradients;
    private readonly Matrix work,
        running;

    public TupleEncoder(EdgeListObjective objective, DistinctColumns[] distinct)
        : base(objective)
    {
        (views, this.distinct, order) = (new TupleFactors(Layout), distinct, Layout.Shape.Order);
        modesOfSide =
        [
            .. Sampler.Modes.Select(
                (_, side) => Layout.Shape.AllModes.Where(mode => Sampler.SideOf(mode) == side).ToArray()
            ),
        ];
        Matrix Buffer() => Matrix.Aligned((Sampler.MostIds / order) + 1, views.Rank);
        Matrix[] Buffers() => [.. Layout.Shape.AllModes.Select(_ => Buffer())];
        (factors, before, after, queryGradients, factorGradients, work, running) = (
            Buffers(),
            Buffers(),
            Buffers(),
            Buffers(),
            Buffers(),
            Buffer(),
            Buffer()
        );
        for (int edge = 0; edge < work.Rows; edge++)
        {
            before[0][edge][..(views.Rank / 2)].Fill(1);
            after[^1][edge][..(views.Rank / 2)].Fill(1);
        }
    }

    private int Count => Sampled.Edges.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Load(Parameters at, int batch, int epoch, BatchGradient result)
    {
        base.Load(at, batch, epoch, result);
        for (int mode = 0; mode < order; mode++)
        {
            Matrix rows = Rows(Sampler.SideOf(mode));
            for (int edge = 0; edge < Count; edge++)
                views.Factor(mode, rows[Local(edge, mode)], factors[mode][edge]);
        }

        for (int mode = 1; mode < order; mode++)
        {
            ComplexKernel.Multiply(before[mode - 1], factors[mode - 1], Used(before[mode]));
            ComplexKernel.Multiply(after[^mode], factors[^mode], Used(after[^(mode + 1)]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Encode(int side, Queries queries)
    {
        Matrix vectors = BeginQueries(side, modesOfSide[side].Length * Count, queries);
        int query = 0;
        foreach (int mode in modesOfSide[side])
        {
            ComplexKernel.Multiply(before[mode], after[mode], Used(work));
            for (int edge = 0; edge < Count; edge++, query++)
            {
                views.AddInverseView(mode, work[edge], vectors[query], conjugates: true);
                vectors[query][Layout.Modes[mode].OffsetColumns][0] = 1;
                SetPositive(query, Local(edge, mode), Sampled.Edges[edge].Weight, queries);
                MaskRepeats(query, edge, mode);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Backpropagate(int side, Queries queries)
    {
        var (vectors, _, gradients, _) = queries.Terms[0];
        double penalty = Penalty.OfImages(Weights, vectors.ColumnRange(0, views.Rank), gradients);
        int query = 0;
        foreach (int mode in modesOfSide[side])
        {
            for (int edge = 0; edge < Count; edge++)
                views.View(mode, gradients[query++], queryGradients[mode][edge], conjugates: true);
        }

        return penalty;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Finish()
    {
        Array.ForEach(factorGradients, gradient => Used(gradient).Span.Clear());
        BackpropagateProducts(before, after, first: order - 1, step: -1);
        BackpropagateProducts(after, before, first: 0, step: 1);
        for (int mode = 0; mode < order; mode++)
        {
            Matrix rows = Result.Rows(Sampler.SideOf(mode));
            for (int edge = 0; edge < Count; edge++)
                views.AddInverseView(mode, factorGradients[mode][edge], rows[Local(edge, mode)], conjugates: false);
        }

        return base.Finish() + (Penalty.Roughness > 0 ? AddRoughness() : 0);
    }

    private Matrix Used(Matrix buffer) => buffer.RowRange(0, Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Local(int edge, int mode) => Sampled.Locals[(edge * order) + mode];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MaskRepeats(int query, int edge, int mode)
    {
        foreach (var (first, second) in distinct)
        {
            if (
                (first == mode || second == mode)
                && Local(edge, first + second - mode) is var other
                && other != Local(edge, mode)
            )
                Result.Batch.Masked.Add(new(query, other));
        }
    }

    /// <summary>Goes back along one chain of running products, from the longest. <see cref="running"/> holds the gradient by the present one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackpropagateProducts(Matrix[] chain, Matrix[] opposite, int first, int step)
    {
        Matrix gradient = Used(running);
        ComplexKernel.MultiplyConjugate(queryGradients[first], opposite[first], gradient);
        for (int mode = first + step; mode >= 0 && mode < order; mode += step)
        {
            ComplexKernel.MultiplyConjugate(gradient, chain[mode], Used(factorGradients[mode]), adds: true);
            ComplexKernel.MultiplyConjugate(gradient, factors[mode], gradient);
            ComplexKernel.MultiplyConjugate(queryGradients[mode], opposite[mode], gradient, adds: true);
        }
    }

    /// <summary>Draws the factor of each time towards those of its neighbours, which stay where they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double AddRoughness()
    {
        int side = Sampler.SideOf(order - 1);
        var (times, table, gradients) = (Result.Batch.Sides[side], At.Factor(order - 1), Result.Rows(side));
        Span<float> gap = work[0];
        double sum = 0;
        for (int local = 0; local < times.Count; local++)
        {
            var (own, strength) = (times.Ids[local], Penalty.Roughness * times.RegularizationWeights[local]);
            for (int neighbour = own == 0 ? 1 : own - 1; neighbour < Math.Min(own + 2, table.Rows); neighbour += 2)
            {
                table[own].CopyTo(gap);
                Vectors.AddScaled(-1, table[neighbour], gap);
                Vectors.AddScaled(strength, gap, gradients[local][..gap.Length]);
                sum += strength * Vectors.Dot(gap, gap) / 2;
            }
        }

        return sum;
    }
}
