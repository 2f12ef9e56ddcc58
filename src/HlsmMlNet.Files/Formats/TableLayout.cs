using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>How the lines of a delimited file split, judged from the first of them.</summary>
/// <param name="Delimiter">The character between fields.</param>
/// <param name="Width">The number of fields of most lines.</param>
/// <param name="Share">The share of the lines that have that many.</param>
/// <param name="Lines">The lines that are no comments, each with its place in the file.</param>
internal sealed record TableLayout(char Delimiter, int Width, double Share, (int Index, string Text)[] Lines)
{
    public const int SampleLines = 300;

    private static readonly char[] Usual = ['\t', ';', ',', '|', Fields.Spaces];

    public string DelimiterName =>
        Delimiter switch
        {
            ',' => "comma",
            ';' => "semicolon",
            '\t' => "tab",
            Fields.Spaces => "space",
            Fields.DoubleColon => "'::'",
            _ => $"'{Delimiter}'",
        };

    /// <summary>Null for a file without rows.</summary>
    public static TableLayout? Sniff(IReadOnlyList<string> sample, char? delimiter, string? comment)
    {
        char? declared = sample is [var first, ..] ? DeclaredDelimiter(first) : null;
        (int Index, string Text)[] lines =
        [
            .. sample
                .Index()
                .Skip(declared is null ? 0 : 1)
                .Where(line => !Comments.IsSkipped(line.Item, comment))
                .Take(SampleLines),
        ];

        char? given = delimiter ?? declared;
        if (
            given is null or ':'
            && HaveDoubleColons([.. lines.Select(line => line.Text)], isColonGiven: given is not null)
        )
            given = Fields.DoubleColon;
        char[] candidates = given is { } only ? [only] : Usual;
        return lines.Length == 0
            ? null
            : candidates.Select(candidate => SplitBy(candidate, lines)).MaxBy(layout => layout.Score());
    }

    /// <summary>If some lines are bare triples, the further fields of the others are qualifiers and no columns.</summary>
    public TableLayout WithoutQualifiers() =>
        Lines.Any(line => Fields.Of(line.Text, Delimiter).Length == 3) ? this with { Width = 3 } : this;

    /// <summary>Excel writes and obeys a first line such as sep=;</summary>
    public static char? DeclaredDelimiter(string firstLine) =>
        firstLine.Length == 5 && firstLine.StartsWith("sep=", StringComparison.OrdinalIgnoreCase) ? firstLine[4] : null;

    /// <summary>Ids such as std::map have :: too, but then every line has another delimiter.</summary>
    private static bool HaveDoubleColons(string[] lines, bool isColonGiven)
    {
        string[] doubled = Array.FindAll(lines, line => line.Contains("::", StringComparison.Ordinal));
        bool IsInAll(char other) =>
            doubled.All(line => line.Replace("::", "", StringComparison.Ordinal).Contains(other));
        return 2 * doubled.Length > lines.Length && !(isColonGiven ? IsInAll(':') : Usual.Any(IsInAll));
    }

    /// <summary>Titles and notes are narrower than the table, so a line counts for less if it has two fields, and for nothing if it has one.</summary>
    private static TableLayout SplitBy(char delimiter, (int Index, string Text)[] lines)
    {
        var (width, count) = lines
            .CountBy(line => Fields.Of(line.Text, delimiter).Length)
            .MaxBy(group => group.Value * (group.Key > 2 ? 1 : 0.4 * (group.Key - 1)));
        return new(delimiter, width, (double)count / lines.Length, lines);
    }

    /// <summary>Spaces occur inside ids too, so they win only where no real delimiter comes close.</summary>
    private double Score() =>
        Share
        * (Delimiter, Width) switch
        {
            (_, < 2) => 0,
            (Fields.Spaces, 2) => 0.15,
            (Fields.Spaces, _) => 0.3,
            (_, 2) => MayBeInsideField() ? 0.2 : 0.5,
            _ => 1,
        };

    /// <summary>As the comma is in "a b 0,5".</summary>
    private bool MayBeInsideField() =>
        2
            * Lines.Count(line =>
                line.Text.Split(Delimiter) is [[.., var before], [var after, ..]]
                && char.IsAsciiDigit(before)
                && char.IsAsciiDigit(after)
            )
        > Lines.Length;
}
