using System.Text.Json;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>A graph as JSON, with a list of nodes and a list of links: as networkx, D3, Cytoscape, graphology and vis.js write it.</summary>
internal sealed class NodeLinkFormat(JsonElement root, ReadingContext context)
{
    // Some writers wrap the graph, or each item's values, in an object of one of these names.
    private static readonly string[] GraphWrappers = ["elements", "graph"],
        ValueWrappers = ["data.", "attributes.", "metadata."];

    public static Table Split(LineReader lines, ReadingContext context) =>
        new NodeLinkFormat(JsonValues.Parse(lines.ReadToEnd(), lines.Path), context).ToTable();

    private Table ToTable()
    {
        JsonElement[] places = [root, .. GraphWrappers.Select(name => Field(root, name))];
        JsonElement graph = Array.Find(places, place => Links(place).ValueKind == JsonValueKind.Array);
        if (graph.ValueKind == JsonValueKind.Undefined)
            throw context.Refusal(
                "a graph in node-link JSON has a list named links or edges, and this file has none. Save it with networkx's node_link_data, or as GraphML"
            );

        // Cytoscape may have nodes and edges in one list.
        bool IsLink(JsonElement item) =>
            Field(graph, "elements").ValueKind != JsonValueKind.Array
            || Field(Field(item, "data"), "source").ValueKind != JsonValueKind.Undefined;
        Dictionary<string, string>? names = NamesByIndex(Field(graph, "nodes"), Links(graph));
        IEnumerable<KeyedRecord> links = Links(graph)
            .EnumerateArray()
            .Where(IsLink)
            .Select((link, index) => Link(link, index + 1, names));
        return new KeyedRecords(links, "link", context).AsEdges("node-link JSON") with
        {
            Directed = IsDirected(graph) ?? IsDirected(root),
            DefaultLayer = () => MissingLayers.Unnamed,
        };
    }

    private KeyedRecord Link(JsonElement link, int number, Dictionary<string, string>? names)
    {
        InvalidDataException Error(string cause) => new($"{context.Path}, link {number}: {cause}.");
        Dictionary<string, string> values = Values(link, Error);
        string End(string name, string other) =>
            !values.Remove(name, out string? id) && !values.Remove(other, out id) ? throw Error($"it has no {name}")
            : names is null ? id
            : names.GetValueOrDefault(id)
                ?? throw Error($"its {name} is {id}, and there are {names.Count} nodes, counted from 0");
        return new(number, values, End("source", "from"), End("target", "to"));
    }

    /// <summary>In D3's older files links give their nodes' places in the list, and not their ids.</summary>
    private Dictionary<string, string>? NamesByIndex(JsonElement nodes, JsonElement links)
    {
        bool areNumbered = links.EnumerateArray().All(link => Field(link, "source").ValueKind == JsonValueKind.Number);
        if (nodes.ValueKind != JsonValueKind.Array || !areNumbered)
            return null;

        string? NameOf(JsonElement node)
        {
            if (node.ValueKind != JsonValueKind.Object)
                return null;

            Dictionary<string, string> values = Values(node, context.Refusal);
            return values.GetValueOrDefault("id") ?? values.GetValueOrDefault("name");
        }

        string?[] names = [.. nodes.EnumerateArray().Select(NameOf)];
        HashSet<string?> known = [.. names];
        string[] ends =
        [
            .. links
                .EnumerateArray()
                .SelectMany(link => (string[])[Field(link, "source").ToString(), Field(link, "target").ToString()]),
        ];
        bool areNumbers = names.All(name => long.TryParse(name, out _)),
            arePlaces = ends.All(end => uint.TryParse(end, out uint place) && place < names.Length);
        bool areIds = ends.All(known.Contains) || (areNumbers && !arePlaces);
        return names.Length == 0 || names.Contains(null) || areIds
            ? null
            : Records.Disambiguated(names.Index().ToDictionary(node => $"{node.Index}", node => node.Item!));
    }

    private static Dictionary<string, string> Values(JsonElement item, Func<string, Exception> error)
    {
        Dictionary<string, string> values = [];
        foreach (var (name, value) in JsonValues.Flatten(item, error))
        {
            string? wrapper = Array.Find(ValueWrappers, wrapper => name.StartsWith(wrapper, StringComparison.Ordinal));
            if (!values.TryAdd(name[(wrapper?.Length ?? 0)..], value))
                values[name] = value;
        }

        return values;
    }

    private static bool? IsDirected(JsonElement graph) =>
        (Field(graph, "directed").ValueKind, Field(Field(graph, "options"), "type").ToString()) switch
        {
            (JsonValueKind.True, _) or (_, Table.OneWay) => true,
            (JsonValueKind.False, _) or (_, Table.BothWays) => false,
            _ => null,
        };

    private static JsonElement Links(JsonElement graph) =>
        Array.Find([Field(graph, "links"), Field(graph, "edges"), Field(graph, "elements")], list =>
            list.ValueKind == JsonValueKind.Array
        );

    /// <summary>Undefined if there is none.</summary>
    private static JsonElement Field(JsonElement owner, string name) =>
        owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out JsonElement value) ? value : default;
}
