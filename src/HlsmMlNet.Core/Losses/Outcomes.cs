using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Losses;

/// <summary>The observed outcomes of some cells (1 for an edge and 0 for a non-edge, or their values), and the sampling weight of each.</summary>
internal sealed record Outcomes(float[] Values, float[] Weights)
{
    private const int Run = 1024;

    public int Count => Values.Length;

    /// <summary>The weighted sum of the values.</summary>
    public double Total => Values.Zip(Weights, (value, weight) => (double)value * weight).Sum();

    /// <summary>So many edges of weight 1, and then non-edges of the given weights.</summary>
    public static Outcomes Of(int edges, IEnumerable<float> nonEdges)
    {
        float[] weights = [.. Enumerable.Repeat(1f, edges), .. nonEdges],
            values = new float[weights.Length];
        values.AsSpan(0, edges).Fill(1);
        return new(values, weights);
    }

    /// <summary>The same for edges that may have values.</summary>
    public static Outcomes Of(CellSet edges, IEnumerable<float> nonEdges)
    {
        Outcomes outcomes = Of(edges.Count, nonEdges);
        edges.Values?.CopyTo(outcomes.Values, 0);
        return outcomes;
    }

    public static Outcomes Joined(IReadOnlyList<Outcomes> parts) =>
        new([.. parts.SelectMany(part => part.Values)], [.. parts.SelectMany(part => part.Weights)]);

    public Outcomes At(int[] places) =>
        new(Array.ConvertAll(places, at => Values[at]), Array.ConvertAll(places, at => Weights[at]));

    /// <summary>The weighted mean, over the edges, of the precision at each one's score.</summary>
    public double AveragePrecision(float[] scores)
    {
        var (edges, cells, sum) = (0.0, 0.0, 0.0);
        foreach (int at in Enumerable.Range(0, Count).Reverse().OrderByDescending(at => scores[at]))
        {
            (edges, cells) = (edges + (Values[at] * Weights[at]), cells + Weights[at]);
            sum += Values[at] * Weights[at] * edges / cells;
        }

        return sum / edges;
    }

    /// <summary>The weighted loss at these scores, each of which is overwritten with the derivative by it.</summary>
    public double ToSlopes(Family family, float[] scores)
    {
        if (family.LacksEdgeKernel())
            return ToSlopesOneByOne(family, scores);
        if (!family.IsBinary())
            return ToSlopesOfValues(family, scores);
        TurnEdges(scores);
        double loss = AsNonEdges(family, scores);
        TurnEdges(scores);
        return loss;
    }

    private double ToSlopesOneByOne(Family family, float[] scores)
    {
        float[] own = [.. scores];
        for (int at = 0; at < Count; at++)
            scores[at] = Values[at] == 0 ? scores[at] : Link.Masked;
        double loss = AsNonEdges(family, scores);
        for (int at = 0; at < Count; at++)
        {
            if (Values[at] == 0)
                continue;
            var (listed, slope) = family.ListedLoss(Values[at], own[at]);
            loss += Weights[at] * (listed + family.Constant(Values[at]));
            scores[at] = Weights[at] * slope;
        }

        return loss;
    }

    private double ToSlopesOfValues(Family family, float[] scores)
    {
        double loss = 0;
        for (int at = 0; at < Count; at++)
            loss +=
                Values[at] == 0 ? 0 : Weights[at] * (family.Constant(Values[at]) - ((double)Values[at] * scores[at]));
        loss += AsNonEdges(family, scores);
        for (int at = 0; at < Count; at++)
            scores[at] -= Weights[at] * Values[at];
        return loss;
    }

    private double AsNonEdges(Family family, float[] scores)
    {
        double loss = 0;
        for (int first = 0; first < Count; first += Run)
        {
            var run = new Matrix(scores, first, 1, Math.Min(Run, Count - first), Run);
            loss += family.ToSlopes(run, [1], Weights.AsSpan(first));
        }

        return loss;
    }

    private void TurnEdges(float[] scores)
    {
        float[] values = Values;
        for (int at = 0; at < values.Length; at++)
            scores[at] *= 1 - (2 * values[at]);
    }
}
