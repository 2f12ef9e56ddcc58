using System.IO.Compression;

namespace HlsmMlNet.Reading.Text;

/// <summary>A file's bytes, unpacked if they are gzip.</summary>
internal static class ByteSource
{
    private const int HeadLength = 8192;

    private static ReadOnlySpan<byte> EndMark => "\0end of the gzip\0"u8;

    /// <summary>The unpacked bytes, and a copy of the first of them.</summary>
    public static (Stream Bytes, byte[] Head) Open(Stream raw)
    {
        Stream bytes = Unpacked(raw);
        byte[] head = new byte[HeadLength];
        Array.Resize(ref head, bytes.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
        return (new Joined(new MemoryStream(head), bytes, owned: bytes), head);
    }

    private static Stream Unpacked(Stream raw)
    {
        byte[] head = new byte[2];
        int read = raw.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        Stream whole = new Joined(new MemoryStream(head, 0, read), raw);
        if (head is not [0x1F, 0x8B])
            return whole;

        // GZipStream does not report a truncated file. So a sentinel gzip member is appended, which is decoded only if the file is complete.
        var mark = new MemoryStream();
        using (var packer = new GZipStream(mark, CompressionLevel.Fastest, leaveOpen: true))
            packer.Write(EndMark);
        mark.Position = 0;
        return new Marked(new GZipStream(new Joined(whole, mark), CompressionMode.Decompress));
    }

    private abstract class ForwardStream : Stream
    {
        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public override void Flush() { }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }

    private sealed class Joined(Stream first, Stream second, Stream? owned = null) : ForwardStream
    {
        public override int Read(byte[] buffer, int offset, int count) =>
            first.Read(buffer, offset, count) is > 0 and int read ? read : second.Read(buffer, offset, count);

        protected override void Dispose(bool disposing)
        {
            owned?.Dispose();
            base.Dispose(disposing);
        }
    }

    /// <summary>Holds back the last bytes, which must be the end mark.</summary>
    private sealed class Marked(Stream unpacked) : ForwardStream
    {
        private readonly byte[] held = new byte[1 << 16];
        private int length;

        public override int Read(byte[] buffer, int offset, int count)
        {
            length += unpacked.ReadAtLeast(held.AsSpan(length), held.Length - length, throwOnEndOfStream: false);
            if (length < held.Length && !held.AsSpan(0, length).EndsWith(EndMark))
                throw new InvalidDataException("The data end too early.");

            count = Math.Min(count, length - EndMark.Length);
            held.AsSpan(0, count).CopyTo(buffer.AsSpan(offset));
            held.AsSpan(count, length -= count).CopyTo(held);
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            unpacked.Dispose();
            base.Dispose(disposing);
        }
    }
}
