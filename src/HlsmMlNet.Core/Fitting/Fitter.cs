using System.Diagnostics;
using HlsmMlNet.Fitting.Regimes;
using HlsmMlNet.Fitting.Selection;
using HlsmMlNet.Fitting.Solvers;
using HlsmMlNet.Fitting.Starts;
using HlsmMlNet.Likelihood;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Fitting;

internal sealed record Fitted(
    Vocabulary Vocabulary,
    Parameters Parameters,
    LinkFunction Link,
    double LinkScale,
    Calibration Calibration,
    IReadOnlyList<ChangePoint> ChangePoints,
    FitSummary Summary
);

/// <summary>A whole fit: settle the ranks and the penalty, start, solve and sum up.</summary>
internal sealed class Fitter
{
    // With fewer edges or non-edges than this there is nothing to validate on, and the first setting stands.
    private const int FewestToValidate = 30;
    private const int FirstRank = 16,
        DefaultIterations = 1000;
    private const double FirstPenalty = 2;

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly NamedNetwork data;
    private readonly LatentSpaceOptions options;
    private readonly int seed;
    private readonly Workers workers;
    private readonly bool sampled;
    private IReadOnlyList<PathStep> path = [];
    private Calibration calibration = Calibration.None;
    private int selectionPasses;

    private Fitter(NamedNetwork data, LatentSpaceOptions options, int seed)
    {
        (this.data, this.options, this.seed) = (data, options, seed);
        workers = new Workers(options.Threads ?? Environment.ProcessorCount, options.CancellationToken);
        sampled = data.Network.NonEdges is null && (options.SampleNonEdges ?? Coverage.ShouldSample(data.Network));
    }

    /// <summary>Fits a network. The cells of <paramref name="validation"/>, if any, choose the settings and are not fitted.</summary>
    public static Fitted Fit(
        NamedNetwork data,
        LatentSpaceOptions options,
        int seed,
        (CellSet Edges, CellSet NonEdges)? validation = null
    )
    {
        if (validation is var (edges, nonEdges))
        {
            Network rest = data.Network.Hide(edges.Union(nonEdges));
            if (edges.Count == 0 || rest.Edges.Count == 0)
                throw new InvalidDataException(
                    edges.Count == 0
                        ? "The validation rows have no edge among the ids of the training rows."
                        : "Every training edge is also a validation row."
                );
            data = data with
            {
                Network = rest,
                Summary = data.Summary with { Edges = rest.Edges.Count, ObservedCells = rest.ObservedCells },
            };
        }

        return new Fitter(data, options, seed).FitAfresh(validation);
    }

    /// <summary>Fits a network from an earlier fit's parameters, and with its settings where the options give none.</summary>
    public static Fitted Continue(NamedNetwork data, LatentSpaceOptions options, int seed, Fitted earlier) =>
        new Fitter(data, options with { Link = earlier.Link, LinkScale = earlier.LinkScale }, seed).FitFrom(earlier);

    private Fitted FitAfresh((CellSet Edges, CellSet NonEdges)? validation)
    {
        Network network = data.Network;
        Matrix?[]? given = GivenFactors.Read(options, data.Vocabulary);
        TuckerRank? rank = GivenFactors.Rank(given, options, network.Shape);
        bool projected = options.Solver == Solver.ProjectedGradient,
            byBic = rank is null && (projected || options.RankGoal == RankGoal.Interpretation);
        bool validates = Math.Min(network.Edges.Count, network.ObservedCells - network.Edges.Count) >= FewestToValidate;
        int firstRank = options.Penalty == 0 || !validates ? 2 : FirstRank;
        double strength = options.Penalty ?? (projected || byBic ? 0 : FirstPenalty);
        var setting = new Setting(
            rank is { } asked
                ? OptionChecks.Resolve(asked, options, data.Vocabulary)
                : options.RanksOf(firstRank, firstRank, firstRank).Within(network.Shape),
            new Penalty(strength, options.IsPlain ? 0 : options.PairwisePenalty ?? strength, options.Smoothness ?? 0)
        );

        Problem problem = Pose(network, setting.Ranks);
        Parameters Start(Problem part, Ranks ranks) => part.Start(ranks, options.Start, given);
        if (byBic)
        {
            (Ranks ranks, path) = BicSearch.Run(problem, options, setting.Penalty);
            setting = setting with { Ranks = ranks };
        }
        else if (validates && !projected && (rank is null || options.Penalty is null))
        {
            Trial best = Choose(problem, setting, Start, rank is null, validation);
            calibration = best.Calibration;
            return Solve(
                problem,
                problem.Prepare(best.Fits[0], best.Setting.Ranks, best.Setting.Penalty, Problem.Revive),
                best.Setting
            );
        }

        double noise = setting.Ranks.Plain && setting.Penalty.IsZero ? Problem.Whisper : Problem.Revive;
        return Solve(
            problem,
            problem.Prepare(Start(problem, setting.Ranks), setting.Ranks, setting.Penalty, noise),
            setting
        );
    }

    private Fitted FitFrom(Fitted earlier)
    {
        FitSummary before = earlier.Summary;
        Ranks old = earlier.Parameters.Layout.Ranks;
        OptionChecks.Require(
            old.Plain || !options.IsPlain,
            $"The earlier model is a full one, so the fit that continues it cannot be plain."
        );
        LatentSpaceOptions sizes = options with { Plain = old.Plain, SharedPositions = old.SharedPositions };
        Ranks ranks = options.Rank is { } asked
            ? OptionChecks.Resolve(asked, sizes, data.Vocabulary)
            : old.Within(data.Network.Shape);
        var setting = new Setting(
            ranks with
            {
                Pairwise = old.Plain
                    ? null
                    : options.PairwiseRank
                        ?? (ranks.ToArray().SequenceEqual(old.ToArray()) ? old.Pairwise : ranks.Pairwise),
            },
            new Penalty(
                options.Penalty ?? before.Penalty,
                old.Plain ? 0 : options.PairwisePenalty ?? options.Penalty ?? before.PairwisePenalty,
                options.Smoothness ?? before.Smoothness
            )
        );

        Problem problem = Pose(data.Network, setting.Ranks);
        Parameters start = WarmStart.Carry(
            earlier.Parameters,
            earlier.Vocabulary,
            data.Vocabulary,
            problem.Margins,
            problem.Random
        );
        if (setting == new Setting(old, new Penalty(before.Penalty, before.PairwisePenalty, before.Smoothness)))
            calibration = earlier.Calibration;
        return Solve(
            problem,
            problem.Prepare(
                start,
                setting.Ranks,
                setting.Penalty,
                setting.Penalty.IsZero ? Problem.Whisper : Problem.Revive
            ),
            setting
        );
    }

    private Problem Pose(Network network, Ranks ranks, int rivals = 1)
    {
        Workload.RequireMemory(network, new Layout(network.Shape, ranks), sampled);
        options.Progress?.Report(new FitProgress("Starting", 0, double.NaN, 0));
        return new Problem(network, options.Link, workers.SharedAmong(rivals), seed, sampled);
    }

    private Trial Choose(
        Problem whole,
        Setting first,
        Func<Problem, Ranks, Parameters> start,
        bool chooseRank,
        (CellSet Edges, CellSet NonEdges)? validation
    )
    {
        if (chooseRank && options.Penalty != 0)
            first = first with { Ranks = PathSearch.FirstRanks(whole, first.Ranks, options) };
        Holdout[] holdouts = validation is var (edges, nonEdges)
            ? [Holdout.Given(whole.Network, edges, nonEdges, sampled, seed)]
            :
            [
                .. Enumerable
                    .Range(0, PathSearch.Folds(whole, first.Ranks))
                    .Select(fold => Holdout.Draw(whole.Network, sampled, fold, seed)),
            ];

        // The user's own non-edges come at a rate that we do not know, so they cannot calibrate.
        var validator = new Validator(
            [.. holdouts.Select(holdout => (Pose(holdout.Training, first.Ranks, holdouts.Length), holdout))],
            start,
            workers,
            calibrates: !(validation?.NonEdges.Count > 0)
        );
        (Trial best, path) = PathSearch.Run(
            whole,
            validator,
            first,
            options,
            chooseRank,
            data.Vocabulary.Kind == NetworkKind.Dynamic
        );
        selectionPasses = validator.Passes;
        return best;
    }

    private Fitted Solve(Problem problem, Parameters start, Setting setting)
    {
        bool projected = options.Solver == Solver.ProjectedGradient;
        int iterations = options.MaximumIterations
            ?? (sampled ? Workload.SampledIterations(problem.Coverage, start.Layout) : DefaultIterations);
        double tolerance = options.Tolerance ?? (selectionPasses > 0 ? 1e-5 : 1e-6);
        var stopping = new Stopping(iterations, tolerance, Reporter(iterations, tolerance));
        ProjectedGradientOptions tuning = options.ProjectedGradient with
        {
            CoreNorm = options.ProjectedGradient.CoreNorm / options.LinkScale,
        };
        Descent descent = projected
            ? ProjectedGradient.Minimize(problem, start, tuning, stopping)
            : problem.Solve(start, setting.Penalty, stopping);
        if (
            !double.IsFinite(descent.Trace[^1])
            || !System.Numerics.Tensors.TensorPrimitives.IsFiniteAll<float>(descent.Parameters.Values)
        )
            throw new ArithmeticException("The fit diverged. Use a smaller step size, a lower rank or a penalty.");

        // Change points are found now, while the cells are at hand.
        ChangePoint[] changes =
            data.Vocabulary.Kind != NetworkKind.Dynamic
                ? []
                :
                [
                    .. ChangeDetector
                        .Detect(problem, descent.Parameters, setting.Penalty)
                        .Select(change => new ChangePoint(data.Vocabulary[2][change.Time], change.Strength)),
                ];
        return new Fitted(
            data.Vocabulary,
            descent.Parameters,
            options.Link,
            options.LinkScale,
            calibration,
            changes,
            new FitSummary
            {
                Network = data.Summary,
                Rank = (setting.Ranks.First, setting.Ranks.Second, setting.Ranks.Third),
                PairwiseRank = setting.Ranks.Pairwise,
                SharedPositions = setting.Ranks.SharedPositions,
                Penalty = setting.Penalty.ThreeWay,
                PairwisePenalty = setting.Penalty.Pairwise,
                Smoothness = setting.Penalty.Smoothness,
                Path = path,
                Solver = options.Solver,
                SampledNonEdges = sampled,
                Objectives = descent.Trace,
                Passes = selectionPasses + problem.Passes,
                StopReason = descent.Reason,
                Seed = seed,
                Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds,
            }
        );
    }

    /// <summary>Convergence is about linear, so the digits of the last gain tell how far the tolerance still is.</summary>
    private Action<int, double> Reporter(int iterations, double tolerance)
    {
        double last = double.NaN,
            fraction = 0;
        return (iteration, value) =>
        {
            double digits =
                sampled || !(last > value)
                    ? 0
                    : Math.Log((last - value) / last) / Math.Log(Math.Max(tolerance, 1e-9) / 2);
            (last, fraction) = (
                value,
                Math.Min(1, Math.Max(fraction, Math.Max(digits * digits, (double)iteration / Math.Max(iterations, 1))))
            );
            options.Progress?.Report(new FitProgress("Fitting", iteration, value, fraction));
        };
    }
}
