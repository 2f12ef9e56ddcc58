using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HlsmMlNet.Disk;

namespace HlsmMlNet.Networks;

/// <summary>Collects rows by the user's ids. What it builds depends on the set of rows, and not on their order, or on repeats of rows without values.</summary>
internal sealed class NetworkBuilder
{
    private readonly RowRules rules;
    private readonly SpillList<SpooledRow>? spool;
    private readonly Symmetry symmetry;
    private readonly IdTable[] tables;
    private readonly List<Cell>[] cells =
    [
        [],
        [],
        [],
    ];
    private readonly HyperedgeRows large;

    // Where there are values: that of each row that is an edge.
    private readonly List<float> amounts = [];
    private long rows,
        emptyIds,
        repeatedNodes;

    /// <summary>With a <paramref name="spool"/>, rows go there and not into memory, and <see cref="Close"/> takes the place of <see cref="Build"/>.</summary>
    public NetworkBuilder(RowRules rules, SpillList<SpooledRow>? spool = null)
    {
        this.spool = spool;
        (this.rules, symmetry) = (rules, Vocabulary.SymmetryOf(rules.Kind, rules.Directed));
        var nodes = new IdTable();
        large = new(rules, nodes);
        tables = [nodes, symmetry == Symmetry.General ? new() : nodes, symmetry == Symmetry.Hypergraph ? nodes : new()];
    }

    public void Add(
        ReadOnlySpan<char> first,
        ReadOnlySpan<char> second,
        ReadOnlySpan<char> third,
        Label label,
        float value = 1
    )
    {
        if (first.IsEmpty || second.IsEmpty || (third.IsEmpty && !rules.Kind.HasTwoIds()))
            (rows, emptyIds) = (rows + 1, emptyIds + 1);
        else
            Add(new Cell(tables[0].Intern(first), tables[1].Intern(second), tables[2].Intern(third)), label, value);
    }

    /// <summary>Adds rows of three indices into <paramref name="ids"/>. Each id is looked up once, however many rows it has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddAll(IdTable ids, SpillList<int> triples, SpillList<Label>? labels, SpillList<float>? values = null)
    {
        // For each mode, the builder's index of each id, plus 1.
        int[][] known = new int[3][];
        for (int mode = 0; mode < 3; mode++)
            known[mode] = mode > 0 && tables[mode] == tables[0] ? known[0] : new int[ids.Count];
        int Index(int mode, int id) =>
            (known[mode][id] > 0 ? known[mode][id] : known[mode][id] = tables[mode].Share(ids[id]) + 1) - 1;

        int empty = ids.Find(""),
            emptyThird = rules.Kind.HasTwoIds() ? -1 : empty;
        int count = checked((int)(triples.Length / 3));
        cells[(int)Label.Edge].EnsureCapacity(spool is null ? count : 0);
        for (int row = 0; row < count; row++)
        {
            ReadOnlySpan<int> triple = triples.Slice(3L * row, 3);
            var (i, j, k) = (triple[0], triple[1], triple[2]);
            if (i == empty || j == empty || k == emptyThird)
                (rows, emptyIds) = (rows + 1, emptyIds + 1);
            else
                Add(
                    new Cell(Index(0, i), Index(1, j), Index(2, k)),
                    labels?[row] ?? (values is null ? Label.Edge : rules.Values.LabelOf(values[row])),
                    values?[row] ?? 1
                );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Cell cell, Label label, float value)
    {
        rows++;
        bool repeats =
            symmetry == Symmetry.Hypergraph
                ? cell.I == cell.J || cell.I == cell.K || cell.J == cell.K
                : cell.I == cell.J && symmetry != Symmetry.General && !rules.Loops;
        if (repeats)
            repeatedNodes++;
        else
            Keep(cell, label, value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Keep(Cell cell, Label label, float value)
    {
        if (spool is not null)
        {
            spool.Add(SpooledRow.Of(cell, 0, label, value));
            return;
        }

        cells[(int)label].Add(cell);
        if (label == Label.Edge && rules.Values is not null)
            amounts.Add(value);
    }

    /// <summary>Adds a set of nodes. Empty and repeated ids do not count as members.</summary>
    public void AddHyperedge(ReadOnlySpan<ReadOnlyMemory<char>> ids, Label label, float value = 1)
    {
        rows++;
        foreach (Cell triple in large.Add(ids, label, value))
            Keep(triple, label, value);
    }

    /// <summary>Builds the network, once.</summary>
    public NamedNetwork Build()
    {
        if (cells[(int)Label.Edge].Count + large.Edges == 0)
            throw NoEdges();
        return large.AreWhole ? BuildWholeSets() : BuildCells();
    }

    /// <summary>Puts the ids in order, and leaves the rows in the spool.</summary>
    public SpooledNetwork Close()
    {
        if (!spool!.Any(row => row.Value > 0))
            throw NoEdges();
        var (vocabulary, renamed) = SortIds(hasDummy: false);
        return new(vocabulary, renamed, spool!, rules, Summarize(listedOnly: false));
    }

    public static InvalidDataException NoneLeft() =>
        new(
            "No edge is left to fit: each one is also listed as unobserved, or as a test row. Keep only some of the edges in that list."
        );

    /// <summary>Any pair may be asked about, so there is always a dummy node.</summary>
    private NamedNetwork BuildWholeSets()
    {
        var (vocabulary, renamed) = SortIds(hasDummy: true);
        CellSet Small(Label label) =>
            Sorted(Take(label, vocabulary, renamed), vocabulary.Shape, label == Label.Edge ? [.. amounts] : []);
        var lists = EdgeLists.Of(
            [.. Enum.GetValues<Label>().Select(label => large.Whole(label, renamed[0], new(Small(label), vocabulary)))],
            vocabulary
        );
        return NamedNetwork.Of(vocabulary, lists, Summarize(rules.ListsOnly(lists.NonEdges.Count)));
    }

    private NamedNetwork BuildCells()
    {
        var (vocabulary, renamed) = SortIds(hasDummy: large.HasPairs);
        Shape shape = vocabulary.Shape;

        // A cell that is marked unobserved stays so, whatever other rows say of it.
        CellSet unobserved = Sorted(Take(Label.Unobserved, vocabulary, renamed), shape, []),
            nonEdges = Sorted(Take(Label.NonEdge, vocabulary, renamed), shape, []).Except(unobserved);
        List<Cell> listed = Take(Label.Edge, vocabulary, renamed);
        CellSet Observed() => Sorted(listed, shape, CollectionsMarshal.AsSpan(amounts)).Except(unobserved);
        var (edges, hyperedges) = large.Split(listed, amounts, Observed, renamed[0], vocabulary.Dummy);

        // The rows may take more memory than the rest of the fit.
        listed = [];
        if (edges.Count == 0)
            throw NoneLeft();
        nonEdges = rules.Values is null
            ? RequireApart(nonEdges, edges, vocabulary)
            : nonEdges.Where(cell => !edges.Contains(cell));

        vocabulary = vocabulary.WithTypes(
            rules.HasTypes ? NodeTypes.RelationsOf(edges.Concat(nonEdges).Concat(unobserved), vocabulary) : null
        );
        shape = vocabulary.Shape;
        bool listedOnly = rules.ListsOnly(nonEdges.Count);
        Network network = listedOnly
            ? Network.Listed(shape, edges, nonEdges)
            : Network.Complete(shape, edges, unobserved);
        network = hyperedges is null ? network : network.With(hyperedges);
        NetworkSummary summary = Summarize(listedOnly).Resized(vocabulary, edges.Count) with
        {
            ObservedCells = network.ObservedCells,
            Relations = shape.Types?.Relations,
        };
        return new NamedNetwork(vocabulary, network, summary)
        {
            ListsEveryCell = (double)edges.Count + nonEdges.Count + unobserved.Count >= shape.Cells,
            Warnings =
            [
                .. rules.Values is null
                    ? LabelWarnings.Of(shape, edges.Count, nonEdges.Count, listedOnly, rules.TrustsLabels)
                    : [],
                .. TypeWarnings.Of(vocabulary, edges),
                .. LayerWarnings.Of(rules, vocabulary[2].Count, edges.Count),
                .. vocabulary.Times?.SkippedTimes(vocabulary[2]) is { } skipped ? [skipped] : (string[])[],
            ],
        };
    }

    public static CellSet RequireApart(CellSet nonEdges, CellSet edges, Vocabulary vocabulary) =>
        nonEdges.Where(edges.Contains).Select(vocabulary.Name).FirstOrDefault() is { } ids
            ? throw new InvalidDataException(
                $"The cell ({ids.Source}, {ids.Target}{(ids.Layer == "" ? "" : ", ")}{ids.Layer}) is labelled both as an edge and as a non-edge. If the label is about something else, such as fraud, use {Option.WithoutLabel}."
            )
            : nonEdges;

    /// <summary>The ids in their order, and for each mode the new index of each old one.</summary>
    private (Vocabulary Vocabulary, int[][] Renamed) SortIds(bool hasDummy)
    {
        var nodes = tables[0].Sorted();
        var targets = symmetry == Symmetry.General ? tables[1].Sorted() : nodes;
        var layers =
            symmetry == Symmetry.Hypergraph ? nodes
            : rules.Kind.HasTimes(rules.Bin) ? TimeAxis.Order(tables[2], rules.Bin)
            : tables[2].Sorted();
        int dummy = hasDummy ? 1 : 0;
        bool loops = rules.Loops && symmetry is Symmetry.Directed or Symmetry.Undirected;
        var shape = new Shape(
            symmetry,
            nodes.Table.Count + dummy,
            targets.Table.Count + dummy,
            layers.Table.Count + dummy,
            loops
        )
        {
            IsMatrix = rules.Kind.HasTwoIds(),
        };
        return (
            new Vocabulary(rules.Kind, shape, [nodes.Table, targets.Table, layers.Table], rules.Bin),
            [nodes.Renamed, targets.Renamed, layers.Renamed]
        );
    }

    /// <summary>Gives up the rows of a label, as canonical cells of the sorted ids.</summary>
    private List<Cell> Take(Label label, Vocabulary vocabulary, int[][] renamed)
    {
        List<Cell> listed = cells[(int)label];
        cells[(int)label] = [];
        foreach (ref Cell cell in CollectionsMarshal.AsSpan(listed))
            cell = vocabulary.Shape.Canonical(
                new Cell(
                    renamed[0][cell.I],
                    renamed[1][cell.J],
                    cell.K == HyperedgeRows.Padding ? vocabulary.Dummy : renamed[2][cell.K]
                )
            );
        return listed;
    }

    private CellSet Sorted(List<Cell> listed, Shape shape, ReadOnlySpan<float> values) =>
        CellSet.Sort(
            CollectionsMarshal.AsSpan(listed),
            shape.Slices,
            values,
            averages: rules.Values == EdgeValues.Real
        );

    private InvalidDataException NoEdges() =>
        new(
            rows == 0
                ? "There are no edges: the data has no rows."
                : $"There are no edges among the {rows} rows: {emptyIds} have an empty id, {repeatedNodes} repeat a node, {Summarize(false).DroppedHyperedges} are hyperedges of a size that is left out, and the rest are non-edges or unobserved."
        );

    private NetworkSummary Summarize(bool listedOnly) =>
        large.CountedIn(
            new()
            {
                Kind = rules.Kind,
                Columns = rules.Columns,
                Directed = symmetry == Symmetry.Directed,
                Values = rules.Values,
                UnlistedCells = listedOnly ? UnlistedCells.Unobserved : UnlistedCells.NonEdges,
                EmptyIds = emptyIds,
                RepeatedNodes = repeatedNodes,
            }
        );
}
