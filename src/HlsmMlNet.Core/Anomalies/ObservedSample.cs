using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;

namespace HlsmMlNet.Anomalies;

/// <summary>Some fitted values beside their expected ones.</summary>
internal static class ObservedSample
{
    public static ObservedCell[] Draw(Fitted fit, Predictor predictor, IRowSet edges, int count)
    {
        NetworkSummary network = fit.Summary.Network;
        int zeros =
            fit.Unobserved is null || edges is not CellRows
                ? 0
                : (int)(Math.Min(1 - (network.Edges / network.ObservedCells), 0.5) * count);
        var (random, deviations) = (new Random(0), new Deviations(fit, predictor, areForecasts: false));
        IEnumerable<(int[] Row, float Value)> unlisted = Enumerable
            .Range(0, 20 * count)
            .Select(_ => fit.Vocabulary.Shape.Draw(random))
            .Where(cell => !edges.Contains([cell.I, cell.J, cell.K]) && !fit.Unobserved!.Contains(cell))
            .Distinct()
            .Take(zeros)
            .Select(cell => (fit.Vocabulary.RowOf(cell), 0f));
        return
        [
            .. edges
                .Draw(count - zeros, 0)
                .Rows.Concat(unlisted)
                .Select(one =>
                    deviations.Describe(
                        [.. fit.Vocabulary.Names(one.Row)],
                        one.Value,
                        deviations.Mean(predictor.Score(one.Row))
                    )
                ),
        ];
    }
}
