using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>
/// Self-normalisation for the plain model. A softmax does not identify the constant of each slice. The full model's offsets absorb it afterwards,
/// but the plain model has none. So there, each query's total odds are drawn gently towards the number of edges that it is expected to have.
/// </summary>
internal sealed class SelfNormalization(NegativeSampler sampler, Shape shape)
{
    private const float Strength = 0.05f;

    // The mean cell's log-odds are left to the calibration, so that no rank is spent on them.
    private readonly float level = (float)Math.Log(shape.Volume / sampler.Edges.Count);

    public LogPartitionLoss For(int side, Batch batch, int local)
    {
        BatchIds queries = batch.Sides[side];
        int id = queries.Ids[local];
        UnigramTable unigrams = sampler.Unigrams(side);

        // The query's own edge is left out of its degree, or every id of low degree would seem to have an edge in the slice.
        float ends = shape.SymmetricModes > 1 ? 2 : 1;
        float usual = ends * sampler.Edges.CountIn(batch.Slice) * unigrams.Frequency(id) / unigrams.Total;
        float expected = (sampler.Degree(side, batch.Slice, id) - 1 + usual) / 2;
        return new LogPartitionLoss(queries.EdgeWeights[local], MathF.Log(expected / ends) + level, Strength);
    }
}
