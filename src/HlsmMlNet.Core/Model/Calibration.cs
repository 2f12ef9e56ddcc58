using HlsmMlNet.Links;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>A line through the scores that makes them honest on held-out cells. It undoes the shrinking of the penalty.</summary>
internal sealed record Calibration(double Slope, double Intercept)
{
    public static Calibration None { get; } = new(1, 0);

    /// <summary>The weighted loss of the calibrated scores. Each one's derivative is written to <paramref name="slopes"/>.</summary>
    public double Loss(float[] scores, bool[] labels, float[] weights, LinkFunction link, float[] slopes)
    {
        const int Run = 1024;
        for (int at = 0; at < scores.Length; at++)
            slopes[at] = (float)((labels[at] ? -1 : 1) * ((Slope * scores[at]) + Intercept));
        double loss = 0;
        for (int first = 0; first < scores.Length; first += Run)
            loss += link.ToSlopes(
                new Matrix(slopes, first, 1, Math.Min(Run, scores.Length - first), Run),
                [1],
                weights.AsSpan(first)
            );
        for (int at = 0; at < scores.Length; at++)
            slopes[at] *= labels[at] ? -1 : 1;
        return loss;
    }
}
