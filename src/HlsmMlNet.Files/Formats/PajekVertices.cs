using System.Globalization;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>A Pajek network's *Vertices: their number, their labels, and in a two-mode network the size of the first mode.</summary>
internal sealed class PajekVertices
{
    private readonly LineReader lines;
    private readonly Dictionary<string, string> labels = [];
    private Dictionary<string, string>? names;

    /// <summary>From a heading such as "*Vertices 32 18".</summary>
    public PajekVertices(string[] heading, LineReader lines)
    {
        this.lines = lines;
        Count = Whole(heading.ElementAtOrDefault(1) ?? "");
        int firstMode = heading is [_, _, [>= '0' and <= '9', ..] size, ..] ? Whole(size) : 0;
        FirstMode = firstMode < Count ? firstMode : 0;
    }

    /// <summary>For a file without *Vertices, whose vertices are any numbers.</summary>
    public PajekVertices(LineReader lines) => (this.lines, Count) = (lines, int.MaxValue);

    public int Count { get; }

    /// <summary>The number of vertices in the first of two modes, or 0 if there is one mode.</summary>
    public int FirstMode { get; }

    /// <summary>From a line of a number, a label, and then perhaps how to draw the vertex.</summary>
    public void AddLabel(string[] fields)
    {
        string number = Key(Number(fields[0]));
        string label = fields is [_, not "", ..] ? fields[1] : number;
        labels[number] =
            label.Length <= Limits.IdLength
                ? label
                : throw lines.Error($"a label has {label.Length} characters, and the limit is {Limits.IdLength}");
    }

    public string Name(int vertex) => (names ??= DistinctNames()).GetValueOrDefault(Key(vertex)) ?? Key(vertex);

    public int Number(string text) =>
        Whole(text) is var number && number <= Count
            ? number
            : throw lines.Error($"there is no vertex {text}, since *Vertices announces {Count}");

    /// <summary>Whether a later network of a project is on the same vertices. It need not label them again.</summary>
    public bool AreRepeatedBy(PajekVertices later) =>
        (later.Count, later.FirstMode) == (Count, FirstMode)
        && later.labels.All(vertex => vertex.Value == labels.GetValueOrDefault(vertex.Key, vertex.Key));

    private static string Key(int vertex) => vertex.ToString(CultureInfo.InvariantCulture);

    /// <summary>A vertex without a label goes by its number, which another may have as its label.</summary>
    private Dictionary<string, string> DistinctNames()
    {
        var all = new Dictionary<string, string>(labels);
        foreach (string label in labels.Values)
        {
            bool isVertex =
                int.TryParse(label, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= Count;
            if (isVertex && label == Key(number))
                all.TryAdd(label, label);
        }

        return Records.Disambiguated(all);
    }

    private int Whole(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? number
            : throw lines.Error($"expected a whole number and found '{text}'");
}
