using HlsmMlNet.Model;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Neighborhood;

/// <summary>
/// Two sums over the pairs of a hyperedge: how much more often than by chance each pair co-occurs, and whether it co-occurs at all.
/// </summary>
internal sealed class SetCooccurrences : CooccurrenceCounter
{
    // Of a larger set, each member is paired with only this many of those after it, so that the work is linear in its size.
    private const int MostPartners = 128;

    private readonly EdgeList edges;

    // The hyperedges of each node.
    private readonly AdjacencyList incidences;

    public SetCooccurrences(int nodes, EdgeList edges)
    {
        int[] starts = new int[nodes + 1],
            lists = new int[edges.Indices.Length];
        foreach (int member in edges.Indices)
            starts[member + 1]++;
        for (int node = 0; node < nodes; node++)
            starts[node + 1] += starts[node];
        int[] next = [.. starts];
        for (int edge = 0; edge < edges.Count; edge++)
        {
            foreach (int member in edges[edge])
                lists[next[member]++] = edge;
        }

        (this.edges, incidences) = (edges, new AdjacencyList(starts, lists));
    }

    public override IReadOnlyList<string> Names { get; } = ["PairLifts", "PairsMet"];

    public override void Count(ReadOnlySpan<int> edge, Span<float> terms)
    {
        int own = edges.IndexOf(edge);
        double lifts = 0,
            met = 0;
        for (int first = edge.LastIndexOf(Vocabulary.Unknown) + 1; first < edge.Length; first++)
        {
            foreach (int second in edge[(first + 1)..Math.Min(edge.Length, first + 1 + MostPartners)])
            {
                double lift = Lift(edge[first], second, own);
                (lifts, met) = (lifts + double.LogP1(lift), met + Math.Sign(lift));
            }
        }

        float weight = SetScorer.PairWeight(edge.Length);
        (terms[0], terms[1]) = (weight * (float)lifts, weight * (float)met);
    }

    public override HashSet<int> Neighbors(OpenEdge query)
    {
        HashSet<int> neighbors = [];
        foreach (int member in query.Indices.Where((member, place) => member >= 0 && place != query.Place))
        {
            foreach (int edge in incidences[member])
            {
                foreach (int other in edges[edge])
                    neighbors.Add(other);
            }
        }

        return neighbors;
    }

    /// <summary>How often two nodes met, each time over the number of others present, as a multiple of what their degrees would give.</summary>
    private double Lift(int node, int other, int leftOut)
    {
        double meetings = 0;
        for (var shared = new SortedIntersection(incidences[node], incidences[other]); shared.MoveNext();)
            meetings += shared.Value == leftOut ? 0 : shared.Weight / (edges.SizeOf(shared.Value) - 1);
        int own = leftOut >= 0 ? 1 : 0;
        return meetings == 0
            ? 0
            : meetings * incidences.Links / (incidences.Degree(node) - own) / (incidences.Degree(other) - own);
    }
}
