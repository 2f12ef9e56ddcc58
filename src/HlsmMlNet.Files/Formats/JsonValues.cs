using System.Text.Encodings.Web;
using System.Text.Json;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>JSON values as the cells of a table.</summary>
internal static class JsonValues
{
    private static readonly JsonDocumentOptions Options = new() { MaxDepth = Limits.Depth };

    // The text becomes a table cell and never HTML, so it needs no escaping.
    private static readonly JsonSerializerOptions Unescaped = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>Parses a text that starts after <paramref name="linesBefore"/> lines of its file.</summary>
    public static JsonElement Parse(string text, string path, long linesBefore = 0)
    {
        try
        {
            return JsonElement.Parse(text, Options);
        }
        catch (JsonException error)
        {
            throw new InvalidDataException(
                $"{path}, line {linesBefore + error.LineNumber + 1}: this is not valid JSON. {Cause(error)}.",
                error
            );
        }
    }

    public static string Cause(JsonException error) => error.Message.Split(" LineNumber:")[0].TrimEnd('.');

    /// <summary>An object's values by name. Those of an inner object get its name in front, as in user.id.</summary>
    public static Dictionary<string, string> Flatten(JsonElement record, Func<string, Exception> error)
    {
        if (record.ValueKind != JsonValueKind.Object)
            throw error("expected an object with named values, such as {\"source\": \"a\", \"target\": \"b\"}");

        Dictionary<string, string> values = [];
        void Add(string prefix, JsonElement inner)
        {
            foreach (JsonProperty field in inner.EnumerateObject())
            {
                if (field.Value.ValueKind == JsonValueKind.Object)
                    Add($"{prefix}{field.Name}.", field.Value);
                else if (!values.TryAdd(prefix + field.Name, Text(field.Value)))
                    throw error($"the name '{prefix}{field.Name}' occurs twice");
            }
        }

        try
        {
            Add("", record);
        }
        catch (InvalidOperationException undecodable)
        {
            // A string with half of a surrogate pair fails only when it is decoded.
            throw error(undecodable.Message.TrimEnd('.'));
        }

        return values;
    }

    /// <summary>An array keeps its brackets, so that its members can be read as a list.</summary>
    private static string Text(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Null => "",
            JsonValueKind.String => Fields.Trim(value.GetString()).ToString(),
            JsonValueKind.Array => JsonSerializer.Serialize(value, Unescaped),
            _ => value.GetRawText(),
        };
}
