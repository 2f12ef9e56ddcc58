using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>
/// The multinet library's sections. An edge is "actor,actor,layer" in a multiplex file and "actor,layer,actor,layer" in a
/// multilayer one, and then its attributes: its layer's own, and those of all layers. Sections come in any order, so the edges are kept to the end.
/// </summary>
internal sealed class MultinetFormat(LineReader lines)
{
    private static readonly string[] Sections =
    [
        "TYPE",
        "VERSION",
        "LAYERS",
        "EDGES",
        "EDGE ATTRIBUTES",
        "ACTORS",
        "VERTICES",
        "NODES",
        "ACTOR ATTRIBUTES",
        "VERTEX ATTRIBUTES",
        "NODE ATTRIBUTES",
    ];

    private readonly HashSet<string> directed = [];
    private readonly List<(string? Layer, string Name)> attributes = [];
    private readonly List<(long Line, string[] Fields)> edges = [];
    private bool multilayer;
    private long line;

    public static Table Split(LineReader lines, ReadingContext context)
    {
        var file = new MultinetFormat(lines);
        file.ReadSections();
        string[] names = [.. file.attributes.Select(attribute => attribute.Name).Distinct()];
        Table table = Table.OfEdges(
            "multinet edges",
            ["direction", "layer", .. names],
            file.Edges(names, context),
            file.Error
        );
        return table with { Declared = [.. table.Declared, Role.Third] };
    }

    private static bool Is(string field, string word) => field.Equals(word, StringComparison.OrdinalIgnoreCase);

    private InvalidDataException Error(string cause) => new($"{lines.Path}, line {line}: {cause}.");

    private void ReadSections()
    {
        var fields = new Fields(',');
        string section = "EDGES";
        while (lines.TryRead(out ReadOnlySpan<char> text))
        {
            text = Fields.Trim(text);
            if (text.IsEmpty || text.StartsWith("--"))
                continue;
            if (text[0] == '#')
            {
                section = Open(text[1..].Trim().ToString().ToUpperInvariant());
                continue;
            }

            fields.Read(text, lines);
            Add(section, fields.ToArray());
        }
    }

    /// <summary>The type and the version may follow their heading on the same line.</summary>
    private string Open(string heading)
    {
        multilayer |= heading == "TYPE MULTILAYER";
        return Sections.Contains(heading) ? heading
            : heading.Split(' ')[0] is "TYPE" or "VERSION" or "LAYERS" or "EDGES" ? heading.Split(' ')[0]
            : throw lines.Error($"'#{heading}' is no section of a multinet file");
    }

    private void Add(string section, string[] fields)
    {
        switch (section)
        {
            case "TYPE" when Is(fields[0], "multilayer") || Is(fields[0], "multiplex"):
                multilayer = Is(fields[0], "multilayer");
                break;
            case "TYPE":
                throw lines.Error($"the type must be multiplex or multilayer, and is '{fields[0]}'");
            case "LAYERS":
                AddLayer(fields);
                break;
            case "EDGE ATTRIBUTES":
                attributes.Add(fields is [var layer, var name, _, ..] ? (layer, name) : (null, fields[0]));
                break;
            case "EDGES":
                edges.Add((lines.Number, fields));
                break;
        }
    }

    /// <summary>One layer, or two for the links between them, and then flags in any order.</summary>
    private void AddLayer(string[] fields)
    {
        static bool IsFlag(string field) =>
            Is(field, "directed") || Is(field, "undirected") || Is(field, "loops") || Is(field, "no loops");
        string[] layers = [fields[0], .. fields.Skip(1).Take(1).Where(field => !IsFlag(field))];
        if (fields.Length == layers.Length || !fields.Skip(layers.Length).All(IsFlag))
            throw lines.Error("a layer must be DIRECTED or UNDIRECTED");
        if (layers[0] == layers[^1] && fields.Skip(layers.Length).Any(flag => Is(flag, "directed")))
            directed.Add(layers[0]);
    }

    private IEnumerable<Fields> Edges(string[] names, ReadingContext context)
    {
        var edge = new Fields();
        int ids = multilayer ? 4 : 3,
            between = 0;
        foreach (var (number, fields) in edges)
        {
            line = number;
            if (fields.Length < ids)
                throw Error(
                    $"expected {(multilayer ? "actor,layer,actor,layer" : "actor,actor,layer")} and found {fields.Length} fields"
                );
            if (multilayer && fields[1] != fields[3])
            {
                between++;
                continue;
            }

            string layer = fields[multilayer ? 1 : 2];
            List<string> own =
            [
                .. attributes
                    .Where(attribute => attribute.Layer == layer)
                    .Concat(attributes.Where(attribute => attribute.Layer is null))
                    .Select(attribute => attribute.Name),
            ];
            edge.Clear()
                .With(fields[0])
                .With(fields[multilayer ? 2 : 1])
                .With(directed.Contains(layer) ? Table.OneWay : Table.BothWays)
                .With(layer);
            foreach (string name in names)
                edge.With(
                    own.Contains(name) ? fields.ElementAtOrDefault(ids + own.IndexOf(name)) : Records.Missing(name)
                );
            yield return edge;
        }

        context.Count(between, "links between layers skipped");
    }
}
