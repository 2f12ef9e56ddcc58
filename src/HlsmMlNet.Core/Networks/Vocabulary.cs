namespace HlsmMlNet.Networks;

/// <summary>The user's ids for each mode. A hypergraph with pairs has one more index, the dummy node, which has no id.</summary>
internal sealed class Vocabulary(NetworkKind kind, Shape shape, IdTable[] tables, TimeBin bin = TimeBin.None)
{
    /// <summary>In place of an index: an id that is not here, and a time after the last.</summary>
    public const int Unknown = -1,
        Future = -2;

    public NetworkKind Kind => kind;

    public Shape Shape => shape;

    public TimeAxis? Times { get; } = kind.HasTimes(bin) ? new TimeAxis(tables[2], bin) : null;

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

    /// <summary>What to call the ids of a mode in a message.</summary>
    public string Noun(int mode) =>
        (kind, shape.IdMode(mode)) switch
        {
            (NetworkKind.General or NetworkKind.Bipartite, int own) => own switch
            {
                0 => "first-column id",
                1 => "second-column id",
                _ => "third-column id",
            },
            (_, 0) => "node",
            (NetworkKind.Dynamic, _) => "time",
            _ => "layer",
        };

    /// <summary>This vocabulary with one more id, in its place in the order.</summary>
    public Vocabulary With(int mode, string id)
    {
        IdTable[] grown = [this[0], this[1], this[2]];
        var ids = new IdTable([.. this[mode].Ids, id]);
        grown[mode] = (mode == 2 && Times is not null ? TimeAxis.Order(ids, bin) : ids.Sorted()).Table;
        int Size(int other) => shape.Size(other) + (shape.IdMode(other) == mode ? 1 : 0);
        return new Vocabulary(kind, shape with { Rows = Size(0), Columns = Size(1), Slices = Size(2) }, grown, bin);
    }

    public int Find(int mode, ReadOnlySpan<char> id)
    {
        int index = this[mode].Find(id);
        return index < 0 && mode == 2 && Times is not null ? Times.Find(id) : index;
    }

    public Cell Find(Edge edge) =>
        new(Find(0, edge.Source), Find(1, edge.Target), edge.Layer == "" && Dummy >= 0 ? Dummy : Find(2, edge.Layer));

    public int Require(int mode, string id) =>
        Find(mode, id) is >= 0 and int index
            ? index
            : throw new KeyNotFoundException($"The model has no {Noun(mode)} '{id}'.");

    /// <summary>The distinct cells of those edges whose ids are all known.</summary>
    public CellSet Cells(IEnumerable<Edge> edges) => Cells(edges.Select(Find));

    public CellSet Cells(IEnumerable<Cell> cells) =>
        CellSet.Of(
            cells.Where(cell => (cell.I | cell.J | cell.K) >= 0).Select(shape.Canonical).Where(shape.Contains),
            shape.Slices
        );

    /// <summary>The ids of a cell. The dummy node has the empty id.</summary>
    public Edge Name(Cell cell) => new(Name(0, cell.I), Name(1, cell.J), Name(2, cell.K));

    public string Name(int mode, int index) => index < this[mode].Count ? this[mode][index] : "";

    /// <summary>For each index of a mode here, its index in another vocabulary, which is negative if it is not there.</summary>
    public int[] IndicesIn(Vocabulary other, int mode) =>
        [
            .. Enumerable
                .Range(0, shape.Size(mode))
                .Select(index => index < this[mode].Count ? other.Find(mode, this[mode][index]) : other.Dummy),
        ];
}
