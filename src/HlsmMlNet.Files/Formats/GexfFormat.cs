using System.Globalization;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>Gephi's GEXF. In a dynamic graph an edge is a row for each of its times, with the values that it has then.</summary>
internal sealed class GexfFormat(XmlWalk xml, ReadingContext context)
{
    // The ids of the built-in columns. No XML text has a NUL, so they cannot meet a file's own.
    private const string BuiltIn = "\0",
        TimeId = BuiltIn + "time";

    private static readonly string[] TagAttributes = ["weight", "label", "kind"];

    private readonly EdgeAttributes attributes = new(xml);
    private readonly List<(string Id, string Name, string? Default)> declared = [];
    private string defaultDirection = Table.BothWays;
    private bool isDynamic,
        hasTimes;
    private long edgesWithEnds;

    public static Table Split(LineReader lines, ReadingContext context) =>
        new GexfFormat(new XmlWalk(lines, context.Options.Encoding), context).ToTable();

    private Table ToTable()
    {
        ReadDeclarations();
        DeclareColumns();
        return Table.OfEdges("GEXF edges", ["direction", .. attributes.Names], Rows(), xml.Error) with
        {
            DefaultLayer = () => MissingLayers.Unnamed,
        };
    }

    private void ReadDeclarations()
    {
        bool hasGraph = false,
            isForEdges = false;
        while (xml.Next() && xml.Tag != "edges")
        {
            switch (xml.Tag)
            {
                case "graph":
                    hasGraph = true;
                    defaultDirection = xml["defaultedgetype"] ?? defaultDirection;
                    isDynamic = xml["mode"] == "dynamic";
                    break;
                case "attributes":
                    isForEdges = xml["class"] == "edge";
                    break;
                case "attribute" when isForEdges && declared.Count <= Limits.EdgeAttributes:
                    declared.Add((xml.Required("id"), xml["title"] ?? xml.Required("id"), null));
                    break;
                case "default" when isForEdges && declared is [.., var last]:
                    declared[^1] = last with { Default = xml.Text() };
                    break;
            }
        }

        if (!hasGraph)
            throw xml.Error("there is no <graph>");
    }

    /// <summary>A declared attribute shares the column of the built-in one of its name, as a dynamic weight does.</summary>
    private void DeclareColumns()
    {
        string[] builtIn = isDynamic ? [.. TagAttributes, "time"] : TagAttributes;
        string? DeclaredAs(string name) => declared.Find(attribute => ColumnNames.Same(attribute.Name, name)).Name;
        foreach (string name in builtIn.Where(name => DeclaredAs(name) is null))
            attributes.Declare(BuiltIn + name, name);
        foreach (var (id, name, value) in declared)
        {
            attributes.Declare(id, name);
            if (value is not null)
                attributes.SetDefault(id, value);
        }

        foreach (string name in builtIn)
            attributes.Declare(BuiltIn + name, DeclaredAs(name) ?? name);

        // Gephi gives values for "weight" without declaring it.
        if (!attributes.IsDeclared("weight"))
            attributes.Declare("weight", attributes.NameOf(BuiltIn + "weight"));
    }

    private IEnumerable<Fields> Rows()
    {
        var row = new Fields();
        while (ReadEdge() is { } edge)
        {
            hasTimes |= edge.Spells.Count > 0 || edge.TimedValues.Count > 0;
            edgesWithEnds += edge.Spells.Any(spell => !spell.IsInstant && !spell.End.IsNone) ? 1 : 0;
            foreach (GexfTime time in isDynamic ? edge.Times(IsWeight) : [GexfTime.None])
                yield return Fill(row, edge, time);
        }

        WarnOfUnusedTimes();
        attributes.WarnOfUndeclared(context);
    }

    private bool IsWeight(string id) =>
        attributes.NameOf(id) is { } name
        && (ColumnNames.Same(name, "weight") || ColumnNames.Same(name, context.Options.WeightColumn ?? "weight"));

    private Fields Fill(Fields row, GexfEdge edge, GexfTime time)
    {
        attributes.Reset();
        if (!time.IsNone)
            attributes.Set(TimeId, time.Text);
        foreach (var (id, value) in edge.Values)
            attributes.Set(id, value);
        foreach (var (id, value) in edge.ValuesAt(time))
            attributes.Set(id, value);
        return attributes.AppendTo(row.Clear().With(edge.Source).With(edge.Target).With(edge.Direction));
    }

    /// <summary>Reads to the end of the next edge. Null at the end of the file.</summary>
    private GexfEdge? ReadEdge()
    {
        GexfEdge? edge = null;
        List<GexfSpell> lifetime = [];
        while (xml.Next())
        {
            switch (xml.Tag)
            {
                case "edge":
                    (edge, lifetime) = (OpenEdge(), GexfSpell.Of(xml));
                    break;
                case "attvalue" when edge is not null:
                    AddValue(edge);
                    break;
                case "spell" or "slice" when edge is not null:
                    edge.Spells.AddRange(GexfSpell.Of(xml));
                    break;
                case "/edge" when edge is not null:
                    // Spells are more exact than the bounds on the edge's own tag.
                    edge.Spells.AddRange(edge.Spells.Count == 0 ? lifetime : []);
                    return edge;
            }
        }

        return null;
    }

    private GexfEdge OpenEdge()
    {
        var edge = new GexfEdge(xml.Required("source"), xml.Required("target"), xml["type"] ?? defaultDirection);
        foreach (string name in TagAttributes)
        {
            if (xml[name] is { } value)
                edge.Values[BuiltIn + name] = value;
        }

        return edge;
    }

    private void AddValue(GexfEdge edge)
    {
        string id = xml["for"] ?? xml.Required("id"),
            value = xml.Required("value");
        edge.Characters = xml.WithinLimit(edge.Characters, id, value);
        List<GexfSpell> spells = GexfSpell.Of(xml);
        if (spells.Count == 0)
            edge.Values[id] = value;
        edge.TimedValues.AddRange(spells.Select(spell => (id, value, spell)));
    }

    private void WarnOfUnusedTimes()
    {
        if (hasTimes && !isDynamic)
            context.Warn("Edges have times, which are not read, since the <graph> lacks mode=\"dynamic\".");
        else if (edgesWithEnds > 0 && context.Options.LayerColumn is null or "time")
            context.Warn(
                $"{edgesWithEnds.ToString("N0", CultureInfo.InvariantCulture)} edges last for an interval, but count only at its start and where their weight changes. To have an edge at other times, give it a time stamp for each."
            );
    }
}
