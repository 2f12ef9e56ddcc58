using HlsmMlNet.Links;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using HlsmMlNet.Objectives;
using HlsmMlNet.Solvers;
using HlsmMlNet.Starts;

namespace HlsmMlNet.Selection;

/// <summary>A setting, its fit to each fold, and its loss on the held-out cells under the calibration that the model would get.</summary>
internal sealed record Trial(Setting Setting, Parameters[] Fits, Calibration Calibration, double Loss);

/// <summary>Fits settings to the folds and judges them, keeping count of the work.</summary>
internal sealed class Validator(
    IReadOnlyList<(Problem Problem, Holdout Holdout)> folds,
    Func<Problem, Ranks, Parameters> start,
    Workers workers,
    bool calibrates
)
{
    // Telling settings apart takes less precision than the last fit.
    private const int Iterations = 150;
    private const double Tolerance = 4e-5;

    // What restarting and scoring cost.
    private const int OverheadPasses = 10;

    private readonly Outcomes outcomes = Outcomes.Joined([.. folds.Select(fold => fold.Holdout.Outcomes)]);

    /// <summary>The work so far, in the units of <see cref="Workload"/>.</summary>
    public double Spent { get; private set; }

    public IEnumerable<Holdout> Holdouts => folds.Select(fold => fold.Holdout);

    public int Passes => folds.Sum(fold => fold.Problem.Passes);

    public double TotalWeight => outcomes.Weights.Sum(weight => (double)weight);

    /// <summary>Hears of each iteration on the first fold.</summary>
    public Action<int, double>? OnIteration { get; set; }

    /// <summary>The work that <see cref="Try"/> is likely to take.</summary>
    public double Cost(Ranks ranks) => folds.Sum(fold => Cost(fold.Problem, ranks));

    public static double Cost(Problem problem, Ranks ranks) =>
        Workload.Pass(problem.Coverage, new Layout(problem.Network.Shape, ranks))
        * (problem.Coverage.IsSampled ? SampledIterations(problem, ranks) : Iterations / 2);

    /// <summary>Fits a setting, from the fits of an earlier trial if there is one.</summary>
    public Trial Try(Setting setting, Trial? from)
    {
        var fits = new Parameters[folds.Count];
        float[] scores = new float[outcomes.Count];
        double[] work = new double[folds.Count];
        workers.For(folds.Count, (index, _) =>
        {
            var (problem, holdout) = folds[index];
            int before = problem.Passes;
            Parameters first = problem.Prepare(
                from?.Fits[index] ?? start(problem, setting.Ranks),
                setting,
                Restart.Revive
            );
            var stopping = new Stopping(
                problem.Coverage.IsSampled ? SampledIterations(problem, setting.Ranks) : Iterations,
                Tolerance,
                index == 0 ? OnIteration : null
            );
            fits[index] = problem.Solve(first, setting.Penalty, stopping).Parameters;
            work[index] = (problem.Passes - before + OverheadPasses) * Workload.Pass(problem.Coverage, first.Layout);
            holdout
                .Scores(fits[index], problem.Workers)
                .CopyTo(scores, folds.Take(index).Sum(fold => fold.Holdout.Cells.Length));
        });

        Spent += work.Sum();
        Family family = folds[0].Problem.Margins.Family;
        Calibration line = calibrates ? Platt.Fit(scores, outcomes, family) : Calibration.None;
        return new Trial(setting, fits, line, line.Loss(scores, outcomes, family));
    }

    private static int SampledIterations(Problem problem, Ranks ranks) =>
        Math.Max(15, Workload.SampledIterations(problem.Coverage, new Layout(problem.Network.Shape, ranks)) / 6);
}
