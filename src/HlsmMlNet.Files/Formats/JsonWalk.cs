using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>One pass over a JSON file's tokens, of which only the current one is in memory.</summary>
internal sealed class JsonWalk(LineReader lines)
{
    private readonly Encoder encoder = Encoding.UTF8.GetEncoder();
    private JsonReaderState state = new(new JsonReaderOptions { MaxDepth = Limits.Depth });
    private ArrayBufferWriter<byte> buffer = new();
    private int consumed;
    private bool ended;

    public JsonTokenType Token { get; private set; }

    /// <summary>The number of objects and arrays around the token.</summary>
    public int Depth { get; private set; }

    /// <summary>A name or a string without its quotes, or any other token as it is written.</summary>
    public string Text { get; private set; } = "";

    /// <summary>The token in digits if it is a whole number. To JSON Schema, 2.0 is one too.</summary>
    public string? Integer =>
        Token == JsonTokenType.Number
        && decimal.TryParse(Text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
        && decimal.IsInteger(number)
            ? decimal.Truncate(number).ToString(CultureInfo.InvariantCulture)
            : null;

    /// <summary>False at the end of the file.</summary>
    /// <exception cref="JsonException">The text is not JSON.</exception>
    public bool Next()
    {
        while (!TryReadToken())
        {
            if (ended)
                return false;
            Refill();
        }

        return true;
    }

    /// <summary>Within an object: moves to the next field's value and gives its name, or null at the object's end.</summary>
    public string? NextField()
    {
        if (!Next() || Token != JsonTokenType.PropertyName)
            return null;
        string name = Text;
        Next();
        return name;
    }

    /// <summary>Moves to the last token of the value that is open at a depth.</summary>
    public void SkipValue(int depth)
    {
        while ((Depth > depth || Token is JsonTokenType.StartObject or JsonTokenType.StartArray) && Next()) { }
    }

    private bool TryReadToken()
    {
        var reader = new Utf8JsonReader(buffer.WrittenSpan[consumed..], ended, state);
        bool hasToken = reader.Read();
        (state, consumed) = (reader.CurrentState, consumed + (int)reader.BytesConsumed);
        if (!hasToken)
            return false;
        (Token, Depth) = (reader.TokenType, reader.CurrentDepth);
        Text = Token is JsonTokenType.String or JsonTokenType.PropertyName
            ? reader.GetString()!
            : Encoding.UTF8.GetString(reader.ValueSpan);
        return true;
    }

    /// <summary>Keeps the unfinished token, and reads at least as much again, so that a long one is not scanned over and over.</summary>
    private void Refill()
    {
        ReadOnlySpan<byte> unfinished = buffer.WrittenSpan[consumed..];
        if (unfinished.Length > Limits.ValueLength)
            throw new InvalidDataException(
                $"{lines.Path}: a value is longer than the limit of {Limits.ValueLength} bytes."
            );
        int wanted = Math.Min(2 * unfinished.Length, Limits.ValueLength);
        (buffer, consumed) = (new(), 0);
        buffer.Write(unfinished);
        do
        {
            ReadOnlySpan<char> chunk = lines.ReadChunk();
            ended = chunk.IsEmpty;
            encoder.Convert(chunk, buffer, flush: ended, out _, out _);
        } while (!ended && buffer.WrittenCount <= wanted);
    }
}
