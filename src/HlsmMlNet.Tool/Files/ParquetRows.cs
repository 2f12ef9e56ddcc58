using System.Reflection;
using Parquet;
using Parquet.Schema;

namespace HlsmMlNet.Tool.Files;

/// <summary>The names and then the rows of a Parquet file, one row group at a time. Lists, maps and structs are left out.</summary>
internal static class ParquetRows
{
    // A damaged file must not be believed about its size.
    private const long MostRowsInGroup = 100_000_000;

    private static readonly MethodInfo ReadNumbers = typeof(ParquetRows).GetMethod(
        nameof(Values),
        BindingFlags.NonPublic | BindingFlags.Static
    )!;

    public static IEnumerable<string[]> Of(string path)
    {
        using FileStream stream = File.OpenRead(path);
        ParquetReader file = ParquetReader.CreateAsync(stream).Result;
        DataField[] fields = [.. file.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];
        yield return
        [
            .. fields.Select(field =>
                field.Name.StartsWith("__index_level_", StringComparison.Ordinal) ? "" : field.Name
            ),
        ];
        for (int index = 0; index < file.RowGroupCount; index++)
        {
            using ParquetRowGroupReader group = file.OpenRowGroupReader(index);
            if (group.RowCount > MostRowsInGroup)
                throw new InvalidDataException(
                    $"a row group has {group.RowCount} rows, and the limit is {MostRowsInGroup}"
                );
            Array[] columns = Array.ConvertAll(fields, field => Column(group, field));
            for (int row = 0; row < group.RowCount; row++)
                yield return Array.ConvertAll(columns, column => TableFiles.Spell(column.GetValue(row)));
        }
    }

    private static Array Column(ParquetRowGroupReader group, DataField field)
    {
        if (field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>))
            return Filled<string?>(group, values => group.ReadAsync(field, values));
        if (field.ClrType == typeof(byte[]) || field.ClrType == typeof(ReadOnlyMemory<byte>))
            return Filled<byte[]?>(group, values => group.ReadAsync(field, values));
        return (Array)ReadNumbers.MakeGenericMethod(field.ClrType).Invoke(null, [group, field])!;
    }

    private static Array Values<T>(ParquetRowGroupReader group, DataField field)
        where T : struct =>
        field.IsNullable
            ? Filled<T?>(group, values => group.ReadAsync(field, values))
            : Filled<T>(group, values => group.ReadAsync(field, values));

    private static T[] Filled<T>(ParquetRowGroupReader group, Func<Memory<T>, ValueTask> read)
    {
        var values = new T[group.RowCount];
        read(values).AsTask().Wait();
        return values;
    }
}
