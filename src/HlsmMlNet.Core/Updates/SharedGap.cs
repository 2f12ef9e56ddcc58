namespace HlsmMlNet.Updates;

/// <summary>
/// Corrects the steps of ids that are updated in parallel. Two ids that share a cell would each remove its whole
/// residual, and so overshoot together.
/// </summary>
internal static class SharedGap
{
    private static readonly float[] Shares = [1, 0.7f, 0.5f, 0.35f, 0.25f, 0.15f, 0.07f];

    /// <summary>The share of their steps that gives the new rows the least loss, where a row has so many of the table's ids.</summary>
    public static float BestShare(int ends, Func<float, double> loss) => ends == 1 ? 1 : Shares.MinBy(loss);
}
