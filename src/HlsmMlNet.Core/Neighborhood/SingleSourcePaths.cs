using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Neighborhood;

/// <summary>The paths from one node to all others, for a ranking: what <see cref="CommonNeighbors"/> gives, in one walk outwards. For one thread.</summary>
internal sealed class SingleSourcePaths(NeighborhoodCounter neighborhood)
{
    private readonly CommonNeighbors counter = neighborhood.Paths;
    private readonly Ties ties = neighborhood.Paths.Ties;
    private readonly AdjacencyList graph = neighborhood.Paths.Ties.Union;
    private readonly List<int> middles = [];

    // For each feature, a count for each node. Those that no query has asked for are all one array, which is never read.
    private readonly float[][] paths =
    [
        .. Enumerable.Repeat(new float[neighborhood.Paths.Ties.Union.Nodes], NeighborhoodFeatures.Paths + 1),
    ];

    public Span<float> Counts(NeighborhoodFeature feature) => paths[(int)feature];

    /// <summary>Counts some features of the cells that differ from a query in one mode, if need be without those that are linked to it.</summary>
    public void Spread(Cell query, int mode, NeighborhoodFeature[] features, bool skipsLinked)
    {
        var (end, layer) = (1 - mode, neighborhood.Layer(query.K));
        int node = ties.Node(end, query[end]);
        Clear(features);
        if (counter.Motifs.Length > 0)
            SpreadTwoSteps(node, end, layer);
        if (features.Contains(NeighborhoodFeature.ThreeStepPaths))
            SpreadThreeSteps(node, counter.Thinned[node]);
        SpreadInLayer(node, end, counter.Seen(layer));
        neighborhood.Damped?.Spread(node, [], Counts(NeighborhoodFeature.DampedPaths), middles);

        // A walk would count paths along the query's link to a neighbour, and all common neighbours of two hubs.
        foreach (int other in skipsLinked ? [] : graph[node])
            Recount(query, mode, other);
        if (counter.Motifs.Length == 0)
            return;
        Recount(query, mode, node);
        for (int other = 0; graph.Degree(node) > SortedIntersection.Longest && other < graph.Nodes; other++)
        {
            if (graph.Degree(other) > SortedIntersection.Longest)
                Recount(query, mode, other);
        }
    }

    /// <summary>Counts the paths from someone who has some items, and no node.</summary>
    public void SpreadFromVisitor(int[] items, NeighborhoodFeature[] features)
    {
        int[] nodes = Array.ConvertAll(items, item => ties.Node(1, item));
        Clear(features);
        if (features.Contains(NeighborhoodFeature.ThreeStepPaths))
            SpreadThreeSteps(-1, nodes);
        neighborhood.Damped?.Spread(-1, nodes, Counts(NeighborhoodFeature.DampedPaths), middles);
    }

    private void Clear(NeighborhoodFeature[] features)
    {
        foreach (NeighborhoodFeature feature in features.Where(feature => (int)feature < NeighborhoodFeatures.Paths))
        {
            if (paths[(int)feature] == paths[^1])
                paths[(int)feature] = new float[graph.Nodes];
            Counts(feature).Clear();
        }
    }

    private void Recount(Cell query, int mode, int node)
    {
        Span<float> counts = stackalloc float[NeighborhoodFeatures.Paths];
        neighborhood.CountPaths(query.With(mode, node - ties.Node(mode, 0)), counts);
        for (int feature = 0; feature < counts.Length; feature++)
            paths[feature][node] = counts[feature];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadTwoSteps(int query, int end, int layer)
    {
        bool ahead = counter.IsAhead(layer);
        int link = graph.Start(query);
        foreach (int middle in graph[query])
        {
            int onward = graph.Start(middle);
            float rarity = 1f / graph.Degree(middle);
            foreach (int other in graph[middle])
            {
                paths[(int)NeighborhoodFeature.SharedNeighbors][other]++;
                paths[(int)NeighborhoodFeature.RareSharedNeighbors][other] += rarity;
                if (ahead)
                    paths[(int)NeighborhoodFeature.RecentSharedNeighbors][other] += counter.Recency(
                        link,
                        middle,
                        onward++
                    );
            }

            foreach (int first in counter.Rules is null ? [] : ties.OfLink(link))
                SpreadRates(first, middle, end, layer);
            link++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadRates(int first, int middle, int end, int layer)
    {
        ReadOnlySpan<int> kinds = ties.Of(middle),
            others = ties.Ends(middle);
        for (int at = 0, next; at < kinds.Length; at = next)
        {
            next = at + CellSet.LowerBound(kinds[at..], kinds[at] + 1);
            float rate =
                end == 0
                    ? counter.Rules!.Rate(layer, first, kinds[at])
                    : counter.Rules!.Rate(layer, ties.Reversed(kinds[at]), ties.Reversed(first));
            foreach (int other in rate > 0 ? others[at..next] : [])
            {
                ref float best = ref paths[(int)NeighborhoodFeature.BestPathRate][other];
                best = Math.Max(best, rate);
                paths[(int)NeighborhoodFeature.PathRates][other] += rate;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadThreeSteps(int query, ReadOnlySpan<int> firsts)
    {
        AdjacencyList thin = counter.Thinned;
        Span<float> walks = Counts(NeighborhoodFeature.ThreeStepWalks),
            damped = Counts(NeighborhoodFeature.ThreeStepPaths);
        foreach (int first in firsts)
        {
            foreach (int second in thin[first])
            {
                float rarity = 1f / (thin.Degree(first) * thin.Degree(second)),
                    root = MathF.Sqrt(rarity);
                foreach (int other in second == query ? [] : thin[second])
                    (walks[other], damped[other]) = (walks[other] + rarity, damped[other] + root);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadInLayer(int query, int end, int layer)
    {
        foreach (var (feature, sourceEnd, targetEnd) in counter.Motifs)
        {
            var (own, theirs) = end == 0 ? (sourceEnd, targetEnd) : (targetEnd, sourceEnd);
            foreach (int middle in ties.Of(query, ties.Kind(layer, own)))
            {
                float rarity = 1f / counter.DegreeIn(middle, layer);
                foreach (int other in ties.Of(middle, ties.Kind(layer, 1 - theirs)))
                {
                    paths[(int)feature][other]++;
                    paths[(int)NeighborhoodFeature.RareSharedInLayer][other] += rarity;
                }
            }
        }
    }
}
