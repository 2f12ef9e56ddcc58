using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HlsmMlNet.Networks;

internal enum Label : byte
{
    NonEdge,
    Edge,
    Unobserved,
}

/// <summary>How rows become cells.</summary>
internal sealed record RowRules(
    NetworkKind Kind,
    bool Directed,
    bool Loops = false,
    UnlistedCells Unlisted = UnlistedCells.Automatic,
    TimeBin Bin = TimeBin.None,
    int LargestHyperedge = 3,
    bool TrustsLabels = false
);

/// <summary>Collects rows by the user's ids. What it builds depends on the set of rows, and not on their order or repeats.</summary>
internal sealed class NetworkBuilder
{
    // Stands for the dummy node until the number of real ones is known.
    private const int Padding = -1;

    private readonly RowRules rules;
    private readonly Symmetry symmetry;
    private readonly IdTable[] tables;
    private readonly List<Cell>[] cells =
    [
        [],
        [],
        [],
    ];
    private readonly List<int[]> largeEdges = [];
    private long rows,
        emptyIds,
        repeatedNodes,
        paddedPairs,
        splitHyperedges,
        droppedHyperedges;

    public NetworkBuilder(RowRules rules)
    {
        (this.rules, symmetry) = (rules, Vocabulary.SymmetryOf(rules.Kind, rules.Directed));
        var nodes = new IdTable();
        tables = [nodes, symmetry == Symmetry.General ? new() : nodes, symmetry == Symmetry.Hypergraph ? nodes : new()];
    }

    public void Add(ReadOnlySpan<char> first, ReadOnlySpan<char> second, ReadOnlySpan<char> third, Label label)
    {
        if (first.IsEmpty || second.IsEmpty || (third.IsEmpty && !rules.Kind.HasTwoIds()))
            (rows, emptyIds) = (rows + 1, emptyIds + 1);
        else
            Add(new Cell(tables[0].Intern(first), tables[1].Intern(second), tables[2].Intern(third)), label);
    }

    /// <summary>Adds rows of three indices into <paramref name="ids"/>. Each id is looked up once, however many rows it has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddAll(IdTable ids, ReadOnlySpan<int> triples, List<Label>? labels)
    {
        // For each mode, the builder's index of each id, plus 1.
        int[][] known = new int[3][];
        for (int mode = 0; mode < 3; mode++)
            known[mode] = mode > 0 && tables[mode] == tables[0] ? known[0] : new int[ids.Count];
        int Index(int mode, int id) =>
            (known[mode][id] > 0 ? known[mode][id] : known[mode][id] = tables[mode].Intern(ids[id]) + 1) - 1;

        int empty = ids.Find(""),
            emptyThird = rules.Kind.HasTwoIds() ? -1 : empty;
        cells[(int)Label.Edge].EnsureCapacity(triples.Length / 3);
        for (int row = 0; row < triples.Length / 3; row++)
        {
            var (i, j, k) = (triples[3 * row], triples[(3 * row) + 1], triples[(3 * row) + 2]);
            if (i == empty || j == empty || k == emptyThird)
                (rows, emptyIds) = (rows + 1, emptyIds + 1);
            else
                Add(new Cell(Index(0, i), Index(1, j), Index(2, k)), labels?[row] ?? Label.Edge);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Cell cell, Label label)
    {
        rows++;
        bool repeats =
            symmetry == Symmetry.Hypergraph
                ? cell.I == cell.J || cell.I == cell.K || cell.J == cell.K
                : cell.I == cell.J && symmetry != Symmetry.General && !rules.Loops;
        if (repeats)
            repeatedNodes++;
        else
            cells[(int)label].Add(cell);
    }

    /// <summary>Adds a set of nodes. Empty and repeated ids do not count as members.</summary>
    public void AddHyperedge(ReadOnlySpan<ReadOnlyMemory<char>> ids, Label label)
    {
        rows++;
        HashSet<ReadOnlyMemory<char>> distinct = new(MemoryComparer.Instance);
        foreach (ReadOnlyMemory<char> id in ids)
        {
            if (!id.IsEmpty)
                distinct.Add(id);
        }

        // That a large set is no hyperedge says nothing of any one of its triples.
        int size = distinct.Count;
        if (size < 2 || size > rules.LargestHyperedge || (size > 3 && label == Label.NonEdge))
        {
            droppedHyperedges++;
            return;
        }

        int[] members = [.. distinct.Select(id => tables[0].Intern(id.Span))];
        paddedPairs += size == 2 ? 1 : 0;
        splitHyperedges += size > 3 ? 1 : 0;
        if (size > 3 && label == Label.Edge)
            largeEdges.Add(members);
        else
            cells[(int)label].AddRange(Triples(members));
    }

    /// <summary>Builds the network, once.</summary>
    public NamedNetwork Build()
    {
        if (cells[(int)Label.Edge].Count + largeEdges.Count == 0)
            throw NoEdges();

        var nodes = tables[0].Sorted();
        var targets = symmetry == Symmetry.General ? tables[1].Sorted() : nodes;
        var layers =
            symmetry == Symmetry.Hypergraph ? nodes
            : rules.Kind.HasTimes(rules.Bin) ? TimeAxis.Order(tables[2], rules.Bin)
            : tables[2].Sorted();
        int dummy = paddedPairs > 0 ? 1 : 0;
        var shape = new Shape(
            symmetry,
            nodes.Table.Count + dummy,
            targets.Table.Count + dummy,
            layers.Table.Count + dummy,
            rules.Loops && symmetry is Symmetry.Directed or Symmetry.Undirected
        )
        {
            IsMatrix = rules.Kind.HasTwoIds(),
        };
        var vocabulary = new Vocabulary(rules.Kind, shape, [nodes.Table, targets.Table, layers.Table], rules.Bin);
        CellSet Take(Label label)
        {
            Span<Cell> listed = CollectionsMarshal.AsSpan(cells[(int)label]);
            foreach (ref Cell cell in listed)
                cell = shape.Canonical(
                    new Cell(
                        nodes.Renamed[cell.I],
                        targets.Renamed[cell.J],
                        cell.K == Padding ? nodes.Table.Count : layers.Renamed[cell.K]
                    )
                );
            cells[(int)label] = [];
            return CellSet.Sort(listed, shape.Slices);
        }

        // A cell that is marked unobserved stays so, whatever other rows say of it.
        CellSet unobserved = Take(Label.Unobserved),
            small = Take(Label.Edge).Except(unobserved),
            nonEdges = Take(Label.NonEdge).Except(unobserved);
        int[][] large = [.. largeEdges.Select(members => members.Select(id => nodes.Renamed[id]).Order().ToArray())];
        CellSet split = CellSet.Of(large.SelectMany(Triples), shape.Slices).Except(unobserved),
            edges = small.Union(split);
        if (edges.Count == 0)
            throw NoEdges();
        foreach (Cell cell in nonEdges.Where(edges.Contains).Take(1))
        {
            Edge ids = vocabulary.Name(cell);
            throw new InvalidDataException(
                $"The cell ({ids.Source}, {ids.Target}{(ids.Layer == "" ? "" : ", ")}{ids.Layer}) is labelled both as an edge and as a non-edge."
            );
        }

        bool listedOnly =
            rules.Unlisted == UnlistedCells.Unobserved
            || (rules.Unlisted == UnlistedCells.Automatic && nonEdges.Count > 0);
        Network network = listedOnly
            ? Network.Listed(shape, edges, nonEdges)
            : Network.Complete(shape, edges, unobserved);
        if (paddedPairs + splitHyperedges > 0)
            network = network.With(
                new(small, large.Where(members => Triples(members).Any(split.Contains)), vocabulary.Dummy)
            );
        return new NamedNetwork(vocabulary, network, Summarize(vocabulary, network, listedOnly))
        {
            Warnings =
            [
                .. LabelDoubts.Of(shape, edges.Count, nonEdges.Count, listedOnly, rules.TrustsLabels),
                .. LayerDoubts.Of(rules, layers.Table.Count, edges.Count),
            ],
        };
    }

    private static IEnumerable<Cell> Triples(int[] members) => Hyperedges.Triples(members, Padding);

    private InvalidDataException NoEdges() =>
        new(
            rows == 0
                ? "There are no edges: the data has no rows."
                : $"There are no edges among the {rows} rows: {emptyIds} have an empty id, {repeatedNodes} repeat a node, {droppedHyperedges} are hyperedges of a size that is left out, and the rest are non-edges or unobserved."
        );

    private NetworkSummary Summarize(Vocabulary vocabulary, Network network, bool listedOnly) =>
        new()
        {
            Kind = rules.Kind,
            Directed = symmetry == Symmetry.Directed,
            Nodes = vocabulary[0].Count,
            Targets = vocabulary[1].Count,
            Layers = vocabulary[2].Count,
            Edges = network.Edges.Count,
            ObservedCells = network.ObservedCells,
            UnlistedCells = listedOnly ? UnlistedCells.Unobserved : UnlistedCells.NonEdges,
            EmptyIds = emptyIds,
            RepeatedNodes = repeatedNodes,
            PaddedPairs = paddedPairs,
            SplitHyperedges = splitHyperedges,
            DroppedHyperedges = droppedHyperedges,
        };

    private sealed class MemoryComparer : IEqualityComparer<ReadOnlyMemory<char>>
    {
        public static MemoryComparer Instance { get; } = new();

        public bool Equals(ReadOnlyMemory<char> x, ReadOnlyMemory<char> y) => x.Span.SequenceEqual(y.Span);

        public int GetHashCode(ReadOnlyMemory<char> obj) => string.GetHashCode(obj.Span);
    }
}
