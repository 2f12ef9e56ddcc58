using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>One hyperedge on each line.</summary>
internal static class HyperedgeFormat
{
    public static Parsed Read(LineReader lines, NetworkFileOptions options)
    {
        // Nearly every line has the delimiter, and ids with spaces are commoner than ids with commas.
        List<string> sample =
        [
            .. lines.Peek(TableLayout.SampleLines).Where(line => !Comments.IsSkipped(line, options.Comment)),
        ];
        double Share(char candidate) =>
            sample.Count(line => Fields.Of(line, candidate).Length > 1) * (candidate == Fields.Spaces ? 0.5 : 1);
        var fields = new Fields(options.Delimiter ?? ((char[])['\t', ',', ';', '|', Fields.Spaces]).MaxBy(Share));
        var rows = new RowStore(ragged: true, lines.Error);
        for (bool header = options.HasHeader == true; lines.TryRead(out ReadOnlySpan<char> line);)
        {
            if (Comments.IsSkipped(line, options.Comment))
                continue;
            fields.Read(line, lines);
            for (int field = 0; field < fields.Count && !header; field++)
            {
                if (!fields[field].IsEmpty)
                    rows.AddMember(fields[field]);
            }

            if (!header && fields.Filled > 0)
                rows.EndRow();
            header = false;
        }

        return Parsed.OfHyperedges(rows, "hyperedges, one a line");
    }
}
