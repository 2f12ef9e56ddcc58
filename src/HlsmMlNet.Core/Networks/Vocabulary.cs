namespace HlsmMlNet.Networks;

/// <summary>The user's ids for each mode. A hypergraph with pairs has one more index, the dummy node, which has no id.</summary>
internal sealed class Vocabulary(
    NetworkKind kind,
    Shape shape,
    IdTable[] tables,
    TimeBin bin = TimeBin.None,
    int cycle = 1
)
{
    /// <summary>In place of an index: an id that is not here, a time after the last, and a row that the caller gives, such as a visitor's.</summary>
    public const int Unknown = -1,
        Future = -2,
        Given = -3;

    private static readonly string[] Ordinals =
    [
        "first",
        "second",
        "third",
        "fourth",
        "fifth",
        "sixth",
        "seventh",
        "eighth",
    ];

    public NetworkKind Kind => kind;

    public Shape Shape => shape;

    public TimeAxis? Times { get; } = kind.HasTimes(bin) ? new TimeAxis(tables[shape.Order - 1], bin) : null;

    /// <summary>The period after which the times repeat themselves, in the units of <see cref="TimeAxis.Phases"/>, or 1.</summary>
    public int Cycle => cycle;

    /// <summary>No index that <see cref="Find(int, ReadOnlySpan{char})"/> gives is lower.</summary>
    public int LeastIndex => cycle == 1 ? Future : FutureAt(cycle - 1);

    /// <summary>The mode that holds the times, if there are any.</summary>
    public int TimeMode => shape.Order - 1;

    /// <summary>The mode that <see cref="NetworkMode.Layers"/> stands for. The relation of tuples comes after their nodes.</summary>
    public int LayerMode => kind == NetworkKind.Tuples ? shape.Order - 1 : 2;

    /// <summary>The modes that a filtered ranking leaves out in turn: the nodes, or all ids but a time.</summary>
    public IEnumerable<int> RankedModes =>
        Enumerable.Range(0, Columns).Where(mode => kind.HasOwnTargets() ? !IsTime(mode) : shape.IdMode(mode) == 0);

    /// <summary>The number of ids in a row, unless it is a hyperedge.</summary>
    public int Columns => shape.IsMatrix ? 2 : shape.Order;

    /// <summary>The third index of the cell of a pair: the one slice of two ids, or the dummy node.</summary>
    public int Padding => shape.IsMatrix ? 0 : Dummy;

    /// <summary>The index of the node that pads pairs, or <see cref="Unknown"/>.</summary>
    public int Dummy => shape.Rows > tables[0].Count ? tables[0].Count : Unknown;

    public IdTable this[int mode] => tables[shape.IdMode(mode)];

    public static Symmetry SymmetryOf(NetworkKind kind, bool directed) =>
        kind switch
        {
            NetworkKind.General or NetworkKind.Bipartite => Symmetry.General,
            NetworkKind.Hypergraph => Symmetry.Hypergraph,
            _ => directed ? Symmetry.Directed : Symmetry.Undirected,
        };

    /// <summary>The index of any later time that has a phase of the <see cref="Cycle"/>. <see cref="Future"/> itself is the next time.</summary>
    public static int FutureAt(int phase) => Given - 1 - phase;

    public static int PhaseOf(int future) => Given - 1 - future;

    public static bool IsFuture(int index) => index is Future or < Given;

    /// <summary>The index by which a known time would have been forecast.</summary>
    public int AsFuture(int time) => cycle == 1 ? Future : FutureAt(Times!.Phase(time, cycle));

    /// <summary>The relation of a slice. Only layers have one of their own.</summary>
    public string Relation(int slice) => kind == NetworkKind.Multilayer ? this[2][slice] : "";

    /// <summary>This vocabulary, whose ids are spelled with their types, with only the cells that some relations allow.</summary>
    public Vocabulary WithTypes(IReadOnlyList<RelationTypes>? relations) =>
        relations is null
            ? this
            : new(
                kind,
                shape with
                {
                    Types = new(
                        relations,
                        tables[0],
                        Enumerable.Range(0, shape.Slices).Select(Relation),
                        shape.SymmetricModes > 1
                    ),
                },
                tables,
                bin,
                cycle
            );

    public Vocabulary WithCycle(int period) => period == cycle ? this : new(kind, shape, tables, bin, period);

    public bool IsTime(int mode) => mode == TimeMode && Times is not null;

    /// <summary>The places of a row that a filtered ranking leaves out in turn.</summary>
    public IEnumerable<int> RankedPlaces(int size) =>
        kind == NetworkKind.Hypergraph ? Enumerable.Range(0, size) : RankedModes;

    /// <summary>The cell of a row of two or three indices.</summary>
    public Cell CellOf(ReadOnlySpan<int> row) => new(row[0], row[1], row.Length > 2 ? row[2] : Padding);

    public int[] RowOf(Cell cell) => cell.K == Padding && cell.K >= 0 ? [cell.I, cell.J] : [cell.I, cell.J, cell.K];

    /// <summary>The ids of an edge. Where a row can have two, an empty third is none.</summary>
    public string[] RowOf(Edge edge) =>
        edge.Layer == "" && !kind.HasLayers() ? [edge.Source, edge.Target] : [edge.Source, edge.Target, edge.Layer];

    /// <summary>What to call the ids of a mode in a message.</summary>
    public string Noun(int mode) =>
        (kind, shape.IdMode(mode)) switch
        {
            (NetworkKind.General or NetworkKind.Bipartite, int own) => $"{Ordinals[own]}-column id",
            (_, 0) => "node",
            (NetworkKind.Dynamic, _) or (NetworkKind.DynamicMultilayer, 3) => "time",
            _ => "layer",
        };

    /// <summary>This vocabulary with those of the ids that it lacks, each in its place in the order.</summary>
    public Vocabulary With(int mode, params IEnumerable<string> ids)
    {
        string[] added = [.. ids.Distinct().Where(id => id != "" && Find(mode, id) < 0)];
        if (added.Length == 0)
            return this;
        var all = new IdTable([.. this[mode].Ids, .. added]);
        return Replacing(
            shape.IdMode(mode),
            (mode == TimeMode && Times is not null ? TimeAxis.Order(all, bin) : all.Sorted()).Table
        );
    }

    /// <summary>This vocabulary with all ids of some rows.</summary>
    public Vocabulary WithIdsOf(NewRow[] rows) =>
        shape.OwnModes.Aggregate(
            this,
            (grown, mode) =>
                grown.With(mode, rows.SelectMany(row => row.Ids.Where((_, place) => shape.IdModeAt(place) == mode)))
        );

    /// <summary>This vocabulary with only some ascending indices of each mode.</summary>
    public Vocabulary Among(int[][] kept) =>
        shape.OwnModes.Aggregate(
            this,
            (vocabulary, mode) =>
                vocabulary.Replacing(
                    mode,
                    new([.. kept[mode].Where(index => index < this[mode].Count).Select(index => this[mode][index])])
                )
        );

    public int Find(int mode, ReadOnlySpan<char> id)
    {
        int index = this[mode].Find(id);
        if (index >= 0 || mode != TimeMode || Times is null)
            return index;
        index = Times.Find(id);
        return index == Future && cycle > 1 ? FutureAt(Times.Phase(id, cycle)) : index;
    }

    public Cell Find(Edge edge) =>
        new(Find(0, edge.Source), Find(1, edge.Target), edge.Layer == "" && Dummy >= 0 ? Dummy : Find(2, edge.Layer));

    /// <summary>The indices of a tuple or a set, in the order of its ids.</summary>
    public int[] Find(IReadOnlyList<string> ids)
    {
        int[] indices = new int[ids.Count];
        for (int place = 0; place < indices.Length; place++)
            indices[place] = Find(shape.ModeAt(place), ids[place]);
        return indices;
    }

    public IEnumerable<string> Names(int[] edge) => edge.Select((index, place) => Name(shape.ModeAt(place), index));

    public int Require(int mode, string id) =>
        Find(mode, id) is >= 0 and int index
            ? index
            : throw new KeyNotFoundException(
                $"The model has no {Noun(mode)} '{id}'.{(shape.Types is not null && mode < 2 ? $" Its ids are spelled TYPE:KEY, such as '{this[0][0]}'." : "")}"
            );

    public int RequireOrFuture(int mode, string id) =>
        Find(mode, id) is var index && IsFuture(index) ? index : Require(mode, id);

    /// <summary>The distinct cells of those edges whose ids are all known.</summary>
    public CellSet Cells(IEnumerable<Edge> edges) => Cells(edges.Select(Find));

    public CellSet Cells(IEnumerable<Cell> cells) =>
        CellSet.Of(
            cells.Where(cell => (cell.I | cell.J | cell.K) >= 0).Select(shape.Canonical).Where(shape.Contains),
            shape.Slices
        );

    /// <summary>The ids of a cell. The dummy node has the empty id.</summary>
    public Edge Name(Cell cell) => new(Name(0, cell.I), Name(1, cell.J), Name(2, cell.K));

    public string Name(int mode, int index) => (uint)index < this[mode].Count ? this[mode][index] : "";

    /// <summary>For each index of a mode here, its index in another vocabulary, which is negative if it is not there.</summary>
    public int[] IndicesIn(Vocabulary other, int mode) =>
        [
            .. Enumerable
                .Range(0, shape.Size(mode))
                .Select(index => index < this[mode].Count ? other.Find(mode, this[mode][index]) : other.Dummy),
        ];

    /// <summary>The ascending indices of those ids of a mode that an earlier vocabulary lacks.</summary>
    public int[] NewSince(Vocabulary earlier, int mode) =>
        this[mode] == earlier[mode]
            ? []
            : [.. Enumerable.Range(0, this[mode].Count).Where(index => earlier.Find(mode, this[mode][index]) < 0)];

    /// <summary>Some cells under the indices of another vocabulary, without those of ids that it lacks.</summary>
    public CellSet Translate(CellSet cells, Vocabulary other) => cells.Renamed(IndicesIn(other), other.Shape.Slices);

    /// <summary>The same as <see cref="IndicesIn(Vocabulary, int)"/> for every mode.</summary>
    public int[][] IndicesIn(Vocabulary other) => [.. shape.AllModes.Select(mode => IndicesIn(other, mode))];

    private Vocabulary Replacing(int mode, IdTable ids)
    {
        IdTable[] replaced = [.. shape.AllModes.Select(other => this[other])];
        replaced[mode] = ids;
        int Size(int other) => shape.Size(other) + (shape.IdMode(other) == mode ? ids.Count - this[mode].Count : 0);
        return new Vocabulary(kind, shape.Resized(Size), replaced, bin, cycle).WithTypes(shape.Types?.Relations);
    }
}
