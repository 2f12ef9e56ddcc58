using HlsmMlNet.Evidence;
using HlsmMlNet.Fitting;
using HlsmMlNet.Links;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Objectives;
using HlsmMlNet.Selection;
using HlsmMlNet.Stacking;

namespace HlsmMlNet.Analysis.Forecasts;

/// <summary>Learns how a fit should forecast, by forecasting the last times of its own network.</summary>
internal static class Forecaster
{
    // Times are rehearsed until they have so many edges, but no more than a third of them.
    private const int WantedEdges = 5000,
        FewestTimes = 3,
        MostTimes = 16,
        CellsForDecay = 30_000;

    // Only to find likely non-edges, so many times before a rehearsed one are enough.
    private const int TimesForDecay = 4;

    // A fit that only gives scores to learn from needs less precision than the last.
    private const int Iterations = 80;

    // This stands where there are too few times to choose, and weighs the rehearsed times in a stack's lessons.
    private const double UsualDecay = 0.7;

    private static readonly double[] Decays = [1, 0.95, 0.9, 0.8, UsualDecay, 0.5, 0.3, 0];

    /// <summary>The fit with its decay and, if it has neighbourhood terms, their weights for the future.</summary>
    public static Fitted Prepare(FitPlan plan, Fitted fit)
    {
        if (fit.Vocabulary.Times is null)
            return fit;
        CellSet edges = plan.Data.Network.Edges;
        int[] times = Rehearsed(edges);
        bool stacks = plan.Neighborhood && fit.Stacks is not null && times.Length > 0;
        Rehearsal[] rehearsals = stacks
            ? [.. Unseen(plan, fit, times)]
            : [.. times.Select(time => Seen(plan, fit, time, times.Length))];
        rehearsals = Array.FindAll(rehearsals, one => one.CanTell);

        double decay =
            rehearsals.Length == 0 ? UsualDecay : Decays.MinBy(decay => rehearsals.Sum(one => Loss(one, decay, plan)));
        fit = fit with
        {
            LastTime = fit.Vocabulary[2][edges[edges.Count - 1].K],
            Summary = fit.Summary with { Decay = decay },
        };
        if (!stacks || rehearsals.Length == 0)
            return fit;
        Lesson LessonOf(Rehearsal one)
        {
            float recency = (float)Math.Pow(UsualDecay, times.Count(time => time > one.Time));
            Outcomes outcomes = one.Outcomes with
            {
                Weights = Array.ConvertAll(one.Outcomes.Weights, weight => recency * weight),
            };
            return Lesson.Of(one.Past, one.Cells, one.Forecast(decay, plan.Workers), outcomes, plan.Workers);
        }

        Stack ahead = plan.StackFitter().FitAcrossLevels([.. rehearsals.Select(LessonOf)]);
        return fit with { Stacks = fit.Stacks! with { Ahead = ahead } };
    }

    /// <summary>The last times that have edges, ascending. The times before them keep at least a third of all edges.</summary>
    private static int[] Rehearsed(CellSet edges)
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
    private static double Loss(Rehearsal rehearsal, double decay, FitPlan plan)
    {
        float[] scores = rehearsal.Forecast(decay, plan.Workers);
        return Platt.Fit(scores, rehearsal.Outcomes, plan.Family).Loss(scores, rehearsal.Outcomes, plan.Family);
    }

    /// <summary>The nodes' positions have seen the time, but that favours no decay over another.</summary>
    private static Rehearsal Seen(FitPlan plan, Fitted fit, int time, int times)
    {
        CellSet edges = plan.Data.Network.Edges;
        int previous = edges[edges.SliceStarts[time] - 1].K;
        CellSet recent = edges.Where(cell => cell.K < time && cell.K > previous - TimesForDecay);
        return Rehearsal.Of(
            plan.Data,
            time,
            fit with
            {
                Traits = new Attributes.Traits?[3],
            },
            recent,
            CellsForDecay / times,
            plan.Workers
        );
    }

    /// <summary>A stack would trust positions that had seen its cells too much. So the times before are fitted alone, and that fit rolls forward.</summary>
    private static IEnumerable<Rehearsal> Unseen(FitPlan plan, Fitted fit, int[] times)
    {
        int iterations = plan.Method == Method.Contests ? (fit.Summary.Iterations + 2) / 3 : Iterations;
        Fitted? rolling = null;
        foreach (var (turn, time) in times.Index())
        {
            NamedNetwork past = plan.Data.Before(time);
            rolling = rolling is null
                ? FitTo(past, plan with { Iterations = iterations }, fit)
                : new Newcomer(rolling, null).Later(past.Vocabulary, past.Network, times[turn - 1]).Fit;
            yield return Rehearsal.Of(
                plan.Data,
                time,
                rolling,
                past.Network.Edges,
                Lesson.NonEdges / times.Length,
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
            Traits =
            [
                .. plan.Traits.Select(
                    (traits, mode) => traits?.Reindexed(past.Vocabulary.IndicesIn(plan.Data.Vocabulary, mode))
                ),
            ],
            Progress = null,
        };
        Fitted earlier = Fitter.Run(partial).Fit;
        return plan.Method == Method.Contests ? earlier : earlier with { Calibration = fit.Calibration };
    }
}
