using System.Text.Json;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>A table as JSON: an object on each line, or one array of objects.</summary>
internal static class JsonLinesFormat
{
    public static Table Split(LineReader lines, ReadingContext context)
    {
        Table table = lines.Head.AsSpan().TrimStart().StartsWith('[')
            ? new KeyedRecords(OfArray(lines, context), "record", context).AsTable("JSON records")
            : new KeyedRecords(OfLines(lines), "line", context).AsTable("JSON Lines");
        return table.Width > 0
            ? table
            : throw new InvalidDataException($"{lines.Path} has no rows, so there are no edges.");
    }

    private static IEnumerable<KeyedRecord> OfLines(LineReader lines)
    {
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            if (Fields.Trim(line).IsEmpty)
                continue;

            JsonElement record = JsonValues.Parse(Fields.Trim(line).ToString(), lines.Path, lines.Number - 1);
            yield return new(lines.Number, JsonValues.Flatten(record, lines.Error));
        }
    }

    private static IEnumerable<KeyedRecord> OfArray(LineReader lines, ReadingContext context) =>
        JsonValues
            .Parse(lines.ReadToEnd(), lines.Path)
            .EnumerateArray()
            .Select(
                (record, index) =>
                    new KeyedRecord(
                        index + 1,
                        JsonValues.Flatten(record, cause => context.Refusal($"record {index + 1}: {cause}"))
                    )
            );
}
