using System.Runtime.CompilerServices;
using System.Text;

namespace HlsmMlNet.Reading.Text;

/// <summary>The lines of a file, with any line end, without allocating. Its errors name the file and the line.</summary>
internal sealed class LineReader : IDisposable
{
    private readonly TextDecoder decoder;
    private char[] buffer = new char[2 * TextDecoder.Chunk];
    private int start,
        end;
    private bool ended;

    // While set, the text from here on stays in the buffer, so that it can be read again.
    private int mark = -1;

    public LineReader(Stream stream, string path, Encoding? encoding)
    {
        Path = path;
        try
        {
            (Bytes, byte[] head) = ByteSource.Open(stream);
            Head = Encoding
                .Latin1.GetString(head)
                .Replace("\0", "", StringComparison.Ordinal)
                .TrimStart('ï', '»', '¿', 'ÿ', 'þ');
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }

        decoder = new TextDecoder(Bytes, encoding);
    }

    public string Path { get; }

    /// <summary>The unpacked bytes, for a format that decodes them itself and reads no line.</summary>
    public Stream Bytes { get; }

    /// <summary>The first bytes as characters, without a byte-order mark and NULs, so that ASCII reads alike in every encoding.</summary>
    public string Head { get; }

    public bool IsEncodingGuessed => decoder.IsGuessed;

    /// <summary>The number of the last line read, from 1.</summary>
    public long Number { get; private set; }

    public string EncodingNote => decoder.Name is { } name ? $" in {name}" : "";

    public InvalidDataException Error(string cause) => new($"{Path}, line {Math.Max(Number, 1)}: {cause}.");

    /// <summary>The next line, which is valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(out ReadOnlySpan<char> line)
    {
        int length;
        while (
            ((length = buffer.AsSpan(start..end).IndexOfAny('\n', '\r', '\0')) < 0 || start + length == end - 1)
            && !ended
            && end - start <= Limits.LineLength + 1
        )
            Fill();

        length = length < 0 ? end - start : length;
        line = buffer.AsSpan(start, length);
        if (start == end)
            return false;

        Number++;
        if (length > Limits.LineLength)
            throw Error($"the line is longer than the limit of {Limits.LineLength} characters");
        start += length;
        if (start < end && buffer[start] == '\0')
            throw Error("there is a NUL character, so this is not a text file. Save a spreadsheet as CSV first");
        start += buffer.AsSpan(start..end).StartsWith("\r\n") ? 2 : Math.Min(1, end - start);
        return true;
    }

    /// <summary>The first lines, which <see cref="TryRead"/> will then give again.</summary>
    public List<string> Peek(int count)
    {
        List<string> lines = [];
        for (mark = 0; lines.Count < count && start < 4 * Limits.LineLength && TryRead(out ReadOnlySpan<char> line);)
            lines.Add(line.ToString());
        (start, mark, Number) = (0, -1, 0);
        return lines;
    }

    /// <summary>The rest of the text, in pieces, for a format whose lines mean nothing.</summary>
    public ReadOnlySpan<char> ReadChunk()
    {
        Fill();
        ReadOnlySpan<char> chunk = buffer.AsSpan(start..end);
        start = end;
        return chunk;
    }

    /// <summary>All the text, for a format that is read into memory whole.</summary>
    public string ReadToEnd()
    {
        var text = new StringBuilder();
        for (ReadOnlySpan<char> chunk; !(chunk = ReadChunk()).IsEmpty; text.Append(chunk))
        {
            if (text.Length + chunk.Length > Limits.WholeFile)
                throw new InvalidDataException(
                    $"{Path} is longer than the limit of {Limits.WholeFile} characters for its format. Save it as JSON Lines or CSV."
                );
        }

        return text.ToString();
    }

    public void Dispose() => Bytes.Dispose();

    private InvalidDataException Damaged() =>
        new($"{Path}: the gzip data are truncated or damaged after line {Number}.");

    private void Fill()
    {
        int keep = mark >= 0 ? mark : start;
        char[] target = end - keep + TextDecoder.Chunk + 4 <= buffer.Length ? buffer : new char[2 * buffer.Length];
        buffer.AsSpan(keep..end).CopyTo(target);
        (buffer, start, end) = (target, start - keep, end - keep);
        try
        {
            int read = decoder.Read(buffer.AsSpan(end));
            (end, ended) = (end + read, read == 0);
        }
        catch (DecoderFallbackException)
        {
            throw new InvalidDataException(
                $"{Path}, line {Number + 1}{(decoder.Name is null ? "" : " or later")}: there are bytes that are not {decoder.Name ?? "utf-8"} text. Name the encoding with {FileOption.Encoding}."
            );
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }
    }
}
