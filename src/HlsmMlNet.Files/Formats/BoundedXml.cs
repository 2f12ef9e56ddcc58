using System.Text;
using System.Xml;

namespace HlsmMlNet.Reading.Formats;

/// <summary>
/// XML nodes in bounded memory. <see cref="XmlReader"/> holds a whole tag or CDATA section however long it is, so the bytes
/// that it takes for one node are counted. A DTD is never processed, so no entity is expanded and nothing is fetched.
/// </summary>
/// <remarks>Beyond a limit, the members throw a <see cref="NotSupportedException"/> whose message is the cause.</remarks>
internal sealed class BoundedXml
{
    private readonly char[] chunk = new char[4096];
    private long bytesOfNode;

    public BoundedXml(Stream stream, Encoding? encoding = null)
    {
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreComments = true,
            IgnoreProcessingInstructions = true,
        };
        var bytes = new CountedStream(stream, this);
        Node = encoding is null
            ? XmlReader.Create(bytes, settings)
            : XmlReader.Create(new StreamReader(bytes, encoding), settings);
    }

    /// <summary>The current node. Only <see cref="Read"/> may move it.</summary>
    public XmlReader Node { get; }

    public bool IsText => Node.NodeType is not (XmlNodeType.Element or XmlNodeType.EndElement) && Node.HasValue;

    /// <summary>Moves to the next node. Text that was not asked for, such as an embedded picture, may have any length.</summary>
    public bool Read()
    {
        while (Node.NodeType == XmlNodeType.Text && !NextChunk().IsEmpty) { }
        bytesOfNode = 0;
        bool hasNode = Node.Read();
        return Node.Depth > Limits.Depth
            ? throw new NotSupportedException($"elements are nested deeper than the limit of {Limits.Depth}")
            : hasNode;
    }

    /// <summary>The next piece of the current text node, or nothing at its end.</summary>
    public ReadOnlySpan<char> NextChunk()
    {
        bytesOfNode = 0;
        return chunk.AsSpan(0, Node.ReadValueChunk(chunk, 0, chunk.Length));
    }

    private sealed class CountedStream(Stream inner, BoundedXml owner) : Stream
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

        public override int Read(byte[] buffer, int offset, int count)
        {
            if (owner.bytesOfNode > Limits.ValueLength)
                throw new NotSupportedException(
                    $"a tag or a value is longer than the limit of {Limits.ValueLength} bytes"
                );
            int read = inner.Read(buffer, offset, Math.Min(count, 1 << 16));
            owner.bytesOfNode += read;
            return read;
        }

        public override void Flush() { }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
