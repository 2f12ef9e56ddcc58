using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace HlsmMlNet.Anomalies;

/// <summary>Sums the judged cells by node, layer or time, and tests each id for a total that is off and for cells that do not fit.</summary>
internal sealed class SurpriseSummer(
    Fitted fit,
    CandidateCells cells,
    AnomalyScorer scorer,
    Ranker ranker,
    int[] rows,
    int[] columns
)
{
    // So many slices are summed apart and then added in their order, so that the number of threads changes no bit.
    private const int Parts = 8;

    // With fewer ids, the usual spread among them cannot be told from a surprise.
    private const int FewestForSpread = 10;

    // The median of the size of a standard normal variable.
    private const double MedianSize = 0.6745;

    private readonly Shape shape = cells.Vocabulary.Shape;

    /// <summary>The ids of a mode, from the most surprising. A node counts its cells in all of its roles.</summary>
    public ObservedId[] Find(int mode, SurpriseOptions options)
    {
        (int Index, CellSums Sums)[] ids =
        [
            .. Sum(mode, options.CancellationToken)
                .Take(cells.Vocabulary[mode].Count)
                .Index()
                .Where(id => id.Item.Total.Variance > 0),
        ];
        // Days that are all amiss, as in a long outage, must not excuse each other.
        bool areTimes = mode == 2 && cells.Vocabulary.Times is not null;
        double[] Widened(double[] deviations, bool isCentred) =>
            areTimes ? deviations : BeyondMost(deviations, isCentred);
        double[] totals = Widened(
                [
                    .. ids.Select(id =>
                        fit.Values == EdgeValues.Real ? id.Sums.Total.Standardized : id.Sums.Total.SignedRoot
                    ),
                ],
                isCentred: false
            ),
            misfits = Widened([.. ids.Select(id => id.Sums.Misfit.SignedRoot)], isCentred: true);

        ObservedId Describe((int Index, CellSums Sums) id, int at)
        {
            // Three tails are looked at: a total that is too high or too low, and a misfit.
            double deviation = Math.Max(Math.Abs(totals[at]), misfits[at]),
                tail = Math.Min(3 * SpecialFunctions.Erfc(deviation / Constants.Sqrt2) / 2, 1);
            return new(cells.Vocabulary[mode][id.Index], id.Sums.Total.Value, id.Sums.Total.Mean, deviation, tail);
        }

        return
        [
            .. ids.Select(Describe)
                .Where(id => options.Passes(id.TailProbability))
                .OrderByDescending(id => id.Deviation)
                .Take(options.Most),
        ];
    }

    /// <summary>Real ids vary from day to day more than independent cells would, so where most deviate, only more than they do counts.</summary>
    private static double[] BeyondMost(double[] deviations, bool isCentred)
    {
        if (deviations.Length < FewestForSpread)
            return deviations;

        double centre = isCentred ? Math.Max(deviations.Median(), 0) : 0,
            spread = Math.Max(deviations.Select(deviation => Math.Abs(deviation - centre)).Median() / MedianSize, 1);
        return Array.ConvertAll(deviations, deviation => (deviation - centre) / spread);
    }

    private CellSums[] Sum(int mode, CancellationToken cancellation)
    {
        int[] roles = [.. Enumerable.Range(0, 3).Where(role => shape.IdMode(role) == shape.IdMode(mode))];
        int[][] parts = [.. cells.Slices.Chunk(1 + ((cells.Slices.Length - 1) / Parts))];
        var sums = new CellSums[parts.Length][];
        ranker
            .Predictor.Workers(cancellation)
            .For(parts.Length, (part, _) =>
            {
                CellSums[] own = sums[part] = new CellSums[shape.Size(mode)];
                foreach (
                    var (cell, one) in parts[part]
                        .SelectMany(slice => cells.IsZero is null ? Listed(slice) : All(slice, cancellation))
                )
                {
                    foreach (int role in roles)
                    {
                        if (role == roles[0] || cell[role] != cell[roles[0]])
                            own[cell[role]] += one;
                    }
                }
            });
        return sums.Aggregate((total, part) => [.. total.Zip(part, (left, right) => left + right)]);
    }

    private IEnumerable<(Cell, CellSums)> Listed(int slice)
    {
        CellSet listed = cells.Listed.InSlices(slice, slice + 1);
        return listed.Select((cell, at) => (cell, Sums(listed.ValueAt(at), scorer.Expected(cell))));
    }

    private IEnumerable<(Cell, CellSums)> All(int slice, CancellationToken cancellation)
    {
        bool isAmongNodes = shape.SymmetricModes < 3 || Array.BinarySearch(columns, slice) >= 0;
        foreach (var (row, scores) in isAmongNodes ? ranker.Rows(rows, columns, cells.Scored(new(0, 0, slice)).K) : [])
        {
            cancellation.ThrowIfCancellationRequested();
            for (int at = 0; at < columns.Length; at++)
            {
                var cell = new Cell(row, columns[at], slice);
                if (!shape.Contains(cell))
                    continue;
                int listed = cells.Listed.IndexOf(cell);
                if (listed >= 0 || cells.IsZero!(cell))
                    yield return (
                        cell,
                        Sums(listed < 0 ? 0 : cells.Listed.ValueAt(listed), scorer.Mean(scores[0, at]))
                    );
            }
        }
    }

    private CellSums Sums(double value, double mean)
    {
        if (scorer.Intervals is not { } intervals)
            return CellSums.OfEdge(value > 0, mean);

        var (own, deviation) = (new Statistic(value, mean, intervals.Variance(mean)), intervals.Deviation(value, mean));
        return fit.Values == EdgeValues.Real ? CellSums.OfReal(own, deviation) : CellSums.OfCount(own, deviation);
    }
}
