using HlsmMlNet.Attributes;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Training;

/// <summary>
/// The weight of each id of a mode in the penalty, scaled to a mean of 1, and the prior of their attributes under those weights.
/// </summary>
internal sealed class RowWeights
{
    private readonly float[] weights;
    private readonly Lazy<AttributePrior?> prior;

    public RowWeights(double[] sizes, Matrix? points)
    {
        double mean = sizes.Average();
        weights = Array.ConvertAll(sizes, size => (float)(size / mean));
        prior = new(() => points is { } known ? new AttributePrior(known, weights) : null);
    }

    public AttributePrior? Prior => prior.Value;

    public RowMetric Metric(double smoothness, double attributes) =>
        new(weights, smoothness, attributes > 0 ? Prior : null, attributes);
}
