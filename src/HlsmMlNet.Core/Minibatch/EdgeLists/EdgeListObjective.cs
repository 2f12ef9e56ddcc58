using HlsmMlNet.Model;
using HlsmMlNet.Training;

namespace HlsmMlNet.Minibatch;

/// <summary>
/// The penalised sampled softmax of whole hyperedges or tuples: each id of an edge in turn is hidden, and predicted from the others.
/// </summary>
internal sealed class EdgeListObjective(
    EdgeListSampler sampler,
    Layout layout,
    EdgePenalty penalty,
    DistinctColumns[] distinct
) : IMinibatchObjective
{
    public Layout Layout => layout;

    public EdgeListSampler Sampler => sampler;

    public EdgePenalty Penalty => penalty;

    public int Batches => sampler.Batches;

    public int Edges => sampler.Edges.Count;

    public int Visits => 1;

    /// <summary>
    /// A member's query is a sum of many rows, which all move at once. A step moves each coordinate by about the rate, so the noise
    /// that it adds to a tuple's score grows with the root of the rank.
    /// </summary>
    public float LearningRate =>
        layout.Shape.IsTuple ? 0.15f * MathF.Sqrt(Math.Min(1, 128f / layout.Ranks.First)) : 0.07f;

    /// <summary>The objective of a setting. <paramref name="priors"/> has the attributes of each mode, if there are any.</summary>
    public static EdgeListObjective For(
        EdgeListSampler sampler,
        Layout layout,
        Penalty penalty,
        RowWeights[]? priors,
        DistinctColumns[] distinct,
        PenaltyScale? scale = null
    )
    {
        // At a penalty of 1, the strength for each id of an edge is this multiple of √(ids / places), the scale of
        // sampling noise, as in the three-way model.
        double unit = layout.Shape.IsTuple ? 0.05 : 0.2;

        // The prior on an offset, for each edge. A tuple's product can stand in for offsets, which a set's pairs cannot.
        double offsetRidge = layout.Shape.IsTuple ? 5 : 0.02;

        // The penalty on a change between two times, at a smoothness of 1.
        const double Roughness = 0.05;

        double idsPerPlace =
                scale?.IdsPerPlace ?? ((double)sampler.Degrees.Sum(ids => ids.Length) / sampler.Edges.Indices.Length),
            strength = penalty.ThreeWay * unit * Math.Sqrt(idsPerPlace);
        var edgePenalty = new EdgePenalty(layout, strength, strength, offsetRidge, Roughness * penalty.Smoothness)
        {
            Attributes = priors is not null && penalty.Attributes > 0 ? (priors, penalty.Attributes) : null,
        };
        return new(sampler, layout, edgePenalty, distinct);
    }

    public void BeginEpoch(Parameters at, int epoch)
    {
        sampler.BeginEpoch(epoch);
        penalty.SolveLoadings(at);
    }

    public BatchGradient NewGradient() => new(layout, sampler.NewBatch());

    public IQueryEncoder NewEncoder() => layout.Shape.IsTuple ? new TupleEncoder(this, distinct) : new SetEncoder(this);

    public CoreUpdater? NewCoreUpdater(Parameters point, float[] squareSums) => null;
}
