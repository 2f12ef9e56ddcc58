using HlsmMlNet.Losses;

namespace HlsmMlNet.Model;

/// <summary>A linear map of the scores, estimated on held-out cells (Platt scaling). It undoes the shrinkage that the penalty causes.</summary>
internal sealed record Calibration(double Slope, double Intercept)
{
    public static Calibration None { get; } = new(1, 0);

    public float[] Apply(float[] scores) => Array.ConvertAll(scores, score => (float)((Slope * score) + Intercept));

    /// <summary>The weighted loss of the calibrated scores.</summary>
    public double Loss(float[] scores, Outcomes outcomes, Family family) => outcomes.ToSlopes(family, Apply(scores));
}
