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
internal sealed record Confidence(double Slope, double[] Surprises);

/// <summary>
/// A softmax leaves the level of each slice open. This sets it so that the slice expects as many edges as it has.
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

    public Leveller(Dealer dealer, CellSet? heldOut, Parameters fit, Family family, Workers workers)
    {
        Shape shape = fit.Layout.Shape;
        (this.fit, this.family, bySlice) = (fit, family, !fit.Layout.Ranks.Plain && shape.SymmetricModes < 3);
        this.heldOut = heldOut ?? CellSet.Empty(shape.Slices);
        Tally[][] slices = Census.Take(dealer, this.heldOut, fit, workers);
        groups = bySlice ? slices : [Pooled(slices)];
        edges = bySlice
            ? [.. Enumerable.Range(0, shape.Slices).Select(slice => (double)dealer.Edges.CountIn(slice))]
            : [dealer.Edges.Count / (shape.SymmetricModes == 3 ? 3.0 : 1)];
    }

    /// <summary>The scores as they are, for a fit that is sure of no edge that it has not seen.</summary>
    public Confidence AtFaceValue => new(1, [.. groups.Select(_ => 1.0)]);

    /// <summary>The confidence under which the held-out edges are likeliest.</summary>
    public Confidence Learn()
    {
        var scorer = new Scorer(fit);
        (int Group, float Score)[] answers = [.. heldOut.Select(cell => (bySlice ? cell.K : 0, scorer.Score(cell)))];
        Confidence confidence = AtFaceValue;
        for (int round = 0; round < Rounds; round++)
        {
            double[] levels = Levels(confidence);
            float Raised(int group, float score) => (float)((confidence.Slope * score) + levels[group]);
            Calibration line = Line([.. answers.Select(answer => Raised(answer.Group, answer.Score))], Raised);
            double Surprise((int Group, float Score) answer) =>
                1 - family.Mean((line.Slope * Raised(answer.Group, answer.Score)) + line.Intercept);

            double overall = answers.Average(Surprise);
            ILookup<int, double> byGroup = answers.ToLookup(answer => answer.Group, Surprise);
            double Shrunk(int group) =>
                (byGroup[group].Sum() + (PriorEdges * overall)) / (byGroup[group].Count() + PriorEdges);
            confidence = new(
                Math.Max(confidence.Slope * line.Slope, Platt.LeastSlope),
                [.. Enumerable.Range(0, groups.Length).Select(Shrunk)]
            );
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

    /// <summary>Platt's line through held-out edges and the census, weighted to the odds of an edge.</summary>
    private Calibration Line(float[] answers, Func<int, float, float> raised)
    {
        float scale = (float)(answers.Length / edges.Sum());
        Tally[] nonEdges =
        [
            .. groups.SelectMany(
                (tallies, group) => tallies.Select(tally => new Tally(raised(group, tally.Score), scale * tally.Cells))
            ),
        ];
        float[] scores = [.. answers, .. nonEdges.Select(tally => tally.Score)];
        return Platt.Fit(scores, Outcomes.Of(answers.Length, nonEdges.Select(tally => tally.Cells)), family);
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
}
