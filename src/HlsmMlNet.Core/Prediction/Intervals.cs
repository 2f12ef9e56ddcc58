using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace HlsmMlNet.Prediction;

/// <summary>
/// The predictive distribution of a value, in the user's unit, given its mean. Whole counts are negative binomial, and other amounts gamma.
/// </summary>
internal sealed class Intervals(Fitted fit)
{
    // Above this mean or variance, whole counts are as good as continuous.
    private const double LargestMean = 300,
        LargestVariance = 1e5;

    public double Variance(double mean)
    {
        var (origin, unit) = fit.Scale;
        double variance = unit * unit * fit.Spread!.Variance((mean - origin) / unit);
        return Math.Max(variance, 1e-30);
    }

    public (double Lower, double Upper) Around(double mean, double level)
    {
        double variance = Variance(mean),
            tail = (1 - level) / 2,
            reach = Normal.InvCDF(0, 1, 1 - tail);
        if (fit.Family == Family.Gaussian)
            return (mean - (reach * Math.Sqrt(variance)), mean + (reach * Math.Sqrt(variance)));
        if (fit.Scale.IsWhole && mean < LargestMean && variance < LargestVariance)
            return OfWhole(mean, variance, level);

        // The cube root of a gamma variable is close to normal (Wilson and Hilferty). Of a small shape, it at least keeps the mean in.
        double ninth = Math.Min(variance / (9 * Math.Max(mean * mean, 1e-60)), reach * reach / 4);
        double Quantile(double z) => mean * Math.Pow(Math.Max(1 - ninth + (z * Math.Sqrt(ninth)), 0), 3);
        return (Quantile(-reach), Quantile(reach));
    }

    /// <summary>The signed root of a value's deviance over its dispersion: about how many standard deviations it is from its mean.</summary>
    public double Deviation(double value, double mean)
    {
        mean = fit.Family == Family.Poisson ? Math.Max(mean, 1e-30) : mean;
        double dispersion = Variance(mean) / fit.Family.Variance(mean);
        return Math.Sign(value - mean) * Math.Sqrt(Math.Max(2 * fit.Family.HalfDeviance(value, mean), 0) / dispersion);
    }

    /// <summary>
    /// The probability of a value at least as far out as this one, on either side. For an integer count it is a mid-p
    /// value, which includes half of the count's own probability.
    /// </summary>
    public double Tail(double value, double mean)
    {
        double variance = Variance(mean);
        if (fit.Family == Family.Gamma)
        {
            double shape = mean * mean / variance,
                scaled = shape * Math.Max(value, 0) / mean;
            return 2
                * Math.Min(
                    SpecialFunctions.GammaLowerRegularized(shape, scaled),
                    SpecialFunctions.GammaUpperRegularized(shape, scaled)
                );
        }

        bool isDiscrete =
            fit.Family == Family.Poisson
            && fit.Scale.IsWhole
            && float.IsInteger((float)value)
            && mean is > 0 and < LargestMean
            && value < LargestVariance;
        if (!isDiscrete)
            return SpecialFunctions.Erfc(Math.Abs(Deviation(value, mean)) / Constants.Sqrt2);

        // With excess e = variance / mean − 1, P(count ≥ k) is the regularised beta function of k and mean / e, at e / (1 + e).
        double excess = Math.Max((variance / mean) - 1, 1e-3);
        double AtLeast(double count) =>
            count <= 0 ? 1 : SpecialFunctions.BetaRegularized(count, mean / excess, excess / (1 + excess));
        double Below(double count) =>
            count <= 0 ? 0 : SpecialFunctions.BetaRegularized(mean / excess, count, 1 / (1 + excess));
        return Math.Min(AtLeast(value) + AtLeast(value + 1), Below(value) + Below(value + 1));
    }

    /// <summary>No whole bounds hold exactly the level, so these are the ones that come nearest.</summary>
    private static (double, double) OfWhole(double mean, double variance, double level)
    {
        // With excess e = variance / mean − 1, P(k + 1) / P(k) = (mean + e·k) / ((1 + e)(k + 1)).
        double excess = Math.Clamp((variance / Math.Max(mean, 1e-30)) - 1, 1e-9, LargestVariance),
            chance = Math.Exp(-mean * double.LogP1(excess) / excess),
            below = 0,
            within = 0;
        int count = 0;
        void Next() => (chance, count) = (chance * (mean + (excess * count)) / ((1 + excess) * (count + 1)), count + 1);
        for (; below + (chance / 2) < (1 - level) / 2; Next())
            below += chance;
        int lower = count;
        do
        {
            within += chance;
            Next();
        } while (within + (chance / 2) < level && below + within < 1 - 1e-9 && chance > 0);
        return (lower, count - 1);
    }
}
