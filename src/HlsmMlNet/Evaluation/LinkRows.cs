using System.Runtime.InteropServices;
using HlsmMlNet.Columns;
using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Evaluation;

/// <summary>
/// Writes links as rows with the input's own columns, types and annotations. A link that the input lists has the values of
/// its first row there. One that it does not, or that is held out, has its ids, and is missing in every other column.
/// </summary>
internal sealed class LinkRows
{
    private readonly NetworkColumns columns;
    private readonly Vocabulary vocabulary;
    private readonly DataViewSchema.Column[] carried;
    private readonly string[] types;
    private readonly Dictionary<string, KeptColumn> kept = [];
    private readonly Dictionary<Link, int> firstRows = [];
    private readonly Dictionary<int, int> firstRowsOfTimes = [];

    public LinkRows(IDataView input, Binding binding, Vocabulary vocabulary)
    {
        (columns, this.vocabulary) = (binding.Columns, vocabulary);
        types = [.. TypeColumns.In(input.Schema, columns).Select(column => column.Name)];
        int? label = Labels.Find(input.Schema, columns)?.Index;
        carried = [.. input.Schema.Where(column => !column.IsHidden && column.Index != label)];

        // The vocabulary can spell all ids again, except times that it has binned.
        DataViewSchema.Column[] others =
        [
            .. carried.Where(column =>
                (!columns.Names.Contains(column.Name) && !types.Contains(column.Name)) || IsBinned(column)
            ),
        ];
        if (others.Length > 0)
            Keep(input, binding, others);
    }

    /// <summary>The columns in which added non-edges have no value.</summary>
    public IEnumerable<string> OtherColumns => kept.Keys.Except(columns.Names).Except([columns.LabelName]);

    /// <summary>The label comes last. A column of the same name that is about something else is hidden behind it.</summary>
    public Table Write<TLabel>((Link Link, TLabel Label)[] rows, DataViewType labelType)
    {
        TableColumn Carry(DataViewSchema.Column column)
        {
            if (!kept.TryGetValue(column.Name, out KeptColumn? values))
                return Ids(column, row => rows[row].Link);
            int Unlisted(Link link) => IsBinned(column) ? firstRowsOfTimes[link.Last] : -1;
            int Source(int row) =>
                rows[row].Label is not float.NaN && firstRows.TryGetValue(rows[row].Link, out int first)
                    ? first
                    : Unlisted(rows[row].Link);
            return values.Rearranged(Source).With(Labels.Unmarked(column.Annotations));
        }

        TableColumn label = TableColumn.Of(columns.LabelName, labelType, row => rows[row].Label);
        return new Table(
            rows.Length,
            [.. carried.Select(Carry), label.With(columns.Values is null ? Labels.Marked : Labels.MarkedAsValues)]
        );
    }

    /// <summary>The keys of <paramref name="column"/>, and after them any of the ids that it never had.</summary>
    private static TableColumn? Keys(
        DataViewSchema.Column column,
        string[] names,
        IReadOnlyList<string> ids,
        Func<int, int[]> indices
    )
    {
        var vector = column.Type as VectorDataViewType;
        Type raw = (vector?.ItemType ?? column.Type).RawType;
        string[] all = [.. names, .. ids.Except(names)];
        if (all.Length == names.Length)
            return IdValues.OfKeys(raw, names).Column(column.Name, column.Type, ids, indices)?.With(column.Annotations);

        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.Add(column.Annotations, name => name != "KeyValues");
        DataViewType values = ((VectorDataViewType)column.Annotations.Schema["KeyValues"].Type).ItemType;
        bool fits = all.Length < Math.Pow(256, Marshal.SizeOf(raw));
        if (!fits || !IdValues.Of(values)!.TryAddKeyValues(annotations, values, all))
            return null;
        var key = new KeyDataViewType(raw, all.Length);
        DataViewType type = vector is null ? key : new VectorDataViewType(key, vector.Size);
        return IdValues.OfKeys(raw, all).Column(column.Name, type, ids, indices)?.With(annotations.ToAnnotations());
    }

    private bool IsBinned(DataViewSchema.Column column) =>
        vocabulary.Times?.Bin.Groups() == true && column.Name == columns.Names[^1];

    private void Keep(IDataView input, Binding binding, DataViewSchema.Column[] others)
    {
        using DataViewRowCursor cursor = input.GetRowCursor([.. binding.IdInputs(input.Schema), .. others]);
        foreach (DataViewSchema.Column column in others)
            kept[column.Name] = KeptColumn.Of(cursor, column);
        IdListReader read = binding.IdReader(input, cursor);
        for (int row = 0; cursor.MoveNext(); row++)
        {
            var link = Link.Of(binding.Indices(CollectionsMarshal.AsSpan(read()), vocabulary), vocabulary.Dummy);
            firstRows.TryAdd(link, row);
            firstRowsOfTimes.TryAdd(link.Last, row);
            foreach (KeptColumn column in kept.Values)
                column.Keep();
        }
    }

    /// <summary>An id column. It becomes text only if some id, which another column brought, is no value of its type.</summary>
    private TableColumn Ids(DataViewSchema.Column column, Func<int, Link> link)
    {
        int end = Array.IndexOf(types, column.Name),
            mode = end >= 0 ? end : columns.Names.ToList().IndexOf(column.Name);

        // Where the types have columns of their own, an id is taken apart again.
        string Part(string id) =>
            NodeTypes.TypeIn(id).Length is var length && end >= 0 ? id[..length] : id[(length + 1)..];
        IReadOnlyList<string> ids =
            types.Length > 0 && mode < 2 ? [.. vocabulary[mode].Ids.Select(Part)] : vocabulary[mode].Ids;
        int[] Indices(int row) =>
            columns.IsVector ? link(row).Indices(vocabulary.Dummy) : [link(row).Members?[mode] ?? link(row).Cell[mode]];
        TableColumn? typed = IdValues.KeyNames(column) is { } names
            ? Keys(column, names, ids, Indices)
            : IdValues.Of(column).Column(column.Name, column.Type, ids, Indices)?.With(column.Annotations);
        DataViewType text = columns.IsVector
            ? new VectorDataViewType(TextDataViewType.Instance)
            : TextDataViewType.Instance;
        return typed ?? IdValues.Of(TextDataViewType.Instance)!.Column(column.Name, text, ids, Indices)!;
    }
}
