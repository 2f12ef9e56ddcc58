using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Neighborhood;
using HlsmMlNet.Networks;
using HlsmMlNet.Selection;
using HlsmMlNet.Training;

namespace HlsmMlNet.Updates;

/// <summary>Chooses the decay of forecasts, and their neighbourhood weights, by backtests of the last times of a network.</summary>
internal static class ForecastBacktester
{
    // Times are backtested until they have so many edges, but no more than a third of them.
    private const int WantedEdges = 5000,
        FewestTimes = 3,
        MostTimes = 16,
        CellsForDecay = 30_000;

    // Only to find likely non-edges, so many times before a backtested one are enough.
    private const int TimesForDecay = 4;

    // A fit that only gives scores to learn from needs less precision than the last.
    private const int Iterations = 80;

    // The default decay, where there are too few times to choose one. It also weights the backtested times in stacking.
    private const double UsualDecay = 0.7;

    private static readonly double[] Decays = [1, 0.95, 0.9, 0.8, UsualDecay, 0.5, 0.3, 0];

    /// <summary>The fit with its decay and, if it has neighbourhood terms, their weights for the future.</summary>
    public static Fitted Prepare(FitPlan plan, Fitted fit)
    {
        if (fit.Vocabulary.Times is null)
            return fit;
        if (CycleSearch.Run(fit, plan.Data.Edges) is { } cycle)
            fit = fit with
            {
                Vocabulary = fit.Vocabulary.WithCycle(cycle),
                Summary = fit.Summary with { Cycle = cycle },
            };
        if (plan.Data.Lists is { } lists)
            return TupleLevel.Follow(OfTuples(plan, fit, lists.Edges) with { KnownLists = lists }) with
            {
                KnownLists = null,
            };
        CellSet edges = plan.Data.Network.Edges;
        int[] times = BacktestTimes(edges);
        bool stacks = plan.Neighborhood && fit.Stacks is not null && times.Length > 0;
        Backtest[] backtests = stacks
            ? [.. Unseen(plan, fit, times)]
            : [.. times.Select(time => Seen(plan, fit, time, times.Length))];
        backtests = Array.FindAll(backtests, one => one.CanTell);

        Dictionary<Parameters, Scorer> scorers = backtests
            .Select(one => one.Fit.Parameters)
            .Distinct()
            .ToDictionary(own => own, own => new Scorer(own));
        float[][] Forecasts(double decay) =>
            Array.ConvertAll(backtests, one => one.Forecast(decay, scorers[one.Fit.Parameters], plan.Workers));
        var (decay, forecasts) =
            backtests.Length == 0
                ? (UsualDecay, [])
                : Decays
                    .Select(decay => (decay, Scores: Forecasts(decay)))
                    .MinBy(tried => backtests.Zip(tried.Scores, (one, scores) => Loss(one, scores, plan.Family)).Sum());
        fit = fit with
        {
            LastTime = fit.Vocabulary[2][edges[edges.Count - 1].K],
            TracksLevel = true,
            ForecastSpread =
                plan.Family.IsBinary() || backtests.Length == 0 ? null : SpreadOf(backtests, forecasts, fit),
            Summary = fit.Summary with { Decay = decay },
        };
        if (!stacks || backtests.Length == 0)
            return fit;
        StackingSet SetOf(Backtest one, float[] forecast)
        {
            float recency = (float)Math.Pow(UsualDecay, times.Count(time => time > one.Time));
            Outcomes outcomes = one.Outcomes with
            {
                Weights = Array.ConvertAll(one.Outcomes.Weights, weight => recency * weight),
            };
            return StackingSet.Of(one.Past, one.Cells, forecast, outcomes, plan.Workers);
        }

        Stack ahead = plan.StackFitter().FitForecast([.. backtests.Zip(forecasts, SetOf)]);
        return fit with { Stacks = fit.Stacks! with { Ahead = ahead } };
    }

    /// <summary>
    /// The nodes' positions have seen the backtested times, so a forecast's variance is taken to be at least that of a held-out cell.
    /// </summary>
    private static Spread SpreadOf(Backtest[] backtests, float[][] forecasts, Fitted fit)
    {
        Outcomes outcomes = Outcomes.Joined([.. backtests.Select(one => one.Outcomes)]);
        var ahead = Spread.Of([.. forecasts.SelectMany(scores => scores)], outcomes, fit.Family);
        double typical = outcomes.Values.Average();
        return ahead.Variance(typical) > fit.Spread!.Variance(typical) ? ahead : fit.Spread;
    }

    private static Fitted OfTuples(FitPlan plan, Fitted fit, EdgeList edges) =>
        fit with
        {
            LastTime = fit.Vocabulary[fit.Vocabulary.TimeMode][
                Enumerable.Range(0, edges.Count).Max(edge => edges[edge][^1])
            ],
            Summary = fit.Summary with { Decay = TupleDecay.Choose(fit, edges, Decays, plan.Workers) ?? UsualDecay },
        };

    /// <summary>The last times that have edges, ascending. The times before them keep at least a third of all edges.</summary>
    private static int[] BacktestTimes(CellSet edges)
    {
        int[] filled = [.. Enumerable.Range(0, edges.Slices).Where(time => edges.CountIn(time) > 0)];
        int EdgesInLast(int count) => count == 0 ? 0 : edges.Count - edges.SliceStarts[filled[^count]];
        int count = 0;
        while (
            count < Math.Min(filled.Length / 3, MostTimes)
            && (count < FewestTimes || EdgesInLast(count) < WantedEdges)
            && EdgesInLast(count + 1) <= 2.0 / 3 * edges.Count
        )
            count++;
        return filled[^count..];
    }

    /// <summary>How busy a time will be is not the decay's to know, so each time gets its own calibration.</summary>
    private static double Loss(Backtest backtest, float[] scores, Family family) =>
        PlattScaling.Fit(scores, backtest.Outcomes, family).Loss(scores, backtest.Outcomes, family);

    /// <summary>The nodes' positions have seen the time, but that favours no decay over another.</summary>
    private static Backtest Seen(FitPlan plan, Fitted fit, int time, int times)
    {
        CellSet edges = plan.Data.Network.Edges;
        int previous = edges[edges.SliceStarts[time] - 1].K;
        CellSet recent = edges.InSlices(previous - TimesForDecay + 1, time);
        return Backtest.Of(
            plan.Data,
            time,
            fit with
            {
                AttributeFeatures = new Attributes.AttributeFeatures?[3],
            },
            recent,
            CellsForDecay / times,
            plan.Workers
        );
    }

    /// <summary>
    /// Stacking would give too much weight to positions that had seen its cells. So only the earlier times are
    /// fitted, and that fit is rolled forward.
    /// </summary>
    private static IEnumerable<Backtest> Unseen(FitPlan plan, Fitted fit, int[] times)
    {
        int iterations = plan.Method == Method.Minibatch ? (fit.Summary.Iterations + 2) / 3 : Iterations;
        Fitted? rolling = null;
        foreach (var (turn, time) in times.Index())
        {
            NamedNetwork past = plan.Data.Before(time);
            rolling = rolling is null
                ? FitTo(past, plan with { Iterations = iterations }, fit)
                : new LaterTimes(new(rolling, plan.Data.Before(times[turn - 1]).Network.Edges))
                    .Add(past.Vocabulary, past.Network, times[turn - 1])
                    .Fit;
            yield return Backtest.Of(
                plan.Data,
                time,
                rolling,
                past.Network.Edges,
                StackingSet.NonEdges / times.Length,
                plan.Workers
            );
        }
    }

    /// <summary>The setting of <paramref name="fit"/>, fitted to a part of its network.</summary>
    private static Fitted FitTo(NamedNetwork past, FitPlan plan, Fitted fit)
    {
        Ranks ranks = fit.Setting.Ranks.Within(past.Network.Shape);
        ranks = ranks with { PairedCore = ranks.PairedCore && ranks.CanPair(past.Network.Shape) };
        FitPlan partial = plan with
        {
            Data = past,
            Space = new SearchSpace(fit.Setting with { Ranks = ranks }),
            Search = Search.None,
            Validation = null,
            Neighborhood = false,
            GivenFactors = null,
            AttributeFeatures =
            [
                .. plan.AttributeFeatures.Select(
                    (features, mode) => features?.Reindexed(past.Vocabulary.IndicesIn(plan.Data.Vocabulary, mode))
                ),
            ],
            Progress = null,
        };
        Fitted earlier = Fitter.Run(partial).Fit;
        earlier = earlier with { Stacks = fit.Stacks, Summary = earlier.Summary with { Cycle = fit.Summary.Cycle } };
        return plan.Method == Method.Minibatch ? earlier : earlier with { Calibration = fit.Calibration };
    }
}
