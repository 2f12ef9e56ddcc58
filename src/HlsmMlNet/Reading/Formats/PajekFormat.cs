using System.Globalization;
using System.Text.RegularExpressions;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>
/// Pajek's *Vertices, and then *Arcs, *Edges, their lists or a *Matrix. "*Arcs :2 "name"" opens a relation, which is a
/// layer, and a second number after *Vertices is the size of the first of two modes.
/// </summary>
internal sealed partial class PajekFormat(LineReader lines, Findings findings)
{
    private readonly Fields fields = new(Fields.Spaces),
        edge = new();
    private readonly Dictionary<string, string> relations = [];
    private Dictionary<string, string> names = [];
    private string section = "",
        relation = "";
    private int vertices,
        firstMode,
        matrixRow;
    private bool hasTimes;

    public static Table Split(LineReader lines, Findings findings)
    {
        var file = new PajekFormat(lines, findings);
        file.ReadVertices();
        return Table.OfEdges("Pajek's lines", ["direction", "relation", "weight"], file.Edges(), lines.Error) with
        {
            Kind = file.firstMode > 0 ? NetworkKind.Bipartite : null,
        };
    }

    [GeneratedRegex("""^\*\w+\s*:\s*(\d+)\s*"?([^"]*)""")]
    private static partial Regex Relation();

    private void ReadVertices()
    {
        while (section is "" or "*network" or "*vertices" && TryRead())
        {
            if (section == "*vertices" && !fields[0].StartsWith('*'))
                names[$"{Vertex(fields[0])}"] = fields[fields[1].IsEmpty ? 0 : 1].ToString();
        }

        names = Records.KeptApart(names);
    }

    /// <summary>Reads a line, and opens a section if it is a heading.</summary>
    private bool TryRead()
    {
        ReadOnlySpan<char> line;
        do
        {
            if (!lines.TryRead(out line))
                return false;
        } while (Fields.Trim(line).IsEmpty || Comments.MayBeOne(line));

        string? heading = Fields.Trim(line)[0] == '*' ? Fields.Trim(line).ToString() : null;
        fields.Read(line, lines);
        if (heading is not null)
            Open(heading);
        return true;
    }

    private void Open(string heading)
    {
        (string before, section, matrixRow) = (section, fields[0].ToString().Split(':')[0].ToLowerInvariant(), 0);
        if (section == "*network" && before != "")
            throw lines.Error("a second network starts here. Save each in a file of its own");

        // In a project file, a partition or a vector has a *Vertices line of its own.
        if (section == "*vertices" && before is "" or "*network")
            (vertices, firstMode) = (Number(fields[1]), fields.Count > 2 ? Number(fields[2]) : 0);
        Match match = Relation().Match(heading);
        if (match.Groups[2].Value.Trim() is not "" and var name)
            relations[match.Groups[1].Value] = name;
        relation = match.Groups[1].Value;
    }

    private IEnumerable<Fields> Edges()
    {
        while (TryRead())
        {
            if (fields[0].StartsWith('*'))
                continue;

            // "2: 1 5" is a line of the second relation.
            int first = fields[0].EndsWith(':') ? 1 : 0;
            string own = first == 1 ? fields[0][..^1].ToString() : relation;
            foreach (var (from, to, weight) in LinesFrom(first))
            {
                bool isArc = section is "*arcs" or "*arcslist" or "*matrix";
                var (source, target) = firstMode > 0 && from > to ? (to, from) : (from, to);
                yield return edge.Clear()
                    .With(Name(source))
                    .With(Name(target))
                    .With(isArc ? Table.OneWay : Table.BothWays)
                    .With(relations.GetValueOrDefault(own, own))
                    .With(weight);
            }
        }

        if (hasTimes)
            findings.Warn("The lines have time intervals, which are not read, so all times count as one.");
    }

    private List<(int From, int To, string Weight)> LinesFrom(int first)
    {
        string[] values = fields.ToArray()[first..];
        switch (section)
        {
            case "*arcs" or "*edges":
                hasTimes |= values.Any(value => value.StartsWith('['));
                return
                [
                    (
                        Vertex(fields[first]),
                        Vertex(fields[first + 1]),
                        values is [_, _, [not ('[' or (>= 'A' and <= 'z')), ..] weight, ..] ? weight : "1"
                    ),
                ];
            case "*arcslist" or "*edgeslist":
                return [.. values.Skip(1).Select(other => (Vertex(values[0]), Vertex(other), "1"))];
            case "*matrix"
                when values.Length != vertices - firstMode || ++matrixRow > (firstMode > 0 ? firstMode : vertices):
                throw lines.Error($"expected a row of the matrix, with {vertices - firstMode} values on one line");
            case "*matrix":
                return
                [
                    .. values
                        .Select((weight, column) => (matrixRow, firstMode + column + 1, weight))
                        .Where(entry => entry.weight != "0"),
                ];
            default:
                return [];
        }
    }

    private string Name(int vertex) => names.GetValueOrDefault($"{vertex}", $"{vertex}");

    private int Vertex(ReadOnlySpan<char> text) =>
        Number(text) is var number && number <= vertices
            ? number
            : throw lines.Error($"there is no vertex {text}, since *Vertices announces {vertices}");

    private int Number(ReadOnlySpan<char> text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? number
            : throw lines.Error($"expected a whole number and found '{text}'");
}
