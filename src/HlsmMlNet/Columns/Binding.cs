using HlsmMlNet.Disk;
using HlsmMlNet.Networks;
using HlsmMlNet.Storage;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

namespace HlsmMlNet.Columns;

/// <summary>The columns that a model was fitted to.</summary>
/// <param name="Columns">Their names.</param>
/// <param name="BareKeyCounts">For each column, its number of keys if it held keys without their values, and otherwise 0.</param>
internal sealed partial record Binding(NetworkColumns Columns, ulong[] BareKeyCounts)
{
    /// <summary>How the rows were read, if they came straight from a file.</summary>
    public FileRules? File { get; init; }

    public static Binding Of(IDataView data, NetworkColumns columns) =>
        Of(data.Schema, columns) with
        {
            File = data is NetworkFile file ? FileRules.Of(file.Reading.Options) : null,
        };

    public static Binding Of(DataViewSchema schema, NetworkColumns columns)
    {
        ColumnChecks.RequireTrainable(Interop.MlNet.Shape(schema), columns);
        ulong[] counts = [.. columns.Names.Select(name => BareKeyCount(schema[name]))];
        int sharing = columns.NodeColumns;
        if (counts.Take(sharing).Distinct().Count() > 1)
            throw new ArgumentException(
                $"The columns '{string.Join("', '", columns.Names.Take(sharing))}' hold one set of nodes, but not the same kind of keys, and without key values they cannot be matched."
            );
        return new Binding(columns, counts);
    }

    /// <summary>The column of a mode in new data. Keys with values are matched by value; bare keys must be of the kind that was fitted.</summary>
    public DataViewSchema.Column Find(DataViewSchema schema, int mode)
    {
        DataViewSchema.Column column = ColumnChecks.RequireId(schema, Columns, mode);
        static string Describe(ulong keys) => keys == 0 ? "ids" : $"{keys} keys without key values";
        return BareKeyCount(column) == BareKeyCounts[mode]
            ? column
            : throw new ArgumentException(
                $"The column '{column.Name}' holds {Describe(BareKeyCount(column))}, but the model was fitted to {Describe(BareKeyCounts[mode])}, so they cannot be matched. Use the ids themselves, or keys from MapValueToKey."
            );
    }

    /// <summary>Reads every row into a network, and tells the channel of what looks wrong.</summary>
    public NamedNetwork ReadNetwork(IDataView data, LatentSpaceOptions options, IChannel channel)
    {
        NamedNetwork network = Build(data, options);
        return network with
        {
            Warnings = Warn(
                data.Schema,
                [.. network.Warnings, .. MissingNumbers.SuspectZeros(data, Columns, network)],
                channel
            ),
            Declined = (data as IIndexedRows)?.Declined(Columns),
        };
    }

    /// <summary>The same, but the rows go into a spool.</summary>
    public SpooledNetwork SpoolNetwork(
        IDataView data,
        LatentSpaceOptions options,
        SpillList<SpooledRow> spool,
        IChannel channel
    )
    {
        SpooledNetwork network = Columns.AreTuples
            ? ReadTuples(data, options, spool).Close()
            : ReadTriples(data, options, spool).Close();
        return network with
        {
            Warnings = Warn(data.Schema, [], channel),
            Declined = (data as IIndexedRows)?.Declined(Columns)?.Invoke(network.Vocabulary),
        };
    }

    /// <summary>The network of all rows.</summary>
    public NamedNetwork Build(IDataView data, LatentSpaceOptions options) =>
        Columns.AreTuples ? ReadTuples(data, options).Build() : ReadTriples(data, options).Build();

    /// <summary>Each row's ids, with its value, or with 1 for an edge, 0 for a non-edge and NaN for an unobserved cell.</summary>
    public List<(IReadOnlyList<string> Ids, float Value)> ReadAll(IDataView data)
    {
        List<(IReadOnlyList<string>, float)> rows = [];
        ReadRows(
            data,
            (ids, label, value) =>
                rows.Add(
                    (
                        Array.ConvertAll(ids.ToArray(), id => id.ToString()),
                        label switch
                        {
                            Label.Edge => value,
                            Label.NonEdge => 0,
                            _ => float.NaN,
                        }
                    )
                )
        );
        return rows;
    }

    /// <summary>The same as <see cref="ReadCells"/>, for whole hyperedges and tuples.</summary>
    public (Fold Cells, long Skipped) ReadLists(IDataView data, Vocabulary vocabulary)
    {
        EdgeListBuilder[] lists = [new(false), new(Columns.Values), new(false)];
        long skipped = 0;
        ReadRows(
            data,
            (ids, label, value) =>
            {
                int[] indices = Indices(ids, vocabulary);
                if (indices.Length > 1 && indices.Min() >= 0 && !vocabulary.Shape.IsImpossible(indices))
                    lists[(int)label].Add(indices, value);
                else
                    skipped++;
            }
        );
        CellSet none = CellSet.Empty(vocabulary.Shape.Slices);
        return (
            new Fold(none, none)
            {
                Lists = new(lists[(int)Label.Edge].Build(), lists[(int)Label.NonEdge].Build(), EdgeList.Empty),
            },
            skipped
        );
    }

    /// <summary>The edges and the non-edges of more rows, in the indices of a network. Rows with other ids are left out, and counted.</summary>
    public (Fold Cells, long Skipped) ReadCells(IDataView data, Vocabulary vocabulary)
    {
        long skipped = 0;
        List<Cell> edges = [],
            nonEdges = [];
        List<float> amounts = [];
        Shape shape = vocabulary.Shape;
        ReadRows(
            data,
            (ids, label, value) =>
            {
                // A large set that is labelled false does not imply that any one of its triples is a non-edge.
                int[] indices = Indices(ids, vocabulary);
                if (label == Label.Unobserved)
                    return;
                List<Cell> listed = label == Label.Edge ? edges : nonEdges;
                int before = listed.Count;
                IEnumerable<Cell> cells =
                    label == Label.NonEdge && indices.Length > 3 ? [] : Hyperedges.Triples(indices, vocabulary.Dummy);
                listed.AddRange(cells.Where(cell => (cell.I | cell.J | cell.K) >= 0 && shape.Contains(cell)));
                skipped += listed.Count == before ? 1 : 0;
                amounts.AddRange(Enumerable.Repeat(value, Columns.Values is null ? 0 : edges.Count - amounts.Count));
            }
        );
        CellSet valued = CellSet.Sort([.. edges], shape.Slices, [.. amounts], Columns.Values == EdgeValues.Real);
        return (new Fold(valued, CellSet.Of(nonEdges, shape.Slices)), skipped);
    }

    /// <summary>A row's indices, negative for unknown ids. A vector gives each member once, and they and a cell come in the stored order.</summary>
    public int[] Indices(ReadOnlySpan<ReadOnlyMemory<char>> ids, Vocabulary vocabulary)
    {
        if (Columns.IsVector)
            return
            [
                .. ids.ToArray().Where(id => !id.IsEmpty).Select(id => vocabulary.Find(0, id.Span)).Distinct().Order(),
            ];
        if (Columns.AreTuples)
        {
            int[] tuple = [.. ids.ToArray().Select((id, mode) => vocabulary.Find(mode, id.Span))];
            vocabulary.Shape.Canonicalize(tuple);
            return tuple;
        }

        var found = new Cell(
            vocabulary.Find(0, ids[0].Span),
            vocabulary.Find(1, ids[1].Span),
            vocabulary.Find(2, Third(ids))
        );
        var (i, j, k) = vocabulary.Shape.Canonical(found);
        return [i, j, k];
    }

    /// <summary>Reads the ids of a cursor over <paramref name="data"/>. The columns of <see cref="IdInputs"/> must be active.</summary>
    public IdListReader IdReader(IDataView data, DataViewRow row)
    {
        DataViewSchema.Column[] columns = IdColumns(row.Schema);
        IdListReader ids = RowIds.Reader(
            row,
            [.. columns.Select((column, mode) => (column, IdValues.OfIds(column, Columns.IsTime(mode))))]
        );
        return TypeColumns.Joined(row, Columns, MissingNumbers.AsEmpty(data, row, columns, ids));
    }

    public DataViewSchema.Column[] IdColumns(DataViewSchema schema) =>
        [.. Columns.Names.Select((_, mode) => Find(schema, mode))];

    /// <summary>The id columns, and any columns of their types.</summary>
    public DataViewSchema.Column[] IdInputs(DataViewSchema schema) =>
        [.. IdColumns(schema), .. TypeColumns.In(schema, Columns)];

    private TupleBuilder ReadTuples(IDataView data, LatentSpaceOptions options, SpillList<SpooledRow>? spool = null)
    {
        var builder = new TupleBuilder(Rules(data, options), spool);
        ReadRows(data, builder.Add, options);
        return builder;
    }

    private NetworkBuilder ReadTriples(IDataView data, LatentSpaceOptions options, SpillList<SpooledRow>? spool = null)
    {
        var builder = new NetworkBuilder(Rules(data, options), spool);
        if (Columns.IsVector)
            ReadRows(data, builder.AddHyperedge, options);
        else if (data is not IIndexedRows indexed || !indexed.TryAddTo(builder, Columns))
            ReadRows(
                data,
                (ids, label, value) => builder.Add(ids[0].Span, ids[1].Span, Third(ids), label, value),
                options
            );
        return builder;
    }

    private RowRules Rules(IDataView data, LatentSpaceOptions options) =>
        Columns.Rules(options) with
        {
            TrustsLabels = Labels.IsMarked(Labels.Find(data.Schema, Columns)),
        };

    private static ReadOnlySpan<char> Third(ReadOnlySpan<ReadOnlyMemory<char>> ids) =>
        ids.Length > 2 ? ids[2].Span : "";

    private static ulong BareKeyCount(DataViewSchema.Column column) =>
        (column.Type is VectorDataViewType vector ? vector.ItemType : column.Type) is KeyDataViewType key
        && IdValues.KeyNames(column) is null
            ? key.Count
            : 0;

    private void ReadRows(
        IDataView data,
        Action<ReadOnlySpan<ReadOnlyMemory<char>>, Label, float> add,
        LatentSpaceOptions? options = null
    )
    {
        const int RowsPerCheck = 4096;
        ColumnChecks.RequireTrainable(Interop.MlNet.Shape(data.Schema), Columns);
        DataViewSchema.Column[] ids = IdInputs(data.Schema);
        using DataViewRowCursor cursor = data.GetRowCursor([.. ids, .. Labels.Inputs(data.Schema, Columns)]);
        IdListReader readIds = IdReader(data, cursor);
        var readLabel = MissingNumbers.AsUnobserved(
            data,
            cursor,
            Labels.Find(data.Schema, Columns),
            Labels.Reader(cursor, Columns)
        );
        while (cursor.MoveNext())
        {
            options?.CancellationToken.ThrowIfCancellationRequested();
            if (cursor.Position % RowsPerCheck == 0)
                options?.CheckHost?.Invoke();
            var (kind, value) = readLabel();
            add(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(readIds()), kind, value);
        }
    }
}
