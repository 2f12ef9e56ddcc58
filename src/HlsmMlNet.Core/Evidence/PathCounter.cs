using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Evidence;

/// <summary>
/// Counts the short paths between two nodes, into the first <see cref="Clues.Paths"/> places of a span. None of them uses a
/// link between the two, and the work is bounded however busy they are.
/// </summary>
internal sealed class PathCounter(Ties ties, int? horizon, bool hasRules)
{
    private readonly Graph graph = ties.Union;
    private readonly Lazy<(float[] Links, float[] Nodes)> warmth = new(() => Warm(ties, horizon ?? 0));

    public Ties Ties => ties;

    public Graph Thinned { get; } = ties.Union.Thinned();

    public Rules? Rules { get; } = hasRules ? new Rules(ties) : null;

    /// <summary>The ways in which the two nodes of a layer's edge can meet a third: the clue, and the end that each is.</summary>
    public (Clue Clue, int SourceEnd, int TargetEnd)[] Motifs { get; } =
        ties.Shape.Symmetry switch
        {
            Symmetry.General => [],
            Symmetry.Directed =>
            [
                (Clue.Chains, 0, 1),
                (Clue.CommonTargets, 0, 0),
                (Clue.CommonSources, 1, 1),
                (Clue.Cycles, 1, 0),
            ],
            _ => [(Clue.Chains, 0, 1)],
        };

    public bool IsAhead(int layer) => layer >= horizon;

    /// <summary>A future time has no edges yet, so those of the last one stand in.</summary>
    public int Seen(int layer) => IsAhead(layer) ? horizon.GetValueOrDefault() - 1 : layer;

    /// <summary>What a path through a node adds to <see cref="Clue.RecentSharedNeighbors"/>, given its two links.</summary>
    public float Recency(int link, int node, int onward) =>
        warmth.Value.Links[link] * warmth.Value.Links[onward] / (1 + warmth.Value.Nodes[node]);

    public void Between(int source, int target, int layer, Span<float> paths)
    {
        paths[..Clues.Paths].Clear();
        if (source == target)
            return;
        if (Motifs.Length > 0)
            AddTwoSteps(source, target, layer, paths);
        AddThreeSteps(source, target, paths);
        foreach (var (clue, sourceEnd, targetEnd) in Motifs)
        {
            ReadOnlySpan<int> near = ties.Of(source, ties.Kind(Seen(layer), sourceEnd));
            for (
                var shared = new Overlap(near, near.IsEmpty ? [] : ties.Of(target, ties.Kind(Seen(layer), targetEnd)));
                shared.MoveNext();

            )
            {
                paths[(int)clue] += shared.Weight;
                paths[(int)Clue.RareSharedInLayer] += shared.Weight / DegreeIn(shared.Value, Seen(layer));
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
    public static void AddRate(float rate, float weight, Span<float> paths)
    {
        paths[(int)Clue.PathRates] += weight * rate;
        paths[(int)Clue.BestPathRate] = Math.Max(paths[(int)Clue.BestPathRate], rate);
    }

    private static (float[] Links, float[] Nodes) Warm(Ties ties, int time)
    {
        float[] links = History.Warmth(ties, time);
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
        for (var shared = new Overlap(graph[source], graph[target]); shared.MoveNext();)
        {
            var (link, back) = (graph.Start(source) + shared.Left, graph.Start(target) + shared.Right);
            paths[(int)Clue.SharedNeighbors] += shared.Weight;
            paths[(int)Clue.RareSharedNeighbors] += shared.Weight / graph.Degree(shared.Value);
            if (ahead)
                paths[(int)Clue.RecentSharedNeighbors] += shared.Weight * Recency(link, shared.Value, back);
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
        Graph thin = Thinned;
        if (thin.Degree(source) > thin.Degree(target))
            (source, target) = (target, source);
        thin.Expect(thin[source]);
        foreach (int first in thin[source])
        {
            for (var second = new Overlap(thin[first], thin[target]); first != target && second.MoveNext();)
            {
                if (second.Value != source)
                    AddThreeSteps(1f / (thin.Degree(first) * thin.Degree(second.Value)), paths);
            }
        }
    }

    /// <summary>Adds one path, given the inverse of the product of its inner nodes' degrees.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddThreeSteps(float rarity, Span<float> paths)
    {
        paths[(int)Clue.ThreeStepWalks] += rarity;
        paths[(int)Clue.ThreeStepPaths] += MathF.Sqrt(rarity);
    }
}
