namespace HlsmMlNet.Networks;

/// <summary>The rows of a hypergraph that have more than three members, which a <see cref="NetworkBuilder"/> either keeps whole or splits into triples.</summary>
internal sealed class HyperedgeRows(RowRules rules, IdTable nodes)
{
    /// <summary>Stands for the dummy node until the number of real ones is known.</summary>
    public const int Padding = -1;

    private readonly HashSet<ReadOnlyMemory<char>> distinct = new(new TextComparer());

    // For each label, the sets that may be fitted whole.
    private readonly EdgeListBuilder[] whole = [new(false), new(rules.Values), new(false)];
    private readonly List<(int[] Members, float Value)> toSplit = [];
    private long paddedPairs,
        split,
        dropped;

    public int Edges => toSplit.Count + whole[(int)Label.Edge].Count;

    public bool AreWhole => rules.Hyperedges == HyperedgeForm.Whole || whole[(int)Label.Edge].Count > 0;

    public bool HasPairs => paddedPairs > 0;

    /// <summary>Takes a set, of which empty and repeated ids are no members. Returns the cells that the builder has to keep for it.</summary>
    public IEnumerable<Cell> Add(ReadOnlySpan<ReadOnlyMemory<char>> ids, Label label, float value)
    {
        distinct.Clear();
        foreach (ReadOnlyMemory<char> id in ids)
        {
            if (!id.IsEmpty)
                distinct.Add(id);
        }

        int size = distinct.Count;
        int[] Members() => [.. distinct.Select(id => nodes.Intern(id.Span))];
        if (size > 3 && rules.Hyperedges != HyperedgeForm.Triples)
        {
            whole[(int)label].Add(Members(), value);
            return [];
        }

        // A large set that is labelled false does not imply that any one of its triples is a non-edge.
        if (size < 2 || size > rules.LargestHyperedge || (size > 3 && label == Label.NonEdge))
        {
            dropped++;
            return [];
        }

        paddedPairs += size == 2 ? 1 : 0;
        split += size > 3 ? 1 : 0;
        if (size <= 3 || label != Label.Edge)
            return Hyperedges.Triples(Members(), Padding);
        toSplit.Add((Members(), value));
        return [];
    }

    /// <summary>All sets of a label under the sorted ids, given the pairs and triples among them.</summary>
    public EdgeListBuilder Whole(Label label, int[] renamed, CellRows small)
    {
        EdgeListBuilder sets = whole[(int)label];
        for (int set = 0; set < sets.Count; set++)
        {
            foreach (ref int member in sets[set])
                member = renamed[member];
            sets[set].Sort();
        }

        small.ForEach(sets.Add);
        return sets;
    }

    /// <summary>The edges with each triple of a large hyperedge; and the whole hyperedges, if any is not a triple.</summary>
    public (CellSet Edges, Hyperedges? Whole) Split(
        List<Cell> cells,
        List<float> amounts,
        Func<CellSet> sort,
        int[] renamed,
        int dummy
    )
    {
        CellSet small = sort();
        if (paddedPairs + split == 0)
            return (small, null);
        int[][] large = [.. toSplit.Select(set => set.Members.Select(id => renamed[id]).Order().ToArray())];
        foreach (var (members, (_, value)) in large.Zip(toSplit))
        {
            cells.AddRange(Hyperedges.Triples(members, dummy));
            amounts.AddRange(Enumerable.Repeat(value, rules.Values is null ? 0 : cells.Count - amounts.Count));
        }

        CellSet edges = sort();
        return (
            edges,
            new(small, large.Where(members => Hyperedges.Triples(members, dummy).Any(edges.Contains)), dummy)
        );
    }

    /// <summary>In a fit of triples, the large sets that are no edges count as dropped.</summary>
    public NetworkSummary CountedIn(NetworkSummary summary) =>
        summary with
        {
            PaddedPairs = paddedPairs,
            SplitHyperedges = split,
            DroppedHyperedges = dropped + (AreWhole ? 0 : whole.Sum(sets => sets.Count)),
        };

    private sealed class TextComparer : IEqualityComparer<ReadOnlyMemory<char>>
    {
        public bool Equals(ReadOnlyMemory<char> x, ReadOnlyMemory<char> y) => x.Span.SequenceEqual(y.Span);

        public int GetHashCode(ReadOnlyMemory<char> obj) => string.GetHashCode(obj.Span);
    }
}
