using HlsmMlNet.Columns;
using HlsmMlNet.Networks;
using HlsmMlNet.Reading;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet;

/// <summary>The rows of a network file, in order: text ids, and a Label column if the file has one or its values are to be fitted.</summary>
public sealed class NetworkFile : IDataView, IIndexedRows
{
    private readonly RowStore rows;
    private readonly Table table;

    // The rows before any weight dropped some: an unobserved cell is unobserved whatever its weight.
    private readonly RowStore listed;

    internal NetworkFile(RowStore rows, NetworkColumns columns, RowStore listed, NetworkReading reading)
    {
        (this.rows, Columns, this.listed, Reading) = (rows, columns, listed, reading);
        List<TableColumn> fields = columns.IsVector
            ? [TableColumn.TextVector(columns.Names[0], rows.Members)]
            : [.. columns.Names.Select((name, place) => TableColumn.Text(name, row => rows.Id(row, place)))];
        if (columns.Sequence is { } sequence)
            fields.Add(TableColumn.Text(sequence, row => rows.Id(row, 2)));

        if (rows.Values is { } values)
        {
            fields.Add(TableColumn.Of(columns.LabelName, NumberDataViewType.Single, row => values[row]));
        }
        else if (rows.Labels is { } labels)
        {
            fields.Add(
                labels.Contains(Label.Unobserved)
                    ? TableColumn.Of(
                        columns.LabelName,
                        NumberDataViewType.Single,
                        row => labels[row] == Label.Unobserved ? float.NaN : (float)labels[row]
                    )
                    : TableColumn.Of(columns.LabelName, BooleanDataViewType.Instance, row => labels[row] == Label.Edge)
            );
        }

        // Cells that WithUnobserved added must stay unobserved even for columns that want no label of the file's own.
        if (rows.AreLabelsAdded || rows.Values is not null)
            fields[^1] = fields[^1].With(rows.Values is null ? Labels.Marked : Labels.MarkedAsValues);
        table = new Table(rows.Count, fields);
    }

    /// <summary>The id columns and what they stand for, ready for an estimator.</summary>
    public NetworkColumns Columns { get; }

    /// <summary>What was read and how, with every guess that was made and any warnings. Show it to whoever chose the file.</summary>
    public string Description => string.Join(" Warning: ", [Reading.Summary, .. Reading.Warnings]);

    /// <summary>The description in structured form, with the reason for each decision.</summary>
    public NetworkReading Reading { get; }

    /// <summary>The rows that are edges, for the methods of <see cref="LatentSpaceModel"/>. Of hyperedges, only pairs and triples.</summary>
    /// <exception cref="InvalidOperationException">There are four or more id columns. Use <see cref="Rows"/>.</exception>
    public IEnumerable<Edge> Edges =>
        Values.Where(row => Columns.Values.LabelOf(row.Value) == Label.Edge).Select(row => row.Cell);

    /// <summary>
    /// All rows, edges or not, each with its value. Without values that is 1 for an edge, 0 for a non-edge and NaN for an unobserved cell.
    /// </summary>
    /// <exception cref="InvalidOperationException">There are four or more id columns. Use <see cref="Rows"/>.</exception>
    public IEnumerable<ValuedEdge> Values =>
        Columns.Names.Count > 3
            ? throw new InvalidOperationException(
                $"NetworkFile.Edges and NetworkFile.Values hold up to three ids, and these rows have {Columns.Names.Count}. Use NetworkFile.Rows."
            )
            : from row in Enumerable.Range(0, rows.Count)
              where rows[row].Length is 2 or 3
              select new ValuedEdge(
                  rows.Id(row, 0),
                  rows.Id(row, 1),
                  rows[row].Length == 3 && Columns.Sequence is null ? rows.Id(row, 2) : "",
                  ValueOf(row)
              );

    /// <summary>All rows, of any width: the ids in the order of <see cref="NetworkColumns.Names"/>, or a hyperedge's members, with the value as in <see cref="Values"/>.</summary>
    public IEnumerable<(IReadOnlyList<string> Ids, float Value)> Rows =>
        Enumerable.Range(0, rows.Count).Select(row => (IdsOf(row), ValueOf(row)));

    /// <inheritdoc/>
    public DataViewSchema Schema => table.Schema;

    /// <summary>The rows of users and items whose ratings are below the threshold.</summary>
    internal RowStore? Declined { get; init; }

    bool IDataView.CanShuffle => table.CanShuffle;

    /// <summary>These rows, and after them the cells of another file, marked as unobserved.</summary>
    public NetworkFile WithUnobserved(NetworkFile cells)
    {
        RequireSameWidth(cells);
        if (cells.Columns.IsVector && !Columns.IsVector)
            throw new ArgumentException(
                "The unobserved cells are hyperedges of mixed sizes, but the network's rows are triples."
            );
        RowStore joined = rows.WithUnobserved(cells.listed);
        return new NetworkFile(joined, Columns, joined, Reading) { Declined = Declined };
    }

    /// <summary>
    /// Finds leakage: the rows of another file that this network also has, as an edge or a labelled non-edge, in any order or spelling
    /// of the same cell. Testing on them would measure memorisation. Of <paramref name="options"/>, only the rules for rows are used.
    /// </summary>
    public NetworkFile Overlap(NetworkFile other, LatentSpaceOptions? options = null)
    {
        RequireSameWidth(other);
        NamedNetwork built = Build(options);
        var (vocabulary, network, summary) = built;
        var binding = new Binding(Columns, []);
        bool listedOnly = summary.UnlistedCells == UnlistedCells.Unobserved;
        bool Has(Cell cell) =>
            (cell.I | cell.J | cell.K) >= 0
            && network.Shape.Contains(cell)
            && (network.Edges.Contains(cell) || (listedOnly && network.IsNonEdge(cell)));
        bool IsShared(int row) =>
            binding.Indices(
                [
                    .. other
                        .rows.Members(row)
                        .Take(Columns.Kind.HasTwoIds() ? 2 : int.MaxValue)
                        .Select(id => id.AsMemory()),
                ],
                vocabulary
            )
                is { Length: >= 2 } indices
            && (
                built.Lists is { } lists
                    ? lists.Edges.Contains(indices) || (listedOnly && lists.NonEdges.Contains(indices))
                    : Hyperedges.Triples(indices, vocabulary.Dummy).All(Has)
            );
        RowStore shared = other.rows.Keep(Enumerable.Range(0, other.rows.Count).Where(IsShared));
        return new NetworkFile(shared, other.Columns, shared, other.Reading);
    }

    /// <summary>What a fit would read from these rows, and what it would warn of. Of <paramref name="options"/>, only the rules for rows are used.</summary>
    public (NetworkSummary Summary, IReadOnlyList<string> Warnings) Survey(LatentSpaceOptions? options = null)
    {
        NamedNetwork network = Build(options);
        return (network.Summary, network.Warnings);
    }

    /// <summary>Hands the rows over by index, if <paramref name="columns"/> are this file's own three. That spares millions of look-ups.</summary>
    bool IIndexedRows.TryAddTo(NetworkBuilder builder, NetworkColumns columns)
    {
        if (
            rows.IsRagged
            || Columns.Sequence is not null
            || columns.Types is not null
            || columns.IsVector
            || !columns.Names.SequenceEqual(Columns.Names)
            || columns.LabelName != Columns.LabelName
            || columns.Values != Columns.Values
        )
            return false;
        builder.AddAll(rows.Ids, rows.All, Labels.Find(Schema, columns) is null ? null : rows.Labels, rows.Values);
        return true;
    }

    Func<Vocabulary, CellSet>? IIndexedRows.Declined(NetworkColumns columns)
    {
        if (Declined is not { Count: > 0 } low || !columns.Names.SequenceEqual(Columns.Names))
            return null;

        return vocabulary =>
            CellSet.Of(
                Enumerable
                    .Range(0, low.Count)
                    .Select(row =>
                        vocabulary.Find(
                            new Edge(low.Id(row, 0), low.Id(row, 1), Columns.Sequence is null ? low.Id(row, 2) : "")
                        )
                    )
                    .Where(cell => (cell.I | cell.J | cell.K) >= 0),
                vocabulary.Shape.Slices
            );
    }

    /// <summary>Whether an id occurs among those of a mode. Unless the rows are tuples, the first two modes count as one.</summary>
    internal bool Has(int mode, string id)
    {
        int nodes = Columns.AreTuples ? Columns.NodeColumns : 2;
        Range places =
            rows.IsRagged ? Range.All
            : mode < nodes ? ..nodes
            : mode..(mode + 1);
        return rows.Ids.Find(id) is >= 0 and int index
            && Enumerable.Range(0, rows.Count).Any(row => rows[row][places].Contains(index));
    }

    private IReadOnlyList<string> IdsOf(int row) =>
        [.. Columns.IsVector ? rows.Members(row).Where(id => id != "") : rows.Members(row).Take(Columns.Names.Count)];

    private void RequireSameWidth(NetworkFile other)
    {
        if ((Columns.AreTuples || other.Columns.AreTuples) && other.Columns.Names.Count != Columns.Names.Count)
            throw new ArgumentException(
                $"The other rows have the ids {string.Join(", ", other.Columns.Names)}, but the network has {string.Join(", ", Columns.Names)}. Read them with NetworkFileOptions.For(network)."
            );
    }

    private float ValueOf(int row) =>
        rows.Values?[row]
        ?? rows.Labels?[row] switch
        {
            Label.Unobserved => float.NaN,
            Label.NonEdge => 0,
            _ => 1,
        };

    private NamedNetwork Build(LatentSpaceOptions? options)
    {
        Columns.Check(options ??= new());
        return Binding.Of(Schema, Columns).Build(this, options);
    }

    /// <inheritdoc/>
    public long? GetRowCount() => table.GetRowCount();

    DataViewRowCursor IDataView.GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand) =>
        table.GetRowCursor(columnsNeeded, rand);

    DataViewRowCursor[] IDataView.GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded,
        int n,
        Random? rand
    ) => table.GetRowCursorSet(columnsNeeded, n, rand);
}
