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

    /// <summary>Reads another file, such as one with names that lies beside the main one.</summary>
    public static T With<T>(string path, NetworkFileOptions options, Func<LineReader, T> read)
    {
        using FileStream stream = File.OpenRead(path);
        using var lines = new LineReader(stream, path, options.Encoding);
        return read(lines);
    }

    /// <summary>The first of the files that exists, plain or compressed.</summary>
    public static string? Existing(params IEnumerable<string> paths) =>
        paths.SelectMany(path => (string[])[path, path + ".gz"]).FirstOrDefault(File.Exists);

    /// <summary>
    /// The names in a file of "number name" lines. If <paramref name="header"/> names more columns than two, a name is one
    /// field; otherwise it is the rest of the line. Names that several numbers share get the number too, or the nodes would merge.
    /// </summary>
    public static Dictionary<string, string> Names(string path, NetworkFileOptions options, string? header) =>
        With(path, options, lines =>
        {
            Dictionary<string, string> names = [];
            bool oneField = false;
            foreach (Fields fields in Of(lines))
            {
                if (names.Count == 0 && fields[0].Equals(header, StringComparison.OrdinalIgnoreCase))
                    oneField = fields.Count > 2;
                else if (
                    fields.Count < 2
                    || !names.TryAdd(
                        fields[0].ToString(),
                        string.Join(
                            ' ',
                            Enumerable
                                .Range(1, oneField ? 1 : fields.Count - 1)
                                .Select(field => fields[field].ToString())
                        )
                    )
                )
                    throw lines.Error("expected a new number and its name");
            }

            HashSet<string> shared =
            [
                .. names.CountBy(entry => entry.Value).Where(name => name.Value > 1).Select(name => name.Key),
            ];
            return names.ToDictionary(
                entry => entry.Key,
                entry => shared.Contains(entry.Value) ? $"{entry.Value} ({entry.Key})" : entry.Value
            );
        });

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

    public static void AddWeight(RowStore rows, ReadOnlySpan<char> field, LineReader lines)
    {
        if (rows.Weights?.TryAdd(field) == false)
            throw lines.Error($"the weight '{field}' is not a number");
    }
}
