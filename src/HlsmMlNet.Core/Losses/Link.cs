using HlsmMlNet.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace HlsmMlNet.Losses;

/// <summary>
/// A family's link, at unit scale. The kernels know only the loss of a non-edge, or of the value 0. The logit and the probit are
/// symmetric, so the loss of an edge at x is that of a non-edge at −x. A Poisson or Gaussian value y takes y·x off the loss.
/// The edges of the other two families are worked out one by one, by <see cref="ListedLoss"/>.
/// </summary>
internal static class Link
{
    /// <summary>A score at which the loss of a non-edge and its slope are exactly zero.</summary>
    public const float Masked = -1e4f;

    public static Family FamilyOf(LinkFunction link, EdgeValues? values) =>
        (values, link) switch
        {
            (EdgeValues.Counts, _) => Family.Poisson,
            (EdgeValues.Real, LinkFunction.Log) => Family.Gamma,
            (EdgeValues.Real, _) => Family.Gaussian,
            (_, LinkFunction.Probit) => Family.Probit,
            (_, LinkFunction.CLogLog) => Family.CLogLog,
            _ => Family.Logit,
        };

    public static bool IsBinary(this Family family) => family is Family.Logit or Family.Probit or Family.CLogLog;

    /// <summary>Whether a score is the log of an expected value.</summary>
    public static bool HasLogLink(this Family family) => family is Family.Poisson or Family.Gamma;

    /// <summary>Whether the derivative of the mean by the score is the variance.</summary>
    public static bool IsCanonical(this Family family) => family is Family.Logit or Family.Poisson or Family.Gaussian;

    /// <summary>Whether edges need <see cref="ListedLoss"/>.</summary>
    public static bool LacksEdgeKernel(this Family family) => family is Family.CLogLog or Family.Gamma;

    /// <summary>The loss of an edge or a value, without its <see cref="Constant"/>, and the derivative by the score.</summary>
    public static (double Loss, float Slope) ListedLoss(this Family family, float value, float score)
    {
        if (family == Family.Gamma)
        {
            double ratio = value * Math.Exp(Math.Min(-score, Poisson.Steepest));
            return ((ratio * (1 + Math.Max(-score - Poisson.Steepest, 0))) + score, (float)(1 - ratio));
        }

        // Below this rate, 1 − exp(−rate) loses its digits, and a short series takes over.
        const double SmallRate = 1e-5;
        double rate = Math.Exp(Math.Min(score, Poisson.Steepest)),
            missed = Math.Exp(-rate);
        return rate < SmallRate
            ? ((rate / 2) - score, (float)((rate / 2) - 1))
            : (-Math.Log(1 - missed), (float)(-rate * missed / (1 - missed)));
    }

    /// <summary>The probability of an edge at a score, or the expected value.</summary>
    public static double Mean(this Family family, double score) =>
        family switch
        {
            Family.Logit => SpecialFunctions.Logistic(score),
            Family.Probit => SpecialFunctions.Erfc(-score / Constants.Sqrt2) / 2,
            Family.CLogLog => -SpecialFunctions.Expm1(-Math.Exp(score)),
            Family.Poisson or Family.Gamma => Math.Exp(Math.Min(score, Poisson.Steepest)),
            _ => score,
        };

    public static double Score(this Family family, double mean) =>
        family switch
        {
            Family.Logit => SpecialFunctions.Logit(mean),
            Family.Probit => Normal.InvCDF(0, 1, mean),
            Family.CLogLog => Math.Log(-SpecialFunctions.Log1p(-mean)),
            Family.Poisson or Family.Gamma => Math.Log(mean),
            _ => mean,
        };

    /// <summary>The variance of an outcome of this mean, at a dispersion of 1.</summary>
    public static double Variance(this Family family, double mean) =>
        family switch
        {
            Family.Poisson => mean,
            Family.Gaussian => 1,
            Family.Gamma => mean * mean,
            _ => mean * (1 - mean),
        };

    /// <summary>The derivative of the mean by the score.</summary>
    public static double Steepness(this Family family, double mean) =>
        family switch
        {
            Family.Probit => Normal.PDF(0, 1, family.Score(mean)),
            Family.CLogLog => mean < 1 ? (mean - 1) * SpecialFunctions.Log1p(-mean) : 0,
            Family.Gamma => mean,
            _ => family.Variance(mean),
        };

    /// <summary>The Fisher information that one cell holds about its score.</summary>
    public static double Information(this Family family, double mean) =>
        family.Variance(mean) > 0 ? Math.Pow(family.Steepness(mean), 2) / family.Variance(mean) : 0;

    /// <summary>The constant in the loss of a value, which makes that loss 0 where the mean is the value: half of its deviance.</summary>
    public static double Constant(this Family family, double value) =>
        family switch
        {
            Family.Poisson when value > 0 => value * (Math.Log(value) - 1),
            Family.Gaussian => value * value / 2,
            Family.Gamma => -Math.Log(value) - 1,
            _ => 0,
        };

    /// <summary>The loss of a value, given its mean.</summary>
    public static double HalfDeviance(this Family family, double value, double mean) =>
        family switch
        {
            Family.Gaussian => (value - mean) * (value - mean) / 2,
            Family.Gamma => (value / mean) - 1 - Math.Log(value / mean),
            _ => mean - value + (value > 0 ? value * Math.Log(value / mean) : 0),
        };

    /// <summary>
    /// Sums the losses of non-edges at these scores, and overwrites each score with the slope of its loss.
    /// A cell counts rowWeight × columnWeight times, or once if there are no weights.
    /// </summary>
    public static unsafe double ToSlopes(
        this Family family,
        Matrix scores,
        ReadOnlySpan<float> rowWeights = default,
        ReadOnlySpan<float> columnWeights = default
    )
    {
        bool weighted = !rowWeights.IsEmpty;
        fixed (
            float* first = scores.Span,
                rows = weighted ? rowWeights[..scores.Rows] : default,
                columns = weighted ? columnWeights[..scores.Columns] : default
        )
        {
            return family switch
            {
                Family.Logit => LossKernel<Logit>.Sum(first, scores, rows, columns),
                Family.Probit => LossKernel<Probit>.Sum(first, scores, rows, columns),
                Family.Poisson or Family.CLogLog => LossKernel<Poisson>.Sum(first, scores, rows, columns),
                _ => LossKernel<Gaussian>.Sum(first, scores, rows, columns),
            };
        }
    }
}
