using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Prediction;

/// <summary>Filtered MRR and Hits@k: ranks each end of a test edge among all ids, with and without the other known edges.</summary>
internal sealed class FilteredRanking(Vocabulary vocabulary, Predictor predictor, FiberScorer fibers)
{
    /// <summary>The ranks of some edges, each given as the model's cell and as the filter's.</summary>
    public LinkRankingMetrics Evaluate(
        Cell[] test,
        Cell[] filtered,
        RankingFilter known,
        CancellationToken cancellation
    )
    {
        var ranks = new (double Filtered, double Unfiltered)[2 * test.Length];
        Workers workers = predictor.Workers(cancellation);
        var stackers = new FiberStacker?[workers.Count];

        // The queries of one layer share work.
        int[][] batches = [.. Enumerable.Range(0, test.Length).OrderBy(at => test[at].K).Chunk(FiberScorer.Batch)];
        workers.For(batches.Length, (batch, worker) =>
        {
            Cell[] queries = Array.ConvertAll(batches[batch], at => test[at]);
            for (int mode = 0; mode < 2; mode++)
            {
                Matrix rough = fibers.ScoreAll(queries, mode, stackers[worker] ??= fibers.NewStacker());
                foreach (var (row, at) in batches[batch].Index())
                    ranks[(2 * at) + 1 - mode] = Rank(test[at], mode, rough[row][..vocabulary[mode].Count], id =>
                        known.Contains(filtered[at].With(mode, id))
                    );
            }
        });
        return LinkRankingMetrics.Of(ranks);
    }

    private (double Filtered, double Unfiltered) Rank(
        Cell truth,
        int mode,
        ReadOnlySpan<float> rough,
        Func<int, bool> isKnown
    )
    {
        float own = predictor.Score(truth),
            slack = predictor.Slack(own);
        double filtered = 1,
            unfiltered = 1;
        for (int id = 0; id < rough.Length; id++)
        {
            if (rough[id] < own - slack || id == truth[mode] || !fibers.IsCell(truth.With(mode, id), mode))
                continue;
            float other = rough[id] > own + slack ? rough[id] : predictor.Score(truth.With(mode, id));
            double ahead = (1 + other.CompareTo(own)) / 2.0;
            unfiltered += ahead;
            filtered += ahead > 0 && !isKnown(id) ? ahead : 0;
        }

        return (filtered, unfiltered);
    }
}
