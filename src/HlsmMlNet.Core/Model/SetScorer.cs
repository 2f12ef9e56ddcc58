using System.Numerics.Tensors;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>The constants that make the scores of hyperedges of different sizes comparable. The names are part of the model's format.</summary>
/// <param name="MeanOffset">The mean offset of a node.</param>
/// <param name="MeanPair">The mean pairwise term of two nodes.</param>
/// <param name="SizeSlope">The weight of log(size / 3), above three nodes.</param>
internal sealed record SetLevels(double MeanOffset, double MeanPair, double SizeSlope = 0)
{
    public static SetLevels Of(IdRows rows)
    {
        ModeLayout place = rows.Layout.Modes[0];
        ReadOnlySpan<float> mean = rows[0, Vocabulary.Unknown],
            position = mean[place.PairColumns(1)];
        return new(mean[place.OffsetColumns][0], FormKernel.Diagonal(position, rows.Layout.Signs(0, 1), position));
    }

    /// <summary>The mean raw score of a random set.</summary>
    public double Mean(int size) =>
        (size * MeanOffset) + (SetScorer.PairWeight(size) * MeanPair * size * (size - 1.0) / 2);

    /// <summary>Makes the three-way scores of triples, and of pairs with the dummy node, those of the same sets.</summary>
    public void WriteTo(Parameters fit, int dummy)
    {
        fit.Bias = (float)-Mean(3);
        fit.Table(0)[dummy].Clear();
        fit.Offset(0)[dummy, 0] = (float)(Mean(3) - Mean(2));
    }
}

/// <summary>
/// The raw score of a set of k nodes is Σ offsets + weight(k) · Σ over its pairs of ±p·q. With s = Σp that sum is (s·s − Σp·p) / 2,
/// so it costs O(k). Given <paramref name="levels"/>, the score is how far the raw one is above a random set's, on the scale of a triple.
/// </summary>
internal sealed class SetScorer(IdRows rows, SetLevels? levels = null) : EdgeScorer(rows)
{
    private readonly Range positions = rows.Layout.Modes[0].PairColumns(1),
        offset = rows.Layout.Modes[0].OffsetColumns;
    private readonly float[] signs = rows.Layout.Signs(0, 1);

    /// <summary>A member meets the sum of the others over the root of their number. Pairs and triples share the weight 1, as in the three-way model.</summary>
    public static float PairWeight(int size) => MathF.Sqrt(2f / Math.Max(size - 1, 2));

    /// <summary>The raw scores of random sets spread with the root of their size.</summary>
    public override float Scale(int size) => levels is null ? 1 : MathF.Sqrt(3f / Math.Max(size, 3));

    public override float Constant(int size) =>
        levels is null
            ? 0
            : (float)((levels.SizeSlope * Math.Log(Math.Max(size, 3) / 3.0)) - (Scale(size) * levels.Mean(size)));

    public override float Score(ReadOnlySpan<int> edge) => Sum(edge, -1, stackalloc float[signs.Length]);

    public override float Linearize(ReadOnlySpan<int> edge, int place, Span<float> weights)
    {
        weights.Clear();
        Span<float> sum = weights[positions];
        float constant = Sum(edge, place, sum);
        TensorPrimitives.Multiply(sum, signs, sum);
        Vectors.Scale(Scale(edge.Length) * PairWeight(edge.Length), sum);
        weights[offset][0] = Scale(edge.Length);
        return constant;
    }

    /// <summary>The score without the terms of one member, and the sum of the others' positions.</summary>
    private float Sum(ReadOnlySpan<int> edge, int leftOut, Span<float> sum)
    {
        sum.Clear();
        double offsets = 0,
            pairs = 0;
        for (int place = 0; place < edge.Length; place++)
        {
            if (place == leftOut)
                continue;
            ReadOnlySpan<float> row = Rows[0, edge[place]];
            offsets += row[offset][0];
            pairs += FormKernel.Diagonal(row[positions], signs, sum);
            Vectors.AddScaled(1, row[positions], sum);
        }

        return (float)(Scale(edge.Length) * (offsets + (PairWeight(edge.Length) * pairs))) + Constant(edge.Length);
    }
}
