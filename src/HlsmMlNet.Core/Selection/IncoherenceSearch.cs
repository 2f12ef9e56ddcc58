using HlsmMlNet.FullBatch;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Selection;

/// <summary>Chooses Algorithm 1's bound δ on the nodes' rows, by the loss of held-out cells.</summary>
internal static class IncoherenceSearch
{
    // Rows of up to this many times √(rank / size) are what normally distributed positions have, and need no bound.
    private const double Ordinary = 3;
    private const int Iterations = 20;
    private const double Tolerance = 1e-4;

    /// <summary>The best of some bounds from √(rank / size) up to the start's longest row, or null if the start has no long row.</summary>
    public static double? Run(
        Problem whole,
        Parameters start,
        ProjectedGradient.Tuning tuning,
        Func<Problem, Parameters> startOf
    )
    {
        Layout layout = start.Layout;
        Matrix nodes = Tucker.ThreeWayTerm(start).Hosvd(layout.Ranks.ToArray(), layout.TiedFactors).Form.Factors[0];
        var (even, longest) = (ProjectedGradient.EvenRow(nodes), ProjectedGradient.LongestRow(nodes));
        Holdout holdout = Holdouts.Draw(whole.Network, whole.Coverage.IsSampled, 0, whole.Seed);
        if (longest <= Ordinary * even || !holdout.Outcomes.Values.Contains(1))
            return null;

        Problem training = whole.Part(holdout.Training);
        Parameters first = startOf(training);
        double Loss(double bound)
        {
            Solution fit = ProjectedGradient.Minimize(
                training,
                first,
                WithBound(tuning, layout, bound),
                new(Iterations, Tolerance)
            );
            return Calibration.None.Loss(
                holdout.Scores(fit.Parameters, whole.Workers),
                holdout.Outcomes,
                whole.Marginals.Family
            );
        }

        return Enumerable
            .Range(0, 16)
            .Select(step => even * Math.Pow(1.5, step))
            .TakeWhile(bound => bound < Math.Min(1.5 * longest, 1))
            .MinBy(Loss);
    }

    /// <summary>The tuning with a bound for the modes that have the nodes' factor.</summary>
    public static ProjectedGradient.Tuning WithBound(ProjectedGradient.Tuning tuning, Layout layout, double bound) =>
        tuning with
        {
            Incoherence =
            [
                .. tuning.Incoherence.Select((given, mode) => layout.Modes[mode].Table == 0 ? bound : given),
            ],
        };
}
