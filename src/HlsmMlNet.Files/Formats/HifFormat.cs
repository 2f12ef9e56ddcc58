using System.Text.Json;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>
/// The Hypergraph Interchange Format, validated against its schema while it is streamed. Each edge's incidences make one hyperedge.
/// </summary>
internal sealed class HifFormat(JsonWalk json, ReadingContext context)
{
    private const string TopLevel = "the top level";

    private static readonly string[] NodeLinkFields = ["links", "multigraph", "adjacency", "elements"];

    private readonly HashSet<string> topFields = [];

    // The fields of the current item, with the values of those that are ids.
    private readonly Dictionary<string, string> item = [];
    private string? networkType;
    private bool hasWeights,
        hasEnded;

    // The first breach of the schema. It is told at the end, since a later field may show that this is another format.
    private string? fault;

    public static Parsed Read(LineReader lines, ReadingContext context)
    {
        var file = new HifFormat(new JsonWalk(lines), context);
        try
        {
            return file.ToHyperedges();
        }
        catch (JsonException error)
        {
            string orLines = file.hasEnded
                ? $". If it is JSON Lines, use {FileOption.Format.Is(NetworkFormat.JsonLines)}"
                : "";
            throw file.Invalid($"line {error.LineNumber + 1}: {JsonValues.Cause(error)}{orLines}");
        }
        catch (InvalidOperationException error)
        {
            // A string with half of a surrogate pair fails only when it is decoded.
            throw file.Invalid(error.Message.TrimEnd('.'));
        }
    }

    private InvalidDataException Invalid(string cause) => new($"{context.Path} is not valid HIF: {cause}.");

    private Parsed ToHyperedges()
    {
        RowStore rows = Incidences.Group(ReadIncidences(), context.Refusal);
        if (networkType == "directed")
            context.Note("heads and tails are not told apart");
        if (hasWeights)
            context.Note("weights are not used");
        if (networkType == "asc")
            context.Count(HifFaces.Add(rows, context), "faces added, since this is a simplicial complex");
        return Parsed.OfHyperedges(rows, "HIF hyperedges");
    }

    private IEnumerable<(string Edge, string Node)> ReadIncidences()
    {
        if (!json.Next() || json.Token != JsonTokenType.StartObject)
        {
            // A fault of the JSON itself comes first.
            json.SkipValue(depth: 0);
            throw Invalid($"{TopLevel} must be an object");
        }

        while (json.NextField() is { } name)
        {
            CheckTopField(name);
            for (long index = 0; HifSchema.Items.ContainsKey(name) && TryReadItem(name, index); index++)
            {
                if (name == "incidences")
                    yield return (item["edge"], item["node"]);
            }

            json.SkipValue(depth: 1);
        }

        // Reading on refuses any text after the object.
        hasEnded = true;
        json.Next();
        RefuseOtherFormats();
        if ((fault ?? HifSchema.FaultOfObject(HifSchema.Top, topFields.Contains, () => TopLevel)) is { } cause)
            throw Invalid(cause);
    }

    private void CheckTopField(string name)
    {
        if (name is "incidences" or "edge-dict" || NodeLinkFields.Contains(name))
            topFields.Add(name);
        fault ??= HifSchema.FaultOfField(HifSchema.Top, name, json, () => TopLevel);
        networkType = name == "network-type" ? json.Text : networkType;
    }

    /// <summary>False at the end of the array, and from the first fault on.</summary>
    private bool TryReadItem(string array, long index)
    {
        if (fault is not null || !json.Next() || json.Token == JsonTokenType.EndArray)
            return false;
        Func<string> where = () => $"{array}[{index}]";
        fault = json.Token == JsonTokenType.StartObject ? null : $"{where()} must be an object";
        item.Clear();
        while (fault is null && json.NextField() is { } name)
        {
            fault = HifSchema.FaultOfField(HifSchema.Items[array], name, json, where);
            item[name] = json.Integer ?? json.Text;
            hasWeights |= name == "weight" && array != "nodes";
            json.SkipValue(json.Depth);
        }

        fault ??= HifSchema.FaultOfObject(HifSchema.Items[array], item.ContainsKey, where);
        return fault is null;
    }

    private void RefuseOtherFormats()
    {
        if (topFields.Count == 0 || topFields.Contains("incidences"))
            return;
        string other = topFields.Contains("edge-dict")
            ? "XGI's own JSON, which is not read. Save it with xgi.write_hif"
            : $"a graph in node-link JSON. Use {FileOption.Format.Is(NetworkFormat.NodeLink)}";
        throw new InvalidDataException($"{context.Path} is {other}.");
    }
}
