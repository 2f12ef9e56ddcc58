using System.Text.RegularExpressions;

namespace HlsmMlNet.Reading.Formats;

/// <summary>How the files of each format start. A head has a character for each byte.</summary>
internal static class Signatures
{
    private const string AsEdges = "Save it as GraphML, or as a CSV file with a row for each edge.",
        Unpack = "Unpack it first; only gzip is read as it is.",
        Comments = @"\A(\s*[#%][^\n]*\n)*\s*";

    private static readonly (string Pattern, NetworkFormat Format)[] Known =
    [
        (@"\A\s*<(?s:.*<)?(\w+:)?graphml[\s>]", NetworkFormat.GraphML),
        (@"\A\s*<(?s:.*<)?(\w+:)?gexf[\s>]", NetworkFormat.Gexf),
        (Comments + @"%%?(?i:MatrixMarket)\s", NetworkFormat.MatrixMarket),
        (Comments + @"\*(?i:vertices|network|arcs(list)?|edges(list)?)\b", NetworkFormat.Pajek),
        // A title, or a project's partitions, may come first.
        (@"[\r\n][ \t]*\*(?i:vertices)[ \t]+\d+([ \t]+\d+)?[ \t]*[\r\n]", NetworkFormat.Pajek),
        (
            Comments + @"(<[^>\s]+>|_:\S+)[ \t]*<[^>\s]+>[ \t]*(<|_:|"")[^\n]*\.\s*(#[^\n]*)?(\n|\z)",
            NetworkFormat.NTriples
        ),
        (Comments + @"[^\s{][^\n{]*[\s,;]\{('[^\n]*)?\}[ \t\r]*(\n|\z)", NetworkFormat.NetworkX),
        (Comments + @"sptensor\s", NetworkFormat.Frostt),
        (Comments + @"((?i:creator|version)\b[^\n]*\n\s*)*graph\s*\[", NetworkFormat.Gml),
    ];

    private static readonly (string Pattern, string What)[] Others =
    [
        (
            @"\APK\x03\x04(?s:.*)(\[Content_Types\]|xl/|docProps/|_rels/)",
            "an Excel workbook or the like, which the library does not read. hlsm reads a file named .xlsx; or save it as CSV."
        ),
        (@"\APK\x03\x04", $"a zip archive. {Unpack}"),
        (@"\APAR1\x15", "a Parquet file, which the library does not read. hlsm reads a file named .parquet."),
        (@"\A\xD0\xCF\x11\xE0", "an old Excel workbook. Save it as .xlsx or CSV."),
        (
            @"\A(BZh[1-9]1AY|\xFD7zXZ|\x28\xB5\x2F\xFD|7z\xBC\xAF|Rar!\x1A)",
            $"compressed with bzip2, xz, zstd, 7-Zip or RAR. {Unpack}"
        ),
        (@"\A(?s:.{1,257})ustar( {2}|00)", $"a tar archive. {Unpack}"),
        (
            @"\A(\x89HDF|MATLAB \d\.\d MAT-file|\x93NUMPY|\x80[\x02-\x05]|RD[XA][23]\n|X\n[\x02\x03]|SQLite format 3|ARROW1)",
            $"a data file of MATLAB, HDF5, Python, R, SQLite or Arrow, which is not read. {AsEdges}"
        ),
        (
            @"\A(\s*(//|#)[^\n]*\n)*\s*(strict\s+)?(di)?graph\b[^\n{]*\s*\{",
            $"a Graphviz DOT file, which is not read. {AsEdges}"
        ),
        (
            @"\A\s*(?i:dl[\s,]+n[rc]?\s*=|nodedef>|\*node data|LEDA\.GRAPH|\(tlp )",
            $"a UCINET, GDF, VNA, LEDA or Tulip file, which is not read. {AsEdges}"
        ),
        (Comments + @"(@prefix|@base|PREFIX \w*:)\s", "Turtle, which is not read. Convert it to N-Triples."),
        (@"\A(c[^\n]*\n)*p (edge|col|sp|max) \d+ \d+", $"a DIMACS file, which is not read. {AsEdges}"),
        (@"\A\s*<(\?xml|!DOCTYPE|html|!--)", $"XML or HTML, but neither GraphML nor GEXF. {AsEdges}"),
    ];

    public static NetworkFormat? Read(string head) =>
        IsPlainTable(head)
            ? null
            : JsonSignature.Read(head)
                ?? Known
                    .Where(known => Matches(head, known.Pattern))
                    .Select(NetworkFormat? (known) => known.Format)
                    .FirstOrDefault();

    /// <summary>For a file in which <see cref="Read"/> found no format: what it is and what to do about it, if it is recognised.</summary>
    public static string? Unread(string head) =>
        IsPlainTable(head) ? null : Others.FirstOrDefault(other => Matches(head, other.Pattern)).What;

    /// <summary>Most files start with two lines of bare words between commas or tabs, as none of these formats does. That spares them the patterns.</summary>
    private static bool IsPlainTable(string head) =>
        head.Split('\n', 3) is [var first, var second, _] && IsPlainRow(first) && IsPlainRow(second);

    private static bool IsPlainRow(string line) =>
        line.AsSpan().ContainsAny(',', '\t', ';')
        && line.All(letter =>
            char.IsAsciiLetterOrDigit(letter) || ",;\t\r_-.".Contains(letter, StringComparison.Ordinal)
        );

    // Each runs once, on a few kilobytes, so compiling it would cost more than it saves.
    private static bool Matches(string head, string pattern) =>
        Regex.IsMatch(head, pattern, RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture);
}
