using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Neighborhood;

/// <summary>
/// Counts the common neighbours of two nodes, their resource allocation index (Zhou et al. 2009) and their other
/// short paths. The counts go into the first <see cref="NeighborhoodFeatures.Paths"/> places of a span. No count
/// uses a direct link between the two nodes, and the work is bounded however high their degrees are.
/// </summary>
internal sealed class CommonNeighbors(Ties ties, int? horizon, bool hasRules)
{
    private readonly AdjacencyList graph = ties.Union;
    private readonly Lazy<(float[] Links, float[] Nodes)> recency = new(() => Recencies(ties, horizon ?? 0));

    public Ties Ties => ties;

    public AdjacencyList Thinned { get; } = ties.Union.Thinned();

    public RuleConfidences? Rules { get; } = hasRules ? new RuleConfidences(ties) : null;

    /// <summary>The ways in which the two nodes of a layer's edge can meet a third: the feature, and the end that each is.</summary>
    public (NeighborhoodFeature NeighborhoodFeature, int SourceEnd, int TargetEnd)[] Motifs { get; } =
        ties.Shape.Symmetry switch
        {
            Symmetry.General => [],
            Symmetry.Directed =>
            [
                (NeighborhoodFeature.Chains, 0, 1),
                (NeighborhoodFeature.CommonTargets, 0, 0),
                (NeighborhoodFeature.CommonSources, 1, 1),
                (NeighborhoodFeature.Cycles, 1, 0),
            ],
            _ => [(NeighborhoodFeature.Chains, 0, 1)],
        };

    public bool IsAhead(int layer) => layer >= horizon;

    /// <summary>A future time has no edges yet, so those of the last one stand in.</summary>
    public int Seen(int layer) => IsAhead(layer) ? horizon.GetValueOrDefault() - 1 : layer;

    /// <summary>What a path through a node adds to <see cref="NeighborhoodFeature.RecentSharedNeighbors"/>, given its two links.</summary>
    public float Recency(int link, int node, int onward) =>
        recency.Value.Links[link] * recency.Value.Links[onward] / (1 + recency.Value.Nodes[node]);

    public void Between(int source, int target, int layer, Span<float> paths)
    {
        paths[..NeighborhoodFeatures.Paths].Clear();
        if (source == target)
            return;
        if (Motifs.Length > 0)
            AddTwoSteps(source, target, layer, paths);
        AddThreeSteps(source, target, paths);
        foreach (var (feature, sourceEnd, targetEnd) in Motifs)
        {
            ReadOnlySpan<int> near = ties.Of(source, ties.Kind(Seen(layer), sourceEnd));
            for (
                var shared = new SortedIntersection(
                    near,
                    near.IsEmpty ? [] : ties.Of(target, ties.Kind(Seen(layer), targetEnd))
                );
                shared.MoveNext();

            )
            {
                paths[(int)feature] += shared.Weight;
                paths[(int)NeighborhoodFeature.RareSharedInLayer] +=
                    shared.Weight / DegreeIn(shared.Value, Seen(layer));
            }
        }
    }

    /// <summary>A node's ties in a layer, in either direction.</summary>
    public int DegreeIn(int node, int layer)
    {
        ReadOnlySpan<int> kinds = ties.Of(node);
        return CellSet.LowerBound(kinds, (2 * layer) + 2) - CellSet.LowerBound(kinds, 2 * layer);
    }

    /// <summary>Adds the rate of one rule, for so many paths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRate(float rate, float weight, Span<float> paths)
    {
        paths[(int)NeighborhoodFeature.PathRates] += weight * rate;
        paths[(int)NeighborhoodFeature.BestPathRate] = Math.Max(paths[(int)NeighborhoodFeature.BestPathRate], rate);
    }

    private static (float[] Links, float[] Nodes) Recencies(Ties ties, int time)
    {
        float[] links = History.Recency(ties, time);
        float Total(int node) =>
            System.Numerics.Tensors.TensorPrimitives.Sum<float>(
                links.AsSpan(ties.Union.Start(node), ties.Union.Degree(node))
            );
        return (links, [.. Enumerable.Range(0, ties.Union.Nodes).Select(Total)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTwoSteps(int source, int target, int layer, Span<float> paths)
    {
        bool ahead = IsAhead(layer);
        for (var shared = new SortedIntersection(graph[source], graph[target]); shared.MoveNext();)
        {
            var (link, back) = (graph.Start(source) + shared.Left, graph.Start(target) + shared.Right);
            paths[(int)NeighborhoodFeature.SharedNeighbors] += shared.Weight;
            paths[(int)NeighborhoodFeature.RareSharedNeighbors] += shared.Weight / graph.Degree(shared.Value);
            if (ahead)
                paths[(int)NeighborhoodFeature.RecentSharedNeighbors] +=
                    shared.Weight * Recency(link, shared.Value, back);
            if (Rules is null)
                continue;
            foreach (int first in ties.OfLink(link))
            {
                foreach (int second in ties.OfLink(back))
                    AddRate(Rules.Rate(layer, first, ties.Reversed(second)), shared.Weight, paths);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddThreeSteps(int source, int target, Span<float> paths)
    {
        AdjacencyList thin = Thinned;
        if (thin.Degree(source) > thin.Degree(target))
            (source, target) = (target, source);
        thin.Preload(thin[source]);
        foreach (int first in thin[source])
        {
            for (var second = new SortedIntersection(thin[first], thin[target]); first != target && second.MoveNext();)
            {
                if (second.Value != source)
                {
                    float rarity = 1f / (thin.Degree(first) * thin.Degree(second.Value));
                    paths[(int)NeighborhoodFeature.ThreeStepWalks] += rarity;
                    paths[(int)NeighborhoodFeature.ThreeStepPaths] += MathF.Sqrt(rarity);
                }
            }
        }
    }
}
