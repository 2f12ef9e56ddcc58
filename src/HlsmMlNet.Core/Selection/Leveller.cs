using HlsmMlNet.Contests;
using HlsmMlNet.Links;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Selection;

/// <summary>What it takes to turn the scores of contests into probabilities, beside a census.</summary>
/// <param name="Slope">The factor on the scores.</param>
/// <param name="Surprises">
/// For each group of slices, one minus the mean probability of an edge that was not fitted. Honest probabilities put this
/// share of the expected edges on cells that are none.
/// </param>
internal sealed record Confidence(double Slope, double[] Surprises)
{
    /// <summary>How far held-out counts lay from their means, if there are counts.</summary>
    public Spread? Spread { get; init; }
}

/// <summary>
/// A softmax leaves the level of each slice open. This sets it so that the slice expects as many edges as it has, or as large a total count.
/// Slices without an offset of their own form one group, whose level is the calibration's intercept.
/// </summary>
internal sealed class Leveller
{
    // A slice's surprise starts from that of all slices, with the weight of this many held-out edges.
    private const double PriorEdges = 5;
    private const double LeastSurprise = 0.01;
    private const int Rounds = 4;

    private readonly Parameters fit;
    private readonly Family family;
    private readonly CellSet heldOut;
    private readonly bool bySlice;
    private readonly Tally[][] groups;
    private readonly double[] edges;
    private readonly double heldOutShare;

    public Leveller(Dealer dealer, CellSet? heldOut, Parameters fit, Family family, Workers workers)
    {
        Shape shape = fit.Layout.Shape;
        (this.fit, this.family, bySlice) = (fit, family, !fit.Layout.Ranks.Plain && shape.SymmetricModes < 3);
        this.heldOut = heldOut ?? CellSet.Empty(shape.Slices);
        Tally[][] slices = Census.Take(dealer, this.heldOut, fit, workers);
        groups = bySlice ? slices : [Pooled(slices)];
        double TotalIn(int slice) =>
            dealer.Edges.Values?[dealer.Edges.Slice(slice)].Sum(value => (double)value) ?? dealer.Edges.CountIn(slice);
        double turns = shape.SymmetricModes == 3 ? 3 : 1;
        edges = bySlice ? [.. Enumerable.Range(0, shape.Slices).Select(TotalIn)] : [dealer.Edges.Total / turns];
        heldOutShare = this.heldOut.Count * turns / dealer.Edges.Count;
    }

    /// <summary>The scores as they are, for a fit that is sure of no edge that it has not seen.</summary>
    public Confidence AtFaceValue => new(1, [.. groups.Select(_ => 1.0)]);

    /// <summary>The confidence under which the held-out edges are likeliest.</summary>
    public Confidence Learn()
    {
        var scorer = new Scorer(fit);
        Answer[] answers =
        [
            .. heldOut.Select((cell, at) => new Answer(bySlice ? cell.K : 0, scorer.Score(cell), heldOut.ValueAt(at))),
        ];
        Confidence confidence = AtFaceValue;
        for (int round = 0; round < Rounds; round++)
        {
            var (scores, outcomes) = HeldOutCells(answers, confidence);
            Calibration line = Platt.Fit(scores, outcomes, family);
            scores = line.Apply(scores);
            confidence = new(Math.Max(confidence.Slope * line.Slope, Platt.LeastSlope), Surprises(answers, scores))
            {
                Spread = family.IsBinary() || round < Rounds - 1 ? null : Spread.Of(scores, outcomes, family),
            };
        }

        return confidence;
    }

    /// <summary>The confidence that a calibrated fit has, when it was fitted to this share of the edges.</summary>
    public Confidence Implied(Calibration line, double fittedShare)
    {
        double Surprise(Tally[] tallies, double count) =>
            Math.Min(Expected(tallies, line.Slope, line.Intercept) / (fittedShare * Math.Max(count, 0.5)), 1);
        return new Confidence(line.Slope, [.. groups.Zip(edges, Surprise)]);
    }

    /// <summary>Writes the levels into the fit's offsets, and returns the line that goes with them.</summary>
    public Calibration Apply(Confidence confidence)
    {
        double[] levels = Levels(confidence);
        if (!bySlice)
            return new Calibration(confidence.Slope, levels[0]);

        double mean = levels.Average();
        fit.Bias += (float)(mean / confidence.Slope);
        for (int slice = 0; slice < levels.Length; slice++)
            fit.Offset(2)[slice, 0] += (float)((levels[slice] - mean) / confidence.Slope);
        return new Calibration(confidence.Slope, 0);
    }

    private static Tally[] Pooled(Tally[][] slices) =>
        [
            .. slices
                .SelectMany(tallies => tallies)
                .GroupBy(tally => tally.Score, (score, alike) => new Tally(score, alike.Sum(tally => tally.Cells))),
        ];

    /// <summary>The levelled scores of the held-out edges, and then of the census, which is weighted to the odds of an edge.</summary>
    private (float[] Scores, Outcomes Outcomes) HeldOutCells(Answer[] answers, Confidence confidence)
    {
        double[] levels = Levels(confidence);
        float Raised(int group, float score) => (float)((confidence.Slope * score) + levels[group]);
        Tally[] nonEdges =
        [
            .. groups.SelectMany(
                (tallies, group) => tallies.Select(tally => tally with { Score = Raised(group, tally.Score) })
            ),
        ];
        return (
            [.. answers.Select(answer => Raised(answer.Group, answer.Score)), .. nonEdges.Select(tally => tally.Score)],
            Outcomes.Of(heldOut, nonEdges.Select(tally => (float)(heldOutShare * tally.Cells)))
        );
    }

    /// <summary>For each group, the share of its held-out edges, or of their counts, that these scores did not expect.</summary>
    private double[] Surprises(Answer[] answers, float[] scores)
    {
        double[] missed = new double[groups.Length],
            totals = new double[groups.Length];
        foreach (var (at, answer) in answers.Index())
        {
            missed[answer.Group] += answer.Value - family.Mean(scores[at]);
            totals[answer.Group] += answer.Value;
        }

        double overall = missed.Sum() / totals.Sum();
        return [.. missed.Zip(totals, (part, total) => (part + (PriorEdges * overall)) / (total + PriorEdges))];
    }

    private double[] Levels(Confidence confidence) =>
        [
            .. groups.Select(
                (tallies, group) =>
                {
                    // Half an edge keeps the level of an empty slice finite.
                    double wanted = Math.Max(edges[group], 0.5) * Math.Max(confidence.Surprises[group], LeastSurprise);
                    return Level(tallies, confidence.Slope, wanted);
                }
            ),
        ];

    /// <summary>The level at which these cells expect so many edges, by bisection.</summary>
    private double Level(Tally[] tallies, double slope, double wanted)
    {
        const double Reach = 100,
            Precision = 0.002;
        if (tallies.Length == 0)
            return 0;
        double middle = -slope * tallies.Max(tally => tally.Score);
        for (double step = Reach / 2; step > Precision; step /= 2)
            middle += Expected(tallies, slope, middle) < wanted ? step : -step;
        return middle;
    }

    private double Expected(Tally[] tallies, double slope, double level) =>
        tallies.Sum(tally => tally.Cells * family.Mean((slope * tally.Score) + level));

    private readonly record struct Answer(int Group, float Score, float Value);
}
