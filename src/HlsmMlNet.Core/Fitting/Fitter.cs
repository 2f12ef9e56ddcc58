using System.Numerics.Tensors;
using HlsmMlNet.FullBatch;
using HlsmMlNet.Model;
using HlsmMlNet.Neighborhood;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Selection;
using HlsmMlNet.Training;

namespace HlsmMlNet.Fitting;

/// <summary>Takes a plan through the stages of a fit.</summary>
internal static class Fitter
{
    private static string TooFewForStack =>
        $"{Option.Neighborhood} has too few edges or non-edges to learn its weights from, so the score goes without its terms.";

    /// <summary>The fit and, if it is three-way, the problem that it solved, for analyses that need the cells.</summary>
    public static (Fitted Fit, Problem? Problem) Run(FitPlan plan)
    {
        plan.Progress?.Report(new FitProgress("Starting", 0, double.NaN, 0));
        plan = CovariatePlanning.Estimated(plan);
        Problem? problem = plan.Data.Lists is null ? Pose(plan) : null;
        ITrainer trainer = TrainerFor(plan, problem);
        Choice choice = trainer.Select();
        Solution solution = trainer.Train(choice.Setting, trainer.Start(choice));
        if (!double.IsFinite(solution.Trace[^1]) || !TensorPrimitives.IsFiniteAll<float>(solution.Parameters.Values))
            throw Diverged();
        choice = trainer.Calibrate(choice, solution.Parameters);
        return (SumUp(plan, problem, choice, solution), problem);
    }

    /// <summary>Only the first stage: the setting that a fit would have.</summary>
    public static Choice Select(FitPlan plan) =>
        plan.Search == Search.None
            ? new(plan.Space.First)
            : TrainerFor(plan, plan.Data.Lists is null ? Pose(plan) : null).Select();

    public static ArithmeticException Diverged() =>
        new("The fit diverged. Use a smaller step size, a lower rank or a penalty.");

    private static ITrainer TrainerFor(FitPlan plan, Problem? problem)
    {
        if (problem is null)
            return plan.Method == Method.Alternating
                ? new AlternatingTrainer(plan)
                : new MinibatchTrainer(plan, new EdgeListTask(plan));
        if (plan.Method is Method.Exact or Method.Sampled)
            return new FullBatchTrainer(plan, problem);
        var task = new ThreeWayTask(plan, problem);
        if (plan.Method == Method.LeastSquares)
            return new LeastSquaresTrainer(plan, problem.Network, task);
        return plan.TriesLeastSquares
            ? new BetterTrainer(new(plan, problem.Network, task), new(plan, task))
            : new MinibatchTrainer(plan, task);
    }

    public static Problem Pose(FitPlan plan)
    {
        Network network = CovariatePlanning.WithFixedScores(plan.Scale.Apply(plan.Data.Network), plan);
        MemoryEstimate.Require(network, plan.Space.First.Ranks, plan.Method);
        Matrix?[] points =
        [
            .. Enumerable.Range(0, 3).Select(mode => plan.AttributeFeatures[network.Shape.IdMode(mode)]?.Points),
        ];
        return new Problem(network, plan.Family, plan.Workers, plan.Seed, plan.Sampled, points)
        {
            TargetSlice =
                plan.TargetRelation is { } relation && plan.Data.Vocabulary.Find(2, relation) is >= 0 and int slice
                    ? slice
                    : null,
        };
    }

    public static Fitted SumUp(FitPlan plan, Problem? problem, Choice choice, Solution solution)
    {
        var (ranks, penalty) = choice.Setting;
        Stacks? stacks = choice.Stack is { } stack ? new(stack, null) : plan.Earlier?.Stacks;
        bool hasTerms = stacks is not null || choice.EdgeListTerms?.Weights is not null;
        double mean = problem?.Marginals.Mean ?? (plan.Data.Summary.Edges / plan.Data.Summary.ObservedCells);
        var summary = new FitSummary
        {
            Network = plan.Data.Summary,
            Rank = TuckerRank.Of(ranks),
            PairwiseRank = ranks.Pairwise,
            SharedPositions = ranks.SharedPositions,
            PairedCore = ranks.PairedCore,
            Penalty = penalty.ThreeWay,
            PairwisePenalty = penalty.Pairwise,
            Smoothness = penalty.Smoothness,
            Path = [.. choice.Path.Select(PathStep.Of)],
            Solver =
                choice.IsLeastSquares ? Solver.LeastSquares
                : plan.Projected is null ? Solver.Lbfgs
                : Solver.ProjectedGradient,
            SampledNonEdges = plan.Sampled && !choice.IsLeastSquares,
            Contests = plan.Method == Method.Minibatch && !choice.IsLeastSquares,
            HeldOutMrr = choice.HeldOutMrr,
            Incoherence = choice.Incoherence,
            Objectives = solution.Trace,
            Passes = choice.Passes + (problem?.Passes ?? 0),
            StopReason = solution.Reason,
            Warnings =
            [
                .. plan.Data.Warnings,
                .. choice.Warnings,
                .. plan.Neighborhood && !hasTerms ? [TooFewForStack] : Array.Empty<string>(),
            ],
            AttributeStrength = penalty.Attributes,
            Neighborhood = hasTerms,
            Dispersion = choice.Spread?.Dispersion(mean, plan.Scale.Unit),
            Outliers = plan.Data.Outliers?.Count,
            Seed = plan.Seed,
        };
        return new(
            plan.Data.Vocabulary,
            solution.Parameters,
            plan.Link,
            plan.LinkScale,
            choice.Calibration,
            [],
            summary
        )
        {
            Stacks = stacks,
            Threads = plan.Workers.Count,
            EdgeListTerms = choice.EdgeListTerms,
            Exposures = problem is null ? null : Exposures.Of(problem.Network),
            Scale = plan.Scale,
            Spread = choice.Spread,
            Covariates = plan.Covariates,
            AttributeFeatures = plan.AttributeFeatures,
        };
    }
}
