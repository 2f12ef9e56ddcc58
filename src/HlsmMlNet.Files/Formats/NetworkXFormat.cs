using System.Text.RegularExpressions;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>networkx's edge lists: two nodes, and then a Python dictionary. The keys of the first lines are the columns.</summary>
internal static partial class NetworkXFormat
{
    public static Table Split(LineReader lines, ReadingContext context) =>
        new KeyedRecords(Edges(lines), "line", context).AsEdges("a networkx edge list");

    private static IEnumerable<KeyedRecord> Edges(LineReader lines)
    {
        while (lines.TryRead(out ReadOnlySpan<char> span))
        {
            if (Fields.Trim(span) is [] or ['#', ..])
                continue;

            // The character before the dictionary is the delimiter.
            string line = span.Trim().ToString();
            if (
                line.IndexOf('{') is not (> 0 and int open)
                || !line.EndsWith('}')
                || line[..(open - 1)].Split(line[open - 1]) is not [var source, var target]
            )
                throw lines.Error("expected two nodes and a dictionary. An id must not hold the delimiter");

            yield return new(lines.Number, Attributes(line), source, target);
        }
    }

    private static Dictionary<string, string> Attributes(string line)
    {
        Dictionary<string, string> values = [];
        foreach (Match entry in Entry().Matches(line, Math.Max(line.IndexOf('{'), 0)))
            values[entry.Groups["key"].Value] =
                entry.Groups["bare"].Value == "None"
                    ? ""
                    : entry.Groups["bare"].Value + Escaped().Replace(entry.Groups["text"].Value, "$1");
        return values;
    }

    // A key, and then text in either kind of quotes, a number as NumPy prints it, something in brackets, or a word.
    [GeneratedRegex(
        """
            \G[{,]\s*'(?<key>[^']*)':\s*(\w[\w.]*\()?
            ('(?<text>(?>[^'\\]+|\\.)*)' | "(?<text>(?>[^"\\]+|\\.)*)" | (?<bare>\[[^\]]*\] | \{[^}]*\} | \([^)]*\) | [^,})]+))
            ((,[^)']*)?\))?
            """,
        RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Entry();

    [GeneratedRegex(@"\\(['""\\])")]
    private static partial Regex Escaped();
}
