using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>How a delimited file is laid out, judged from its first lines.</summary>
/// <param name="Delimiter">The character between fields.</param>
/// <param name="Width">The number of fields of most lines.</param>
/// <param name="IsRegular">Whether nearly all lines have that many.</param>
/// <param name="FirstLine">The number of lines before the table.</param>
/// <param name="Top">The fields of the table's first line.</param>
/// <param name="HasHeader">Whether they are names. Null if only the rest of the file can tell.</param>
internal sealed record TableLayout(char Delimiter, int Width, bool IsRegular, int FirstLine, string[] Top, bool? HasHeader)
{
    public const int SampleLines = 300;

    private const int MostTitleLines = 30;

    public string DelimiterName => Delimiter switch { ',' => "comma", ';' => "semicolon", '\t' => "tab", Fields.Spaces => "space", _ => $"'{Delimiter}'" };

    /// <summary>Null for a file without rows.</summary>
    public static TableLayout? Sniff(List<string> sample, NetworkFileOptions options)
    {
        // Excel writes and obeys a first line such as sep=;
        char? declared = sample is [{ Length: 5 } hint, ..] && hint.StartsWith("sep=", StringComparison.OrdinalIgnoreCase) ? hint[4] : null;
        (int Index, string Line)[] lines = [.. sample.Index().Skip(declared is null ? 0 : 1).Where(line => !Comments.IsSkipped(line.Item, options.Comment))];
        if (lines.Length == 0)
            return null;

        // Spaces occur inside ids too, so they win only where no real delimiter comes close.
        var (delimiter, width, share) = ((options.Delimiter ?? declared) is { } given ? [given] : (char[])['\t', ';', ',', '|', Fields.Spaces])
            .Select(candidate =>
            {
                var commonest = lines.CountBy(line => Fields.Of(line.Line, candidate).Length).MaxBy(group => (group.Key >= 3, group.Value));
                return (Delimiter: candidate, Width: commonest.Key, Share: (double)commonest.Value / lines.Length);
            })
            .MaxBy(fit => fit.Width < 2 ? 0 : fit.Share * (fit.Delimiter == Fields.Spaces ? 0.3 : 1) * (fit.Width == 2 ? 0.2 : 1));

        // A header may hide in a comment, as in "# source target layer".
        foreach (var (index, line) in options.HasHeader == false ? [] : sample.Index().Take(lines[0].Index + MostTitleLines))
        {
            string[] names = Fields.Of(Comments.MayBeOne(line) && line.TrimStart('#', '%', '/', ' ') is [not (',' or ';' or '\t'), ..] rest ? rest : line, delimiter);
            if (ColumnRoles.AreNames(names, options) && (names.Length == width || !Comments.MayBeOne(line)) && Math.Abs(names.Length - width) <= 1)
                return new TableLayout(delimiter, Math.Max(width, names.Length), true, index, names, true);
        }

        bool IsRow(string[] fields) => fields.Length >= width && fields.Count(field => field != "") >= Math.Min(width, 2);
        var (first, top) = lines.Select(line => (line.Index, Fields: Fields.Of(line.Line, delimiter))).FirstOrDefault(line => IsRow(line.Fields), (lines[0].Index, []));
        bool? hasHeader = options.HasHeader ?? (ColumnRoles.LookLikeData(top, options) || first == lines[^1].Index ? false : null);
        int irregular = lines.Count(line => line.Index > first && Fields.Of(line.Line, delimiter).Length != width && !Comments.MayBeOne(line.Line));
        return new TableLayout(delimiter, width, irregular == 0 && (share > 0.9 || first <= lines[0].Index + 3), first, top, hasHeader);
    }
}
