using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>
/// Pajek's *Vertices, and then *Arcs, *Edges, their lists or a *Matrix. Relations are layers, and so are the networks of a
/// project file that are on the same vertices.
/// </summary>
internal sealed class PajekFormat(LineReader lines, ReadingContext context)
{
    private const int SampleLines = 10_000;

    // The other objects of a project file. Each may have a *Vertices line of its own.
    private static readonly string[] OtherObjects = ["*partition", "*vector", "*permutation", "*cluster", "*hierarchy"];

    private readonly PajekSections sections = new(lines);
    private readonly List<string> networks = [];
    private readonly Dictionary<string, string> relationNames = [];
    private readonly HashSet<string> unnamedSections = [];
    private readonly Fields row = new();

    // The name from a *Network heading whose vertices or links have not begun yet.
    private string? announcedNetwork;
    private bool isInOtherObject,
        startsWithLinks;

    public static Table Split(LineReader lines, ReadingContext context) => new PajekFormat(lines, context).ToTable();

    /// <summary>For a file whose first kilobytes are all notes.</summary>
    public static bool HasVertices(LineReader lines) =>
        lines
            .Peek(SampleLines)
            .Any(line => line.TrimStart().StartsWith("*vertices", StringComparison.OrdinalIgnoreCase));

    private Table ToTable()
    {
        if (sections.Lines().Any())
            context.Note("the text above the first * heading is skipped, as no part of the pajek format");
        PajekVertices vertices = ReadFirstVertices();
        return Table.OfEdges("Pajek's lines", ["direction", "relation", "weight"], Rows(vertices), lines.Error) with
        {
            Kind = vertices.FirstMode > 0 ? NetworkKind.Bipartite : null,
            DefaultLayer = () => networks.Count > 1 && relationNames.Count == 0 ? networks[0] : MissingLayers.Unnamed,
        };
    }

    private PajekVertices ReadFirstVertices()
    {
        while (NextSectionOfNetwork())
        {
            if (sections.Keyword == "*vertices")
                return ReadVertices();
            if (sections.Keyword == "*matrix")
                throw lines.Error($"expected *Vertices before {sections.HeadingFields[0]}");
            if (IsDirected(sections.Keyword) is not null)
            {
                StartNetwork();
                startsWithLinks = true;
                return new PajekVertices(lines);
            }
        }

        throw context.Refusal("there is no network in it, which would start with *Vertices");
    }

    /// <summary>Moves to the next section that is part of a network, past partitions and the like.</summary>
    private bool NextSectionOfNetwork()
    {
        while (sections.Next())
        {
            if (sections.Keyword == "*network")
                (announcedNetwork, isInOtherObject) = (sections.Title, false);
            else if (OtherObjects.Contains(sections.Keyword))
                isInOtherObject = true;
            else if (sections.Keyword == "*vertices" && isInOtherObject)
                isInOtherObject = false;
            else if (sections.Keyword != "*description")
                return true;
        }

        return false;
    }

    private PajekVertices ReadVertices()
    {
        StartNetwork();
        var vertices = new PajekVertices(sections.HeadingFields, lines);
        foreach (string[] fields in sections.Lines())
            vertices.AddLabel(fields);
        return vertices;
    }

    private void StartNetwork()
    {
        string name = announcedNetwork is null or "" ? $"network {networks.Count + 1}" : announcedNetwork;
        networks.Add(networks.Contains(name) ? $"{name} ({networks.Count + 1})" : name);
        announcedNetwork = null;
        unnamedSections.Clear();
    }

    private IEnumerable<Fields> Rows(PajekVertices vertices)
    {
        var links = new PajekLinks(vertices, lines);
        for (bool more = startsWithLinks || NextSectionOfNetwork(); more; more = NextSectionOfNetwork())
        {
            if (sections.Keyword == "*vertices" && startsWithLinks)
                throw lines.Error("expected *Vertices before the links");
            else if (sections.Keyword == "*vertices")
                RequireSameVertices(vertices);
            else if (IsDirected(sections.Keyword) is { } isDirected)
            {
                string relation = OpenRelation();
                foreach (PajekLink link in LinksOfSection(links))
                    yield return Row(link, isDirected, Layer(link.Relation ?? relation), vertices);
            }
            else if (sections.Lines().Any())
                context.Warn(
                    $"The section {sections.HeadingFields[0]} is not read. List its links under *Arcs or *Edges."
                );
        }

        if (links.HasTimes)
            context.Warn("The lines have time intervals, which are not read, so all times count as one.");
        if (networks.Count > 1)
            context.Warn(
                $"The file holds {networks.Count} networks on the same vertices, and each is a 'relation'. To fit one alone, save it in a file of its own."
            );
    }

    /// <summary>Null for a section that holds no links.</summary>
    private static bool? IsDirected(string keyword) =>
        keyword switch
        {
            "*arcs" or "*arcslist" or "*matrix" => true,
            "*edges" or "*edgeslist" => false,
            _ => null,
        };

    private IEnumerable<PajekLink> LinksOfSection(PajekLinks links) =>
        sections.Keyword switch
        {
            "*arcs" or "*edges" => links.FromPairs(sections.Lines()),
            "*matrix" => links.FromMatrix(sections.Lines()),
            _ => links.FromLists(sections.Lines()),
        };

    private void RequireSameVertices(PajekVertices first)
    {
        InvalidDataException refusal = lines.Error(
            "a second network starts here, on other vertices. Save each in a file of its own"
        );
        if (!first.AreRepeatedBy(ReadVertices()))
            throw refusal;
    }

    /// <summary>Starts a section of links, and gives its relation's number, or else its name. Empty if it has neither.</summary>
    private string OpenRelation()
    {
        if (announcedNetwork is not null)
            StartNetwork();
        var (number, name) = sections.Relation;
        if (number != "" && name != "")
            NameRelation(number, name);
        if (number == "" && name == "" && !unnamedSections.Add(sections.Keyword))
            context.Warn(
                $"Line {lines.Number} repeats {sections.HeadingFields[0]} without a relation, so its links join those before it. To keep them apart, number the sections, as in {sections.HeadingFields[0]} :2."
            );
        return number == "" ? name : number;
    }

    /// <summary>A name that two relations have gets the number too, or they would merge.</summary>
    private void NameRelation(string number, string name)
    {
        bool isTaken = relationNames.Any(other => other.Key != number && other.Value == name);
        relationNames[number] = isTaken ? $"{name} ({number})" : name;
    }

    /// <summary>The first network's links get its name only at the end, when it is known whether there are others.</summary>
    private string Layer(string relation)
    {
        string name = relationNames.GetValueOrDefault(relation, relation);
        return networks.Count == 1 ? name
            : name == "" ? networks[^1]
            : $"{networks[^1]}: {name}";
    }

    private Fields Row(PajekLink link, bool isDirected, string layer, PajekVertices vertices)
    {
        var (source, target) = (link.From, link.To);
        if (vertices.FirstMode > 0 && context.Options.Kind?.HasOwnTargets() != false)
        {
            (source, target) = (Math.Min(source, target), Math.Max(source, target));
            if (source > vertices.FirstMode || target <= vertices.FirstMode)
                throw lines.Error(
                    $"the vertices {source} and {target} are in the same mode of a two-mode network. To read all vertices as one set, use {FileOption.Kind.Is(NetworkKind.Pairs)}"
                );
        }

        return row.Clear()
            .With(vertices.Name(source))
            .With(vertices.Name(target))
            .With(isDirected ? Table.OneWay : Table.BothWays)
            .With(layer)
            .With(link.Weight);
    }
}
