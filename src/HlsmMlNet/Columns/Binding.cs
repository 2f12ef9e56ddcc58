using HlsmMlNet.Networks;
using HlsmMlNet.Storage;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Columns;

/// <summary>The columns that a model was fitted to.</summary>
/// <param name="Columns">Their names.</param>
/// <param name="BareKeyCounts">For each column, its number of keys if it held keys without their values, and otherwise 0.</param>
internal sealed record Binding(NetworkColumns Columns, ulong[] BareKeyCounts)
{
    public static Binding Of(DataViewSchema schema, NetworkColumns columns)
    {
        ColumnChecks.RequireTrainable(Interop.MlNet.Shape(schema), columns);
        ulong[] counts = [.. columns.Names.Select(name => BareKeyCount(schema[name]))];
        int sharing = columns.Kind switch
        {
            NetworkKind.General => 1,
            NetworkKind.Hypergraph => counts.Length,
            _ => 2,
        };
        if (counts.Take(sharing).Distinct().Count() > 1)
            throw new ArgumentException(
                $"The columns '{string.Join("', '", columns.Names.Take(sharing))}' hold one set of nodes, but not the same kind of keys, and without key values they cannot be matched."
            );
        return new Binding(columns, counts);
    }

    /// <summary>A byte for the number of columns, then for each its name and its key count as a uint64.</summary>
    public static Binding Read(BinaryReader reader, NetworkSummary network)
    {
        (string Name, ulong Keys)[] columns =
        [
            .. Enumerable
                .Range(0, reader.Count(reader.ReadByte(), 1))
                .Select(_ => (reader.ReadString(), reader.ReadUInt64())),
        ];
        return new Binding(
            new NetworkColumns(network.Kind, network.Directed, [.. columns.Select(column => column.Name)]),
            [.. columns.Select(column => column.Keys)]
        );
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)BareKeyCounts.Length);
        foreach (var (name, keys) in Columns.Names.Zip(BareKeyCounts))
        {
            writer.Write(name);
            writer.Write(keys);
        }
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

    /// <summary>Reads every row into a network.</summary>
    public NamedNetwork ReadNetwork(IDataView data, LatentSpaceOptions options)
    {
        var builder = new NetworkBuilder(options.Rules(Columns.Kind, Columns.Directed));
        if (data is IIndexedRows indexed && indexed.TryAddTo(builder, Columns))
            return builder.Build();

        ReadRows(data, (ids, label) =>
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            if (Columns.IsVector)
                builder.AddHyperedge(ids, label);
            else
                builder.Add(ids[0].Span, ids[1].Span, ids[2].Span, label);
        });
        return builder.Build();
    }

    /// <summary>The edges and the non-edges of more rows, in the indices of a network. Rows with other ids are left out.</summary>
    public Fold ReadCells(IDataView data, Vocabulary vocabulary)
    {
        List<Cell>[] cells =
        [
            [],
            [],
            [],
        ];
        ReadRows(data, (ids, label) =>
        {
            if (ids.Length is 2 or 3)
                cells[(int)label]
                    .Add(
                        vocabulary.Find(
                            new Edge(ids[0].ToString(), ids[1].ToString(), ids.Length == 2 ? "" : ids[2].ToString())
                        )
                    );
        });
        return new Fold(vocabulary.Cells(cells[(int)Label.Edge]), vocabulary.Cells(cells[(int)Label.NonEdge]));
    }

    private static ulong BareKeyCount(DataViewSchema.Column column) =>
        (column.Type is VectorDataViewType vector ? vector.ItemType : column.Type) is KeyDataViewType key
        && IdValues.KeyNames(column) is null
            ? key.Count
            : 0;

    private static Func<Label> LabelReader(DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Type is BooleanDataViewType)
        {
            ValueGetter<bool> get = row.GetGetter<bool>(column);
            bool value = false;
            return () =>
            {
                get(ref value);
                return value ? Label.Edge : Label.NonEdge;
            };
        }

        IdReader read = IdValues.Of(column).Reader(row, column);
        return () =>
            read().Span switch
            {
                "1" => Label.Edge,
                "0" or "-0" => Label.NonEdge,
                "" => Label.Unobserved,
                var other => throw new InvalidDataException(
                    $"The label in row {row.Position + 1} of column '{column.Name}' is {other}, but it must be 0, 1 or missing."
                ),
            };
    }

    private void ReadRows(IDataView data, Action<ReadOnlySpan<ReadOnlyMemory<char>>, Label> add)
    {
        ColumnChecks.RequireTrainable(Interop.MlNet.Shape(data.Schema), Columns);
        DataViewSchema.Column[] ids = [.. Columns.Names.Select((_, mode) => Find(data.Schema, mode))];
        DataViewSchema.Column? label = data.Schema.GetColumnOrNull(Columns.LabelName);
        using DataViewRowCursor cursor = data.GetRowCursor(label is { } present ? [.. ids, present] : ids);
        Func<Label> readLabel = label is null ? () => Label.Edge : LabelReader(cursor, label.Value);
        IdListReader readIds = RowIds.Reader(cursor, [.. ids.Select(column => (column, IdValues.Of(column)))]);
        while (cursor.MoveNext())
            add(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(readIds()), readLabel());
    }
}
