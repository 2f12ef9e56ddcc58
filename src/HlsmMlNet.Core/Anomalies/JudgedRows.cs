using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;
using MathNet.Numerics.Statistics;

namespace HlsmMlNet.Anomalies;

/// <summary>A row by the model's indices, and how surprising it is.</summary>
internal readonly record struct JudgedRow(int[] Indices, ObservedCell Judged);

/// <summary>The results of a <see cref="RowJudge"/> for some rows, under a fit to the given <paramref name="Edges"/>.</summary>
internal sealed record JudgedRows(Fitted Fit, IRowSet Edges, JudgedRow[] Rows, bool AreNew, string[] Warnings)
{
    // A fitted time's total is compared with the median of this many times on each side.
    private const int Neighbours = 4;

    private Vocabulary Vocabulary => Fit.Vocabulary;

    public SurpriseList<ObservedCell> Furthest(SurpriseOptions options)
    {
        IEnumerable<ObservedCell> Side(int sign) =>
            Rows.Select(row => row.Judged)
                .Where(row => sign * row.Deviation > 0 && options.Passes(row.TailProbability))
                .OrderBy(row => Fit.Values == EdgeValues.Real ? 0 : row.TailProbability)
                .ThenByDescending(row => sign * row.Deviation)
                .Take(options.Most);
        return new([.. Side(1), .. Side(-1)], Warnings);
    }

    /// <summary>An id's rows are joined by Fisher's method. Where times say what to expect, its total is tested too.</summary>
    public SurpriseList<ObservedId> By(int mode, SurpriseOptions options)
    {
        Vocabulary all = AreNew
            ? Vocabulary.WithIdsOf([.. Rows.Select(row => new NewRow([.. row.Judged.Ids], 1))])
            : Vocabulary;
        int own = all.Shape.IdMode(mode);
        var sums = new CellSums[all.Shape.Size(mode)];
        foreach (ObservedCell row in Rows.Select(row => row.Judged))
        {
            foreach (string id in row.Ids.Where((_, place) => all.Shape.IdModeAt(place) == own).Distinct())
                sums[all.Find(mode, id)] += SumsOf(row);
        }
        if (
            Fit.Summary.Network.UnlistedCells == UnlistedCells.NonEdges
            && Vocabulary.Times is not null
            && (AreNew || Vocabulary.IsTime(mode))
        )
            ExpectTotals(sums, all, own);
        return new(IdTests.Find(all, mode, sums, Fit.Values, options), Warnings);
    }

    /// <summary>Minus twice the log of a tail probability is χ² with two degrees of freedom. That a row is listed says nothing of its expected count.</summary>
    private CellSums SumsOf(ObservedCell row) =>
        new(
            Fit.Values == EdgeValues.Real
                ? new(row.Observed, row.Expected, new Intervals(Fit).Variance(row.Expected))
                : new(row.Observed, row.Observed, 1),
            new(-2 * Math.Log(Math.Max(row.TailProbability, 1e-300)), 2, 4)
        );

    private void ExpectTotals(CellSums[] sums, Vocabulary all, int mode)
    {
        double size = Edges.Values is { } counts
            ? counts.Sum(count => (double)count * count) / counts.Sum(count => (double)count)
            : 1;
        Func<int, double> expected = Vocabulary.IsTime(mode) ? OfTimes(all) : OfIds(all, mode);
        for (int index = 0; index < sums.Length; index++)
        {
            // The expected total is an estimate too, which adds to the variance.
            if (expected(index) is > 0 and var mean && (sums[index].Total.Variance > 0 || !Vocabulary.IsTime(mode)))
                sums[index] = sums[index] with { Total = new(sums[index].Total.Value, mean, 1.5 * size * mean) };
        }
    }

    /// <summary>A known id's usual total at a time, or its recent one if that is more, for each of the new times.</summary>
    private Func<int, double> OfIds(Vocabulary all, int mode)
    {
        float[] weights = ForecastWeights.Weights(Fit);
        var totals = new (double Usual, double Recent)[Vocabulary.Shape.Size(mode)];
        Edges.ForEach(
            (row, value) =>
            {
                for (int place = 0; place < row.Length; place++)
                {
                    if (all.Shape.IdModeAt(place) == mode)
                        totals[row[place]] = (
                            totals[row[place]].Usual + (value / weights.Length),
                            totals[row[place]].Recent + (value * weights[row[^1]])
                        );
                }
            }
        );
        var (times, sources) = (Rows.DistinctBy(row => row.Judged.Ids[^1]).Count(), all.IndicesIn(Vocabulary, mode));
        return index =>
            sources[index] < 0 ? 0 : times * Math.Max(totals[sources[index]].Usual, totals[sources[index]].Recent);
    }

    private Func<int, double> OfTimes(Vocabulary all)
    {
        var (totals, sources) = (
            new KnownRows(Vocabulary, Edges, []).Degrees(Vocabulary.TimeMode, ofValues: true),
            all.IndicesIn(Vocabulary, Vocabulary.TimeMode)
        );
        double Around(int time) =>
            Enumerable
                .Range(time - Neighbours, (2 * Neighbours) + 1)
                .Where(other => other != time && (uint)other < totals.Length)
                .Select(other => totals[other])
                .Median();
        return index => Around(sources[index] < 0 ? totals.Length : sources[index]);
    }
}
