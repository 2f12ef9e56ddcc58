using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace HlsmMlNet.Reading.Text;

/// <summary>
/// Bytes to text: by the byte-order mark, else as given, else UTF-8. A file whose first letters beyond
/// ASCII are not UTF-8 is Windows-1252. Nothing is ever replaced in silence.
/// </summary>
internal sealed class TextDecoder(Stream stream, Encoding? given)
{
    public const int Chunk = 1 << 16;

    private static readonly Encoding[] Marked =
    [
        new UTF32Encoding(false, true, true),
        new UTF32Encoding(true, true, true),
        new UTF8Encoding(true, true),
        new UnicodeEncoding(false, true, true),
        new UnicodeEncoding(true, true, true),
    ];

    private readonly byte[] bytes = new byte[Chunk];
    private Decoder? decoder;
    private int pending;
    private bool started,
        beyondAscii;

    /// <summary>The encoding, if it is not UTF-8.</summary>
    public string? Name { get; private set; }

    public bool IsGuessed { get; private set; }

    /// <summary>Decodes more text into room for at least <see cref="Chunk"/> + 4 characters. Returns 0 at the end.</summary>
    /// <exception cref="DecoderFallbackException">The bytes are not of the encoding.</exception>
    public int Read(Span<char> text)
    {
        int length = pending + stream.ReadAtLeast(bytes.AsSpan(pending), Chunk - pending, throwOnEndOfStream: false);
        bool last = length < Chunk;
        Span<byte> data = bytes.AsSpan(0, length);
        data = started ? data : data[Choose(data)..];
        (started, pending) = (true, 0);
        if (decoder is not null)
            return decoder.GetChars(data, text, flush: last);

        OperationStatus status = Utf8.ToUtf16(
            data,
            text,
            out int used,
            out int written,
            replaceInvalidSequences: false,
            isFinalBlock: last
        );
        beyondAscii |= used != written;

        // The text before a bad byte is handed over first, so that the error can name its line.
        if (status == OperationStatus.InvalidData && written == 0)
        {
            bool isUtf8 = beyondAscii || Encoding.UTF8.GetString(data).AsSpan().ContainsAnyInRange('\u0080', '\uFFFC');
            Use(isUtf8 ? throw new DecoderFallbackException() : CodePagesEncodingProvider.Instance.GetEncoding(1252)!);
            IsGuessed = true;
            return decoder!.GetChars(data, text, flush: last);
        }

        data[used..].CopyTo(bytes);
        pending = data.Length - used;
        return written;
    }

    /// <summary>Settles the encoding, and returns the length of the byte-order mark.</summary>
    private int Choose(ReadOnlySpan<byte> head)
    {
        foreach (Encoding encoding in Marked)
        {
            if (head.StartsWith(encoding.Preamble))
            {
                Use(encoding);
                return encoding.Preamble.Length;
            }
        }

        if (
            (
                given
                ?? head switch
                {
                    [not 0, 0, not 0, 0, ..] => Marked[3],
                    [0, not 0, 0, not 0, ..] => Marked[4],
                    _ => null,
                }
            ) is
            { } chosen
        )
            Use(chosen);
        return 0;
    }

    private void Use(Encoding encoding)
    {
        (decoder, Name) = (encoding.GetDecoder(), encoding is UTF8Encoding ? null : encoding.WebName);
        decoder.Fallback = DecoderFallback.ExceptionFallback;
    }
}
