using HlsmMlNet.Reports.Markup;
using static HlsmMlNet.Reports.Markup.Parts;

namespace HlsmMlNet.Reports.Sections;

/// <summary>How a model of values meets them.</summary>
internal static class ValueSections
{
    private const int Dots = 1500,
        Bins = 15;

    /// <summary>Of the test rows, or else of a sample of the fitted cells.</summary>
    public static Html Accuracy(LatentSpaceModel model, IReadOnlyList<TestedRow>? test)
    {
        if (test is null && !model.Details.HasEdges)
            return default;
        TestedRow[] cells =
        [
            .. test
                ?? model
                    .Details.ObservedCells(20 * Dots)
                    .Select(cell => new TestedRow(cell.Ids, cell.Observed, cell.Expected, cell.Expected)),
        ];
        TestedRow[] sorted = [.. cells.OrderBy(cell => cell.Expected)];

        // A count's noise grows with its root, so on that scale all sizes can be seen.
        bool areCounts = model.Summary.Network.Values == EdgeValues.Counts;
        (double, double) Place(double expected, double observed) =>
            areCounts ? (Math.Sqrt(expected), Math.Sqrt(observed)) : (expected, observed);
        Chart NewChart(string up)
        {
            var (least, most) = (sorted[0].Expected, sorted[^1].Expected);
            Chart chart = new Chart("expected", up).Reference(Place(least, least), Place(most, most));
            return areCounts ? chart.Squared(cells.Max(cell => Math.Max(cell.Observed, cell.Expected))) : chart;
        }

        Chart all = NewChart("observed")
            .Dots(
                sorted
                    .Where((_, at) => at % (1 + (sorted.Length / Dots)) == 0)
                    .Select(cell => Place(cell.Expected, cell.Observed))
            );
        Chart means = NewChart("mean observed")
            .Line(
                sorted
                    .Chunk(1 + (sorted.Length / Bins))
                    .Select(bin => Place(bin.Average(cell => cell.Expected), bin.Average(cell => cell.Observed))),
                dots: true
            );

        double covered = cells.Average(cell =>
            model.Interval(cell.Expected) is var (lower, upper) && cell.Observed >= lower && cell.Observed <= upper
                ? 100.0
                : 0
        );
        double error = Math.Sqrt(cells.Average(cell => Math.Pow(cell.Observed - cell.Expected, 2)));
        string which = test is null
            ? $"A sample of {cells.Length:N0} fitted cells, which flatter the model"
            : $"{cells.Length:N0} test cells";
        return Section(
            "Observed against expected",
            $"{which}. The root mean square error is {Number(error)}, and {covered:F0}% lie within their 90% intervals.{(areCounts ? " Both axes are on the scale of square roots." : "")}",
            SideBySide(
                Figure("Single cells", all.Render(360)),
                Figure($"Means of {Bins} equal groups", means.Render(360))
            )
        );
    }
}
