using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Objectives;
using HlsmMlNet.Solvers;

namespace HlsmMlNet.Selection;

/// <summary>
/// Chooses the ranks and penalties that were not given. It walks one of them at a time while the validation loss
/// falls, and starts each fit from the best so far.
/// </summary>
internal sealed class PathSearch
{
    // The work of a search, in the units of Workload, unless that is too little for a handful of trials.
    private const double Budget = 2.2e10;
    private const int FewestTrials = 6;

    // Folds are added, if they are cheap, until this many edges are held out.
    private const int WantedEdges = 10_000,
        TrialsPerFold = 20;

    // A larger rank, or a smaller penalty, must earn its keep by this share of the loss.
    private const double RankMargin = 5e-4,
        PenaltyMargin = 2e-4;

    private readonly SearchSpace space;
    private readonly Problem whole;
    private readonly Validator validator;
    private readonly double budget;
    private readonly List<Attempt> path = [];
    private readonly HashSet<Setting> tried = [];
    private Trial best;

    private PathSearch(Problem whole, Validator validator, SearchSpace space, IProgress<FitProgress>? progress)
    {
        (this.whole, this.validator, this.space) = (whole, validator, space);

        // With two ids there is one term, and so half as much to choose.
        double usual = whole.Network.Shape.IsMatrix ? Budget / 2 : Budget;
        budget = Math.Max(usual, FewestTrials * validator.Cost(space.First.Ranks));
        validator.OnIteration = (iteration, value) =>
            progress?.Report(
                new FitProgress("Choosing ranks and penalties", iteration, value, Math.Min(validator.Spent / budget, 1))
            );
        best = Try(space.First, null);
    }

    /// <summary>Searches on the <paramref name="validation"/> cells, or else on folds of the network's own.</summary>
    public static Choice Run(
        Problem whole,
        SearchSpace space,
        Func<Problem, Ranks, Parameters> start,
        Fold? validation,
        IProgress<FitProgress>? progress
    )
    {
        space = space with { First = space.First with { Ranks = FirstRanks(whole, space) } };
        Footprint.Require(whole.Network, space.First.Ranks, whole.Method);
        Holdout[] holdouts = Holdouts(whole, space, validation);

        // The user's own non-edges come at a rate that we do not know, so they cannot calibrate.
        var validator = new Validator(
            [.. holdouts.Select(holdout => (whole.Part(holdout.Training, holdouts.Length), holdout))],
            start,
            whole.Workers,
            calibrates: !(validation?.NonEdges.Count > 0)
        );
        return new PathSearch(whole, validator, space, progress).Run();
    }

    /// <summary>
    /// Where a search for ranks starts. They are doubled if it can afford that, since the penalty undoes too much rank and
    /// nothing undoes too little. Positions start shared if that is open, since only that way round is a warm start.
    /// </summary>
    private static Ranks FirstRanks(Problem whole, SearchSpace space)
    {
        Ranks ranks = space.First.Ranks;
        if (!space.RankIsOpen || space.IsUnpenalised)
            return ranks;

        int doubled = 2 * space.SizeOf(ranks);
        Ranks generous = space.RanksOf(doubled, doubled).Within(whole.Network.Shape);
        return (TrialsPerFold * Validator.Cost(whole, generous) <= Budget ? generous : ranks) with
        {
            SharedPositions = ranks.SharedPositions || space.SharingIsOpen,
        };
    }

    /// <summary>The user's cells, or our folds: one, or an even number so that they share out among threads.</summary>
    private static Holdout[] Holdouts(Problem whole, SearchSpace space, Fold? validation)
    {
        (Network network, bool sampled) = (whole.Network, whole.Coverage.IsSampled);
        if (validation is not null)
            return [Holdout.Given(network, validation.Edges, validation.NonEdges, sampled, whole.Seed)];

        double wantedPairs = Math.Ceiling((double)WantedEdges * Holdout.MostFolds / network.Edges.Count / 2);
        double affordablePairs = Math.Floor(Budget / TrialsPerFold / Validator.Cost(whole, space.First.Ranks) / 2);
        int folds = (int)Math.Clamp(2 * Math.Min(wantedPairs, affordablePairs), 1, Holdout.MostFolds);
        return [.. Enumerable.Range(0, folds).Select(fold => Holdout.Draw(network, sampled, fold, whole.Seed))];
    }

    private Choice Run()
    {
        foreach (double ratio in (double[])[2, 2, Math.Sqrt(2)])
        {
            if (space.PenaltyIsOpen)
                WalkPenalties(ratio);
            if (space.SharingIsOpen)
                Walk(setting => setting with { Ranks = setting.Ranks with { SharedPositions = false } }, 0);
            if (space.RankIsOpen)
                WalkRanks();
        }

        return new Choice(best.Setting)
        {
            Fit = best.Fits[0],
            Folds = [.. validator.Holdouts.Zip(best.Fits)],
            Calibration = best.Calibration,
            Path = space.IsClosed ? [] : path,
            Passes = validator.Passes,
        };
    }

    private void WalkPenalties(double ratio)
    {
        WalkPenalty(ratio, (penalty, factor) =>
            Penalty.Scaled(penalty.ThreeWay, factor) is { } value ? space.WithStrength(penalty, value) : null
        );
        if (space.AttributesAreOpen)
        {
            Walk(setting => setting with { Penalty = setting.Penalty with { Attributes = 0 } }, -PenaltyMargin);
            WalkPenalty(ratio * ratio, (penalty, factor) =>
                penalty.Attributes > 0
                && Penalty.OnGrid(penalty.Attributes, factor) is > 0.01 and < 100 and double value
                    ? penalty with
                    {
                        Attributes = value,
                    }
                    : null
            );
        }

        if (space.SmoothnessIsOpen)
        {
            WalkPenalty(ratio * ratio, (penalty, factor) =>
                (penalty.Smoothness == 0 && factor > 1 ? 0.5 : Penalty.OnGrid(penalty.Smoothness, factor)) switch
                {
                    > Penalty.MostSmoothness => null,
                    < 0.2 => penalty with { Smoothness = 0 },
                    double value => penalty with { Smoothness = value },
                }
            );
        }

        if (space.PairwisePenaltyIsOpen)
            WalkPenalty(ratio, (penalty, factor) =>
                Penalty.Scaled(penalty.Pairwise, factor) is { } value ? penalty with { Pairwise = value } : null
            );
    }

    private void WalkPenalty(double ratio, Func<Penalty, double, Penalty?> scale)
    {
        bool Along(double factor) =>
            Walk(
                setting => scale(setting.Penalty, factor) is { } penalty ? setting with { Penalty = penalty } : null,
                factor > 1 ? 0 : PenaltyMargin
            );
        _ = Along(ratio) || Along(1 / ratio);
    }

    private void WalkRanks()
    {
        // Without a penalty the rank is all that holds the fit back, so it moves in finer steps.
        bool fine = space.IsUnpenalised;
        Setting? Resized(Setting setting, bool up)
        {
            int rank = space.SizeOf(setting.Ranks),
                step = fine ? Math.Max(1, rank / 3)
                : up ? rank
                : rank / 2;
            int next = Math.Clamp(up ? rank + step : rank - step, 1, 128);
            Ranks ranks = space.RanksOf(next, next).Within(whole.Network.Shape) with
            {
                SharedPositions = setting.Ranks.SharedPositions,
            };
            return space.SizeOf(ranks) != rank && Footprint.Fits(whole.Network, ranks, whole.Method)
                ? setting with
                {
                    Ranks = ranks,
                }
                : null;
        }

        // More rank may only pay with more penalty.
        Setting? Firmer(Setting? setting) =>
            space.PenaltyIsOpen && setting is not null && Penalty.Scaled(setting.Penalty.ThreeWay, 2) is { } value
                ? setting with
                {
                    Penalty = space.WithStrength(setting.Penalty, value),
                }
                : null;
        _ =
            Walk(setting => Resized(setting, up: true), RankMargin)
            || Walk(setting => Firmer(Resized(setting, up: true)), RankMargin)
            || Walk(setting => Resized(setting, up: false), -RankMargin);
    }

    /// <summary>Takes steps while each lowers the loss by <paramref name="margin"/> of it, and says whether it took any.</summary>
    private bool Walk(Func<Setting, Setting?> step, double margin)
    {
        bool moved = false;
        while (
            step(best.Setting) is { } next
            && !tried.Contains(next)
            && validator.Spent + validator.Cost(next.Ranks) <= budget
        )
        {
            Trial trial = Try(next, best);
            if (!(trial.Loss < best.Loss * (1 - margin)))
                break;
            (best, moved) = (trial, true);
        }

        return moved;
    }

    private Trial Try(Setting setting, Trial? from)
    {
        tried.Add(setting);
        Trial trial = validator.Try(setting, from);
        path.Add(new Attempt(setting, trial.Loss / validator.TotalWeight));
        return trial;
    }
}
