namespace HlsmMlNet.FullBatch;

/// <summary>Reports how much of a solver's run is done. Without a tolerance, that is its share of the iterations.</summary>
internal sealed class ConvergenceProgress(IProgress<FitProgress>? progress, int iterations, double? tolerance)
{
    private double last = double.NaN,
        fraction;

    public void Report(int iteration, double value)
    {
        // Convergence is about linear, so the logarithm of the last decrease shows how far there is to go to the tolerance.
        double digits =
            tolerance is { } goal && last > value
                ? Math.Log((last - value) / last) / Math.Log(Math.Max(goal, 1e-9) / 2)
                : 0;
        double done = Math.Max(digits * digits, (double)iteration / Math.Max(iterations, 1));
        (last, fraction) = (value, Math.Clamp(done, fraction, 1));
        progress?.Report(new FitProgress("Fitting", iteration, value, fraction));
    }
}
