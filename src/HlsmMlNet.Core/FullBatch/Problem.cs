using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.FullBatch;

/// <summary>One network, ready to be fitted at any ranks and penalty.</summary>
internal sealed class Problem(
    Network network,
    Family family,
    Workers workers,
    int seed,
    bool sampled,
    Matrix?[]? points = null
)
{
    private readonly Random random = new(seed);
    private (Layout Layout, NegativeLogLikelihood Likelihood)? latest;
    private int earlierPasses;

    public Network Network => network;

    public Workers Workers => workers;

    public int Seed => seed;

    /// <summary>The one slice by which settings are judged, if the user has named one.</summary>
    public int? TargetSlice { get; init; }

    public Random Random => random;

    public Marginals Marginals { get; } = new(network, family, points);

    /// <summary>How <see cref="Likelihood"/> meets the non-edges.</summary>
    public Method Method => sampled ? Method.Sampled : Method.Exact;

    /// <summary>Made on first use, since a fit by minibatches needs none.</summary>
    public Coverage Coverage => field ??= new(network, workers, sampled, seed);

    /// <summary>The passes over the cells so far.</summary>
    public int Passes => earlierPasses + (latest?.Likelihood.Passes ?? 0);

    /// <summary>The same problem on a part of the network, to be fitted side by side with others.</summary>
    public Problem Part(Network part, int sideBySide = 1) =>
        new(part, family, workers.SharedAmong(sideBySide), seed, sampled, points);

    public Problem Under(Family other) => other == family ? this : new(network, other, workers, seed, sampled, points);

    public NegativeLogLikelihood Likelihood(Layout layout)
    {
        if (latest?.Layout.Ranks != layout.Ranks)
        {
            earlierPasses = Passes;
            latest = (layout, Coverage.Loss(layout, family, workers));
            latest.Value.Likelihood.Draw = earlierPasses;
        }

        return latest.Value.Likelihood;
    }

    public Objective Objective(Layout layout, Penalty penalty) =>
        new(Likelihood(layout), new Regularizer(Marginals, layout, penalty), Marginals);
}
