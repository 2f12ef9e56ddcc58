using HlsmMlNet.Minibatch;

namespace HlsmMlNet.Selection;

/// <summary>Early stopping: runs the first part of the final minibatch fit for as long as the ranks of the held-out edges improve.</summary>
internal static class EarlyStopping
{
    /// <summary>About how many times the held-out edges are ranked.</summary>
    public const int Evaluations = 6;

    // One evaluation without a gain may be chance.
    private const int Patience = 2;

    // The first epochs only break the symmetry of the noise, and show no gain.
    private const int FewestEpochs = 5;

    /// <summary>How many of a fit's epochs come after that part, and have the held-out edges too.</summary>
    public static int Annealed(int epochs) => Math.Min(epochs, Math.Max(1, 2 * epochs / 5));

    /// <summary>Runs the watched ones of so many epochs, at a falling rate. Says whether the gains had fallen below <paramref name="tolerance"/>.</summary>
    public static bool Run(
        MinibatchSolver solver,
        IValidationSplit split,
        int allEpochs,
        double rate,
        double tolerance,
        Action<RankingMetrics?> afterEpoch
    )
    {
        int epochs = allEpochs - Annealed(allEpochs),
            interval = (epochs + Evaluations - 1) / Evaluations,
            idle = 0;
        double best = epochs <= Patience ? split.Evaluate(solver.Point).TypicalRank : double.MaxValue;
        for (int left = epochs - 1; left >= 0; left--)
        {
            solver.Epoch(
                rate * RateAfter(solver, solver.Epochs, allEpochs),
                rate * RateAfter(solver, solver.Epochs + 1, allEpochs)
            );
            RankingMetrics? metrics = left % interval == 0 ? split.Evaluate(solver.Point) : null;
            afterEpoch(metrics);
            if (metrics is not { TypicalRank: var rank })
                continue;
            (idle, best) = (rank < best * (1 - tolerance) ? 0 : idle + 1, Math.Min(best, rank));
            if (idle >= Patience && tolerance > 0 && solver.Epochs >= FewestEpochs)
                break;
        }

        return idle > 0;
    }

    public static double RateAfter(MinibatchSolver solver, int done, int allEpochs) =>
        1 - ((double)solver.Forgetting * done / Math.Max(allEpochs, 1));
}
