using System.Net;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>GML, the Graph Modelling Language: keys and values, where a value may be a list of more in brackets.</summary>
internal sealed class GmlFormat(LineReader lines, ReadingContext context)
{
    private const string Open = "[",
        Close = "]";

    private readonly IEnumerator<(string Text, bool IsQuoted)> tokens = Tokens(lines).GetEnumerator();
    private readonly Dictionary<string, string> labels = [];

    // Edges may come before their nodes, so they wait until the graph has ended.
    private readonly List<KeyedRecord> edges = [];
    private bool isDirected;

    public static Table Split(LineReader lines, ReadingContext context) => new GmlFormat(lines, context).ToTable();

    private Table ToTable()
    {
        int graphs = 0;
        foreach (var (key, value) in Entries(isTop: true))
        {
            if (key == "graph" && value is null && ++graphs == 1)
                ReadGraph();
            else if (graphs > 1)
                throw lines.Error("a second graph starts here. Save each in a file of its own");
            else if (value is null)
                Values(depth: 1);
        }

        if (graphs == 0)
            throw context.Refusal("there is no graph in it, which would start with graph [");

        Dictionary<string, string> names = Records.Disambiguated(labels);
        KeyedRecord Named(KeyedRecord edge) =>
            edge with
            {
                Ends = Array.ConvertAll(edge.Ends, id => Name(id, edge.Number, names)),
            };
        return new KeyedRecords(edges.Select(Named), "line", context).AsEdges("GML edges") with
        {
            Directed = isDirected,
            DefaultLayer = () => MissingLayers.Unnamed,
        };
    }

    private string Name(string id, long line, Dictionary<string, string> names) =>
        names.Count == 0
            ? id
            : names.GetValueOrDefault(id)
                ?? throw new InvalidDataException($"{context.Path}, line {line}: there is no node with the id {id}.");

    private void ReadGraph()
    {
        foreach (var (key, value) in Entries())
        {
            if (value is not null)
            {
                isDirected |= key == "directed" && value == "1";
                continue;
            }

            long line = lines.Number;
            Dictionary<string, string> values = Values(depth: 2);
            string Take(string name) =>
                values.Remove(name, out string? id) ? id : throw lines.Error($"the {key} has no {name}");
            if (key == "edge")
                edges.Add(new(line, values, Take("source"), Take("target")));
            else if (key == "node" && Take("id") is var id && !labels.TryAdd(id, Label(values) ?? id))
                throw lines.Error($"two nodes have the id {id}");
        }
    }

    /// <summary>networkx keeps a node's name as its label, and igraph as its name.</summary>
    private static string? Label(Dictionary<string, string> node) =>
        ((string[])["label", "name"])
            .Select(node.GetValueOrDefault)
            .FirstOrDefault(label => !string.IsNullOrEmpty(label));

    /// <summary>The plain values of the list that has just been opened. Inner lists say how to draw it, and are passed over.</summary>
    private Dictionary<string, string> Values(int depth)
    {
        if (depth > Limits.Depth)
            throw lines.Error($"lists are nested deeper than the limit of {Limits.Depth}");

        Dictionary<string, string> values = [];
        foreach (var (key, value) in Entries())
        {
            if (value is null)
                Values(depth + 1);
            else
                values[key] = value;
        }

        return values;
    }

    /// <summary>The keys and values up to the end of the current list. Where a value is null, a list has been opened.</summary>
    private IEnumerable<(string Key, string? Value)> Entries(bool isTop = false)
    {
        while (tokens.MoveNext())
        {
            var (key, isQuoted) = tokens.Current;
            if (key == Close && !isQuoted && !isTop)
                yield break;

            if (isQuoted || key is Open or Close || !tokens.MoveNext() || tokens.Current is (Close, false))
                throw lines.Error($"expected a key and its value, and found '{key}'");

            yield return (key, tokens.Current is (Open, false) ? null : tokens.Current.Text);
        }

        if (!isTop)
            throw lines.Error("the file ends before a ] closes its last list");
    }

    private static IEnumerable<(string, bool)> Tokens(LineReader lines)
    {
        while (lines.TryRead(out ReadOnlySpan<char> span))
        {
            string line = span.ToString();
            for (int at = 0; at < line.Length && line[at] != '#'; at++)
            {
                if (line[at] == '"')
                {
                    line = WithClosingQuote(line, at, lines);
                    int start = at + 1;
                    at = line.IndexOf('"', start);
                    yield return (WebUtility.HtmlDecode(line[start..at]).Trim(), true);
                }
                else if (!char.IsWhiteSpace(line[at]))
                {
                    int end = line.AsSpan(at).IndexOfAny(" \t[]\""),
                        length = end < 0 ? line.Length - at : Math.Max(end, 1);
                    yield return (line.Substring(at, length), false);
                    at += length - 1;
                }
            }
        }
    }

    /// <summary>A string may go on over several lines.</summary>
    private static string WithClosingQuote(string line, int open, LineReader lines)
    {
        if (line.IndexOf('"', open + 1) >= 0)
            return line;

        InvalidDataException unclosed = lines.Error("a quote is never closed");
        var text = new System.Text.StringBuilder(line);
        while (text.Length <= Limits.LineLength && lines.TryRead(out ReadOnlySpan<char> next))
        {
            text.Append(' ').Append(next);
            if (next.Contains('"'))
                return text.ToString();
        }

        throw unclosed;
    }
}
