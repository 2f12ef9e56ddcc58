using System.Numerics.Tensors;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>Two columns of nodes that hardly ever hold the same node. The names are part of the model's format.</summary>
internal readonly record struct DistinctColumns(int First, int Second)
{
    /// <summary>
    /// The term that is added to a tuple's score if both columns hold the same node. A low-rank product cannot learn
    /// it, since it puts a node close to itself.
    /// </summary>
    public const float Term = -8;

    public static DistinctColumns[] Of(EdgeList edges, Shape shape)
    {
        const double Rare = 0.001;
        return
        [
            .. from second in shape.AllModes
            from first in Enumerable.Range(0, second)
            where shape.IdMode(first) == shape.IdMode(second)
            where
                Enumerable.Range(0, edges.Count).Count(edge => edges[edge][first] == edges[edge][second])
                < Rare * edges.Count
            select new DistinctColumns(first, second),
        ];
    }
}

/// <summary>
/// ComplEx (Trouillon et al. 2016), extended to any number of columns. The score of a tuple is the real part of
/// Σᵣ ∏ factor[column][r], plus an offset for each id in its column.
/// </summary>
internal sealed class TupleScorer(IdRows rows, DistinctColumns[] distinct) : EdgeScorer(rows)
{
    [ThreadStatic]
    private static float[]? scratch;

    public TupleFactors Factors { get; } = new(rows.Layout);

    public override bool HasRepeatTerms => distinct.Length > 0;

    public override float RepeatTerm(int place, int other) =>
        distinct.AsSpan().Contains(new DistinctColumns(Math.Min(place, other), Math.Max(place, other)))
            ? DistinctColumns.Term
            : 0;

    public override float Score(ReadOnlySpan<int> edge) =>
        TensorPrimitives.Sum<float>(Product(edge, -1)[..(Factors.Rank / 2)]) + Additive(edge, -1);

    public override float Linearize(ReadOnlySpan<int> edge, int place, Span<float> weights)
    {
        Span<float> others = Product(edge, place);
        weights.Clear();
        Factors.AddInverseView(place, others, weights, conjugates: true);
        weights[Rows.Layout.Modes[place].OffsetColumns][0] = 1;
        return (Factors.Constant(place) * TensorPrimitives.Sum<float>(others[..(Factors.Rank / 2)]))
            + Additive(edge, place);
    }

    /// <summary>The product of the factors of all places but one. It is valid until this thread's next.</summary>
    private Span<float> Product(ReadOnlySpan<int> edge, int leftOut)
    {
        int rank = Factors.Rank;
        if (scratch is null || scratch.Length < 2 * rank)
            scratch = new float[2 * rank];
        Matrix product = new(scratch, 0, 1, rank, rank),
            factor = new(scratch, rank, 1, rank, rank);
        product[0].Clear();
        product[0][..(rank / 2)].Fill(1);
        for (int place = 0; place < edge.Length; place++)
        {
            if (place == leftOut)
                continue;
            Factors.Factor(place, Rows[place, edge[place]], factor[0]);
            ComplexKernel.Multiply(product, factor, product);
        }

        return product[0];
    }

    /// <summary>The offsets and the terms of repeats, among all places but one.</summary>
    private float Additive(ReadOnlySpan<int> edge, int leftOut)
    {
        float sum = 0;
        for (int place = 0; place < edge.Length; place++)
            sum += place == leftOut ? 0 : Offset(place, edge[place]);
        foreach (var (first, second) in distinct)
            sum +=
                first != leftOut && second != leftOut && edge[first] >= 0 && edge[first] == edge[second]
                    ? DistinctColumns.Term
                    : 0;
        return sum;
    }
}
