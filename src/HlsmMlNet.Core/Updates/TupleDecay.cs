using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;
using MathNet.Numerics.Statistics;

namespace HlsmMlNet.Updates;

/// <summary>Backtests the forecast of tuples with a time: the nodes of the last times' edges are ranked as if those times were ahead.</summary>
internal static class TupleDecay
{
    private const int MostTimes = 16,
        EdgesPerTime = 100,
        MostCandidates = 4096;

    /// <summary>The best of some decays, or null if there are too few times to tell.</summary>
    public static double? Choose(Fitted fit, EdgeList edges, double[] decays, Workers workers)
    {
        Vocabulary vocabulary = fit.Vocabulary;
        ILookup<int, int> byTime = Enumerable.Range(0, edges.Count).ToLookup(edge => edges[edge][^1]);
        int[] times = [.. byTime.Select(time => time.Key).Order().TakeLast(Math.Min(byTime.Count / 3, MostTimes))];
        OpenEdge[] QueriesOf(int time) =>
            [
                .. from edge in edges.At([.. byTime[time]]).Draw(EdgesPerTime, time).All
                from place in vocabulary.RankedModes
                select new OpenEdge([.. edge[..^1], Vocabulary.Future], place),
            ];

        var (rows, table, queries) = (
            new IdRows(fit.Parameters, vocabulary),
            fit.Parameters.Table(vocabulary.TimeMode),
            Array.ConvertAll(times, QueriesOf)
        );
        double Loss(double decay, int at)
        {
            var scorer = new TupleScorer(
                rows.WithFuture(ForecastWeights.Row(ForecastWeights.Weights(table.Rows, times[at], decay), table)),
                []
            );
            if (fit.Values == EdgeValues.Real)
                return ErrorVariance(fit, scorer, edges.At([.. byTime[times[at]]]));
            double[] logRanks = new double[queries[at].Length];
            int stride = 1 + (vocabulary.RankedModes.Max(mode => vocabulary[mode].Count) / MostCandidates);
            scorer.ScoreCandidates(
                queries[at],
                workers,
                (query, scores) =>
                    logRanks[query] = Math.Log(1 + CountAbove(scores, scorer.Score(queries[at][query].Indices))),
                stride
            );
            return logRanks.Sum();
        }

        return times.Length == 0
            ? null
            : decays.MinBy(decay => Enumerable.Range(0, times.Length).Sum(at => Loss(decay, at)));
    }

    /// <summary>Real values are not ranked. Their level is not the decay's to know, so the mean error does not count.</summary>
    private static double ErrorVariance(Fitted fit, TupleScorer scorer, EdgeList rows) =>
        rows.Draw(10 * EdgesPerTime, 0)
            .Rows.Select(one =>
                fit.Family.Score(one.Value) - (fit.Line.Slope * scorer.Score([.. one.Row[..^1], Vocabulary.Future]))
            )
            .PopulationVariance();

    private static int CountAbove(ReadOnlySpan<float> scores, float own)
    {
        int count = 0;
        foreach (float score in scores)
            count += score > own + 1e-3f ? 1 : 0;
        return count;
    }
}
