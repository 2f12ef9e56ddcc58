using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>A file beside a network's, with a number and its name on each line.</summary>
internal static class NameFile
{
    /// <summary>The name of each number. <paramref name="idName"/> is what a header calls the numbers, if there may be one.</summary>
    public static Dictionary<string, string> Read(string path, ReadingOptions options, string? idName) =>
        Records.With(path, options, lines => Read(lines, idName));

    private static Dictionary<string, string> Read(LineReader lines, string? idName)
    {
        string[][] top = Records.Peek(lines, TableLayout.SampleLines);
        int? idColumn = idName is null ? null : IdColumnOfHeader(top, idName);
        bool hasNumberLast = idName is not null && top.All(row => IsWhole(row[^1]) && !IsWhole(row[0]));
        (Index id, Range label) =
            idColumn is { } named ? ColumnsOf(top[0], named)
            : hasNumberLast ? (^1, ..^1)
            : (0, 1..);

        Dictionary<string, string> names = [];
        int besideLabel = label.Start.Value + (label.End.IsFromEnd ? label.End.Value : 0),
            needed = 1 + Math.Max(besideLabel, id.IsFromEnd ? 0 : id.Value);
        foreach (string[] fields in Records.Of(lines).Skip(idColumn is null ? 0 : 1).Select(fields => fields.ToArray()))
        {
            if (fields.Length < needed || !names.TryAdd(fields[id], string.Join(' ', fields[label])))
                throw lines.Error("expected a new number and its name");
        }

        return Records.Disambiguated(names);
    }

    /// <summary>Null if the first line is no header.</summary>
    private static int? IdColumnOfHeader(string[][] top, string idName)
    {
        if (top is not [var first, ..] || first.Any(IsWhole))
            return null;
        int column = Array.FindIndex(first, name => IsCalled(name, idName) || IsCalled(name, "id"));
        return column < 0 ? null : column;
    }

    /// <summary>A label at either end of the line may have spaces in it. A layout with only coordinates leaves the numbers as they are.</summary>
    private static (Index Id, Range Label) ColumnsOf(string[] header, int id)
    {
        int label = Array.FindIndex(header, name =>
            name.EndsWith("label", StringComparison.OrdinalIgnoreCase)
            || name.EndsWith("name", StringComparison.OrdinalIgnoreCase)
        );
        if (label < 0)
        {
            int other = id == 0 ? 1 : 0;
            bool isName =
                other < header.Length
                && !header[other].EndsWith('X')
                && !header[other].EndsWith("Lat", StringComparison.Ordinal);
            label = isName ? other : id;
        }

        return label == header.Length - 1 ? (id, label..)
            : label == 0 && id > 0 ? (^(header.Length - id), ..^(header.Length - 1))
            : (id, label..(label + 1));
    }

    private static bool IsCalled(string field, string name) =>
        field.Replace("_", "", StringComparison.Ordinal).Equals(name, StringComparison.OrdinalIgnoreCase);

    private static bool IsWhole(string field) => field.All(char.IsAsciiDigit);
}
