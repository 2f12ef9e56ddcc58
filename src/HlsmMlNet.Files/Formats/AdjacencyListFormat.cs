using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>An id and then all its neighbours on each line, as in networkx's adjacency lists and LightGCN's users with their items.</summary>
internal static class AdjacencyListFormat
{
    // A table has a title or a note of another length, but seldom this many lines of them.
    private const double MostOfOneLength = 0.7;

    /// <summary>Whether the lines have several lengths and no gaps, and each starts with another id.</summary>
    public static bool Fits(TableLayout layout, out bool areNumbers)
    {
        string[][] rows =
        [
            .. layout.Lines.Select(line => Fields.Of(line.Text.TrimEnd(layout.Delimiter), layout.Delimiter)),
        ];
        areNumbers = rows.All(row => row.All(field => field.All(char.IsAsciiDigit)));
        int[] linesByLength = [.. rows.CountBy(row => row.Length).Select(length => length.Value)];
        return linesByLength.Length >= 3
            && (
                areNumbers
                || (rows.Length >= ColumnProfile.FewestRows && linesByLength.Max() < MostOfOneLength * rows.Length)
            )
            && rows.DistinctBy(row => row[0]).Count() == rows.Length
            && !rows.Any(row => row.Contains(""));
    }

    public static Table Split(LineReader lines, ReadingContext context)
    {
        IEnumerable<Fields> Edges(IEnumerable<Fields> lists)
        {
            var edge = new Fields();
            int alone = 0;
            foreach (Fields list in lists)
            {
                // "ann: bob cy" is as usual as "ann bob cy".
                string source = list[0].TrimEnd(':').ToString();
                alone += list.Filled == 1 ? 1 : 0;
                for (int field = 1; field < list.Count; field++)
                {
                    if (!list[field].IsEmpty)
                        yield return edge.Clear().With(source).With(list[field]);
                }
            }

            context.Count(alone, "lines with an id and no neighbour skipped");
        }

        context.Resolved = context.Resolved with { Format = NetworkFormat.AdjacencyList };
        if (context.Options.Kind is null)
            context.Note($"one set of ids ({FileOption.Kind.Is(NetworkKind.Bipartite)} makes them two)");
        return Table.OfEdges("an adjacency list", [], Edges(Records.Lists(lines, context.Options)), lines.Error);
    }
}
