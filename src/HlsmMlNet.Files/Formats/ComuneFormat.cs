using System.Text.RegularExpressions;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>
/// CoMuNe's "layer node node weight", and muxViz's extended "node layer node layer" with or without a weight. Beside
/// NAME_multiplex.edges, NAME_layers.txt and NAME_nodes.txt (or NAME_layout.txt) name the numbers.
/// </summary>
internal static partial class ComuneFormat
{
    private const int SampleLines = 20_000,
        TopLines = 30;

    /// <summary>Network Repository's files have the same ending, and the columns "node node weight time".</summary>
    public static bool Fits(LineReader lines)
    {
        string[][] sample = Records.Peek(lines, SampleLines);
        if (sample is not [{ Length: 4 or 5 } first, ..] || lines.Peek(TopLines).Any(NamesOtherColumns))
            return false;
        ColumnProfile values = ColumnProfile.Of(sample, first.Length);
        if (first.Length == 5 || IsExtended(sample))
            return !values.IsTime(3)
                && !values.HasFractions(2)
                && (first.Length == 4 || sample.Any(row => row is [_, var from, _, var to, ..] && from == to));
        bool startsWithNodes =
            values.Rows >= ColumnProfile.FewestRows
            && values.Overlap(0, 1) > values.Overlap(1, 2) + ColumnProfile.ClearlyMore;
        return Records.Existing(Stem(lines) + "_layers.txt") is not null
            || !(values.IsTime(3) || values.HasFractions(2) || startsWithNodes);
    }

    public static Table Split(LineReader lines, ReadingContext context)
    {
        Dictionary<string, string>? Names(string header, params string[] endings)
        {
            string? path = Records.Existing(endings.Select(ending => Stem(lines) + ending));
            context.Note(
                path is null
                    ? $"no {Path.GetFileName(Stem(lines) + endings[0])}, so numbers are ids"
                    : $"names from {Path.GetFileName(path)}"
            );
            return path is null ? null : NameFile.Read(path, context.Options, header);
        }

        Dictionary<string, string>? nodes = Names("nodeID", "_nodes.txt", "_layout.txt"),
            layers = Names("layerID", "_layers.txt");
        string[][] sample = Records.Peek(lines, SampleLines);
        int width = sample is [{ Length: 5 }, ..] ? 5 : 4;
        bool extended = width == 5 || IsExtended(sample);
        IEnumerable<Fields> Edges()
        {
            var edge = new Fields();
            int between = 0;
            foreach (Fields fields in Records.Of(lines))
            {
                if (fields.Count != width)
                    throw lines.Error(
                        $"expected 'layer node node weight' or 'node layer node layer weight' throughout, and found {fields.Count} fields"
                    );
                if (extended && !fields[1].SequenceEqual(fields[3]))
                    between++;
                else
                    yield return edge.Clear()
                        .With(Records.Named(nodes, fields[extended ? 0 : 1], lines))
                        .With(Records.Named(nodes, fields[2], lines))
                        .With(Records.Named(layers, fields[extended ? 1 : 0], lines))
                        .With(fields[extended ? 4 : 3]);
            }

            context.Count(between, "links between layers skipped");
        }

        string format = extended
            ? "muxViz's extended edges (node layer node layer)"
            : "CoMuNe edges (layer node node weight)";
        return Table.OfEdges(format, ["layer", "weight"], Edges(), lines.Error);
    }

    /// <summary>A header or a comment that names a source and a target, and no layer before them; or KONECT's first line.</summary>
    private static bool NamesOtherColumns(string line)
    {
        string[] words = line.Split([.. "#%/:,;|<>[]() \t"], StringSplitOptions.RemoveEmptyEntries);
        int source = Array.FindIndex(words, word => word.IsAmong(ColumnNames.Sources)),
            target = Array.FindIndex(words, word => word.IsAmong(ColumnNames.Targets));
        bool mentionsLayer = words.Any(word => word.Contains("layer", StringComparison.OrdinalIgnoreCase));
        return (source >= 0 && target == source + 1 && !mentionsLayer) || words is ["sym" or "asym" or "bip", ..];
    }

    /// <summary>Most links stay within their layer. As CoMuNe's columns, that would make most weights equal their source.</summary>
    private static bool IsExtended(string[][] sample)
    {
        ColumnProfile values = ColumnProfile.Of(sample, 4);
        return values.Distinct(0) > values.Distinct(1)
            && sample.Length > 3
            && sample.Count(row => row is [_, var from, _, var to] && from == to) > 0.6 * sample.Length;
    }

    private static string Stem(LineReader lines) => Ending().Replace(lines.Path, "");

    [GeneratedRegex(
        @"(_multiplex|_multilayer)?\.edges(\.gz)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Ending();
}
