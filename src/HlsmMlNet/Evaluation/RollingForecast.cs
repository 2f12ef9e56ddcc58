using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using Microsoft.ML;
using Metrics = System.Collections.Generic.Dictionary<string, double>;

namespace HlsmMlNet.Evaluation;

/// <summary>Forecasts each test time in turn. The model is fitted once, and is updated with the rows of each time after its forecast.</summary>
internal static class RollingForecast
{
    public static ModelEvaluation Evaluate(LatentSpaceTransformer scorer, IDataView future, int? listLength)
    {
        LatentSpaceModel model = scorer.Model;
        model.Require(ModelFeature.Forecasts);
        var evaluator = new Evaluator(scorer);
        TestedRow[] rows = evaluator.Scored(future);
        Vocabulary all = WithLaterRows(model, rows);

        List<TestedRow> forecasts = [];
        List<RecommendationMetrics> lists = [];
        IGrouping<int, TestedRow>[] times =
        [
            .. rows.GroupBy(row => all.Find(all.TimeMode, row.Ids[^1])).OrderBy(time => time.Key),
        ];
        foreach (IGrouping<int, TestedRow> time in times)
        {
            forecasts.AddRange(time.Select(row => evaluator.Tested(row.Ids, row.Observed, model.Score(row.Ids))));
            TestedRow[] edges = [.. time.Where(row => model.Values.LabelOf(row.Observed) == Label.Edge)];
            if (listLength is { } count && edges.Any(row => model.Vocabulary.Find(0, row.Ids[0]) >= 0))
                lists.Add(model.EvaluateLists([.. edges.Select(row => row.Ids.ToArray())], count, null));
            IEnumerable<TestedRow> news =
                model.Summary.Network.UnlistedCells == UnlistedCells.Unobserved ? time : edges;
            model = time == times[^1] ? model : model.Update(news.Select(row => (row.Ids, row.Observed)));
        }

        OptionChecks.Require(
            listLength is null || lists.Count > 0,
            $"No test edge is of a user that the model knows, so there is no list to grade."
        );
        bool hasHistory = model is { Values: null, KeepsEdges: true };
        ModelEvaluation result = evaluator.OfScored(
            [.. forecasts],
            hasHistory ? ByHistory(scorer.Model, all, forecasts) : null
        );
        result.Lists = lists.Count == 0 ? null : Pooled(lists);
        return result;
    }

    private static Vocabulary WithLaterRows(LatentSpaceModel model, TestedRow[] rows)
    {
        Vocabulary own = model.Vocabulary;
        foreach (string time in rows.Select(row => row.Ids[^1]).Distinct())
        {
            int index = own.Find(own.TimeMode, time);
            OptionChecks.Require(
                Vocabulary.IsFuture(index) || index > model.Fit.LastTimeIndex,
                $"The test time '{time}' is not after the model's last, '{own[own.TimeMode][model.Fit.LastTimeIndex]}', so it cannot be forecast. Use Evaluate for such rows."
            );
        }

        return own.WithIdsOf([.. rows.Select(row => new NewRow([.. row.Ids], 1))]);
    }

    /// <summary>The metrics of the rows whose ids had been linked before and of the others, and of the baseline that repeats the last time.</summary>
    private static Metrics ByHistory(LatentSpaceModel model, Vocabulary all, List<TestedRow> inOrder)
    {
        Dictionary<int[], int> lastLinked = new(Hyperedges.Comparer);
        int[][] renamed = model.Vocabulary.IndicesIn(all);
        void Note(int[] row) => lastLinked[row[..^1]] = Math.Max(row[^1], lastLinked.GetValueOrDefault(row[..^1]));
        foreach (var (row, _) in model.Known.Edges.Rows)
            Note([.. row.Select((index, mode) => renamed[mode][index])]);

        List<(TestedRow Row, int? Since)> rows = [];
        foreach (TestedRow tested in inOrder)
        {
            int[] row = all.Shape.Canonical(all.Find(tested.Ids));
            rows.Add((tested, lastLinked.TryGetValue(row[..^1], out int last) ? row[^1] - last : null));
            if (tested.Observed == 1)
                Note(row);
        }

        Metrics metrics = [];
        void Add(string name, IEnumerable<TestedRow> some)
        {
            if (Measures.HaveBothLabels(some))
                metrics.Add(name, Measures.Curve(some));
        }

        Add("newPairs", rows.Where(one => one.Since is null).Select(one => one.Row));
        Add("repeatedPairs", rows.Where(one => one.Since is not null).Select(one => one.Row));
        Add("sameAsLastTime", rows.Select(one => one.Row with { Score = one.Since == 1 ? 1 : 0 }));
        return metrics;
    }

    /// <summary>The metrics of all times, each of which counts by its lists.</summary>
    private static RecommendationMetrics Pooled(List<RecommendationMetrics> times)
    {
        int lists = times.Sum(time => time.Lists);
        double Mean(Func<RecommendationMetrics, double> of) => times.Sum(time => time.Lists * of(time)) / lists;
        return new(
            times[0].Count,
            lists,
            Mean(time => time.Recall),
            Mean(time => time.Precision),
            Mean(time => time.Ndcg),
            Mean(time => time.MeanAveragePrecision),
            Mean(time => time.HitRate),
            Mean(time => time.Coverage)
        )
        {
            MostPopular = times[0].MostPopular is null ? null : Pooled([.. times.Select(time => time.MostPopular!)]),
            Warnings =
            [
                .. times.SelectMany(
                    (time, at) =>
                        time.Warnings.Select(warning => times.Count == 1 ? warning : $"Test time {at + 1}: {warning}")
                ),
            ],
        };
    }
}
