using System.Buffers;
using System.Globalization;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Tool.Files;

/// <summary>Writes tables in which a user's text stays text.</summary>
internal static class Csv
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\";\t\r\n");

    public static void Write(TextWriter writer, IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows)
    {
        foreach (IEnumerable<object?> row in rows.Prepend(header))
        {
            string separator = "";
            foreach (object? cell in row)
            {
                writer.Write(separator);
                writer.Write(cell is string text ? Field(text) : Convert.ToString(cell, CultureInfo.InvariantCulture));
                separator = ",";
            }

            writer.Write('\n');
        }
    }

    /// <summary>x1, x2, and so on.</summary>
    public static IEnumerable<string> Numbered(string prefix, int count) =>
        Enumerable.Range(1, count).Select(number => $"{prefix}{number}");

    public static void Write(TextWriter writer, LatentPositions positions) =>
        Write(
            writer,
            ["id", .. Numbered("x", positions.Dimension)],
            positions.Ids.Select(id => positions[id].Cast<object>().Prepend(id))
        );

    public static void Write(TextWriter writer, Clustering clusters) =>
        Write(writer, ["id", "cluster"], clusters.Ids.Select((id, at) => new object[] { id, clusters.Labels[at] }));

    /// <summary>With two ids the core is a matrix.</summary>
    public static void Write(TextWriter writer, float[,,] core, NetworkKind kind) =>
        Write(
            writer,
            [.. ((string[])["a", "b", "c"])[..kind.IdCount()], "value"],
            from a in Enumerable.Range(0, core.GetLength(0))
            from b in Enumerable.Range(0, core.GetLength(1))
            from c in Enumerable.Range(0, core.GetLength(2))
            select (object[])[.. ((int[])[a + 1, b + 1, c + 1])[..kind.IdCount()], core[a, b, c]]
        );

    public static string Field(string text)
    {
        text = FormulaGuard.Add(text);
        return text.AsSpan().ContainsAny(NeedQuotes) || text is ['#' or '%' or '/', ..]
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }
}
