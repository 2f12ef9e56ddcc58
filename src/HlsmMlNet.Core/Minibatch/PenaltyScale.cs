using HlsmMlNet.Networks;
using HlsmMlNet.Training;

namespace HlsmMlNet.Minibatch;

/// <summary>What sets the unit of a minibatch fit's penalty. It is that of the whole network, whichever edges a pass has.</summary>
/// <param name="IdsPerPlace">The number of ids divided by the number of their occurrences in edges, which is one over the mean degree.</param>
/// <param name="OffsetVariance">The variance of the offsets between ids of high and low degree, in a three-way model.</param>
internal readonly record struct PenaltyScale(double IdsPerPlace, double OffsetVariance = 0)
{
    public static PenaltyScale Of(Marginals marginals) =>
        Of(marginals.Network.Shape, marginals.Network.Edges.Count, marginals.OffsetVariance);

    public static PenaltyScale Of(Shape shape, double edges, double[] offsetVariances) =>
        new(((double)shape.Rows + shape.Columns) / 2 / edges, Math.Max(offsetVariances[0], offsetVariances[1]));
}
