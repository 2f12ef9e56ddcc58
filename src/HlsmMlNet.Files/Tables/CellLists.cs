using System.Text.RegularExpressions;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Tables;

/// <summary>Splits cells that each hold several members, such as "Aro K.; Bel M.", ['a', 'b'] or &lt;c#&gt;&lt;linq&gt;.</summary>
internal sealed partial class CellLists
{
    private const string And = " and ";

    private readonly string[] separators;

    private CellLists(params string[] separators) => this.separators = separators;

    /// <summary>Where the cells are split, for a message.</summary>
    public string Where =>
        separators is [] ? "as lists in brackets" : $"at {string.Join(And, separators.Select(mark => $"'{mark}'"))}";

    /// <summary>
    /// Names may hold commas and spaces, so those separate members only where no stronger mark is usual.
    /// </summary>
    public static CellLists Of(IReadOnlyCollection<string> cells)
    {
        if (cells.All(cell => cell is "" or ['[' or '(' or '{', .., ']' or ')' or '}'] or ['<', .., '>']))
            return new();

        cells = [.. cells.Select(WithAndSpelled)];
        int With(string mark) => cells.Count(cell => cell.Contains(mark, StringComparison.Ordinal));
        string[] marks = [";", "|", And, ","];
        int most = marks.Max(With);

        // A third as often will do, since "Aro, K." has a comma even where it stands alone.
        string? separator = Array.Find(marks, mark => most > 0 && 3 * With(mark) >= most);
        return separator switch
        {
            null => new(" "),
            And when With(",") > 0 && cells.All(HasNoCommaAfterAnd) => new(",", And),
            _ => new(separator),
        };
    }

    /// <summary>Whether most cells are lists, of several lengths, whose members recur in other lists.</summary>
    public static bool AreIn(string[] cells)
    {
        if (cells.Length < 3 || 2 * cells.Count(cell => cell.AsSpan().ContainsAny(";|,<")) <= cells.Length)
            return false;

        string[][] lists = [.. cells.Distinct().Select(Of(cells).Split)];
        string[] members = [.. lists.SelectMany(list => list)];
        return lists.Select(list => list.Length).Where(length => length > 1).Distinct().Count() > 1
            && members.Distinct().Count() < members.Length;
    }

    public string[] Split(string cell)
    {
        IEnumerable<string> members = separators is []
            ? InBrackets(cell)
            : (separators.Contains(And) ? WithAndSpelled(cell) : cell).Split(separators, StringSplitOptions.None);
        List<string> all = [];
        foreach (
            string member in members.Select(member => Fields.Trim(member).ToString()).Where(member => member != "")
        )
        {
            // In "Smith, J., Lee, K." the initials belong to the name before them.
            if (separators.Contains(",") && all.Count > 0 && Initials().IsMatch(member))
                all[^1] += $", {member}";
            else
                all.Add(member);
        }

        return [.. all];
    }

    private static string WithAndSpelled(string cell) => cell.Replace(" & ", And, StringComparison.Ordinal);

    /// <summary>As in "Ann, Bob and Cy", and unlike BibTeX's "Aro, Ann and Bel, Bob".</summary>
    private static bool HasNoCommaAfterAnd(string cell) =>
        !cell.Split(And).Skip(1).Any(rest => rest.Split(',') is [_, .., var last] && !Initials().IsMatch(last.Trim()))
        && cell.Split(And).Length <= 2;

    private static IEnumerable<string> InBrackets(string cell) =>
        cell switch
        {
            "" => [],
            ['<', ..] => cell[1..^1].Split("><"),
            _ => Member().Matches(cell[1..^1]).Select(member => Escaped().Replace(member.Groups["text"].Value, "$1")),
        };

    [GeneratedRegex(
        """\s*('(?<text>(?>[^'\\]+|\\.)*)'|"(?<text>(?>[^"\\]+|\\.)*)"|(?<text>[^,]+))""",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Member();

    [GeneratedRegex(@"\\(['""\\])")]
    private static partial Regex Escaped();

    [GeneratedRegex(@"^(\p{Lu}\.[- ]?)+$")]
    private static partial Regex Initials();
}
