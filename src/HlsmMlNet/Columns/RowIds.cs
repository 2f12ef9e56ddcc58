using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Columns;

/// <summary>The id columns of one schema, looked up in a model's vocabulary.</summary>
internal sealed class RowIds(Binding binding, Vocabulary vocabulary, DataViewSchema schema, int[] modes)
{
    private readonly (DataViewSchema.Column Column, IdValues Values)[] columns =
    [
        .. from mode in modes
        let column = binding.Find(schema, mode)
        select (column, IdValues.OfIds(column, binding.Columns.IsTime(mode))),
    ];

    public RowIds(Binding binding, Vocabulary vocabulary, DataViewSchema schema)
        : this(binding, vocabulary, schema, [.. Enumerable.Range(0, binding.Columns.Names.Count)]) { }

    public IEnumerable<int> Inputs =>
        columns
            .SelectMany(id => (int[])[id.Column.Index, (BeforeKeys(schema, id.Column) ?? id.Column).Index])
            .Concat(TypeColumns.In(schema, binding.Columns).Select(column => column.Index));

    public IEnumerable<(int Mode, DataViewSchema.Column Column, DataViewSchema.Column? BeforeKeys)> Columns =>
        modes.Zip(columns, (mode, id) => (mode, id.Column, BeforeKeys(schema, id.Column)));

    /// <summary>
    /// The column that MapValueToKey hid when it put these keys in its place. Keys know only the values that their own column
    /// had, so the hidden one has to tell a node that was only ever seen at the other end.
    /// </summary>
    public static DataViewSchema.Column? BeforeKeys(DataViewSchema schema, DataViewSchema.Column keys)
    {
        if (
            keys.Type is not (KeyDataViewType or VectorDataViewType { ItemType: KeyDataViewType })
            || keys.Annotations.Schema.GetColumnOrNull("KeyValues")?.Type is not VectorDataViewType values
        )
            return null;
        DataViewSchema.Column[] namesakes = [.. schema.Take(keys.Index).Where(column => column.Name == keys.Name)];
        DataViewType before = keys.Type is VectorDataViewType vector
            ? new VectorDataViewType(values.ItemType, vector.Dimensions)
            : values.ItemType;
        return namesakes is [.., var hidden] && hidden.Type.Equals(before) ? hidden : null;
    }

    /// <summary>Reads a row's ids, from scalar columns or from one vector column.</summary>
    public static IdListReader Reader(DataViewRow row, (DataViewSchema.Column Column, IdValues Values)[] columns)
    {
        if (columns[0].Column.Type is VectorDataViewType)
            return columns[0].Values.ListReader(row, columns[0].Column);

        IdReader[] readers = [.. columns.Select(id => id.Values.Reader(row, id.Column))];
        List<ReadOnlyMemory<char>> ids = [.. new ReadOnlyMemory<char>[readers.Length]];
        return () =>
        {
            for (int at = 0; at < readers.Length; at++)
                ids[at] = readers[at]();
            return ids;
        };
    }

    /// <summary>Reads a row's indices, which are negative for unknown ids. Of a vector, empty and repeated ids are left out.</summary>
    public Func<List<int>> Indices(DataViewRow row)
    {
        if (binding.Columns.IsVector)
            return Members(row);

        IdListReader read = Reader(row, columns);
        IdReader?[] beforeKeys =
        [
            .. Columns.Select(id => id.BeforeKeys is { } hidden ? IdValues.Of(hidden).Reader(row, hidden) : null),
        ];
        var spell = binding.Columns.Types is null ? null : TypeColumns.Speller(row, binding.Columns);
        List<int> indices = [];
        return () =>
        {
            List<ReadOnlyMemory<char>> ids = read();
            indices.Clear();
            for (int at = 0; at < ids.Count; at++)
            {
                ReadOnlyMemory<char> id = ids[at].IsEmpty && beforeKeys[at] is { } readHidden ? readHidden() : ids[at];
                indices.Add(vocabulary.Find(modes[at], (spell?.Invoke(modes[at], id) ?? id).Span));
            }

            // The one slice of a network of two ids.
            if (binding.Columns.Kind.HasTwoIds())
                indices.Add(0);
            return indices;
        };
    }

    /// <summary>A member that MapValueToKey has not seen has no key. Only at the end of a vector of fixed size can that be padding.</summary>
    private Func<List<int>> Members(DataViewRow row)
    {
        var (_, column, beforeKeys) = Columns.First();
        IdListReader read = beforeKeys is { } hidden
            ? IdValues.Of(hidden).ListReader(row, hidden)
            : Reader(row, columns);
        bool mayLackKeys = beforeKeys is null && IdValues.KeyNames(column) is not null,
            isPadded = column.Type is VectorDataViewType { IsKnownSize: true };
        List<int> indices = [];
        return () =>
        {
            List<ReadOnlyMemory<char>> ids = read();
            int end = isPadded ? ids.FindLastIndex(id => !id.IsEmpty) + 1 : ids.Count;
            indices.Clear();
            for (int at = 0; at < end; at++)
            {
                if (ids[at].IsEmpty && mayLackKeys)
                    indices.Add(Vocabulary.Unknown);
                else if (!ids[at].IsEmpty && !IsRepeat(ids, at))
                    indices.Add(vocabulary.Find(0, ids[at].Span));
            }

            return indices;
        };
    }

    private static bool IsRepeat(List<ReadOnlyMemory<char>> ids, int at)
    {
        for (int earlier = 0; earlier < at; earlier++)
        {
            if (ids[earlier].Span.SequenceEqual(ids[at].Span))
                return true;
        }

        return false;
    }
}
