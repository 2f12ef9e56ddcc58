using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;

namespace HlsmMlNet.Anomalies;

/// <summary>
/// Finds the cells that are furthest from their expected values. A leave-one-out estimate costs far more than a
/// score, so it is made only for a shortlist: the cells furthest from their uncorrected scores.
/// </summary>
internal sealed class SurpriseFinder(CandidateCells cells, AnomalyScorer scorer, CellRanker ranker, Workers workers)
{
    // The shortlist grows until it is this many times as long as the list of results.
    private const int Spare = 4,
        ShortestList = 2000;

    /// <summary>The cells above their expected values, from the furthest, and then those below.</summary>
    public ObservedCell[] Find(SurpriseOptions options)
    {
        CellSet listed = cells.Listed;
        float[] deviations = new float[listed.Count];
        workers.InRuns(
            listed.Count,
            at => deviations[at] = (float)scorer.Deviation(listed.ValueAt(at), scorer.Expected(listed[at]))
        );

        IEnumerable<(Cell, float)> Listed(int sign, int count)
        {
            var furthest = new TopK<int>(count);
            for (int at = 0; at < deviations.Length; at++)
            {
                if (sign * deviations[at] > Math.Max(furthest.Threshold, 0))
                    furthest.Offer(at, sign * deviations[at]);
            }

            return furthest.BestFirst().Select(entry => (listed[entry.Item], listed.ValueAt(entry.Item)));
        }

        return
        [
            .. Furthest(count => [.. Listed(1, count)], options),
            .. Furthest(count => [.. Listed(-1, count), .. LikeliestZeros(count, options.CancellationToken)], options),
        ];
    }

    private ObservedCell[] Furthest(Func<int, (Cell Cell, float Value)[]> shortlist, SurpriseOptions options)
    {
        for (long length = ShortestList; ; length *= Spare)
        {
            (Cell Cell, float Value)[] some = shortlist((int)Math.Min(length, Array.MaxLength));
            var judged = new ObservedCell[some.Length];
            workers.For(some.Length, (at, _) => judged[at] = scorer.Describe(some[at].Cell, some[at].Value));
            ObservedCell[] found =
            [
                .. judged
                    .Where(cell => options.Passes(cell.TailProbability))
                    .OrderByDescending(cell => Math.Abs(cell.Deviation))
                    .Take(options.Most),
            ];
            if (some.Length < length || found.Length <= length / Spare)
                return found;
        }
    }

    private IEnumerable<(Cell, float)> LikeliestZeros(int count, CancellationToken cancellation)
    {
        if (cells.IsZero is not { } isZero)
            return [];

        IEnumerable<Cell> Likeliest(Func<Cell, bool> isWanted, int[] slices) =>
            ranker.Best(count, isWanted, slices, cancellation).Select(best => best.Cell);
        IEnumerable<Cell> OfLaterTime(int time) =>
            Likeliest(cell => isZero(cell with { K = time }), [cells.Vocabulary.AsFuture(time)])
                .Select(cell => cell with { K = time });
        return (cells.AreNew ? cells.Slices.SelectMany(OfLaterTime) : Likeliest(isZero, cells.Slices)).Select(cell =>
            (cell, 0f)
        );
    }
}
