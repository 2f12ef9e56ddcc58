using System.Text;
using System.Text.Json;

namespace HlsmMlNet.Reading.Formats;

/// <summary>Tells the JSON formats apart by the names in a file's first kilobytes.</summary>
internal static class JsonSignature
{
    private static readonly string[] OfHif = ["incidences", "network-type", "edge-dict"],
        OfNodeLink = ["links", "directed", "multigraph", "graph", "elements"],
        Lists = ["nodes", "edges"],
        OfNodeLinkItems = ["id", "key", "name", "source", "from", "data"];

    public static bool IsJson(NetworkFormat format) =>
        format is NetworkFormat.Hif or NetworkFormat.JsonLines or NetworkFormat.NodeLink;

    /// <summary>Null if the file does not start with an object, or with an array of objects.</summary>
    public static NetworkFormat? Read(string head)
    {
        if (head.AsSpan().TrimStart() is not ['{' or '[', ..])
            return null;

        List<string> topNames = [],
            itemNames = [];
        var options = new JsonReaderOptions { AllowMultipleValues = true, MaxDepth = Limits.Depth };
        var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(head), isFinalBlock: false, new(options));
        try
        {
            while (reader.Read())
            {
                // A second object at the top, or a first one in an array, is a record.
                if (
                    reader.TokenType == JsonTokenType.StartObject
                    && reader.CurrentDepth == (topNames.Count > 0 ? 0 : 1)
                )
                    return topNames.Intersect(OfHif).Any() ? NetworkFormat.Hif : NetworkFormat.JsonLines;

                if (reader is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 or 3 })
                    (reader.CurrentDepth == 1 ? topNames : itemNames).Add(Encoding.UTF8.GetString(reader.ValueSpan));
            }
        }
        catch (JsonException)
        {
            // The format's own reader says what is wrong, and where.
        }

        bool hasNodeLinkItems =
            topNames.Intersect(Lists).Any()
            && itemNames.Intersect(OfNodeLinkItems).Any()
            && !itemNames.Intersect(["node", "edge"]).Any();
        return topNames.Count == 0 ? null
            : !topNames.Intersect(OfHif).Any() && (topNames.Intersect(OfNodeLink).Any() || hasNodeLinkItems)
                ? NetworkFormat.NodeLink
            : NetworkFormat.Hif;
    }
}
