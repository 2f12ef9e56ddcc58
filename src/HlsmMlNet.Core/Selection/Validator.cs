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

    private readonly bool[] labels = [.. folds.SelectMany(fold => fold.Holdout.Labels)];
    private readonly float[] weights = [.. folds.SelectMany(fold => fold.Holdout.Weights)];

    /// <summary>The work so far, in the units of <see cref="Workload"/>.</summary>
    public double Spent { get; private set; }

    public int Passes => folds.Sum(fold => fold.Problem.Passes);

    public double TotalWeight => weights.Sum(weight => (double)weight);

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
        float[] scores = new float[labels.Length];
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
            Score(
                fits[index],
                holdout,
                scores.AsMemory(folds.Take(index).Sum(fold => fold.Holdout.Cells.Length)),
                problem.Workers
            );
        });

        Spent += work.Sum();
        LinkFunction link = folds[0].Problem.Margins.Link;
        Calibration line = calibrates ? Platt.Fit(scores, labels, weights, link) : Calibration.None;
        return new Trial(setting, fits, line, line.Loss(scores, labels, weights, link, new float[scores.Length]));
    }

    private static int SampledIterations(Problem problem, Ranks ranks) =>
        Math.Max(15, Workload.SampledIterations(problem.Coverage, new Layout(problem.Network.Shape, ranks)) / 6);

    private static void Score(Parameters fit, Holdout holdout, Memory<float> scores, Workers workers)
    {
        const int Run = 4096;
        var scorer = new Scorer(fit);
        workers.For((holdout.Cells.Length + Run - 1) / Run, (run, _) =>
        {
            Span<float> target = scores.Span;
            for (int at = run * Run; at < Math.Min(holdout.Cells.Length, (run + 1) * Run); at++)
                target[at] = scorer.Score(holdout.Cells[at]);
        });
    }
}
