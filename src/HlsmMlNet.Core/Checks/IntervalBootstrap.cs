using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;
using HlsmMlNet.Uncertainty;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HlsmMlNet.Checks;

/// <summary>
/// Corrects the width of a sparse fit's confidence intervals, for which the Laplace approximation is poor. A network is drawn from the fit and
/// refitted. There the true scores are known, so one can see how wide the intervals must be to hold them.
/// </summary>
internal static class IntervalBootstrap
{
    // A denser network needs no correction, and a larger one would make the first interval wait too long for its refit.
    private const double FewestCellsPerEdge = 50,
        MostEdges = 500_000;
    private const int Cells = 2000;
    private const double Level = 0.9,
        Least = 0.6,
        Most = 2.5;

    /// <summary>The factor on the width.</summary>
    public static double Factor(Fitted fit, CellSet? edges)
    {
        NetworkSummary network = fit.Summary.Network;
        bool applies =
            fit is { EdgeListTerms: null, Values: null, Exposures: not null }
            && network is { UnlistedCells: UnlistedCells.NonEdges, Edges: >= Planner.FewestForMinibatches }
            && network.Edges <= MostEdges
            && network.ObservedCells >= FewestCellsPerEdge * network.Edges;
        if (!applies)
            return 1;

        fit = fit with { Stacks = null };
        IRowSet drawn = new NetworkSampler(fit, edges).Draw(fit.Summary.Seed, fit.Workers());
        Fitted refit = Refits.Like(fit, edges, drawn, fit.Summary.Seed);
        var (truth, posterior, random) = (
            new Predictor(fit, null),
            LaplacePosterior.Of(refit, new(refit, null), null)!,
            new Random(0)
        );
        Cell[] cells = [.. Enumerable.Range(0, Cells).Select(_ => fit.Vocabulary.Shape.Draw(random))];
        double reach = Normal.InvCDF(0, 1, (1 + Level) / 2);
        double[] misses = new double[Cells];
        fit.Workers()
            .For(
                Cells,
                (at, _) =>
                {
                    var (lower, upper) = posterior.Interval(fit.Vocabulary.RowOf(cells[at]), reach);
                    misses[at] = Math.Abs((2 * truth.Score(cells[at])) - lower - upper) / Math.Max(upper - lower, 1e-9);
                }
            );

        return Math.Clamp(misses.Quantile(Level), Least, Most);
    }
}
