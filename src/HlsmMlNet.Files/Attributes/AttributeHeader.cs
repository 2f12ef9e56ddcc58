using HlsmMlNet.Reading.Formats;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Attributes;

/// <summary>A line at the top of a file of attributes, taken as its header. It tells the delimiter, since the values hold spaces and commas of their own.</summary>
internal sealed class AttributeHeader
{
    private const int MostTitleLines = 20;

    private static readonly char[] Delimiters = [',', '\t', ';', '|', Fields.DoubleColon];

    private readonly string text;
    private readonly string[] names;
    private readonly string[][] below;

    private AttributeHeader(int linesAbove, string text, IEnumerable<string> later, char? declared)
    {
        char likeliest = Delimiters.MaxBy(delimiter => Fields.Of(text, delimiter).Length);
        Delimiter = declared ?? (Fields.Of(text, likeliest).Length > 1 ? likeliest : Fields.Spaces);
        (LinesAbove, this.text, names) = (linesAbove, text, Filled(text));
        below = [.. later.Where(line => line != text).Select(Filled)];
    }

    public int LinesAbove { get; }

    public char Delimiter { get; }

    /// <summary>Whether lines that are no comments come before it.</summary>
    public bool HasTitle { get; private set; }

    private bool IsSpaced => Delimiter == Fields.Spaces;

    private bool StartsWithIdName => names is [var first, _, ..] && (first == "" || ColumnNames.IsCommon(first));

    private bool HasWordsAboveNumbers =>
        Enumerable
            .Range(1, Math.Max(names.Length - 1, 0))
            .Any(column => IsOfNumbers(column) && !NumberColumn.IsPlaceholder(names[column]))
        && !names.Any(NumberColumn.IsNumber);

    /// <summary>The first line, unless it and those after it are a title above another.</summary>
    public static AttributeHeader Find(List<string> top)
    {
        char? declared = top is [var first, ..] ? TableLayout.DeclaredDelimiter(first) : null;
        (int Index, string Text)[] lines =
        [
            .. top.Index()
                .Skip(declared is null ? 0 : 1)
                .Where(line => !IsComment(line.Item) && line.Item.Trim(',', ';', '\t', ' ', '"') != ""),
        ];
        List<AttributeHeader> above = [];
        foreach (var (at, line) in lines.Take(MostTitleLines).Index())
        {
            var header = new AttributeHeader(
                line.Index,
                line.Text,
                lines.Skip(at + 1).Select(later => later.Text),
                declared
            );
            header.HasTitle = at > 0;
            if (at > 0 && header.Fits(exactly: false) && above.All(header.MayFollow))
                return header;
            above.Add(header);
        }

        return above.FirstOrDefault() ?? new(top.Count, "", [], declared);
    }

    public static bool IsComment(ReadOnlySpan<char> line) => Fields.Trim(line) is "" or ['#' or '%', ' ', ..];

    /// <summary>Whether most lines below have its number of fields, or fewer since their last values are missing.</summary>
    private bool Fits(bool exactly) =>
        names.Length > 1
        && 2
            * below.Count(row =>
                row.Length == names.Length || (!exactly && row.Length > 1 && row.Length < names.Length)
            )
            > below.Length;

    /// <summary>A row of data is never taken for the header: the line above must fail as one, or this must have signs that it lacks.</summary>
    private bool MayFollow(AttributeHeader title) =>
        Filled(title.text).Length < 2 ? MayFollowOneField(title) : MayFollowSeveralFields(title);

    /// <summary>The line above lacks this one's delimiter. It may still be a header with another, as "id height" is above "a 1,5".</summary>
    private bool MayFollowOneField(AttributeHeader title)
    {
        if (IsSpaced)
            return title.IsSpaced;
        return !title.Fits(exactly: true) || HasWordsAboveNumbers || (StartsWithIdName && !title.StartsWithIdName);
    }

    private bool MayFollowSeveralFields(AttributeHeader title)
    {
        // Any title splits at its spaces, so there only the exact number of fields counts.
        if (!title.Fits(exactly: title.IsSpaced))
            return StartsWithIdName || HasWordsAboveNumbers;
        if (IsSpaced && !title.IsSpaced)
            return false;
        bool isSetOff = LinesAbove > title.LinesAbove + 1;
        return StartsWithIdName && (HasWordsAboveNumbers || (isSetOff && !title.StartsWithIdName));
    }

    private bool IsOfNumbers(int column)
    {
        string[] values =
        [
            .. below
                .Select(row => row.ElementAtOrDefault(column) ?? "")
                .Where(value => !NumberColumn.IsPlaceholder(value)),
        ];
        return values.Length > 0 && values.All(NumberColumn.IsNumber);
    }

    /// <summary>A line's fields, up to the last that is not empty.</summary>
    private string[] Filled(string line)
    {
        string[] fields = Fields.Of(line, Delimiter);
        return fields[..(Array.FindLastIndex(fields, field => field != "") + 1)];
    }
}
