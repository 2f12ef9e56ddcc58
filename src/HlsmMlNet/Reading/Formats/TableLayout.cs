using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>How a delimited file is laid out, judged from its first lines.</summary>
/// <param name="Delimiter">The character between fields.</param>
/// <param name="Width">The number of fields of most lines.</param>
/// <param name="IsRegular">Whether nearly all lines have that many.</param>
/// <param name="FirstLine">The number of lines before the table.</param>
/// <param name="Top">The fields of the table's first line.</param>
/// <param name="HasHeader">Whether they are names. Null if only the rest of the file can tell.</param>
internal sealed record TableLayout(
    char Delimiter,
    int Width,
    bool IsRegular,
    int FirstLine,
    string[] Top,
    bool? HasHeader
)
{
    public const int SampleLines = 300;

    public string DelimiterName =>
        Delimiter switch
        {
            ',' => "comma",
            ';' => "semicolon",
            '\t' => "tab",
            Fields.Spaces => "space",
            _ => $"'{Delimiter}'",
        };

    /// <summary>Null for a file without rows.</summary>
    public static TableLayout? Sniff(List<string> sample, NetworkFileOptions options)
    {
        // Excel writes and obeys a first line such as sep=;
        char? declared =
            sample is [{ Length: 5 } hint, ..] && hint.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
                ? hint[4]
                : null;
        (int Index, string Line)[] lines =
        [
            .. sample
                .Index()
                .Skip(declared is null ? 0 : 1)
                .Where(line => !Comments.IsSkipped(line.Item, options.Comment)),
        ];
        if (lines.Length == 0)
            return null;

        // Spaces occur inside ids too, so they win only where no real delimiter comes close.
        var (delimiter, width, share) = (
            (options.Delimiter ?? declared) is { } given ? [given] : (char[])['\t', ';', ',', '|', Fields.Spaces]
        )
            .Select(candidate =>
            {
                var commonest = lines
                    .CountBy(line => Fields.Of(line.Line, candidate).Length)
                    .MaxBy(group => (group.Key >= 3, group.Value));
                return (Delimiter: candidate, Width: commonest.Key, Share: (double)commonest.Value / lines.Length);
            })
            .MaxBy(fit =>
                fit.Width < 2 ? 0 : fit.Share * (fit.Delimiter == Fields.Spaces ? 0.3 : 1) * (fit.Width == 2 ? 0.2 : 1)
            );

        // A title can look like a row, and even like a header, so the last of the first few candidates counts.
        (int Index, string[] Fields)[] rows =
        [
            .. lines
                .Select(line => (line.Index, Fields: Fields.Of(line.Line, delimiter)))
                .Where(line =>
                    line.Fields.Length >= width && line.Fields.Count(field => field != "") >= Math.Min(width, 2)
                ),
        ];
        var headers = sample
            .Index()
            .Take(options.HasHeader == false ? 0 : 1 + (rows.Length > 1 ? rows[1].Index : lines[^1].Index))
            .Select(line => (line.Index, Names: Names(line.Item, delimiter, width)))
            .Where(line => ColumnRoles.AreNames(line.Names, options));
        if (headers.LastOrDefault() is (int index, { } names))
            return new TableLayout(delimiter, Math.Max(width, names.Length), true, index, names, true);

        var (first, top) = rows.FirstOrDefault((lines[0].Index, []));
        int irregular = lines.Count(line =>
            line.Index > first && Fields.Of(line.Line, delimiter).Length != width && !Comments.MayBeOne(line.Line)
        );
        bool? hasHeader = options.HasHeader ?? IsHeader(top, [.. rows.Skip(1).SelectMany(row => row.Fields)], options);
        return new TableLayout(
            delimiter,
            width,
            irregular == 0 && (share > 0.9 || first <= lines[0].Index + 3),
            first,
            top,
            hasHeader
        );
    }

    /// <summary>A line's fields if there are about as many as columns. A header may hide in a comment, as in "# source target layer".</summary>
    private static string[] Names(string line, char delimiter, int width)
    {
        bool isComment = Comments.MayBeOne(line);
        string[] names = Fields.Of(
            isComment && line.TrimStart('#', '%', '/', ' ') is [not (',' or ';' or '\t'), ..] rest ? rest : line,
            delimiter
        );
        return Math.Abs(names.Length - width) <= (isComment ? 0 : 1) ? names : [];
    }

    /// <summary>Names do not turn up again in the rows. Beyond that, one usual name or a fourth column settles it.</summary>
    private static bool? IsHeader(string[] top, HashSet<string> below, NetworkFileOptions options) =>
        below.Count == 0
        || ColumnRoles.LookLikeData(top, options)
        || top.Any(field => field != "" && below.Contains(field))
            ? false
        : top.Any(ColumnRoles.IsUsual)
        || (top.Count(field => field != "") > 3 && options.Kind != NetworkKind.Hypergraph)
            ? true
        : null;
}
