using HlsmMlNet.Losses;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>Platt scaling (Platt 1999): finds the <see cref="Calibration"/> with the least weighted loss.</summary>
internal static class PlattScaling
{
    public const double LeastSlope = 0.05;

    // A weak prior towards slope 1 and intercept 0, for when few cells are held out.
    private const double SlopePrior = 10,
        InterceptPrior = 0.1;

    public static Calibration Fit(float[] scores, Outcomes outcomes, Family family)
    {
        var design = new Matrix(2, scores.Length);
        design[0].Fill(1);
        scores.CopyTo(design[1]);
        double[] change = new RidgeRegression(design, scores, outcomes, family).Fit([InterceptPrior, SlopePrior]);
        if (1 + change[1] >= LeastSlope)
            return new Calibration(1 + change[1], change[0]);

        float[] flattened = new Calibration(LeastSlope, 0).Apply(scores);
        var level = new RidgeRegression(design.RowRange(0, 1), flattened, outcomes, family);
        return new Calibration(LeastSlope, level.Fit([InterceptPrior])[0]);
    }

    /// <summary>The same for scores that lack their constant. Newton's method starts from a level at which the cells expect the right total.</summary>
    public static Calibration FitAtAnyLevel(float[] scores, Outcomes outcomes, Family family)
    {
        Calibration level = WithTotal(1, [.. scores.Zip(outcomes.Weights)], outcomes.Total, family),
            change = Fit(level.Apply(scores), outcomes, family);
        return new(change.Slope, change.Intercept + (change.Slope * level.Intercept));
    }

    /// <summary>The line of a slope under which some weighted cells expect a total, by bisection.</summary>
    public static Calibration WithTotal(double slope, (float Score, float Weight)[] cells, double wanted, Family family)
    {
        const double Reach = 200,
            Precision = 0.002;
        const float BinWidth = 1f / 64;
        if (family == Family.Gaussian)
            return new(
                slope,
                (wanted - cells.Sum(cell => slope * cell.Score * cell.Weight)) / cells.Sum(cell => (double)cell.Weight)
            );
        KeyValuePair<float, double>[] bins =
        [
            .. cells.AggregateBy(
                cell => MathF.Round(cell.Score / BinWidth) * BinWidth,
                0.0,
                (sum, cell) => sum + cell.Weight
            ),
        ];
        double level = -slope * cells.Select(cell => cell.Score).DefaultIfEmpty().Max();
        for (double step = Reach / 2; step > Precision; step /= 2)
            level += bins.Sum(bin => bin.Value * family.Mean((slope * bin.Key) + level)) < wanted ? step : -step;
        return new(slope, level);
    }
}
