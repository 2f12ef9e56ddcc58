using System.Globalization;
using System.Runtime.InteropServices;

namespace HlsmMlNet.Reading;

/// <summary>Turns weighted rows into edges.</summary>
internal static class WeightRules
{
    public static RowStore Apply(RowStore rows, string path, NetworkFileOptions options, List<string> notes)
    {
        if (rows.Weights is null)
            return options.NeedsWeights && options.Purpose is null
                ? throw new InvalidDataException(
                    $"{path} has no weight column. Name one with NetworkFileOptions.WeightColumn."
                )
                : rows;

        List<double> weights = rows.Weights.Resolve(path, options.DecimalComma);
        bool sums = options.Surplus || options.Threshold is not null;
        Dictionary<(int Source, int Target, int Layer), double> totals = [];
        for (int row = 0; sums && row < rows.Count; row++)
            CollectionsMarshal.GetValueRefOrAddDefault(totals, (rows[row][0], rows[row][1], rows[row][2]), out _) +=
                weights[row];

        bool IsEdge(int row)
        {
            Span<int> ids = rows[row];
            return !sums ? weights[row] != 0
                : options.Surplus
                    ? totals[(ids[0], ids[1], ids[2])] > totals.GetValueOrDefault((ids[1], ids[0], ids[2]))
                : totals[(ids[0], ids[1], ids[2])] >= options.Threshold;
        }

        // A row that says "non-edge" or "unobserved" says so whatever its weight.
        RowStore edges = rows.Keep(
            Enumerable
                .Range(0, rows.Count)
                .Where(row => rows.Labels?[row] is not (null or Networks.Label.Edge) || IsEdge(row))
        );
        string rule =
            options.Surplus ? "without a surplus"
            : options.Threshold is { } least
                ? string.Create(CultureInfo.InvariantCulture, $"below the threshold of {least}")
            : "of weight 0";
        if (sums || edges.Count < rows.Count)
            notes.Add(
                string.Create(CultureInfo.InvariantCulture, $"{rows.Count - edges.Count:N0} rows {rule} are no edges")
            );
        return edges;
    }
}
