using MathNet.Numerics;

namespace HlsmMlNet.Networks;

/// <summary>Whole hyperedges that are held out together, and sets of the same sizes that are none.</summary>
internal sealed record HyperedgeFold(int[][] Edges, int[][] NonEdges);

/// <summary>
/// Splits hyperedges of mixed sizes. Every size gets the same number of non-edges for each edge, or the size alone would
/// tell the two apart.
/// </summary>
internal static class HyperedgeSplits
{
    // Large sets are almost never edges, so they have no natural rate that could be met.
    private const double MostNonEdgesPerEdge = 10;

    /// <summary>Disjoint folds, each with <paramref name="share"/> of the hyperedges.</summary>
    public static HyperedgeFold[] Draw(
        NamedNetwork data,
        int folds,
        double share,
        double? nonEdgesPerEdge,
        Random random
    )
    {
        int[][] edges = [.. data.Network.Hyperedges!.All];
        random.Shuffle(edges);
        var pool = new NonEdgePool(data, random);
        double ratio = nonEdgesPerEdge ?? MostNonEdgesPerEdge;
        foreach (var (size, count) in edges.CountBy(members => members.Length))
            ratio = pool.Available(size, count) is > 0 and double available
                ? Math.Min(ratio, available / count)
                : ratio;

        HyperedgeFold Part(int fold)
        {
            int first = (int)Math.Round(fold * share * edges.Length),
                end = Math.Min(edges.Length, (int)Math.Round((fold + 1) * share * edges.Length));
            int[][] held = edges[first..end];
            IEnumerable<int[]> nonEdges = held.CountBy(members => members.Length)
                .SelectMany(size => pool.Take(size.Key, (int)Math.Round(ratio * size.Value)));
            return new HyperedgeFold(held, [.. nonEdges]);
        }

        return [.. Enumerable.Range(0, folds).Select(Part)];
    }

    /// <summary>Hands out sets that are no hyperedge, each once.</summary>
    private sealed class NonEdgePool(NamedNetwork data, Random random)
    {
        private const int TriesForEach = 200;

        private readonly Network network = data.Network;
        private readonly int nodes = data.Vocabulary[0].Count;
        private readonly HashSet<int[]> used = new(data.Network.Hyperedges!.All, Hyperedges.Comparer);

        // Where only listed cells are observed, the non-edges among them are all that there are.
        private readonly ILookup<int, int[]>? listed =
            data.Summary.UnlistedCells == UnlistedCells.Unobserved
                ? CellSplits
                    .AllNonEdges(data.Network)
                    .Select(data.Network.Hyperedges!.Members)
                    .Shuffled(random)
                    .ToLookup(members => members.Length)
                : null;

        public double Available(int size, int edges) =>
            listed?[size].Count() ?? (SpecialFunctions.Binomial(nodes, size) - edges);

        public int[][] Take(int size, int count)
        {
            IEnumerable<int[]> candidates = listed?[size]
                ?? Enumerable
                    .Range(0, (int)Math.Min((long)TriesForEach * count, int.MaxValue))
                    .Select(_ => Any(size))
                    .Where(IsObserved);
            return [.. candidates.Where(used.Add).Take(count)];
        }

        private bool IsObserved(int[] members) =>
            members.Length > 3 || Hyperedges.Triples(members, data.Vocabulary.Dummy).All(network.IsNonEdge);

        private int[] Any(int size)
        {
            SortedSet<int> members = [];
            while (members.Count < size)
                members.Add(random.Next(nodes));
            return [.. members];
        }
    }

    private static T[] Shuffled<T>(this IEnumerable<T> items, Random random)
    {
        T[] all = [.. items];
        random.Shuffle(all);
        return all;
    }
}
