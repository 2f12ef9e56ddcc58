using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>Gephi's GEXF. An edge's start is its time, and an edge with several spells is a row for each.</summary>
internal static class GexfFormat
{
    public static Table Split(LineReader lines, Findings findings)
    {
        var xml = new XmlWalk(lines, findings.Options.Encoding);
        var attributes = new EdgeAttributes();
        string direction = Table.BothWays;
        bool isForEdges = false,
            isDynamic = false,
            hasGraph = false;
        while (xml.Next() && xml.Tag != "edges")
        {
            if (xml.Tag == "graph")
                (direction, isDynamic, hasGraph) = (
                    xml["defaultedgetype"] ?? direction,
                    xml["mode"] == "dynamic",
                    true
                );
            else if (xml.Tag == "attributes")
                isForEdges = xml["class"] == "edge";
            else if (xml.Tag == "attribute" && isForEdges)
                attributes.Declare(xml.Required("id"), xml["title"]);
            else if (xml.Tag == "default" && isForEdges)
                attributes.SetDefault(xml.Text());
        }

        if (!hasGraph)
            throw xml.Error("there is no <graph>");

        // An attribute takes the place of the built-in one of its name, as a dynamic weight does.
        string[] builtIn =
        [
            .. ((string[])["weight", "label", "kind", .. isDynamic ? ["time"] : Array.Empty<string>()]).Except(
                attributes.Names,
                StringComparer.OrdinalIgnoreCase
            ),
        ];
        return Table.OfEdges(
            "GEXF edges",
            ["direction", .. builtIn, .. attributes.Names],
            Edges(xml, direction, builtIn, attributes),
            xml.Error
        );
    }

    private static IEnumerable<Fields> Edges(XmlWalk xml, string direction, string[] builtIn, EdgeAttributes attributes)
    {
        var edge = new Fields();
        string[] values = [];
        List<string> times = [];
        string Time() => xml["start"] ?? xml["startopen"] ?? xml["timestamp"] ?? "";
        while (xml.Next())
        {
            switch (xml.Tag)
            {
                case "edge":
                    values =
                    [
                        xml.Required("source"),
                        xml.Required("target"),
                        xml["type"] ?? direction,
                        .. builtIn.Select(name => name == "time" ? Time() : xml[name] ?? Records.Missing(name)),
                    ];
                    times.Clear();
                    attributes.Reset();
                    break;
                case "attvalue":
                    attributes.Set(xml["for"] ?? xml.Required("id"), xml.Required("value"));
                    break;
                case "spell" or "slice" when builtIn.Contains("time"):
                    times.Add(Time());
                    break;
                case "/edge":
                    foreach (string last in times.DefaultIfEmpty(values[^1]))
                    {
                        edge.Clear();
                        foreach (string value in values[..^1].Append(last))
                            edge.With(value);
                        yield return attributes.AppendTo(edge);
                    }

                    break;
            }
        }
    }
}
