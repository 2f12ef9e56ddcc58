using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>GraphML: keys that declare attributes, and then a graph whose edges have data for them. Nested graphs are part of it.</summary>
internal static class GraphMLFormat
{
    public static Table Split(LineReader lines, Findings findings)
    {
        var xml = new XmlWalk(lines, findings.Options.Encoding);
        var attributes = new EdgeAttributes();
        bool isForEdges = false;
        while (xml.Next() && xml.Tag != "graph")
        {
            if (xml.Tag == "key" && (isForEdges = xml["for"] is null or "edge" or "all"))
                attributes.Declare(xml.Required("id"), xml["attr.name"]);
            else if (xml.Tag == "default" && isForEdges)
                attributes.SetDefault(xml.Text());
        }

        return xml.Tag == "graph"
            ? Table.OfEdges("GraphML edges", ["direction", .. attributes.Names], Edges(xml, attributes), xml.Error)
            : throw xml.Error("there is no <graph>");
    }

    private static IEnumerable<Fields> Edges(XmlWalk xml, EdgeAttributes attributes)
    {
        var edge = new Fields();
        var defaults = new Stack<bool>([xml["edgedefault"] != Table.BothWays]);
        bool inEdge = false;
        while (xml.Next())
        {
            switch (xml.Tag)
            {
                case "graph" or "edge" when defaults.Count == 0:
                    throw xml.Error("a second graph starts here. Save each in a file of its own");
                case "graph":
                    defaults.Push(xml["edgedefault"] != Table.BothWays);
                    break;
                case "/graph":
                    defaults.Pop();
                    break;
                case "hyperedge":
                    throw xml.Error("GraphML's hyperedges are not read. Save them as HIF, or one on each line");
                case "edge":
                    bool directed = xml["directed"] is { } own ? own is "true" or "1" : defaults.Peek();
                    edge.Clear()
                        .With(xml.Required("source"))
                        .With(xml.Required("target"))
                        .With(directed ? Table.OneWay : Table.BothWays);
                    attributes.Reset();
                    inEdge = true;
                    break;
                case "data" when inEdge:
                    attributes.Set(xml.Required("key"), xml.Text());
                    break;
                case "/edge":
                    inEdge = false;
                    yield return attributes.AppendTo(edge);
                    break;
            }
        }
    }
}
