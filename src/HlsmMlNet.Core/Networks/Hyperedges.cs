namespace HlsmMlNet.Networks;

/// <summary>
/// The hyperedges of a network whose edges are not all of size three. The triples of one large hyperedge leak
/// information about each other, so a split must hold out each hyperedge whole.
/// </summary>
internal sealed class Hyperedges
{
    private readonly int dummy;

    /// <summary>The pairs and triples that were rows of their own, and the ascending members of each larger set.</summary>
    public Hyperedges(CellSet small, IEnumerable<int[]> large, int dummy)
    {
        this.dummy = dummy;
        All = [.. small.Select(cell => Members(cell, dummy)), .. large.Distinct(Comparer).Order(Comparer)];
    }

    public static MemberComparer Comparer { get; } = new();

    /// <summary>The ascending members of each, in an order that does not depend on the rows'.</summary>
    public IReadOnlyList<int[]> All { get; }

    /// <summary>The triples of some ascending members. A pair has one, with the dummy node.</summary>
    public static IEnumerable<Cell> Triples(int[] members, int dummy) =>
        members is [int first, int second]
            ? [new Cell(first, second, dummy)]
            : from c in Enumerable.Range(0, members.Length)
              from b in Enumerable.Range(0, c)
              from a in Enumerable.Range(0, b)
              select new Cell(members[a], members[b], members[c]);

    /// <summary>The same for a mean over them: of a set so large that its triples would take long, only a few hundred.</summary>
    public static IEnumerable<Cell> SomeTriples(int[] members, int dummy)
    {
        const int Largest = 12;
        if (members.Length <= Largest)
            return Triples(members, dummy);
        return Triples([.. Enumerable.Range(0, Largest).Select(at => members[at * members.Length / Largest])], dummy);
    }

    public static int[] Members(Cell cell, int dummy) => cell.K == dummy ? [cell.I, cell.J] : [cell.I, cell.J, cell.K];

    /// <summary>The pairs and triples among some sets, as cells.</summary>
    public static CellSet Small(EdgeList sets, Vocabulary vocabulary)
    {
        EdgeList small = sets.Where(set => sets.SizeOf(set) <= 3);
        return CellSet.Sort(
            [.. small.All.Select(members => vocabulary.CellOf(members))],
            vocabulary.Shape.Slices,
            small.Values
        );
    }

    /// <summary>Those of the <paramref name="edges"/> that only the chosen hyperedges have.</summary>
    public CellSet OnlyIn(Func<int, bool> chosen, CellSet edges)
    {
        CellSet Of(bool wanted) =>
            CellSet.Of(
                All.Where((_, index) => chosen(index) == wanted).SelectMany(members => Triples(members, dummy)),
                edges.Slices
            );
        return edges.Where(Of(true).Except(Of(false)).Contains);
    }

    internal sealed class MemberComparer : IEqualityComparer<int[]>, IComparer<int[]>
    {
        public int Compare(int[]? x, int[]? y) => x.AsSpan().SequenceCompareTo(y);

        public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(int[] obj) => obj.Aggregate(0, HashCode.Combine);
    }
}
