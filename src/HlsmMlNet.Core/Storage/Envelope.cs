using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;

namespace HlsmMlNet.Storage;

/// <summary>
/// A checksummed record. All numbers are little-endian.
/// <code>
/// 8 bytes   "HLSMMLNT"
/// int32     format version
/// …         payload
/// uint64    XXH3 of all the bytes before it
/// </code>
/// </summary>
internal static class Envelope
{
    // Each version has more properties in the header, whose defaults are right for those before it.
    public const int Version = 5;

    private static ReadOnlySpan<byte> Magic => "HLSMMLNT"u8;

    public static void Write(Stream stream, Action<BinaryWriter> payload)
    {
        var hashing = new HashingStream(stream);
        using (var writer = new BinaryWriter(new BufferedStream(hashing, 1 << 16), Encoding.UTF8))
        {
            writer.Write(Magic);
            writer.Write(Version);
            payload(writer);
        }

        Span<byte> checksum = stackalloc byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64LittleEndian(checksum, hashing.Hash.GetCurrentHashAsUInt64());
        stream.Write(checksum);
    }

    /// <summary>Reads the rest of a stream by payload(reader, version). Nothing is parsed or allocated until the checksum has matched.</summary>
    public static T Read<T>(Stream stream, Func<BinaryReader, int, T> payload)
    {
        if (!stream.CanSeek)
        {
            using var copy = new MemoryStream();
            stream.CopyTo(copy);
            copy.Position = 0;
            return Read(copy, payload);
        }

        long start = stream.Position,
            header = Magic.Length + sizeof(int);
        using var reader = new BinaryReader(new BufferedStream(stream, 1 << 16), Encoding.UTF8, leaveOpen: true);
        if (stream.Length - start < header + sizeof(ulong))
            throw new InvalidDataException("The model is truncated: it is shorter than its own header.");
        if (!reader.ReadBytes(Magic.Length).AsSpan().SequenceEqual(Magic))
            throw new InvalidDataException("This is not an HlsmMlNet model, or its start is damaged.");
        int version = reader.ReadInt32();
        if (version is < 1 or > Version)
        {
            throw new InvalidDataException(
                version > Version
                    ? $"The model has format version {version}, and this HlsmMlNet reads up to version {Version}. Upgrade HlsmMlNet to open it."
                    : $"The model is damaged: there is no format version {version}."
            );
        }

        Verify(reader, start);
        reader.BaseStream.Position = start + header;
        try
        {
            return payload(reader, version);
        }
        catch (Exception error)
            when (error
                    is EndOfStreamException
                        or ArgumentException
                        or System.Text.Json.JsonException
                        or OverflowException
                        or FormatException
            )
        {
            throw new InvalidDataException($"The model is damaged: {error.Message}", error);
        }
    }

    /// <summary>Checks that so many items are really there, before room is made for them.</summary>
    public static void Require(this BinaryReader reader, long count, int bytesEach)
    {
        if (count < 0 || count > (reader.BaseStream.Length - reader.BaseStream.Position) / bytesEach)
            throw new InvalidDataException("The model is damaged: it claims more data than it holds.");
    }

    /// <summary>The same, for the length of one array.</summary>
    public static int Count(this BinaryReader reader, long count, int bytesEach)
    {
        reader.Require(count <= Array.MaxLength ? count : -1, bytesEach);
        return (int)count;
    }

    private static void Verify(BinaryReader reader, long start)
    {
        Stream stream = reader.BaseStream;
        stream.Position = start;
        var hash = new XxHash3();
        byte[] buffer = new byte[1 << 16];
        for (long left = stream.Length - start - sizeof(ulong); left > 0; left -= buffer.Length)
        {
            Span<byte> part = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            stream.ReadExactly(part);
            hash.Append(part);
        }

        if (reader.ReadUInt64() != hash.GetCurrentHashAsUInt64())
            throw new InvalidDataException("The model is truncated or damaged: its checksum does not match.");
    }

    private sealed class HashingStream(Stream inner) : Stream
    {
        public XxHash3 Hash { get; } = new();

        public override bool CanRead => false;

        public override bool CanSeek => false;

        public override bool CanWrite => true;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            Hash.Append(buffer);
            inner.Write(buffer);
        }

        public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

        public override void Flush() => inner.Flush();

        public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();
    }
}
