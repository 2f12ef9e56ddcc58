using System.Collections.Concurrent;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;
using HlsmMlNet.Uncertainty;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace HlsmMlNet.Anomalies;

/// <summary>
/// Tests listed rows for anomalies, where there are too many cells to enumerate. Any single row is then
/// improbable, so it gets a conformal p-value: the share of the model's own rows whose leave-one-out deviation is
/// at least as large. A real value is tested against its own predictive distribution instead.
/// </summary>
internal sealed class RowJudge(Fitted fit, Predictor predictor, LaplacePosterior posterior, IRowSet edges)
    : Deviations(fit, predictor, areForecasts: false)
{
    // New rows are compared with at most this many fitted ones. A tail probability of 0.1% then has a relative error of about 25%.
    private const int MostReferences = 20_000;

    private readonly Vocabulary vocabulary = fit.Vocabulary;

    // The absolute deviations of the fitted rows, ascending, with which new rows are compared.
    private double[]? references;
    private readonly ConcurrentDictionary<int, double[]> referencesWithUnknownIds = [];

    public JudgedRows OfFitted(Func<int[], bool> isJudged, CancellationToken cancellation)
    {
        (int[] Row, float Value)[] all = [.. edges.Rows];
        double[] means = MeansWithoutOwn(all, asForecasts: false, cancellation),
            sizes = Sizes(all, means);
        JudgedRow Judged(int at) =>
            Judge([.. vocabulary.Names(all[at].Row)], all[at].Row, all[at].Value, means[at], sizes, isAmongThem: true);
        return new(
            Fit,
            edges,
            [.. Enumerable.Range(0, all.Length).Where(at => isJudged(all[at].Row)).Select(Judged)],
            AreNew: false,
            []
        );
    }

    public JudgedRows OfNew(NewRow[] given, CancellationToken cancellation)
    {
        var (usable, leftOut) = NewRow.Sift(given, row => row.Obstacle(vocabulary.Shape));
        OptionChecks.Require(usable.Length > 0, $"{leftOut.FirstOrDefault()} No row is left to judge.");
        (NewRow Row, int[] Indices, double Mean)[] scored =
        [
            .. from row in Merged(usable)
            let indices = vocabulary.Find(row.Ids)
            select (row, indices, Mean(Predictor.Score([.. indices]))),
        ];
        double[] ofKnownIds =
        [
            .. scored
                .Where(one => UnknownPlaces(one.Indices) == 0)
                .Select(one => Math.Abs(Deviation(one.Row.Value, one.Mean))),
        ];
        double[] sizes =
            Fit.Values == EdgeValues.Real || ofKnownIds.Length == 0
                ? []
                : AlignedTo(ofKnownIds, references ??= References(cancellation));
        double[] SizesFor(int[] row) =>
            Fit.Values != EdgeValues.Real && UnknownPlaces(row) is > 0 and int places
                ? referencesWithUnknownIds.GetOrAdd(places, ReferencesWithout)
                : sizes;
        JudgedRow[] judged = Array.ConvertAll(
            scored,
            one => Judge(one.Row.Ids, one.Indices, one.Row.Value, one.Mean, SizesFor(one.Indices), isAmongThem: false)
        );
        int unknown = judged.Count(row => row.Indices.Contains(Vocabulary.Unknown)),
            known = judged.Count(row =>
                row.Indices.Min() >= 0 && edges.Contains(vocabulary.Shape.Canonical(row.Indices))
            );
        string[] warnings =
        [
            .. leftOut,
            .. unknown == 0
                ? []
                : (string[])
                    [
                        Invariant(
                            $"{unknown:N0} new rows have an id that the model does not know. They were judged by their other ids alone."
                        ),
                    ],
            .. known == 0
                ? []
                : (string[])
                    [
                        Invariant(
                            $"{known:N0} new rows repeat edges of the model, so they look likely. If an update has just added them, judge them before it."
                        ),
                    ],
        ];
        return new(Fit, edges, judged, AreNew: true, warnings);
    }

    /// <summary>Repeats of a row become one, as in a fit. The times of one bin are one.</summary>
    private IEnumerable<NewRow> Merged(NewRow[] rows)
    {
        Vocabulary all = vocabulary.WithIdsOf(rows);
        return rows.GroupBy(row => all.Shape.Canonical(all.Find(row.Ids)), Hyperedges.Comparer)
            .Select(same => new NewRow(
                [.. all.Names(all.Find(same.First().Ids))],
                Fit.Values switch
                {
                    EdgeValues.Counts => same.Sum(row => row.Value),
                    EdgeValues.Real => same.Average(row => row.Value),
                    _ => same.Max(row => row.Value),
                }
            ));
    }

    /// <summary>
    /// Efron's empirical null. The one-step leave-one-out correction is inexact, so the reference deviations are
    /// shifted and stretched towards the median and 90th percentile of the new rows. A small batch moves them only a
    /// little, and the move is capped, so that a batch of nothing but anomalies does not hide itself.
    /// </summary>
    private static double[] AlignedTo(double[] news, double[] sizes)
    {
        const double RowsForHalf = 100,
            MostOfSpread = 0.5;
        var (middle, upper) = (sizes.Quantile(0.5), sizes.Quantile(0.9));
        double most = MostOfSpread * (upper - middle),
            trust = news.Length / (news.Length + RowsForHalf);
        double Move(double share, double from) => trust * Math.Clamp(news.Quantile(share) - from, -most / 4, most);
        var (shift, stretch) = (
            Move(0.5, middle),
            upper > middle ? (Move(0.9, upper) - Move(0.5, middle)) / (upper - middle) : 0
        );
        return Array.ConvertAll(sizes, size => size + shift + (stretch * (size - middle)));
    }

    private JudgedRow Judge(string[] ids, int[] indices, float value, double mean, double[] sizes, bool isAmongThem)
    {
        ObservedCell judged = Describe(ids, value, mean);
        if (Fit.Values == EdgeValues.Real)
            return new(indices, judged);
        int own = isAmongThem ? 0 : 1,
            below = ~Array.BinarySearch(sizes, Math.BitDecrement(Math.Abs(Deviation(value, mean))));
        return new(
            indices,
            judged with
            {
                TailProbability = (double)(sizes.Length - Math.Max(below, 0) + own) / (sizes.Length + own),
            }
        );
    }

    /// <summary>With times, the latest rows are the ones most like new ones, and are scored by the forecast as those are.</summary>
    private double[] References(CancellationToken cancellation)
    {
        bool hasTimes = vocabulary.Times is not null;
        (int[] Row, float Value)[] some =
        [
            .. hasTimes
                ? edges.Rows.OrderByDescending(edge => edge.Row[^1]).Take(MostReferences)
                : edges.Draw(MostReferences, 0).Rows,
        ];
        return Sizes(some, MeansWithoutOwn(some, hasTimes, cancellation));
    }

    /// <summary>A bit for each place with an unknown id. The members of a set have no order, so there the first place stands for any.</summary>
    private int UnknownPlaces(int[] row) =>
        vocabulary.Kind == NetworkKind.Hypergraph
            ? row.Contains(Vocabulary.Unknown)
                ? 1
                : 0
            : row.Select((index, place) => index == Vocabulary.Unknown ? 1 << place : 0).Sum();

    /// <summary>
    /// A row with a new id is scored with the average id, which makes any row look unlikely. So it is compared with
    /// fitted rows whose ids in the same places are hidden.
    /// </summary>
    private double[] ReferencesWithout(int places)
    {
        (int[] Row, float Value)[] some = [.. edges.Draw(MostReferences, 0).Rows];
        int Masked(int index, int place) =>
            place < 32 && (places >> place & 1) == 1 ? Vocabulary.Unknown
            : vocabulary.Times is not null && place == vocabulary.TimeMode ? vocabulary.AsFuture(index)
            : index;
        return Sizes(some, Array.ConvertAll(some, one => Mean(Predictor.Score([.. one.Row.Select(Masked)]))));
    }

    private double[] Sizes((int[] Row, float Value)[] rows, double[] means) =>
        [.. rows.Select((row, at) => Math.Abs(Deviation(row.Value, means[at]))).Order()];

    /// <summary>What a fit without each of some fitted rows would expect of it.</summary>
    private double[] MeansWithoutOwn((int[] Row, float Value)[] rows, bool asForecasts, CancellationToken cancellation)
    {
        // An id's posterior is costly to make and large to keep, so its rows are done together.
        (int Row, int Place)[][] byId =
        [
            .. rows.SelectMany((row, at) => row.Row.Select((_, place) => (Row: at, Place: place)))
                .GroupBy(end => (vocabulary.Shape.IdModeAt(end.Place), rows[end.Row].Row[end.Place]))
                .Select(ends => ends.ToArray()),
        ];
        double[][] variances = Array.ConvertAll(rows, row => new double[row.Row.Length]);
        var workers = Fit.Workers(cancellation);
        workers.For(
            byId.Length,
            (id, _) =>
                Array.ForEach(
                    byId[id],
                    end => variances[end.Row][end.Place] = posterior.Variance(rows[end.Row].Row, end.Place)
                )
        );
        double[] means = new double[rows.Length];
        workers.InRuns(
            rows.Length,
            at =>
            {
                var (row, value) = rows[at];
                float score = Predictor.Score(row),
                    ahead = asForecasts
                        ? Predictor.Latent([.. row[..^1], vocabulary.AsFuture(row[^1])]) - Predictor.Latent(row)
                        : 0;
                means[at] = Mean(score + ahead - OwnPull(value, score, variances[at]));
            }
        );
        return means;
    }

    /// <summary>In the softmax of tuples and sets, an edge pulls with its whole weight on the uncalibrated score, and holds as much information.</summary>
    private float OwnPull(float value, float score, double[] variances)
    {
        if (!Fit.Summary.Contests || edges is CellRows)
            return Pull(value, score, variances);
        double weight = value / Fit.Scale.Unit,
            slope = Fit.Calibration.Slope;
        return (float)(
            Predictor.Slope * weight * variances.Sum(variance => WithoutRow(variance / slope / slope, weight))
        );
    }
}
