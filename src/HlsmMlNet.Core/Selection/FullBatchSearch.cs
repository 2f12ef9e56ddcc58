using HlsmMlNet.FullBatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Training;

namespace HlsmMlNet.Selection;

/// <summary>
/// The hyperparameter search of a full-batch fit: a coordinate search over the ranks and penalties that were not
/// given. Each trial is warm-started from the best so far. The search continues in a direction, or with another
/// round, only while the gains exceed their standard error.
/// </summary>
internal sealed class FullBatchSearch
{
    // The most work of a search, in the units of Workload, unless that is too little for a handful of trials.
    private const double Budget = 5e9;
    private const int FewestTrials = 8;

    // Folds are added, if they are cheap, until this many edges are held out.
    private const int WantedEdges = 5000,
        TrialsPerFold = 28;

    // A gain below this share of the loss is not worth another trial, even if it is statistically significant.
    private const double Negligible = 1e-3;

    // A short fit favours a weaker penalty, so that must lower the loss by the share Margin. A larger rank must lower it by GrowthMargin.
    private const double Margin = 5e-4,
        GrowthMargin = 1.5e-3;

    // Where the search for smoothness starts: most networks change slowly.
    private const double FirstSmoothness = 8;

    private readonly SearchSpace space;
    private readonly Problem whole;
    private readonly Validator validator;
    private readonly FullBatchMoves moves;
    private readonly double budget;
    private readonly List<Attempt> path = [];
    private Trial best;

    private FullBatchSearch(Problem whole, Validator validator, SearchSpace space, IProgress<FitProgress>? progress)
    {
        (this.whole, this.validator, this.space, moves) = (whole, validator, space, new(space, whole.Network.Shape));
        budget = Math.Max(Budget, FewestTrials * validator.Cost(space.First.Ranks));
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
        space = space with { First = StartingSetting(space, whole.Network.Shape) };
        MemoryEstimate.Require(whole.Network, space.First.Ranks, whole.Method);
        Holdout[] holdouts =
        [
            .. DrawHoldouts(whole, space, validation).Select(holdout => holdout.In(whole.TargetSlice)),
        ];

        // The user's own non-edges were sampled at an unknown rate, so they cannot be used for calibration. A
        // calibration would also rescale fixed scores.
        var validator = new Validator(
            [.. holdouts.Select(holdout => (whole.Part(holdout.Training, holdouts.Length), holdout))],
            start,
            whole.Workers,
            calibrates: !(validation?.NonEdges.Count > 0) && whole.Network.FixedScores is null
        );
        return new FullBatchSearch(whole, validator, space, progress).Run();
    }

    /// <summary>Positions start shared if that is open, since only that way round is a warm start.</summary>
    private static Setting StartingSetting(SearchSpace space, Shape shape)
    {
        var (ranks, penalty) = space.First;
        if (space is { PenaltyIsOpen: true, SmoothnessIsOpen: true })
            penalty = penalty with { Smoothness = FirstSmoothness };
        if (!space.RankIsOpen || space.IsUnpenalised)
            return new(ranks, penalty);
        if (space.PairwiseRankIsOpen || space.LeadsWithPairs)
            ranks = ranks with { Pairwise = 2 * ranks.Pairwise };
        return new(
            ranks.Within(shape) with
            {
                SharedPositions = ranks.SharedPositions || space.SharingIsOpen,
            },
            penalty
        );
    }

    /// <summary>The user's cells, or our folds: one, or an even number so that they share out among threads.</summary>
    private static Holdout[] DrawHoldouts(Problem whole, SearchSpace space, Fold? validation)
    {
        (Network network, bool sampled) = (whole.Network, whole.Coverage.IsSampled);
        if (validation is not null)
            return [Holdouts.Given(network, validation.Edges, validation.NonEdges, sampled, whole.Seed)];
        double wantedPairs = Math.Round((double)WantedEdges * Holdouts.MostFolds / network.Edges.Count / 2);
        double affordablePairs = Math.Floor(Budget / TrialsPerFold / Validator.Cost(whole, space.First.Ranks) / 2);
        var holdouts = new Holdout[(int)Math.Clamp(2 * Math.Min(wantedPairs, affordablePairs), 1, Holdouts.MostFolds)];
        whole.Workers.For(
            holdouts.Length,
            (fold, _) => holdouts[fold] = Holdouts.Draw(network, sampled, fold, whole.Seed)
        );
        return holdouts;
    }

    private Choice Run()
    {
        foreach (double ratio in (double[])[2, 2, Math.Sqrt(2)])
        {
            Trial before = best;
            Round(ratio);
            if (!IsSureGain(before, best))
                break;
        }

        Refine(moves.ScalePenalty);
        Refine(moves.ScalePairwisePenalty);
        return new Choice(best.Setting)
        {
            Fit = best.Fits[0],
            Folds = [.. validator.Holdouts.Zip(best.Fits)],
            Calibration = best.Calibration,
            Path = space.IsClosed ? [] : path,
            Passes = validator.Passes,
        };
    }

    /// <summary>The moves, by how much they tend to matter.</summary>
    private void Round(double ratio)
    {
        Walk(space.IgnoreAttributes, -Margin);
        WalkEitherWay(moves.ScalePenalty, ratio);
        Step(moves.Prune(best.Setting, best.Fits[0]), -Margin);
        WalkEitherWay(moves.ScaleSmoothness, ratio);
        WalkEitherWay(moves.ScalePairwisePenalty, ratio);
        WalkEitherWay(moves.ScaleAttributes, ratio);
        WalkRanks();
        Walk(space.Separate, Margin);
    }

    /// <summary>
    /// Searches a penalty's strength upwards, or else downwards. If the penalty has shrunk every component to zero,
    /// raising it changes the loss only by noise. So after a slight gain, try lowering it too.
    /// </summary>
    private void WalkEitherWay(Func<Setting, double, Setting?> scale, double ratio)
    {
        Trial first = best;
        Walk(setting => scale(setting, ratio), 0);
        Trial above = best;
        bool isFlat = first.Loss - above.Loss < Negligible * Math.Abs(first.Loss);
        if (isFlat && Step(scale(first.Setting, 1 / ratio), Margin) && IsSureGain(above, best))
            Walk(setting => scale(setting, 1 / ratio), Margin);
    }

    /// <summary>Where a parabola through the best value and its two neighbours promises a gain, tries half a step towards its bottom.</summary>
    private void Refine(Func<Setting, double, Setting?> scale)
    {
        double? LossAt(double factor) =>
            path.Find(attempt => attempt.Setting == scale(best.Setting, factor))?.Criterion;
        if ((LossAt(0.5), LossAt(2)) is not ({ } below, { } above))
            return;
        double here = best.Loss / validator.TotalWeight,
            promised = Math.Pow(below - above, 2) / (8 * (below + above - (2 * here)));
        if (promised > Negligible * Math.Abs(here))
            Step(scale(best.Setting, Math.Sqrt(below < above ? 0.5 : 2)), 0, isLast: true);
    }

    /// <summary>More rank may only pay with more penalty, and less with less.</summary>
    private void WalkRanks()
    {
        Setting? Resized(Setting setting, double penaltyFactor) =>
            moves.Resize(setting, up: penaltyFactor > 1) is { } resized
                ? moves.ScalePenalty(resized, penaltyFactor)
                : null;
        bool isLight = best.Setting.Penalty.ThreeWay < space.First.Penalty.ThreeWay;
        if (
            Walk(setting => moves.Resize(setting, up: true), GrowthMargin)
            || (isLight && Walk(setting => Resized(setting, 2), GrowthMargin))
        )
            return;
        if (Walk(setting => moves.Resize(setting, up: false), -Margin))
            Walk(setting => Resized(setting, 0.5), 0);
    }

    /// <summary>
    /// Repeats a move while its gains are significant. A move that only has to do no harm is repeated while it does
    /// none. Returns whether it took a step.
    /// </summary>
    private bool Walk(Func<Setting, Setting?> move, double margin)
    {
        Trial first = best;
        for (Trial before = best; Step(move(best.Setting), margin) && (margin < 0 || IsSureGain(before, best));)
            before = best;
        return !ReferenceEquals(first, best);
    }

    /// <summary>Tries a setting if it is new and can be afforded, as the last ones always can, and takes it if it lowers the loss by <paramref name="margin"/> of it.</summary>
    private bool Step(Setting? next, double margin, bool isLast = false)
    {
        if (
            next is null
            || path.Exists(attempt => attempt.Setting == next)
            || (!isLast && validator.Spent + validator.Cost(next.Ranks) > budget)
            || !MemoryEstimate.Fits(whole.Network, next.Ranks, whole.Method)
        )
            return false;
        Trial trial = Try(next, best);
        bool isBetter = trial.Loss < best.Loss - (margin * Math.Abs(best.Loss));
        best = isBetter ? trial : best;
        return isBetter;
    }

    private static bool IsSureGain(Trial before, Trial after) =>
        before.Loss - after.Loss > Math.Max(after.StandardErrorAgainst(before), Negligible * Math.Abs(before.Loss));

    private Trial Try(Setting setting, Trial? from)
    {
        Trial trial = validator.Try(setting, from);
        path.Add(new Attempt(setting, trial.Loss / validator.TotalWeight));
        return trial;
    }
}
