using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Minibatch;

/// <summary>The penalised sampled softmax of a sparse network of two or three ids, under the Tucker model.</summary>
internal sealed class ThreeWayObjective(
    NegativeSampler sampler,
    Layout layout,
    EdgePenalty penalty,
    int negatives,
    int passes = 1
) : IMinibatchObjective
{
    public Layout Layout => layout;

    public int Batches => sampler.Batches.Count;

    public int Edges => sampler.Edges.Count / Visits;

    public int Visits => layout.Shape.SymmetricModes == 3 ? 3 : 1;

    public EdgePenalty Penalty => penalty;

    public SelfNormalization? Normalization { get; } =
        layout.Ranks.Plain && layout.Shape.SymmetricModes < 3 ? new(sampler, layout.Shape) : null;

    private int Capacity => sampler.BatchSize + negatives;

    public static ThreeWayObjective For(NegativeSampler sampler, Marginals marginals, Setting setting) =>
        For(
            sampler,
            new Layout(marginals.Network.Shape, setting.Ranks),
            setting.Penalty,
            PenaltyScale.Of(marginals),
            setting.Penalty.Attributes > 0 ? marginals.DegreeWeights : null
        );

    /// <summary>The objective of a sampler's edges, which are one of so many <paramref name="passes"/> of an epoch.</summary>
    public static ThreeWayObjective For(
        NegativeSampler sampler,
        Layout layout,
        Penalty strengths,
        PenaltyScale scale,
        RowWeights[]? priors = null,
        int passes = 1
    )
    {
        // At a penalty of 1, the strength for each edge is this multiple of √(nodes / edges), the scale of sampling
        // noise in a degree-weighted matrix.
        const double Unit = 0.2;

        // A pairwise term with two free sides has more ways to fit noise than a tied one, and cannot use an edge's reverse.
        const double UntiedPairs = 2.5;

        // At a smoothness of 1, a change between two times costs this share of the penalty.
        const double Roughness = 0.1;

        // The prior on the offsets is at least and at most this strong, for each edge.
        const double LeastOffsetRidge = 0.3,
            MostOffsetRidge = 10;

        double unit = Unit * Math.Sqrt(scale.IdsPerPlace),
            offsetRidge = scale.IdsPerPlace / scale.OffsetVariance;
        var (threeWay, pairwise, smoothness, attributes) = strengths;
        var penalty = new EdgePenalty(
            layout,
            threeWay * unit,
            pairwise * unit * (layout.IsTied(0, 1) ? 1 : UntiedPairs),
            Math.Clamp(offsetRidge, LeastOffsetRidge, MostOffsetRidge),
            smoothness * threeWay * unit * Roughness
        )
        {
            Attributes = priors is null ? null : (priors, attributes),
        };
        return new ThreeWayObjective(sampler, layout, penalty, MinibatchCosts.Negatives(sampler, layout), passes);
    }

    public float LearningRate => 0.15f;

    public void BeginEpoch(Parameters at, int epoch) => penalty.SolveLoadings(at);

    public BatchGradient NewGradient() =>
        new(layout, new Batch(new(0, Capacity), new(1, Capacity)))
        {
            Interaction = Matrix.Aligned(1, Interaction.Length(layout)),
            SliceRow = Matrix.Aligned(1, layout.Modes[2].Width),
        };

    public IQueryEncoder NewEncoder() => new ThreeWayEncoder(this, Capacity);

    public CoreUpdater NewCoreUpdater(Parameters point, float[] squareSums) =>
        new(point, squareSums, sampler.Batches, passes);

    public void Sample(int batch, int epoch, Batch into) =>
        sampler.Sample(sampler.Batches[batch], epoch, negatives, into);
}
