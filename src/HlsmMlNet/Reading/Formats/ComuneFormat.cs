using System.Text.RegularExpressions;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>
/// CoMuNe's "layer node node weight" and muxViz's extended "node layer node layer weight". Beside NAME_multiplex.edges,
/// NAME_layers.txt and NAME_nodes.txt (or NAME_layout.txt) name the numbers.
/// </summary>
internal static partial class ComuneFormat
{
    public static Parsed Read(LineReader lines, NetworkFileOptions options, List<string> notes)
    {
        string stem = Ending().Replace(lines.Path, "");
        Dictionary<string, string>? Names(string header, params string[] endings)
        {
            string? path = Records.Existing(endings.Select(ending => stem + ending));
            notes.Add(
                path is null
                    ? $"no {Path.GetFileName(stem + endings[0])}, so numbers are ids"
                    : $"names from {Path.GetFileName(path)}"
            );
            return path is null ? null : Records.Names(path, options, header);
        }

        Dictionary<string, string>? nodes = Names("nodeID", "_nodes.txt", "_layout.txt"),
            layers = Names("layerID", "_layers.txt");
        var rows = new RowStore(ragged: false, lines.Error) { Weights = new() };
        int width = 0,
            between = 0;
        foreach (Fields fields in Records.Of(lines))
        {
            width = width == 0 && fields.Count is 4 or 5 ? fields.Count : width;
            if (fields.Count != width)
                throw lines.Error(
                    $"expected 'layer node node weight' or 'node layer node layer weight' throughout, and found {fields.Count} fields. For another table use NetworkFileOptions.Format = Delimited"
                );
            if (width == 5 && !fields[1].SequenceEqual(fields[3]))
            {
                between++;
                continue;
            }

            rows.Add(
                Records.Named(nodes, fields[width == 4 ? 1 : 0], lines),
                Records.Named(nodes, fields[2], lines),
                Records.Named(layers, fields[width == 4 ? 0 : 1], lines)
            );
            Records.AddWeight(rows, fields[width - 1], lines);
        }

        if (between > 0)
            notes.Add($"{between} links between layers skipped");
        return new Parsed(rows, "CoMuNe edges", NetworkKind.Multilayer);
    }

    [GeneratedRegex(
        @"(_multiplex|_multilayer)?\.edges(\.gz)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Ending();
}
