using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>What the formats with fields between spaces have in common.</summary>
internal static class Records
{
    /// <summary>Each line's fields, without empty lines and comments. The one object is used again for every line.</summary>
    public static IEnumerable<Fields> Of(LineReader lines)
    {
        var fields = new Fields(Fields.Spaces);
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            if (Fields.Trim(line).IsEmpty || Comments.MayBeOne(line))
                continue;
            fields.Read(line, lines);
            yield return fields;
        }
    }

    /// <summary>The same for lines of any length, with the delimiter that the options give or the lines suggest.</summary>
    public static IEnumerable<Fields> Lists(LineReader lines, ReadingOptions options)
    {
        // Nearly every line has the delimiter, and ids with spaces are commoner than ids with commas.
        string[] sample =
        [
            .. lines.Peek(TableLayout.SampleLines).Where(line => !Comments.IsSkipped(line, options.Comment)),
        ];
        double Share(char candidate) =>
            sample.Count(line => Fields.Of(line, candidate).Length > 1) * (candidate == Fields.Spaces ? 0.5 : 1);
        var fields = new Fields(options.Delimiter ?? ((char[])['\t', ',', ';', '|', Fields.Spaces]).MaxBy(Share));
        for (bool isHeader = options.HasHeader == true; lines.TryRead(out ReadOnlySpan<char> line);)
        {
            if (Comments.IsSkipped(line, options.Comment))
                continue;
            fields.Read(line, lines);
            if (!isHeader && fields.Filled > 0)
                yield return fields;
            isHeader = false;
        }
    }

    /// <summary>The fields of the first lines, which <see cref="Of"/> will then give again.</summary>
    public static string[][] Peek(LineReader lines, int count) =>
        [
            .. from line in lines.Peek(count)
            where line.Trim() != "" && !Comments.MayBeOne(line)
            select Fields.Of(line, Fields.Spaces),
        ];

    /// <summary>Reads another file, such as one with names that lies beside the main one.</summary>
    public static T With<T>(string path, ReadingOptions options, Func<LineReader, T> read)
    {
        GitLfs.RefusePointer(path);
        using FileStream stream = File.OpenRead(path);
        using var lines = new LineReader(stream, path, options.Encoding);
        return read(lines);
    }

    /// <summary>The first of the files that exists, plain or compressed.</summary>
    public static string? Existing(params IEnumerable<string> paths) =>
        paths.SelectMany(path => (string[])[path, path + ".gz"]).FirstOrDefault(File.Exists);

    /// <summary>Names that several numbers share get the number too, or the nodes would merge.</summary>
    public static Dictionary<string, string> Disambiguated(Dictionary<string, string> names)
    {
        HashSet<string> shared =
        [
            .. names.CountBy(entry => entry.Value).Where(name => name.Value > 1).Select(name => name.Key),
        ];
        return names.ToDictionary(
            entry => entry.Key,
            entry => shared.Contains(entry.Value) ? $"{entry.Value} ({entry.Key})" : entry.Value
        );
    }

    /// <summary>The value of an attribute that an edge does not have. An edge without a weight is still an edge.</summary>
    public static string Missing(string attribute) =>
        attribute.Equals("weight", StringComparison.OrdinalIgnoreCase) ? "1" : "";

    /// <summary>The name of a number, or the number itself where there is no name file.</summary>
    public static ReadOnlySpan<char> Named(
        Dictionary<string, string>? names,
        ReadOnlySpan<char> number,
        LineReader lines
    ) =>
        names is null ? number
        : names.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(number, out string? name) ? name
        : throw lines.Error($"the number '{number}' is not in its name file");

    public static void RequireWhole(ReadOnlySpan<char> field, LineReader lines)
    {
        if (field.IsEmpty || field.ContainsAnyExceptInRange('0', '9'))
            throw lines.Error($"expected a whole number and found '{field}'");
    }
}
