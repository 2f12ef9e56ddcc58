using HlsmMlNet.Model;

namespace HlsmMlNet.Selection;

/// <summary>Platt's method of finding a <see cref="Calibration"/>.</summary>
internal static class Platt
{
    // A weak pull towards no change, for when few cells are held out.
    private const double Prior = 10;

    public const double LeastSlope = 0.05;

    /// <summary>The line of least weighted loss, by Newton's method.</summary>
    public static Calibration Fit(float[] scores, bool[] labels, float[] weights, LinkFunction link)
    {
        const double Nudge = 0.01;
        float[] slopes = new float[scores.Length],
            nudged = new float[scores.Length];
        double Penalised(Calibration line) =>
            line.Loss(scores, labels, weights, link, slopes)
            + (Prior / 2 * (Math.Pow(line.Slope - 1, 2) + (line.Intercept * line.Intercept / 100)));

        Calibration best = Calibration.None;
        double loss = Penalised(best);
        for (int round = 0; round < 20; round++)
        {
            (best with { Intercept = best.Intercept + Nudge }).Loss(scores, labels, weights, link, nudged);
            double gs = Prior * (best.Slope - 1),
                gi = Prior * best.Intercept / 100,
                hss = Prior,
                hsi = 0,
                hii = Prior / 100;
            for (int at = 0; at < scores.Length; at++)
            {
                double x = scores[at],
                    curvature = Math.Max(nudged[at] - slopes[at], 0) / Nudge;
                (gs, gi, hss, hsi, hii) = (
                    gs + (slopes[at] * x),
                    gi + slopes[at],
                    hss + (curvature * x * x),
                    hsi + (curvature * x),
                    hii + curvature
                );
            }

            double slopeStep = Math.Max(
                ((hsi * gi) - (hii * gs)) / ((hss * hii) - (hsi * hsi)),
                LeastSlope - best.Slope
            );
            double interceptStep = -(gi + (hsi * slopeStep)) / hii,
                before = loss;
            for (double length = 1; length > 0.001 && loss == before; length /= 2)
            {
                var line = new Calibration(
                    best.Slope + (length * slopeStep),
                    best.Intercept + (length * interceptStep)
                );
                if (Penalised(line) is var reached && reached < loss)
                    (best, loss) = (line, reached);
            }

            if (before - loss < 1e-5 * loss)
                break;
        }

        return best;
    }
}
