using HlsmMlNet.Losses;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HlsmMlNet.Model;

/// <summary>The variance function of the values, in a fit's own unit: the variance is Constant + Linear·mean + Square·mean².</summary>
internal sealed record Spread(double Constant, double Linear, double Square)
{
    private const double Least = 1e-12;

    // Errors below a thousandth of the values' unit come from the solver, and must not be reported as anomalies.
    private const double LeastOfReals = 1e-6;

    public double Variance(double mean) => Constant + (Linear * mean) + (Square * mean * mean);

    /// <summary>In the user's unit: the variance of real values, that of a count of this mean over its mean, or that of a gamma value over its squared mean.</summary>
    public double Dispersion(double mean, double unit) =>
        Constant > 0 ? Constant * unit * unit
        : Linear == 0 ? Square
        : Variance(mean) / mean * unit;

    /// <summary>The spread of some outcomes around the means of their scores.</summary>
    public static Spread Of(float[] scores, Outcomes outcomes, Family family)
    {
        double[] means = Array.ConvertAll(scores, score => family.Mean(score));
        return family switch
        {
            Family.Poisson => OfCounts(means, outcomes),
            Family.Gamma => OfAmounts(means, outcomes),
            _ => OfReals(means, outcomes),
        };
    }

    /// <summary>The gamma distribution of greatest likelihood, by Thom's approximation. One large amount sways it less than it would a mean square.</summary>
    private static Spread OfAmounts(double[] means, Outcomes outcomes)
    {
        double loss = means.Zip(outcomes.Values, (mean, value) => Family.Gamma.HalfDeviance(value, mean)).Average();
        return new(0, 0, Math.Max(4 * loss / (1 + Math.Sqrt(1 + (4 * loss / 3))), LeastOfReals));
    }

    /// <summary>The normal distribution whose middle nine tenths are those of the errors, whatever their tails.</summary>
    private static Spread OfReals(double[] means, Outcomes outcomes)
    {
        double reach = means.Zip(outcomes.Values, (mean, value) => Math.Abs(value - mean)).Quantile(0.9);
        return new(Math.Max(Math.Pow(reach / Normal.InvCDF(0, 1, 0.95), 2), LeastOfReals), 0, 0);
    }

    /// <summary>Regresses the squared errors on the mean and its square, each cell weighted by the inverse of its squared variance.</summary>
    private static Spread OfCounts(double[] means, Outcomes outcomes)
    {
        const int Rounds = 4;

        // No error counts as more than this many variances.
        const double Outlier = 400;
        double[] squares = [.. means.Zip(outcomes.Values, (mean, value) => (value - mean) * (value - mean))];
        double typical = outcomes.Values.Where(value => value > 0).DefaultIfEmpty(1).Quantile(0.1);
        var spread = new Spread(0, 1, 0);
        for (int round = 0; round < Rounds; round++)
        {
            // Sums of weight × mean², mean³ and mean⁴, and of weight × squared error × mean and mean².
            double m2 = 0,
                m3 = 0,
                m4 = 0,
                e1 = 0,
                e2 = 0;
            foreach (var (at, mean) in means.Index())
            {
                // Where a cell is nearly always 0, its squared error varies far more than its variance says.
                double variance = spread.Variance(mean + typical),
                    weight = outcomes.Weights[at] * mean / variance / Math.Max(spread.Variance(mean), Least),
                    square = Math.Min(squares[at], Outlier * variance);
                (m2, m3, m4) = (m2 + (weight * mean), m3 + (weight * mean * mean), m4 + (weight * mean * mean * mean));
                (e1, e2) = (e1 + (weight * square), e2 + (weight * square * mean));
            }

            double quadratic = Math.Clamp(
                ((m2 * e2) - (m3 * e1)) / Math.Max((m2 * m4) - (m3 * m3), 1e-6 * m2 * m4),
                0,
                e1 / m3
            );
            quadratic = double.IsFinite(quadratic) ? quadratic : 0;
            spread = new(0, m2 > 0 ? Math.Max((e1 - (quadratic * m3)) / m2, Least) : 1, quadratic);
        }

        return spread;
    }
}
