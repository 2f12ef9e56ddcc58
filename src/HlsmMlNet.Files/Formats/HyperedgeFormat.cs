using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>One hyperedge on each line.</summary>
internal static class HyperedgeFormat
{
    public static Parsed Read(LineReader lines, ReadingContext context)
    {
        var rows = new RowStore(ragged: true, lines.Error);
        foreach (Fields fields in Records.Lists(lines, context.Options))
        {
            for (int field = 0; field < fields.Count; field++)
            {
                if (!fields[field].IsEmpty)
                    rows.AddMember(fields[field]);
            }

            rows.EndRow();
        }

        WarnOfHeader(rows, context);
        return Parsed.OfHyperedges(SizesLine.Skip(rows, context), "hyperedges, one a line");
    }

    /// <summary>A table's header passes for a hyperedge, but for one of unknown nodes.</summary>
    private static void WarnOfHeader(RowStore rows, ReadingContext context)
    {
        if (context.Options is not { Format: null, HasHeader: null, Knows: { } knows } || rows.Count < 2)
            return;
        bool HasKnownNode(int row) => rows.Members(row).Any(id => knows(0, id));
        if (!HasKnownNode(0) && HasKnownNode(1))
            context.Warn(
                $"The first line is read as a hyperedge, but the network has none of its nodes. If it is a header, use {FileOption.HasHeader.Is(true)}."
            );
    }
}
