using HlsmMlNet.Model;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Fitting.Selection;

/// <summary>
/// Chooses the ranks and penalties that were not given. It walks one of them at a time while the validation loss
/// falls, and starts each fit from the best so far.
/// </summary>
internal sealed class PathSearch
{
    // The work of a search, in the units of Workload, unless that is too little for a handful of trials.
    private const double Budget = 3e10;
    private const int FewestTrials = 6;

    // Folds are added, if they are cheap, until this many edges are held out.
    private const int WantedEdges = 10_000, TrialsPerFold = 30;

    private const double LeastPenalty = 0.05, MostPenalty = 20, MostSmoothness = 100;

    // A larger rank must earn its keep by this share of the loss.
    private const double RankMargin = 5e-4;

    private readonly LatentSpaceOptions options;
    private readonly Network network;
    private readonly Validator validator;
    private readonly bool sampled;
    private readonly double budget;
    private readonly List<PathStep> path = [];
    private readonly HashSet<Setting> tried = [];
    private Trial best;

    private PathSearch(Problem whole, Validator validator, Setting first, LatentSpaceOptions options)
    {
        (network, sampled, this.validator, this.options) = (whole.Network, whole.Coverage.IsSampled, validator, options);
        budget = Math.Max(Budget, FewestTrials * validator.Cost(first.Ranks));
        validator.OnIteration = (iteration, value) =>
            options.Progress?.Report(new FitProgress("Choosing ranks and penalties", iteration, value, Math.Min(validator.Spent / budget, 1)));
        best = Try(first, null);
    }

    /// <summary>How many folds to validate on.</summary>
    public static int Folds(Problem whole, Ranks ranks) => (int)Math.Clamp(
        Math.Min(Math.Ceiling((double)WantedEdges * Holdout.MostFolds / whole.Network.Edges.Count), Budget / TrialsPerFold / Validator.Cost(whole, ranks)),
        1,
        Holdout.MostFolds);

    public static (Trial Best, IReadOnlyList<PathStep> Path) Run(
        Problem whole, Validator validator, Setting first, LatentSpaceOptions options, bool chooseRank, bool dynamic)
    {
        var search = new PathSearch(whole, validator, first, options);
        bool penalties = options.Penalty is null;
        foreach (double ratio in (double[])[2, 2, Math.Sqrt(2)])
        {
            if (penalties)
                search.WalkPenalties(ratio, dynamic && options.Smoothness is null);
            if (chooseRank)
                search.WalkRanks();
        }

        return (search.best, search.path);
    }

    private static double? Scaled(double value, double factor) => Math.Round(value * factor, 6) is >= LeastPenalty and <= MostPenalty and double scaled ? scaled : null;

    private void WalkPenalties(double ratio, bool smoothness)
    {
        WalkPenalty(ratio, (penalty, factor) => Scaled(penalty.ThreeWay, factor) is { } value ? penalty with { ThreeWay = value } : null);
        if (smoothness)
        {
            WalkPenalty(ratio * ratio, (penalty, factor) => (penalty.Smoothness == 0 && factor > 1 ? 0.5 : Math.Round(penalty.Smoothness * factor, 6)) switch
            {
                > MostSmoothness => null,
                < 0.2 => penalty with { Smoothness = 0 },
                double value => penalty with { Smoothness = value },
            });
        }

        if (!options.IsPlain && options.PairwisePenalty is null)
            WalkPenalty(ratio, (penalty, factor) => Scaled(penalty.Pairwise, factor) is { } value ? penalty with { Pairwise = value } : null);
    }

    private void WalkPenalty(double ratio, Func<Penalty, double, Penalty?> scale)
    {
        bool Along(double factor) => Walk(setting => scale(setting.Penalty, factor) is { } penalty ? setting with { Penalty = penalty } : null, 0);
        _ = Along(ratio) || Along(1 / ratio);
    }

    private void WalkRanks()
    {
        // Without a penalty the rank is all that holds the fit back, so it moves in finer steps.
        bool fine = options.Penalty == 0;
        Setting? Resized(Setting setting, bool up)
        {
            int rank = setting.Ranks.ToArray().Max(), step = fine ? Math.Max(1, rank / 3) : up ? rank : rank / 2;
            int next = Math.Clamp(up ? rank + step : rank - step, 1, 128);
            Ranks ranks = options.RanksOf(next, next, next).Within(network.Shape);
            return ranks.ToArray().Max() != rank && Workload.Fits(network, new Layout(network.Shape, ranks), sampled) ? setting with { Ranks = ranks } : null;
        }

        _ = Walk(setting => Resized(setting, up: true), RankMargin) || Walk(setting => Resized(setting, up: false), -RankMargin);
    }

    /// <summary>Takes steps while each lowers the loss by <paramref name="margin"/> of it, and says whether it took any.</summary>
    private bool Walk(Func<Setting, Setting?> step, double margin)
    {
        bool moved = false;
        while (step(best.Setting) is { } next && !tried.Contains(next) && validator.Spent + validator.Cost(next.Ranks) <= budget)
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
        path.Add(PathStep.Of(setting, trial.Loss / validator.TotalWeight));
        return trial;
    }
}
