using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>The Hypergraph Interchange Format, held to its schema. Each edge's incidences make one hyperedge.</summary>
internal static class HifFormat
{
    private static readonly Rule Id = new("a string or an integer", value =>
        value.ValueKind == JsonValueKind.String || IntegerOf(value) is not null
    );
    private static readonly Rule Number = Kind("a number", JsonValueKind.Number),
        Map = Kind("an object", JsonValueKind.Object),
        List = Kind("an array", JsonValueKind.Array);

    private static readonly Dictionary<string, Rule> Top = new()
    {
        ["network-type"] = OneOf("undirected", "directed", "asc"),
        ["metadata"] = Map,
        ["incidences"] = List with { Required = true },
        ["nodes"] = List,
        ["edges"] = List,
    };

    private static readonly Dictionary<string, Dictionary<string, Rule>> Items = new()
    {
        ["incidences"] = new()
        {
            ["edge"] = Id with { Required = true },
            ["node"] = Id with { Required = true },
            ["weight"] = Number,
            ["direction"] = OneOf("head", "tail"),
            ["attrs"] = Map,
        },
        ["nodes"] = new()
        {
            ["node"] = Id with { Required = true },
            ["weight"] = Number,
            ["attrs"] = Map,
        },
        ["edges"] = new()
        {
            ["edge"] = Id with { Required = true },
            ["weight"] = Number,
            ["attrs"] = Map,
        },
    };

    public static Parsed Read(LineReader lines, Findings findings)
    {
        InvalidDataException Error(string cause) => new($"{lines.Path} is not valid HIF: {cause}.");
        try
        {
            using JsonDocument document = Parse(lines);
            JsonElement root = document.RootElement;
            RefuseOtherFormats(root, lines.Path);
            Check(root, Top, "the top level", Error);
            foreach (var (name, rules) in Items.Where(list => root.TryGetProperty(list.Key, out _)))
            {
                foreach (var (index, item) in root.GetProperty(name).EnumerateArray().Index())
                    Check(item, rules, $"{name}[{index}]", Error);
            }

            string? type = root.TryGetProperty("network-type", out JsonElement given) ? given.GetString() : null;
            if (type == "directed")
                findings.Note("heads and tails are not told apart");
            var incidences = root.GetProperty("incidences")
                .EnumerateArray()
                .Select(item => (Text(item.GetProperty("edge")), Text(item.GetProperty("node"))));
            RowStore rows = Incidences.Group(incidences, findings.Refusal);
            if (type == "asc")
                findings.Count(AddFaces(rows, findings), "faces added, since this is a simplicial complex");
            return Parsed.OfHyperedges(rows, "HIF hyperedges");
        }
        catch (JsonException error)
        {
            throw Error($"line {error.LineNumber + 1}: {error.Message.Split(" LineNumber:")[0].TrimEnd('.')}");
        }
        catch (InvalidOperationException error)
        {
            // A string with half of a surrogate pair fails only when it is read.
            throw Error(error.Message.TrimEnd('.'));
        }
    }

    private static void RefuseOtherFormats(JsonElement root, string path)
    {
        bool Has(string name) => root.ValueKind == JsonValueKind.Object && root.TryGetProperty(name, out _);
        string? other =
            Has("incidences") ? null
            : Has("edge-dict") ? "XGI's own JSON, which is not read. Save it with xgi.write_hif"
            : Has("links") || Has("multigraph") || Has("adjacency") || Has("elements")
                ? "a graph in node-link or Cytoscape JSON, which is not read. Save it as GraphML, or as a CSV file with a row for each edge"
            : null;
        if (other is not null)
            throw new InvalidDataException($"{path} is {other}.");
    }

    /// <summary>Every subset of a simplex is an edge. A fit sees no more of them than the pairs and the triples.</summary>
    private static int AddFaces(RowStore rows, Findings findings)
    {
        int listed = rows.Count;
        int[][] simplices = [.. Enumerable.Range(0, listed).Select(row => rows[row].ToArray().Order().ToArray())];
        if (simplices.Any(simplex => simplex.Length > Limits.SimplexSize))
            throw findings.Refusal($"a simplex has more nodes than the limit of {Limits.SimplexSize}");
        HashSet<int[]> seen = new(simplices, Networks.Hyperedges.Comparer);
        IEnumerable<int[]> faces =
            from simplex in simplices
            from a in simplex
            from b in simplex.Where(b => b > a)
            from face in simplex.Where(c => c > b).Select(int[] (c) => [a, b, c]).Prepend([a, b])
            select face;
        foreach (int[] face in faces.Where(seen.Add))
        {
            Array.ForEach(face, node => rows.AddMember(rows.Ids[node]));
            rows.EndRow();
        }

        return rows.Count - listed;
    }

    /// <summary>An edge's incidences can be anywhere in the file, so this format alone is held in memory whole.</summary>
    private static JsonDocument Parse(LineReader lines)
    {
        var bytes = new ArrayBufferWriter<byte>();
        Encoder encoder = Encoding.UTF8.GetEncoder();
        while (lines.ReadChunk() is { IsEmpty: false } chunk)
            encoder.Convert(chunk, bytes, flush: false, out _, out _);
        return JsonDocument.Parse(bytes.WrittenMemory, new JsonDocumentOptions { MaxDepth = Limits.Depth });
    }

    private static void Check(
        JsonElement item,
        Dictionary<string, Rule> rules,
        string where,
        Func<string, InvalidDataException> error
    )
    {
        if (item.ValueKind != JsonValueKind.Object)
            throw error($"{where} must be an object");
        foreach (JsonProperty field in item.EnumerateObject())
        {
            if (!rules.TryGetValue(field.Name, out Rule? rule))
                throw error(
                    $"{where} has the field '{field.Name}', and only {string.Join(", ", rules.Keys)} are allowed"
                );
            if (!rule.Holds(field.Value))
                throw error(
                    $"'{field.Name}' of {where} must be {rule.Wanted}, and is {string.Concat(field.Value.GetRawText().Where(letter => !char.IsControl(letter)).Take(40))}"
                );
        }

        foreach (var (name, rule) in rules)
        {
            if (rule.Required && !item.TryGetProperty(name, out _))
                throw error($"{where} lacks the required field '{name}'");
        }
    }

    private static string Text(JsonElement id) =>
        id.ValueKind == JsonValueKind.String ? id.GetString()! : IntegerOf(id)!;

    // To JSON Schema, 2.0 is an integer too.
    private static string? IntegerOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDecimal(out decimal number) && decimal.IsInteger(number)
            ? decimal.Truncate(number).ToString(CultureInfo.InvariantCulture)
            : null;

    private static Rule Kind(string wanted, JsonValueKind kind) => new(wanted, value => value.ValueKind == kind);

    private static Rule OneOf(params string[] words) =>
        new($"one of {string.Join(", ", words)}", value =>
            value.ValueKind == JsonValueKind.String && words.Any(value.ValueEquals)
        );

    private sealed record Rule(string Wanted, Func<JsonElement, bool> Holds, bool Required = false);
}
