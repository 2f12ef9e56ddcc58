using HlsmMlNet.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace HlsmMlNet.Links;

/// <summary>A link at unit scale. Both links are symmetric, so the loss of an edge at x is that of a non-edge at −x.</summary>
internal static class Link
{
    /// <summary>A score at which the loss of a non-edge and its slope are exactly zero.</summary>
    public const float Silent = -1e4f;

    public static double Mean(this Family family, double score) =>
        family == Family.Logit ? SpecialFunctions.Logistic(score) : SpecialFunctions.Erfc(-score / Constants.Sqrt2) / 2;

    public static double Score(this Family family, double probability) =>
        family == Family.Logit ? SpecialFunctions.Logit(probability) : Normal.InvCDF(0, 1, probability);

    /// <summary>The derivative of the probability by the score, where the probability is <paramref name="probability"/>.</summary>
    public static double Steepness(this Family family, double probability) =>
        family == Family.Logit ? probability * (1 - probability) : Normal.PDF(0, 1, family.Score(probability));

    /// <summary>The Fisher information that one cell holds about its score.</summary>
    public static double Information(this Family family, double probability) =>
        probability is > 0 and < 1 ? Math.Pow(family.Steepness(probability), 2) / (probability * (1 - probability)) : 0;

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
            return family == Family.Logit
                ? LossKernel<Logit>.Sum(first, scores, rows, columns)
                : LossKernel<Probit>.Sum(first, scores, rows, columns);
        }
    }
}
