using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>One pass over an XML file's tags. A DTD is never processed, so no entity is expanded and nothing is fetched.</summary>
internal sealed partial class XmlWalk
{
    private readonly string path;
    private readonly XmlReader xml;

    // Reading an element's text leaves the reader on its end, and an empty element has no end of its own.
    private bool owesEnd;

    public XmlWalk(LineReader lines, Encoding? encoding)
    {
        path = lines.Path;
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreComments = true,
            IgnoreProcessingInstructions = true,
        };

        // System.Xml knows no code page that has not been registered for the whole process.
        encoding ??= Declared().Match(lines.Head) is { Success: true } match
            ? CodePagesEncodingProvider.Instance.GetEncoding(match.Groups[1].Value)
            : null;
        xml = Guarded(() =>
            encoding is null
                ? XmlReader.Create(lines.Bytes, settings)
                : XmlReader.Create(new StreamReader(lines.Bytes, encoding), settings)
        );
    }

    /// <summary>The current tag's name, with a slash before it if it ends an element.</summary>
    public string Tag { get; private set; } = "";

    public string? this[string attribute] => xml.GetAttribute(attribute);

    public string Required(string attribute) => this[attribute] ?? throw Error($"<{Tag}> has no {attribute}");

    public InvalidDataException Error(string cause) =>
        new($"{path}, line {Math.Max(((IXmlLineInfo)xml).LineNumber, 1)}: {cause}.");

    public bool Next()
    {
        if (owesEnd)
        {
            (Tag, owesEnd) = ("/" + Tag, false);
            return true;
        }

        while (Guarded(xml.Read))
        {
            if (xml.Depth > Limits.Depth)
                throw Error($"elements are nested deeper than the limit of {Limits.Depth}");
            if (xml.NodeType is not (XmlNodeType.Element or XmlNodeType.EndElement))
                continue;
            (Tag, owesEnd) = (
                xml.NodeType == XmlNodeType.Element ? xml.LocalName : "/" + xml.LocalName,
                xml.IsEmptyElement
            );
            return true;
        }

        Tag = "";
        return false;
    }

    /// <summary>The text directly inside the current element, which is then behind us.</summary>
    public string Text()
    {
        var text = new StringBuilder();
        int depth = xml.Depth;
        while (!owesEnd && Guarded(xml.Read) && xml.Depth > depth)
            text.Append(xml.Depth == depth + 1 ? Guarded(() => xml.Value) : "");
        owesEnd = false;
        return text.ToString().Trim();
    }

    [GeneratedRegex("""\A<\?xml[^>]*encoding=["']([\w-]+)""")]
    private static partial Regex Declared();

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
        catch (InvalidDataException)
        {
            throw new InvalidDataException($"{path}: the gzip data are truncated or damaged.");
        }
    }
}
