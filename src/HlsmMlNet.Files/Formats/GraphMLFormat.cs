using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>GraphML: keys that declare attributes, and then a graph whose edges have data for them. Nested graphs are part of it.</summary>
internal sealed class GraphMLFormat(XmlWalk xml, ReadingContext context)
{
    private const int SampleEdges = 5000;

    private readonly EdgeAttributes attributes = new(xml);

    // The names of the keys that are declared for nodes or graphs, by their ids.
    private readonly Dictionary<string, string> otherKeys = [];

    // Whether edges are directed, for each graph that is open.
    private readonly Stack<bool> graphs = [];

    // The elements that are open and can have data: an edge, or null for any other.
    private readonly Stack<XmlEdge?> owners = new([null]);
    private string? currentEdgeKey;
    private bool hasGraph;
    private int? lineOfRecord;

    public static Table Split(LineReader lines, ReadingContext context) =>
        new GraphMLFormat(new XmlWalk(lines, context.Options.Encoding), context).ToTable();

    private Table ToTable()
    {
        List<XmlEdge> sample = ReadSample();
        if (!hasGraph)
            throw xml.Error("there is no <graph>");

        // Writers also put a node's key on edges, or one that they never declare.
        foreach (var (key, _) in sample.SelectMany(edge => edge.Data).Where(data => !attributes.IsDeclared(data.Key)))
            attributes.Declare(key, otherKeys.GetValueOrDefault(key));
        return Table.OfEdges("GraphML edges", ["direction", .. attributes.Names], Rows(sample), Error) with
        {
            DefaultLayer = () => MissingLayers.Unnamed,
        };
    }

    private InvalidDataException Error(string cause) => xml.Error(cause, lineOfRecord ?? xml.Line);

    private List<XmlEdge> ReadSample()
    {
        List<XmlEdge> sample = [];
        long characters = 0;
        while (sample.Count < SampleEdges && characters < Limits.ValueLength && ReadEdge() is { } edge)
        {
            sample.Add(edge);
            characters += edge.Source.Length + edge.Target.Length + edge.Characters;
        }

        return sample;
    }

    private IEnumerable<Fields> Rows(List<XmlEdge> sample)
    {
        var row = new Fields();
        foreach (XmlEdge edge in sample)
            yield return Fill(row, edge);
        while (ReadEdge() is { } edge)
            yield return Fill(row, edge);
        attributes.WarnOfUndeclared(context);
    }

    private Fields Fill(Fields row, XmlEdge edge)
    {
        lineOfRecord = edge.Line;
        attributes.Reset();
        foreach (var (key, value) in edge.Data)
            attributes.Set(key, value);
        row.Clear().With(edge.Source).With(edge.Target).With(edge.IsDirected ? Table.OneWay : Table.BothWays);
        return attributes.AppendTo(row);
    }

    /// <summary>Reads to the end of the next edge. Null at the end of the file.</summary>
    private XmlEdge? ReadEdge()
    {
        while (xml.Next())
        {
            switch (xml.Tag)
            {
                case "key":
                    DeclareKey();
                    break;
                case "default" when currentEdgeKey is not null:
                    attributes.SetDefault(currentEdgeKey, xml.Text());
                    break;
                case "graph":
                    OpenGraph();
                    break;
                case "/graph":
                    graphs.Pop();
                    owners.Pop();
                    break;
                case "hyperedge":
                    throw xml.Error("GraphML's hyperedges are not read. Save them as HIF, or one on each line");
                case "edge":
                    owners.Push(OpenEdge());
                    break;
                case "data" when owners.Peek() is { } edge:
                    AddData(edge);
                    break;
                case "/edge":
                    return owners.Pop();
            }
        }

        return null;
    }

    private void DeclareKey()
    {
        string? id = xml["id"];
        bool isForEdges = xml["for"] is null or "edge" or "all";
        currentEdgeKey = isForEdges ? xml.Required("id") : null;
        if (currentEdgeKey is not null)
            attributes.Declare(currentEdgeKey, xml["attr.name"]);
        else if (id is not null && otherKeys.Count < Limits.EdgeAttributes)
            otherKeys[id] = xml["attr.name"] ?? id;
    }

    private void OpenGraph()
    {
        if (hasGraph && graphs.Count == 0)
            throw xml.Error("a second graph starts here. Save each in a file of its own");
        (hasGraph, currentEdgeKey) = (true, null);
        graphs.Push(RowValues.IsOneWay(xml["edgedefault"] ?? Table.OneWay) ?? true);
        owners.Push(null);
    }

    private XmlEdge OpenEdge()
    {
        if (graphs.Count == 0)
            throw xml.Error("an edge is outside of every <graph>");
        bool isDirected = xml["directed"] is { } own ? own.ToUpperInvariant() is "TRUE" or "1" : graphs.Peek();
        return new(xml.Required("source"), xml.Required("target"), isDirected, xml.Line);
    }

    private void AddData(XmlEdge edge)
    {
        (string key, string value) = (xml.Required("key"), xml.Text());
        edge.Characters = xml.WithinLimit(edge.Characters, key, value);
        edge.Data[key] = value;
    }

    private sealed record XmlEdge(string Source, string Target, bool IsDirected, int Line)
    {
        public Dictionary<string, string> Data { get; } = [];

        public int Characters { get; set; }
    }
}
