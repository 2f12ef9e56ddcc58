using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Neighborhood;

/// <summary>
/// The confidences of mined rules: how often a tie of one kind, or a path of two ties, coincides with an edge of each layer between
/// the same nodes. In a knowledge graph, "born in" and then "lies in" goes with "citizen of", and most other paths with nothing.
/// </summary>
internal sealed class RuleConfidences
{
    /// <summary>In place of a second step.</summary>
    public const int NoStep = Kinds - 1;

    private const int Kinds = 1 << 20;

    // Edges are looked at until so many paths have been met, which keeps the work and the table small.
    private const int MostPaths = 20_000_000,
        MostEdges = 500_000;

    // Smoothing: this many cases are added to the denominator of each rule's confidence.
    private const float PseudoCount = 5;

    private readonly Dictionary<long, float> rates = [];

    public RuleConfidences(Ties ties)
    {
        double share = CountHits(ties);
        Dictionary<long, float> cases = CountCases(ties, rates.Keys.Select(key => key % ((long)Kinds * Kinds)));
        foreach (long key in rates.Keys)
        {
            ref float rate = ref CollectionsMarshal.GetValueRefOrNullRef(rates, key);
            rate = (float)Math.Min(rate / ((share * cases[key % ((long)Kinds * Kinds)]) + PseudoCount), 1);
        }
    }

    /// <summary>
    /// Whether a network is one for rules. Where a pair's paths are very many, they are slow to look up, and the latent score
    /// knows enough.
    /// </summary>
    public static bool Suit(Ties ties)
    {
        const int Probes = 1000;
        const double MostPathsEach = 80;
        var order = new Shuffle(ties.Edges.Count, SplitMix.Mix(1));
        double tiesEach = 2.0 * ties.Edges.Count / Math.Max(ties.Union.Links, 1),
            shared = 0;
        for (int probe = 0; probe < Math.Min(Probes, ties.Edges.Count); probe++)
        {
            var (source, target, _) = ties.Edges[order[probe]];
            for (
                var both = new SortedIntersection(ties.Union[source], ties.Union[ties.Node(1, target)]);
                both.MoveNext();

            )
                shared++;
        }

        return 2 * ties.Shape.Slices < NoStep
            && shared * tiesEach * tiesEach < MostPathsEach * Math.Min(Probes, ties.Edges.Count);
    }

    /// <summary>The rate of edges of a layer among the paths from a source to a target that have these kinds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Rate(int layer, int first, int second) => rates.GetValueOrDefault(Key(layer, first, second));

    private static long Key(int layer, int first, int second) => ((((long)layer * Kinds) + first) * Kinds) + second;

    /// <summary>How many paths there are of each wanted sort. Those through a node are all pairs of its ties.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Dictionary<long, float> CountCases(Ties ties, IEnumerable<long> wanted)
    {
        const int MostNodes = 50_000;
        Dictionary<long, float> cases = wanted.Distinct().ToDictionary(key => key, _ => 0f);
        void Add(int first, int second, float count)
        {
            ref float sum = ref CollectionsMarshal.GetValueRefOrNullRef(cases, Key(0, first, second));
            if (!Unsafe.IsNullRef(ref sum))
                sum += count;
        }

        List<(int Kind, int Count)> runs = [];
        int stride = 1 + (ties.Union.Nodes / MostNodes);
        for (int node = 0; node < ties.Union.Nodes; node++)
        {
            // Nodes of low degree are sampled and weighted up. Hubs differ too much for that, so each is counted.
            float weight = ties.Of(node).Length > SortedIntersection.Longest ? 1 : stride;
            if (weight > 1 && node % stride != 0)
                continue;
            runs.Clear();
            for (ReadOnlySpan<int> kinds = ties.Of(node); !kinds.IsEmpty; kinds = kinds[runs[^1].Count..])
                runs.Add((kinds[0], CellSet.LowerBound(kinds, kinds[0] + 1)));
            foreach (var (kind, count) in runs)
            {
                Add(kind, NoStep, weight * count);
                foreach (var (onward, more) in runs)
                    Add(ties.Reversed(kind), onward, weight * count * (onward == kind ? more - 1 : more));
            }
        }

        return cases;
    }

    /// <summary>Counts the ties and paths beside edges, taken in random order, and returns the share of the edges that it took.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double CountHits(Ties ties)
    {
        var order = new Shuffle(ties.Edges.Count, SplitMix.Mix(1));
        int taken = 0;
        for (long paths = 0; taken < Math.Min(ties.Edges.Count, MostEdges) && paths < MostPaths; taken++)
        {
            var (source, target, layer) = ties.Edges[order[taken]];
            paths += CountBeside(ties, source, ties.Node(1, target), layer);
            if (ties.Shape.SymmetricModes > 1)
                paths += CountBeside(ties, target, source, layer);
        }

        return (double)taken / ties.Edges.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CountBeside(Ties ties, int source, int target, int layer)
    {
        int paths = 0;
        foreach (int kind in ties.Between(source, target))
        {
            if (kind != ties.Kind(layer, 0))
                CollectionsMarshal.GetValueRefOrAddDefault(rates, Key(layer, kind, NoStep), out _)++;
        }

        AdjacencyList graph = ties.Union;
        for (var shared = new SortedIntersection(graph[source], graph[target]); source != target && shared.MoveNext();)
        {
            foreach (int first in ties.OfLink(graph.Start(source) + shared.Left))
            {
                foreach (int back in ties.OfLink(graph.Start(target) + shared.Right))
                {
                    long key = Key(layer, first, ties.Reversed(back));
                    CollectionsMarshal.GetValueRefOrAddDefault(rates, key, out _) += shared.Weight;
                    paths++;
                }
            }
        }

        return paths;
    }
}
