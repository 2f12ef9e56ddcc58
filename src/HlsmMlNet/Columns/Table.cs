using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Columns;

/// <summary>A column whose values are a function of the row number. <paramref name="Getter"/> makes a ValueGetter from a cursor's current row.</summary>
internal sealed record TableColumn(string Name, DataViewType Type, Func<Func<int>, Delegate> Getter)
{
    public DataViewSchema.Annotations? Annotations { get; init; }

    public static TableColumn Of<T>(string name, DataViewType type, Func<int, T> value) =>
        new(name, type, row => new ValueGetter<T>((ref T destination) => destination = value(row())));

    public static TableColumn Text(string name, Func<int, string> value) =>
        Of(name, TextDataViewType.Instance, row => value(row).AsMemory());

    public static TableColumn TextVector(string name, Func<int, IEnumerable<string>> values) =>
        Of(name, new VectorDataViewType(TextDataViewType.Instance), row =>
        {
            ReadOnlyMemory<char>[] items = [.. values(row).Select(value => value.AsMemory())];
            return new VBuffer<ReadOnlyMemory<char>>(items.Length, items);
        });

    public TableColumn With(DataViewSchema.Annotations annotations) => this with { Annotations = annotations };
}

/// <summary>A data view over rows that are held compactly elsewhere.</summary>
internal sealed class Table : IDataView
{
    private readonly int rows;
    private readonly IReadOnlyList<TableColumn> columns;

    public Table(int rows, IReadOnlyList<TableColumn> columns)
    {
        (this.rows, this.columns) = (rows, columns);
        var builder = new DataViewSchema.Builder();
        foreach (TableColumn column in columns)
            builder.AddColumn(column.Name, column.Type, column.Annotations);
        Schema = builder.ToSchema();
    }

    /// <summary>Some rows of columns that were kept.</summary>
    public static Table Of(IEnumerable<KeptColumn> columns, int[] rows) =>
        new(rows.Length, [.. columns.Select(column => column.Rearranged(row => rows[row]))]);

    public bool CanShuffle => true;

    public DataViewSchema Schema { get; }

    public long? GetRowCount() => rows;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null)
    {
        int[]? order = rand is null ? null : [.. Enumerable.Range(0, rows)];
        rand?.Shuffle(order!);
        return new Cursor(this, order);
    }

    public DataViewRowCursor[] GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded,
        int n,
        Random? rand = null
    ) => [GetRowCursor(columnsNeeded, rand)];

    private sealed class Cursor(Table table, int[]? order) : DataViewRowCursor
    {
        private int position = -1;

        public override long Position => position < table.rows ? position : -1;

        public override long Batch => 0;

        public override DataViewSchema Schema => table.Schema;

        private int Row => order is null ? position : order[position];

        public override bool MoveNext() => position < table.rows && ++position < table.rows;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() =>
            (ref DataViewRowId id) => id = new DataViewRowId((ulong)Row, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            table.columns[column.Index].Getter(() => Row) as ValueGetter<TValue>
            ?? throw new InvalidOperationException(
                $"The column '{column.Name}' is {column.Type}, and cannot be read as {typeof(TValue).Name}."
            );
    }
}
