using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>One pass over an XML file's tags. Its errors name the file and the line.</summary>
internal sealed partial class XmlWalk
{
    private readonly string path;
    private readonly BoundedXml xml;

    // An empty element has no end tag of its own, so one is made up for it.
    private bool isEmptyElement;

    public XmlWalk(LineReader lines, Encoding? encoding)
    {
        path = lines.Path;

        // System.Xml knows no code page that has not been registered for the whole process.
        encoding ??= Declared().Match(lines.Head) is { Success: true } match
            ? CodePagesEncodingProvider.Instance.GetEncoding(match.Groups[1].Value)
            : null;
        xml = Guarded(() => new BoundedXml(lines.Bytes, encoding));
    }

    /// <summary>The current tag's name, with a slash before it if it ends an element.</summary>
    public string Tag { get; private set; } = "";

    public int Line => Math.Max(((IXmlLineInfo)xml.Node).LineNumber, 1);

    public string? this[string attribute] => xml.Node.GetAttribute(attribute);

    public string Required(string attribute) => this[attribute] ?? throw Error($"<{Tag}> has no {attribute}");

    public InvalidDataException Error(string cause) => Error(cause, Line);

    public InvalidDataException Error(string cause, int line) => new($"{path}, line {line}: {cause}.");

    /// <summary>The characters that an edge's values take with one more of them, which together have the limit of one.</summary>
    public int WithinLimit(int characters, string id, string value) =>
        characters + id.Length + value.Length is <= Limits.ValueLength and var sum
            ? sum
            : throw Error($"an edge's values are longer than the limit of {Limits.ValueLength} characters");

    public bool Next()
    {
        if (isEmptyElement)
        {
            (Tag, isEmptyElement) = ("/" + Tag, false);
            return true;
        }

        while (Guarded(xml.Read))
        {
            XmlReader node = xml.Node;
            if (node.NodeType is not (XmlNodeType.Element or XmlNodeType.EndElement))
                continue;
            Tag = node.NodeType == XmlNodeType.Element ? node.LocalName : "/" + node.LocalName;
            isEmptyElement = node.IsEmptyElement;
            return true;
        }

        Tag = "";
        return false;
    }

    /// <summary>The text directly inside the current element, which is then behind us.</summary>
    public string Text()
    {
        var text = new StringBuilder();
        int depth = xml.Node.Depth;
        while (!isEmptyElement && Guarded(xml.Read) && xml.Node.Depth > depth)
        {
            if (xml.IsText && xml.Node.Depth == depth + 1)
                Guarded(() => AppendNode(text));
        }

        isEmptyElement = false;
        return text.ToString().Trim();
    }

    [GeneratedRegex("""\A<\?xml[^>]*encoding=["']([\w-]+)""")]
    private static partial Regex Declared();

    private StringBuilder AppendNode(StringBuilder text)
    {
        while (xml.NextChunk() is { IsEmpty: false } chunk)
        {
            if (text.Append(chunk).Length > Limits.ValueLength)
                throw new NotSupportedException($"a value is longer than the limit of {Limits.ValueLength} characters");
        }

        return text;
    }

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (XmlException error)
        {
            throw new InvalidDataException(
                $"{path}, line {Math.Max(error.LineNumber, 1)}: this is not valid XML. {error.Message}"
            );
        }
        catch (NotSupportedException limit)
        {
            throw Error(limit.Message);
        }
        catch (InvalidDataException)
        {
            throw new InvalidDataException($"{path}: the gzip data are truncated or damaged.");
        }
    }
}
