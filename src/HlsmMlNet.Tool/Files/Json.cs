using System.Text.Json;
using System.Text.Json.Serialization;

namespace HlsmMlNet.Tool.Files;

internal static class Json
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    /// <summary>One object on one line.</summary>
    public static void Write(TextWriter writer, object value) =>
        writer.Write(JsonSerializer.Serialize(value, Options) + "\n");
}
