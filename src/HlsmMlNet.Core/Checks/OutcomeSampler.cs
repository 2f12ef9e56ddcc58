using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Prediction;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Poisson = MathNet.Numerics.Distributions.Poisson;

namespace HlsmMlNet.Checks;

/// <summary>
/// Draws one cell's outcome, given its score. A cell is an edge, or has a count above 0, if a Poisson process of the cell's
/// <see cref="Rate"/> has an event. Whole counts are negative binomial: each event then adds a logarithmic number (Quenouille).
/// </summary>
internal sealed class OutcomeSampler(Fitted fit, Predictor predictor)
{
    // At this rate a count is never 0, and is drawn at once.
    private const double CertainRate = 30;

    private readonly Intervals intervals = new(fit);

    /// <summary>Minus the log of the probability that a cell has no row.</summary>
    public double Rate(float score)
    {
        if (fit.Values is null)
            return -SpecialFunctions.Log1p(-Math.Min(fit.Family.Mean(score / fit.LinkScale), 1 - 1e-15));
        double mean = Math.Max(predictor.Output(score), 1e-30),
            excess = Excess(mean);
        return fit.Values == EdgeValues.Real ? CertainRate
            : fit.Scale.IsWhole ? mean * SpecialFunctions.Log1p(excess) / excess
            : mean * mean / intervals.Variance(mean);
    }

    public double Chance(float score) => fit.Values == EdgeValues.Real ? 1 : -SpecialFunctions.Expm1(-Rate(score));

    /// <summary>The value of a cell that has a row.</summary>
    public float Value(float score, Random random)
    {
        if (fit.Values is null)
            return 1;
        double mean = predictor.Output(score),
            variance = intervals.Variance(mean),
            rate = Rate(score);
        if (fit.Family == Family.Gaussian)
            return (float)Normal.Sample(random, mean, Math.Sqrt(variance));
        if (rate >= CertainRate)
        {
            double amount = Gamma.Sample(random, mean * mean / variance, mean / variance);
            return (float)(fit.Scale.IsWhole ? Math.Max(Math.Round(amount), 1) : Math.Max(amount, 1e-30));
        }

        // The first event is known to come, and the others follow in the time that it leaves.
        double first = -SpecialFunctions.Log1p(random.NextDouble() * SpecialFunctions.Expm1(-rate));
        int events = 1 + Poisson.Sample(random, Math.Max(rate - first, 1e-12));
        return (float)(
            fit.Scale.IsWhole
                ? Enumerable.Range(0, events).Sum(_ => Logarithmic(Excess(mean), random))
                : events * variance / mean
        );
    }

    /// <summary>Kemp's method.</summary>
    private static double Logarithmic(double excess, Random random) =>
        Math.Floor(1 + (Math.Log(1 - random.NextDouble()) / Math.Log(1 - Math.Pow(1 + excess, -random.NextDouble()))));

    /// <summary>How far the variance over the mean is above 1.</summary>
    private double Excess(double mean) => Math.Max((intervals.Variance(mean) / mean) - 1, 1e-6);
}
