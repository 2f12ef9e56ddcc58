using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>The inputs, besides a score histogram, for turning the scores of a minibatch fit into probabilities.</summary>
/// <param name="Slope">The factor on the scores.</param>
/// <param name="MissedShares">
/// For each group of slices, one minus the mean probability of an edge that was not fitted. Calibrated
/// probabilities put this share of the expected edges on non-edges.
/// </param>
internal sealed record CalibrationTarget(double Slope, double[] MissedShares)
{
    /// <summary>How far held-out counts lay from their means, if there are counts.</summary>
    public Spread? Spread { get; init; }
}

/// <summary>
/// Sets each slice's intercept, which a softmax does not identify, so that the slice's expected number of edges, or total count,
/// equals the observed one. Slices without an offset of their own form one group, whose level is the calibration's intercept.
/// </summary>
internal sealed class InterceptCalibrator
{
    // A slice's missed share is shrunk towards that of all slices, by a prior worth this many held-out edges.
    private const double PriorEdges = 5;
    private const double LeastMissedShare = 0.01;
    private const int Rounds = 4;

    private readonly Parameters fit;
    private readonly Family family;
    private readonly CellSet heldOut;
    private readonly bool bySlice;
    private readonly HistogramBin[][] groups;
    private readonly double[] edges;
    private readonly double heldOutShare;

    public InterceptCalibrator(
        NegativeSampler sampler,
        CellSet? heldOut,
        Parameters fit,
        Family family,
        Workers workers
    )
        : this(
            ScoreHistogram.Take(sampler, heldOut ?? CellSet.Empty(sampler.Edges.Slices), fit, workers),
            sampler.Edges.SliceTotals(),
            fit,
            family
        )
    {
        this.heldOut = heldOut ?? this.heldOut;
        heldOutShare = this.heldOut.Count * Turns / sampler.Edges.Count;
    }

    /// <summary>From each slice's histogram and total, with no held-out edges to learn from.</summary>
    public InterceptCalibrator(HistogramBin[][] slices, double[] totals, Parameters fit, Family family)
    {
        Shape shape = fit.Layout.Shape;
        (this.fit, this.family, bySlice) = (fit, family, !fit.Layout.Ranks.Plain && shape.SymmetricModes < 3);
        heldOut = CellSet.Empty(shape.Slices);
        (groups, edges) = bySlice ? (slices, totals) : ([Pooled(slices)], [totals.Sum() / Turns]);
    }

    /// <summary>In how many slices an edge is met.</summary>
    private double Turns => fit.Layout.Shape.SymmetricModes == 3 ? 3 : 1;

    /// <summary>The scores as they are, for a fit that is sure of no edge that it has not seen.</summary>
    public CalibrationTarget AtFaceValue => new(1, [.. groups.Select(_ => 1.0)]);

    /// <summary>The target under which the held-out edges are likeliest.</summary>
    public CalibrationTarget Learn()
    {
        var scorer = new Scorer(fit);
        HeldOutEdge[] positives =
        [
            .. heldOut.Select(
                (cell, at) => new HeldOutEdge(bySlice ? cell.K : 0, scorer.Score(cell), heldOut.ValueAt(at))
            ),
        ];
        CalibrationTarget target = AtFaceValue;
        for (int round = 0; round < Rounds; round++)
        {
            var (scores, outcomes) = HeldOutCells(positives, target);
            Calibration line = PlattScaling.Fit(scores, outcomes, family);
            scores = line.Apply(scores);
            target = new(Math.Max(target.Slope * line.Slope, PlattScaling.LeastSlope), MissedShares(positives, scores))
            {
                Spread = family.IsBinary() || round < Rounds - 1 ? null : Spread.Of(scores, outcomes, family),
            };
        }

        return target;
    }

    /// <summary>The target that a calibrated fit has, when it was fitted to this share of the edges.</summary>
    public CalibrationTarget Implied(Calibration line, double fittedShare)
    {
        double MissedShare(HistogramBin[] bins, double count) =>
            Math.Min(Expected(bins, line.Slope, line.Intercept) / (fittedShare * Math.Max(count, 0.5)), 1);
        return new CalibrationTarget(line.Slope, [.. groups.Zip(edges, MissedShare)]);
    }

    /// <summary>Writes the levels into the fit's offsets, and returns the line that goes with them.</summary>
    public Calibration Apply(CalibrationTarget target)
    {
        double[] levels = Levels(target);
        if (!bySlice)
            return new Calibration(target.Slope, levels[0]);

        double mean = levels.Average();
        fit.Bias += (float)(mean / target.Slope);
        for (int slice = 0; slice < levels.Length; slice++)
            fit.Offset(2)[slice, 0] += (float)((levels[slice] - mean) / target.Slope);
        return new Calibration(target.Slope, 0);
    }

    private static HistogramBin[] Pooled(HistogramBin[][] slices) =>
        [
            .. slices
                .SelectMany(bins => bins)
                .GroupBy(bin => bin.Score, (score, alike) => new HistogramBin(score, alike.Sum(bin => bin.Cells))),
        ];

    /// <summary>The calibrated scores of the held-out edges, and then of the score histogram, which is weighted to the odds of an edge.</summary>
    private (float[] Scores, Outcomes Outcomes) HeldOutCells(HeldOutEdge[] positives, CalibrationTarget target)
    {
        double[] levels = Levels(target);
        float Raised(int group, float score) => (float)((target.Slope * score) + levels[group]);
        HistogramBin[] nonEdges =
        [
            .. groups.SelectMany((bins, group) => bins.Select(bin => bin with { Score = Raised(group, bin.Score) })),
        ];
        return (
            [
                .. positives.Select(positive => Raised(positive.Group, positive.Score)),
                .. nonEdges.Select(bin => bin.Score),
            ],
            Outcomes.Of(heldOut, nonEdges.Select(bin => (float)(heldOutShare * bin.Cells)))
        );
    }

    /// <summary>For each group, the share of its held-out edges, or of their counts, that these scores did not expect.</summary>
    private double[] MissedShares(HeldOutEdge[] positives, float[] scores)
    {
        double[] missed = new double[groups.Length],
            totals = new double[groups.Length];
        foreach (var (at, positive) in positives.Index())
        {
            missed[positive.Group] += positive.Value - family.Mean(scores[at]);
            totals[positive.Group] += positive.Value;
        }

        double overall = missed.Sum() / totals.Sum();
        return [.. missed.Zip(totals, (part, total) => (part + (PriorEdges * overall)) / (total + PriorEdges))];
    }

    private double[] Levels(CalibrationTarget target) =>
        [
            .. groups.Select(
                (bins, group) =>
                {
                    // Half an edge keeps the level of an empty slice finite.
                    double wanted =
                        Math.Max(edges[group], 0.5) * Math.Max(target.MissedShares[group], LeastMissedShare);
                    return Level(bins, target.Slope, wanted);
                }
            ),
        ];

    /// <summary>The level at which these cells expect so many edges, by bisection.</summary>
    private double Level(HistogramBin[] bins, double slope, double wanted)
    {
        const double Reach = 100,
            Precision = 0.002;
        if (bins.Length == 0)
            return 0;
        double middle = -slope * bins.Max(bin => bin.Score);
        for (double step = Reach / 2; step > Precision; step /= 2)
            middle += Expected(bins, slope, middle) < wanted ? step : -step;
        return middle;
    }

    private double Expected(HistogramBin[] bins, double slope, double level) =>
        bins.Sum(bin => bin.Cells * family.Mean((slope * bin.Score) + level));

    private readonly record struct HeldOutEdge(int Group, float Score, float Value);
}
