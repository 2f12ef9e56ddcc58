using System.ComponentModel;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace HlsmMlNet;

/// <summary>
/// Reads a rank from 8, "5,5,2", [5, 5, 2] or { "First": 5, "Second": 5, "Third": 2 }, and writes the first or
/// the last of these. It is public so that source-generated serializers can use it.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class TuckerRankJsonConverter : JsonConverter<TuckerRank>
{
    private static readonly string[] Names =
    [
        nameof(TuckerRank.First),
        nameof(TuckerRank.Second),
        nameof(TuckerRank.Third),
    ];

    /// <inheritdoc/>
    public override TuckerRank Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var value = JsonElement.ParseValue(ref reader);
        JsonElement Named(string name) =>
            value
                .EnumerateObject()
                .Where(part => part.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                .Select(part => part.Value)
                .FirstOrDefault();
        IEnumerable<JsonElement> parts = value.ValueKind switch
        {
            JsonValueKind.Object => Names.Select(Named),
            JsonValueKind.Array => value.EnumerateArray(),
            _ => [value],
        };
        try
        {
            return TuckerRank.Parse(string.Join(',', parts));
        }
        catch (ArgumentException error)
        {
            throw new JsonException(error.Message, error);
        }
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, TuckerRank value, JsonSerializerOptions options)
    {
        if (value.IsUniform)
        {
            writer.WriteNumberValue(value.First);
            return;
        }

        writer.WriteStartObject();
        foreach (var (name, rank) in Names.Zip([value.First, value.Second, value.Third]))
            writer.WriteNumber(options.PropertyNamingPolicy?.ConvertName(name) ?? name, rank);
        writer.WriteEndObject();
    }
}

/// <summary>Lets an app's configuration bind a rank from its text.</summary>
internal sealed class TuckerRankTextConverter : TypeConverter
{
    public override bool CanConvertFrom(ITypeDescriptorContext? context, Type sourceType) =>
        sourceType == typeof(string);

    public override object? ConvertFrom(ITypeDescriptorContext? context, CultureInfo? culture, object value) =>
        value is string text ? TuckerRank.Parse(text) : base.ConvertFrom(context, culture, value);
}
