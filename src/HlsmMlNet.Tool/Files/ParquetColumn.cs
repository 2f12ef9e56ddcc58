using System.Reflection;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace HlsmMlNet.Tool.Files;

/// <summary>The values of one flat column in a row group, in an array of the column's own type.</summary>
internal static class ParquetColumn
{
    private static readonly MethodInfo ReadStructs = typeof(ParquetColumn).GetMethod(
        nameof(Structs),
        BindingFlags.NonPublic | BindingFlags.Static
    )!;

    /// <summary>Parquet.Net refuses a whole file for one column of 16-bit floats. This makes them plain bytes, and gives their names.</summary>
    public static string[] UntypeHalves(ParquetReader file)
    {
        List<SchemaElement> halves = file.Metadata!.Schema.FindAll(element => element.LogicalType?.FLOAT16 is not null);
        halves.ForEach(element => element.LogicalType = null);
        return [.. halves.Select(element => element.Name)];
    }

    public static Array AsHalves(Array bytes) =>
        Array.ConvertAll((byte[]?[])bytes, value => value is null ? float.NaN : (float)BitConverter.ToHalf(value));

    /// <summary>Parquet.Net gives a time of day as the number of units since midnight.</summary>
    public static Array AsTimes(Array units, TimeUnitPrecision precision)
    {
        TimeOnly Time(long count) =>
            new(
                precision switch
                {
                    TimeUnitPrecision.Millis => count * TimeSpan.TicksPerMillisecond,
                    TimeUnitPrecision.Micros => count * TimeSpan.TicksPerMicrosecond,
                    _ => count / TimeSpan.NanosecondsPerTick,
                }
            );
        return units
            .Cast<object?>()
            .Select(value =>
                value switch
                {
                    int count => Time(count),
                    long count => Time(count),
                    _ => value,
                }
            )
            .ToArray();
    }

    public static Array Read(ParquetRowGroupReader group, Stream file, DataField field)
    {
        if (field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>))
            return Filled<string?>(group, values => group.ReadAsync(field, values));
        if (field.ClrType == typeof(byte[]) || field.ClrType == typeof(ReadOnlyMemory<byte>))
            return Filled<byte[]?>(group, values => group.ReadAsync(field, values));
        if (
            field.ClrType == typeof(bool)
            && group.GetMetadata(field)?.MetaData is { } chunk
            && ParquetBooleans.AreRunLength(file, chunk)
        )
            return ParquetBooleans.Read(file, chunk, field.IsNullable, (int)group.RowCount);
        return (Array)ReadStructs.MakeGenericMethod(field.ClrType).Invoke(null, [group, field])!;
    }

    private static Array Structs<T>(ParquetRowGroupReader group, DataField field)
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
