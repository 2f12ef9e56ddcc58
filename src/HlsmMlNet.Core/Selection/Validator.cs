using HlsmMlNet.FullBatch;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Selection;

/// <summary>Fits settings to the folds and evaluates them, keeping count of the work.</summary>
internal sealed class Validator(
    IReadOnlyList<(Problem Problem, Holdout Holdout)> folds,
    Func<Problem, Ranks, Parameters> start,
    Workers workers,
    bool calibrates
)
{
    // Telling settings apart takes less precision than the last fit.
    private const int Iterations = 60,
        FirstLook = 10;
    private const double Tolerance = 2e-4;

    // A warm-started trial whose loss is behind the leader's by this share at the first check is pruned.
    private const double PruningGap = 0.01;

    // What a trial is likely to take, and how much of that is restarting and scoring.
    private const int UsualPasses = 35,
        OverheadPasses = 4;

    private readonly Outcomes outcomes = Outcomes.Joined([.. folds.Select(fold => fold.Holdout.Outcomes)]);
    private readonly Family family = folds[0].Problem.Marginals.Family;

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
        PassCost(problem, ranks) * (problem.Coverage.IsSampled ? SampledIterations(problem, ranks) : UsualPasses);

    /// <summary>Fits a setting, from the fits of the leading trial if there is one.</summary>
    public Trial Try(Setting setting, Trial? leader)
    {
        Parameters Start(Problem problem, int fold) =>
            problem.Prepare(leader?.Fits[fold] ?? start(problem, setting.Ranks), setting, Restart.RevivingNoise);

        // A fit that has lost components starts behind, and a sampled one has a schedule to complete.
        if (leader is null || setting.Ranks.First < leader.Setting.Ranks.First || folds[0].Problem.Coverage.IsSampled)
            return Fit(setting, Start, Iterations);
        Trial early = Fit(setting, Start, FirstLook);
        return early.Loss > (1 + PruningGap) * leader.Loss
            ? early
            : Fit(setting, (_, fold) => early.Fits[fold], Iterations - FirstLook);
    }

    private static double PassCost(Problem problem, Ranks ranks) =>
        Workload.Pass(problem.Coverage, new Layout(problem.Network.Shape, ranks));

    private static int SampledIterations(Problem problem, Ranks ranks) =>
        Math.Max(15, Workload.SampledIterations(problem.Coverage, new Layout(problem.Network.Shape, ranks)) / 6);

    private Trial Fit(Setting setting, Func<Problem, int, Parameters> first, int iterations)
    {
        var fits = new Parameters[folds.Count];
        float[][] scores = new float[folds.Count][];
        int before = Passes;
        workers.For(
            folds.Count,
            (fold, _) =>
            {
                var (problem, holdout) = folds[fold];
                int most = problem.Coverage.IsSampled ? SampledIterations(problem, setting.Ranks) : iterations;
                var stopping = new Stopping(most, Tolerance, fold == 0 ? OnIteration : null);
                fits[fold] = problem.Solve(first(problem, fold), setting.Penalty, stopping).Parameters;
                scores[fold] = holdout.Scores(fits[fold], problem.Workers);
            }
        );
        Spent += (Passes - before + (OverheadPasses * folds.Count)) * PassCost(folds[0].Problem, setting.Ranks);

        float[] all = [.. scores.SelectMany(fold => fold)];
        Calibration line = calibrates ? PlattScaling.Fit(all, outcomes, family) : Calibration.None;
        float[] slopes = line.Apply(all);
        double loss = outcomes.ToSlopes(family, slopes);
        return new Trial(setting, fits, line, loss, line.Apply(all), slopes);
    }
}
