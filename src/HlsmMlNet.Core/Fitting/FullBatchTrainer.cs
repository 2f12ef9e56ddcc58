using HlsmMlNet.FullBatch;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Neighborhood;
using HlsmMlNet.Selection;
using HlsmMlNet.Training;

namespace HlsmMlNet.Fitting;

/// <summary>Fits the likelihood of all cells, exact or with sampled non-edges, a whole pass at a time.</summary>
internal sealed class FullBatchTrainer(FitPlan plan, Problem problem) : ITrainer
{
    private const int DefaultIterations = 1000;

    private double? chosenBound;

    public Choice Select()
    {
        Setting first = plan.Space.First;
        Choice choice = plan.Search switch
        {
            Search.Bic => BicSearch.Run(problem, plan.Space, plan.Progress),
            Search.HeldOut => FullBatchSearch.Run(
                problem,
                plan.Space,
                FreshStart,
                plan.ScaledValidation,
                plan.Progress
            ),
            _ when plan.Earlier?.Setting == first => new Choice(first) { Calibration = plan.Earlier.Calibration },
            _ => new Choice(first),
        };
        OptionChecks.RequireOneBoundEach(plan.Projected, choice.Setting.Ranks, plan.Data.Vocabulary);
        return choice;
    }

    public Parameters Start(Choice choice)
    {
        Setting setting = choice.Setting;
        if (choice.Fit is { } chosen)
            return problem.Prepare(chosen, setting, Restart.RevivingNoise);
        Parameters start = plan.Earlier is { } earlier
            ? WarmStart.Carry(
                earlier.Parameters,
                earlier.Vocabulary,
                plan.Data.Vocabulary,
                problem.Marginals,
                problem.Random
            )
            : FreshStart(problem, setting.Ranks);

        // Components are at zero only if a penalty shrank them, or in a fresh full model. Those cases need noise to revive them.
        bool allAlive = setting.Penalty.IsZero && (setting.Ranks.Plain || plan.Earlier is not null);
        return problem.Prepare(start, setting, allAlive ? Restart.Jitter : Restart.RevivingNoise);
    }

    public Solution Train(Setting setting, Parameters start)
    {
        int iterations =
            plan.Iterations
            ?? (plan.Sampled ? Workload.SampledIterations(problem.Coverage, start.Layout) : DefaultIterations);
        if (plan.Projected is { } open && iterations > 0 && plan.Earlier is null)
        {
            (chosenBound, int? early) = IncoherenceSearch.Run(
                problem,
                start,
                open,
                plan.Iterations is null ? iterations : null,
                part => FreshStart(part, setting.Ranks)
            );
            iterations = early ?? iterations;
        }

        var progress = new ConvergenceProgress(plan.Progress, iterations, plan.Sampled ? null : plan.Tolerance);
        var stopping = new Stopping(iterations, plan.Tolerance, progress.Report);
        return plan.Projected is { } tuning
            ? ProjectedGradient.Minimize(
                problem,
                start,
                IncoherenceSearch.WithBound(tuning, start.Layout, chosenBound),
                stopping
            )
            : problem.Solve(start, setting.Penalty, stopping);
    }

    public Choice Calibrate(Choice choice, Parameters fit)
    {
        choice = choice with { Incoherence = chosenBound };
        if (plan.Neighborhood && choice.Folds.Count > 0)
            choice = choice with { Stack = StackOfFolds(choice) };
        return plan.Family.IsBinary() ? choice : WithSpread(choice, fit);
    }

    private Parameters FreshStart(Problem part, Ranks ranks) =>
        SpectralStart.Create(part, ranks, plan.Start, plan.GivenFactors);

    private Stack StackOfFolds(Choice choice)
    {
        StackingSetBuilder builder = plan.StackingSetBuilder();
        int nonEdges = StackingSet.NonEdges / choice.Folds.Count;
        bool nonEdgesAreGiven = plan.Validation?.NonEdges.Count > 0;
        StackingSet SetOf((Holdout Holdout, Parameters Fit) fold) =>
            problem.Coverage.IsSampled && !nonEdgesAreGiven
                ? builder.OfSparse(fold.Holdout.Training, fold.Holdout.Edges, fold.Fit, choice.Calibration, nonEdges)
                : builder.OfHidden(fold.Holdout, fold.Fit, choice.Calibration, nonEdges);

        StackingSet all = StackingSet.Joined([.. choice.Folds.Select(SetOf)]);
        return plan.StackFitter().Fit(nonEdgesAreGiven ? builder.AtOwnRate(all) : all) with
        {
            Damping = builder.Damping,
        };
    }

    /// <summary>Errors on fitted cells are too small, so those stand in only where none could be held out.</summary>
    private Choice WithSpread(Choice choice, Parameters last)
    {
        if (plan.Earlier is { } earlier)
            return choice with { Spread = earlier.Spread };

        // Given settings are fitted as they are, as for edges.
        choice = plan.Space.IsClosed ? choice with { Calibration = Calibration.None } : choice;
        IReadOnlyList<(Holdout Holdout, Parameters Fit)> folds =
            choice.Folds.Count > 0 ? choice.Folds : [(Holdouts.OfFitted(problem.Network, plan.Seed), last)];
        float[] scores =
        [
            .. folds.SelectMany(fold => choice.Calibration.Apply(fold.Holdout.Scores(fold.Fit, plan.Workers))),
        ];
        Outcomes outcomes = Outcomes.Joined([.. folds.Select(fold => fold.Holdout.Outcomes)]);
        return choice with { Spread = Spread.Of(scores, outcomes, plan.Family) };
    }
}
