using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>Scores single cells, without allocating. Safe to share between threads.</summary>
internal sealed class Scorer
{
    // Each slice's interaction matrix is kept if all of them fit in this many floats.
    private const int KeptFloats = 1 << 23;

    private readonly Parameters parameters;
    private readonly RowTable[] tables;
    private readonly ModeLayout[] modes;
    private readonly float[][] signs;
    private readonly Cube? interactions;

    // Of a paired core, for each slice: the diagonal, and then each coordinate's entry with its partner. The rest of its matrix is zero.
    private readonly Matrix? pairs;

    public Scorer(Parameters parameters)
    {
        this.parameters = parameters;
        Layout layout = parameters.Layout;
        modes = layout.Modes;
        tables = [parameters.Rows(0), parameters.Rows(1), parameters.Rows(2)];
        signs = [.. Layout.Pairs.Select(pair => layout.Signs(pair.Left, pair.Right))];
        if (parameters.HasOwnInteractions)
            interactions = parameters.Core;
        else if ((long)layout.Shape.Slices * layout.Ranks.First * layout.Ranks.Second <= KeptFloats)
            interactions = parameters.Core.Times(2, parameters.Factor(2));
        if (layout.Ranks is { PairedCore: true, First: var rank } && interactions is { } all)
            pairs = Matrix.Of(all.Size(2), 2 * rank, (slice, n) =>
                all[n % rank, n < rank ? n : (n + (rank / 2)) % rank, slice]
            );
    }

    public float Score(Cell cell) => Score(tables[0][cell.I], tables[1][cell.J], tables[2][cell.K], cell.K);

    /// <summary>Scores any three table rows. <paramref name="slice"/> is the index of the third, or negative if it is none of the table's.</summary>
    public float Score(ReadOnlySpan<float> first, ReadOnlySpan<float> second, ReadOnlySpan<float> third, int slice) =>
        slice >= 0 && pairs is { } paired
            ? WithOtherTerms(
                Paired(first[modes[0].FactorColumns], paired[slice], second[modes[1].FactorColumns]),
                first,
                second,
                third
            )
            : Score(first, second, third, slice >= 0 && interactions is { } kept ? kept.Slices[slice] : default);

    /// <summary>The interaction matrix of any row of the third table, row by row.</summary>
    public float[] Interaction(float[] third)
    {
        int rank = parameters.Layout.Ranks.Third;
        return new Matrix(third, 0, 1, rank, rank).Times(parameters.Core.Slices).Span.ToArray();
    }

    /// <summary>Scores any three table rows, and much faster if the third's <see cref="Interaction"/> is not empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Score(
        ReadOnlySpan<float> first,
        ReadOnlySpan<float> second,
        ReadOnlySpan<float> third,
        ReadOnlySpan<float> interaction
    )
    {
        ReadOnlySpan<float> u = first[modes[0].FactorColumns],
            v = second[modes[1].FactorColumns],
            w = third[modes[2].FactorColumns];
        float score = interaction.IsEmpty ? 0 : FormKernel.Bilinear(u, interaction, v);
        for (int c = 0; interaction.IsEmpty && c < w.Length; c++)
            score += w[c] * FormKernel.Bilinear(u, parameters.Core.Slices[c], v);
        return WithOtherTerms(score, first, second, third);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float WithOtherTerms(
        float score,
        ReadOnlySpan<float> first,
        ReadOnlySpan<float> second,
        ReadOnlySpan<float> third
    )
    {
        if (parameters.Layout.Ranks.Plain)
            return score;
        return score
            + parameters.Bias
            + first[modes[0].OffsetColumns][0]
            + second[modes[1].OffsetColumns][0]
            + third[modes[2].OffsetColumns][0]
            + FormKernel.Diagonal(first[modes[0].PairColumns(1)], signs[0], second[modes[1].PairColumns(0)])
            + FormKernel.Diagonal(first[modes[0].PairColumns(2)], signs[1], third[modes[2].PairColumns(0)])
            + FormKernel.Diagonal(second[modes[1].PairColumns(2)], signs[2], third[modes[2].PairColumns(1)]);
    }

    /// <summary>
    /// A score is linear in the table row of any one mode. Given the rows of the two other modes, in order, this writes
    /// the weights of that row and returns the constant.
    /// </summary>
    public float Linearize(
        int mode,
        ReadOnlySpan<float> lower,
        ReadOnlySpan<float> upper,
        int slice,
        Span<float> weights
    )
    {
        int low = mode == 0 ? 1 : 0,
            high = mode == 2 ? 1 : 2;
        weights.Clear();
        ReadOnlySpan<float> x = lower[modes[low].FactorColumns],
            y = upper[modes[high].FactorColumns];
        Span<float> factor = weights[modes[mode].FactorColumns];
        Cube core = parameters.Core;
        if (mode < 2 && slice >= 0 && pairs is { } paired)
        {
            AddPairedImage(mode, paired[slice], x, factor);
        }
        else if (mode < 2 && slice >= 0 && interactions is { } kept)
        {
            AddImage(mode, kept.Slice(slice), x, 1, factor);
        }
        else
        {
            for (int c = 0; c < core.Size(2); c++)
            {
                if (mode == 2)
                    factor[c] = FormKernel.Bilinear(x, core.Slices[c], y);
                else
                    AddImage(mode, core.Slice(c), x, y[c], factor);
            }
        }

        if (parameters.Layout.Ranks.Plain)
            return 0;

        // The pair (a, b) is number a + b − 1 of Layout.Pairs.
        weights[modes[mode].OffsetColumns][0] = 1;
        AddSigned(lower[modes[low].PairColumns(mode)], signs[mode + low - 1], weights[modes[mode].PairColumns(low)]);
        AddSigned(upper[modes[high].PairColumns(mode)], signs[mode + high - 1], weights[modes[mode].PairColumns(high)]);
        return parameters.Bias
            + lower[modes[low].OffsetColumns][0]
            + upper[modes[high].OffsetColumns][0]
            + FormKernel.Diagonal(
                lower[modes[low].PairColumns(high)],
                signs[low + high - 1],
                upper[modes[high].PairColumns(low)]
            );
    }

    /// <summary>The weights and the constant of <paramref name="cell"/>'s score, as a function of its row in <paramref name="mode"/>.</summary>
    public float Linearize(int mode, Cell cell, Span<float> weights)
    {
        int low = mode == 0 ? 1 : 0,
            high = mode == 2 ? 1 : 2;
        return Linearize(mode, tables[low][cell[low]], tables[high][cell[high]], cell.K, weights);
    }

    private static float Paired(ReadOnlySpan<float> u, ReadOnlySpan<float> pairs, ReadOnlySpan<float> v)
    {
        int rank = u.Length,
            half = rank / 2;
        return FormKernel.Diagonal(u, pairs, v)
            + FormKernel.Diagonal(u, pairs[rank..], v[half..])
            + FormKernel.Diagonal(u[half..], pairs[(rank + half)..], v[..half]);
    }

    private static void AddPairedImage(int mode, ReadOnlySpan<float> pairs, ReadOnlySpan<float> x, Span<float> image)
    {
        int rank = x.Length,
            half = rank / 2;
        AddSigned(x, pairs[..rank], image);
        for (int to = 0; to < rank; to += half)
            AddSigned(
                x.Slice(half - to, half),
                pairs.Slice(rank + (mode == 0 ? to : half - to), half),
                image.Slice(to, half)
            );
    }

    private static void AddImage(int mode, Matrix interaction, ReadOnlySpan<float> x, float scale, Span<float> image)
    {
        for (int a = 0; a < interaction.Rows; a++)
        {
            if (mode == 0)
                image[a] += scale * (float)Vectors.Dot(interaction[a], x);
            else
                Vectors.AddScaled(scale * x[a], interaction[a], image);
        }
    }

    private static void AddSigned(ReadOnlySpan<float> values, ReadOnlySpan<float> sign, Span<float> sum) =>
        System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(values, sign, sum, sum);
}
