using HlsmMlNet.FullBatch;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Selection;

/// <summary>
/// Algorithm 1 has no penalty, so on a network with hubs only its bound δ on the nodes' rows and an early stop keep it from overfitting.
/// This chooses whichever of the two is open, by the loss of held-out cells.
/// </summary>
internal static class IncoherenceSearch
{
    // Rows of up to this many times √(rank / size) are what normally distributed positions have, and need no bound.
    private const double Ordinary = 3;
    private const int TrialIterations = 20,
        FewestIterations = 10;
    private const double Tolerance = 1e-4;

    /// <summary>The chosen bound and number of iterations. Each is null if it is given, or if the start has no long row.</summary>
    public static (double? Bound, int? Iterations) Run(
        Problem whole,
        Parameters start,
        ProjectedGradient.Tuning tuning,
        int? mostIterations,
        Func<Problem, Parameters> startOf
    )
    {
        Layout layout = start.Layout;
        bool isBoundOpen = tuning
            .Incoherence.Where((_, mode) => layout.Modes[mode].Table == 0)
            .All(given => given is null);
        if (!isBoundOpen && mostIterations is null)
            return default;
        Matrix nodes = Tucker.ThreeWayTerm(start).Hosvd(layout.Ranks.ToArray(), layout.TiedFactors).Form.Factors[0];
        var (even, longest) = (ProjectedGradient.EvenRow(nodes), ProjectedGradient.LongestRow(nodes));
        Holdout holdout = Holdouts.Draw(whole.Network, whole.Coverage.IsSampled, 0, whole.Seed);
        if (longest <= Ordinary * even || !holdout.Outcomes.Values.Contains(1))
            return default;

        Problem training = whole.Part(holdout.Training);
        Parameters first = startOf(training);
        double Loss(double? bound, int iterations)
        {
            Solution fit = ProjectedGradient.Minimize(
                training,
                first,
                WithBound(tuning, layout, bound),
                new(iterations, Tolerance)
            );
            return Calibration.None.Loss(
                holdout.Scores(fit.Parameters, whole.Workers),
                holdout.Outcomes,
                whole.Marginals.Family
            );
        }

        IEnumerable<double> bounds = Enumerable
            .Range(0, 16)
            .Select(step => even * Math.Pow(1.5, step))
            .TakeWhile(bound => bound < Math.Min(1.5 * longest, 1));
        double? best = isBoundOpen ? bounds.MinBy(bound => Loss(bound, TrialIterations)) : null;
        return (best, mostIterations is { } most ? DoubleWhileFalling(count => Loss(best, count), most) : null);
    }

    private static int DoubleWhileFalling(Func<int, double> lossAfter, int most)
    {
        var (iterations, least) = (FewestIterations, lossAfter(FewestIterations));
        while (2 * iterations <= most && lossAfter(2 * iterations) is var loss && loss < least)
            (iterations, least) = (2 * iterations, loss);
        return iterations;
    }

    /// <summary>The tuning with a bound for the modes that have the nodes' factor.</summary>
    public static ProjectedGradient.Tuning WithBound(ProjectedGradient.Tuning tuning, Layout layout, double? bound) =>
        tuning with
        {
            Incoherence =
            [
                .. tuning.Incoherence.Select((given, mode) => layout.Modes[mode].Table == 0 ? bound ?? given : given),
            ],
        };
}
