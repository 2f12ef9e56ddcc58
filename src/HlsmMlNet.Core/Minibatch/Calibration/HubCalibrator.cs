using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>Which ids of each side of a network are hubs, and the total that each should expect in it.</summary>
internal sealed record HubTotals(Func<int, bool[]> AreHubs, Func<int, double[]> Of)
{
    public static HubTotals In(Network network, int fewestEdges = Hub.FewestEdges) =>
        new(side => Reach(network.Degrees(side), Hub.LeastDegree(network.Shape, side, fewestEdges)), network.Totals);

    public static bool[] Reach(double[] degrees, double least) => Array.ConvertAll(degrees, degree => degree >= least);
}

/// <summary>
/// Moves the offset of each hub until its expected degree equals its observed one. A softmax underestimates hubs for two reasons. The penalty
/// on the hub's large offset is charged once for each edge. And a softmax estimates a rate, which approximates the odds only while it is small.
/// </summary>
internal sealed class HubCalibrator(
    Network network,
    NegativeSampler sampler,
    Family family,
    Workers workers,
    HubTotals totals
)
{
    // A hub's non-edges are sampled until the sample would be expected to contain about EdgesMet of its edges.
    private const int EdgesMet = 50,
        FewestDraws = 4096,
        MostEdges = 4096;

    // Hubs that are linked to each other move each other's scores.
    private const int RoundsIfLinked = 3;
    private const float BinWidth = 1f / 32;

    private readonly Shape shape = network.Shape;
    private readonly Hub[] hubs = Hub.Find(network, sampler, totals.AreHubs);

    public bool HasHubs => hubs.Length > 0;

    /// <summary>Corrects a fit whose slices expect the right totals under <paramref name="line"/>, and keeps them so.</summary>
    public void Apply(Parameters fit, Calibration line)
    {
        if (!HasHubs || fit.Layout.Ranks.Plain)
            return;
        HashSet<(int Side, int Id)> ends = [.. hubs.Select(hub => (hub.Side, hub.Id))];
        double[] sharesAmongHubs = Array.ConvertAll(hubs, hub => ShareAmong(ends, hub));
        ReturnShortfalls(fit, line, sharesAmongHubs);
        for (int round = 0; round < (sharesAmongHubs.Max() > 0.05 ? RoundsIfLinked : 1); round++)
        {
            double[] shifts = ForEachHub(fit, line, (hub, cells) => Shift(cells, totals.Of(hub.Side)[hub.Id]));
            foreach (var (hub, shift, shared) in hubs.Zip(shifts, sharesAmongHubs))
                fit.Offset(hub.Side)[hub.Id, 0] += (float)(shift / (1 + shared) / line.Slope);
        }
    }

    private double ShareAmong(HashSet<(int Side, int Id)> ends, Hub hub)
    {
        int otherSide = shape.SymmetricModes > 1 ? 0 : 1 - hub.Side;
        return (double)hub.Edges.Count(edge => ends.Contains((otherSide, edge.Other))) / Math.Max(hub.Edges.Count, 1);
    }

    /// <summary>What the hubs lack, the other cells of their slices have in excess, so the levels of those come down.</summary>
    private void ReturnShortfalls(Parameters fit, Calibration line, double[] sharesAmongHubs)
    {
        const double Prior = 0.02;
        bool bySlice = shape.SymmetricModes < 3;
        double[] ofSlices = bySlice ? network.Totals(2) : [network.Edges.Total],
            ofHubs = new double[ofSlices.Length],
            expected = new double[ofSlices.Length];
        var means = ForEachHub(
            fit,
            line,
            (_, cells) =>
                cells
                    .AggregateBy(cell => cell.Slice, 0.0, (sum, cell) => sum + (cell.Weight * family.Mean(cell.Score)))
                    .ToArray()
        );
        foreach (var (hub, slices, shared) in hubs.Zip(means, sharesAmongHubs))
        {
            // A cell between two hubs is counted from both ends, and a triple in two slices.
            double once = (1 - (shared / 2)) / (bySlice ? 1 : 2);
            foreach (HubCell edge in hub.Edges)
                ofHubs[bySlice ? edge.Slice : 0] += once * edge.Value;
            foreach (var (slice, sum) in slices)
                expected[bySlice ? slice : 0] += once * sum;
        }

        foreach (var (slice, total) in ofSlices.Index())
        {
            double Rest(double taken) => Math.Max(total - taken, 0) + (Prior * total) + 1;
            ref float level = ref bySlice ? ref fit.Offset(2)[slice, 0] : ref fit.Bias;
            level += (float)(Math.Log(Rest(ofHubs[slice]) / Rest(expected[slice])) / line.Slope);
        }
    }

    /// <summary>The change of the scores at which some cells expect a total, by bisection.</summary>
    private double Shift(List<WeightedScore> cells, double total)
    {
        const double Reach = 8,
            Precision = 0.002;
        var bins = cells
            .AggregateBy(cell => MathF.Round(cell.Score / BinWidth) * BinWidth, 0.0, (sum, cell) => sum + cell.Weight)
            .ToArray();
        double shift = 0;
        for (double step = Reach; step > Precision; step /= 2)
            shift += bins.Sum(bin => bin.Value * family.Mean(bin.Key + shift)) < total ? step : -step;
        return shift;
    }

    private T[] ForEachHub<T>(Parameters fit, Calibration line, Func<Hub, List<WeightedScore>, T> summarize)
    {
        var scorer = new Scorer(fit);
        var results = new T[hubs.Length];
        workers.For(hubs.Length, (at, _) => results[at] = summarize(hubs[at], Scores(hubs[at], fit, scorer, line)));
        return results;
    }

    /// <summary>The calibrated scores of cells that stand for all of a hub's.</summary>
    private List<WeightedScore> Scores(Hub hub, Parameters fit, Scorer scorer, Calibration line)
    {
        Matrix others = fit.Table(1 - hub.Side);
        float[] weights = new float[others.Columns];
        List<WeightedScore> scores = [];
        var (slice, constant) = (-1, 0f);
        foreach (var (cell, weight) in SomeEdges(hub).Concat(SomeNonEdges(hub)))
        {
            if (cell.Slice != slice)
                (slice, constant) = (
                    cell.Slice,
                    scorer.Linearize(1 - hub.Side, new Cell(hub.Id, hub.Id, cell.Slice), weights)
                );
            double score = constant + Vectors.Dot(weights, others[cell.Other]);
            scores.Add(new(slice, (float)((line.Slope * score) + line.Intercept), weight));
        }

        return scores;
    }

    private static IEnumerable<(HubCell Cell, float Weight)> SomeEdges(Hub hub)
    {
        int count = Math.Min(hub.Edges.Count, MostEdges);
        float stride = (float)hub.Edges.Count / count;
        return Enumerable.Range(0, count).Select(at => (hub.Edges[(int)((at + 0.5) * stride)], stride));
    }

    /// <summary>Half of the draws follow the hub's edges over the slices. Within a slice, busy ids come up more often.</summary>
    private IEnumerable<(HubCell Cell, float Weight)> SomeNonEdges(Hub hub)
    {
        UnigramTable others = sampler.Unigrams(1 - hub.Side);
        int edges = Math.Max(hub.Edges.Count, 1);
        double draws = Math.Max(FewestDraws, (double)EdgesMet * shape.Size(1 - hub.Side) * shape.Slices / edges);
        var random = new SplitMix(0, hub.Side, hub.Id);
        for (int slice = 0; slice < shape.Slices; slice++)
        {
            double ownShare = (double)sampler.Degree(hub.Side, slice, hub.Id) / edges,
                rate = draws * (ownShare + (1.0 / shape.Slices)) / 2;
            for (double at = random.Next(); at < rate; at++)
            {
                var cell = new HubCell(slice, others.All[(int)(at / rate * others.Total)]);
                Cell whole = shape.Canonical(new Cell(cell.Other, cell.Other, slice).With(hub.Side, hub.Id));
                if (shape.Contains(whole) && hub.IsNonEdge(cell))
                    yield return (cell, (float)(others.Total / rate / others.Frequency(cell.Other)));
            }
        }
    }

    private readonly record struct WeightedScore(int Slice, float Score, float Weight);
}
