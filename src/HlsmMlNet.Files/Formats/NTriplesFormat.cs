using System.Globalization;
using System.Text.RegularExpressions;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>RDF, a statement a line. An IRI is an id without its brackets. A literal is a value and no node, so its statement is no edge.</summary>
internal static partial class NTriplesFormat
{
    public static Table Split(LineReader lines, ReadingContext context) =>
        new("N-Triples", 3, Statements(lines, context), lines.Error)
        {
            Names = ["subject", "predicate", "object"],
            Declared = [Role.Source, Role.Third, Role.Target],
            Directed = true,
        };

    private static IEnumerable<Fields> Statements(LineReader lines, ReadingContext context)
    {
        var statement = new Fields();
        long literals = 0;
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            if (Fields.Trim(line) is [] or ['#', ..])
                continue;
            Match match = Statement().Match(line.ToString());
            if (!match.Success)
                throw lines.Error(
                    "expected a subject, a predicate, an object and a full stop. Turtle and N-Quads are not read"
                );
            if (match.Groups["o"].Success)
                yield return statement.Clear().With(Id(match, "s")).With(Id(match, "p")).With(Id(match, "o"));
            else
                literals++;
        }

        context.Count(literals, "statements with a literal skipped");
    }

    private static string Id(Match statement, string term) =>
        Escape()
            .Replace(statement.Groups[term].Value, escape =>
                System.Text.Rune.TryCreate(
                    uint.Parse(escape.ValueSpan[2..], NumberStyles.HexNumber, CultureInfo.InvariantCulture),
                    out var letter
                )
                    ? letter.ToString()
                    : escape.Value
            );

    [GeneratedRegex(
        """^\s*(<(?<s>[^<>]+)>|(?<s>_:[^\s<]+))\s*<(?<p>[^<>]+)>\s*(<(?<o>[^<>]+)>|(?<o>_:[^\s<]+?)|"(?>[^"\\]+|\\.)*"(@[\w-]+|\^\^<[^<>]+>)?)\s*\.\s*(#.*)?$""",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Statement();

    [GeneratedRegex(@"\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}")]
    private static partial Regex Escape();
}
