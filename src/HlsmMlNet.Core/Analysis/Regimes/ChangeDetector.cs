using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Objectives;
using HlsmMlNet.Solvers;
using HlsmMlNet.Starts;

namespace HlsmMlNet.Analysis.Regimes;

/// <summary>Finds change points without a threshold.</summary>
internal static class ChangeDetector
{
    private const int FewestDirections = 4,
        TimesPerDirection = 5,
        Iterations = 100;
    private const double Strength = 2.5;

    // In the units of Workload. Above this cost of a pass, a second fit would be felt.
    private const double AffordablePass = 5e7;

    /// <summary>The change points of a fit to the cells of <paramref name="problem"/>. Only a dynamic network has any.</summary>
    public static ChangePoint[] Detect(Problem problem, Fitted fit) =>
        fit.Vocabulary.Kind == NetworkKind.Dynamic
            ?
            [
                .. Changes(problem, fit.Parameters, fit.Setting.Penalty)
                    .Select(change => new ChangePoint(fit.Vocabulary[2][change.Time], change.Strength)),
            ]
            : [];

    /// <summary>The first time of each regime after the first, and the size of the change in standard errors.</summary>
    private static IReadOnlyList<(int Time, double Strength)> Changes(Problem problem, Parameters fit, Penalty penalty)
    {
        // A fit of low rank has no direction left for a short regime. One with little penalty spends its spare directions on
        // the noise of single times, which would pass for changes. Either way, a roomy and firm fit takes its place.
        Ranks own = fit.Layout.Ranks;
        int timeRank = Math.Clamp(
                fit.Layout.Shape.Slices / TimesPerDirection,
                FewestDirections,
                TimeStatistics.MostDirections
            ),
            nodeRank = (2 * timeRank) + 4;
        Ranks roomy = (
            own with
            {
                First = Math.Max(own.First, nodeRank),
                Second = Math.Max(own.Second, nodeRank),
                Third = Math.Max(own.Third, timeRank),
            }
        ).Within(fit.Layout.Shape);
        var layout = new Layout(fit.Layout.Shape, roomy);
        if (
            (roomy != own || penalty.ThreeWay < Strength / 2)
            && Workload.Pass(problem.Coverage, layout) < AffordablePass
        )
        {
            // Near even odds the plain model needs no rank for the mean, and has fewer ways to fit noise.
            if (problem.Network.Density is > 0.2 and < 0.8)
                roomy = roomy with { Pairwise = null };
            var firm = new Penalty(Strength, Strength);
            Parameters start = problem.Prepare(SpectralStart.Create(problem, roomy), new(roomy, firm), Restart.Revive);
            fit = problem.Solve(start, firm, new Stopping(Iterations, 1e-5)).Parameters;
        }

        return Segmenter.Changes(TimeStatistics.Of(problem, fit));
    }
}
