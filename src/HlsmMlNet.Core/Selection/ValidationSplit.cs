using HlsmMlNet.FullBatch;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Selection;

/// <summary>A training and validation split of a sparse network of two or three ids, which holds out a few edges.</summary>
internal sealed class ValidationSplit : IValidationSplit
{
    // Enough held-out edges to tell settings apart. Each further one would be missing from the first part of the fit.
    private const int MostEvaluated = 2000;

    // The many weights of the neighbourhood terms need more.
    private const int MostForStack = 10_000;
    private const double HeldOutShare = 0.1;

    private readonly Marginals marginals;
    private readonly Lazy<RankingEvaluator> evaluator;

    /// <summary>Holds out the user's <paramref name="validation"/> edges, which the network does not observe, or else some of its own.</summary>
    public ValidationSplit(Problem whole, Fold? validation, bool forStack = false)
    {
        Network network = whole.Network;

        // For recommendations, an edge gives one rank and not two, and the edges of active users have little weight. So
        // three times as many are held out.
        int evaluated = network.Shape.IsBipartite || whole.TargetSlice is not null ? 3 * MostEvaluated : MostEvaluated,
            most = forStack ? MostForStack : evaluated;
        HeldOut = validation?.Edges.Draw(most, whole.Seed) ?? Draw(network, most, whole.Seed);
        IsWhole = validation is not null;
        Training = IsWhole ? network : Without(network, HeldOut);
        marginals = whole.Marginals;
        Sampler = MinibatchCosts.Sampler(Training, whole.Seed);
        CellSet judged =
            whole.TargetSlice is { } slice && HeldOut.CountIn(slice) > 0 ? HeldOut.InSlices(slice, slice + 1) : HeldOut;
        evaluator = new(() =>
            new(Training, judged.Draw(evaluated, whole.Seed), whole.Workers, whole.TargetSlice is not null)
        );
    }

    public Network Training { get; }

    public CellSet HeldOut { get; }

    /// <summary>Whether the held-out edges were never the network's, so that none is to be put back.</summary>
    public bool IsWhole { get; }

    public NegativeSampler Sampler { get; }

    public int Edges => marginals.Network.Edges.Count;

    public int UsualEpochs => MinibatchCosts.Epochs(Edges);

    public double ChanceRank => evaluator.Value.ChanceRank;

    public IMinibatchObjective Objective(Setting setting) => ThreeWayObjective.For(Sampler, marginals, setting);

    public RankingMetrics Evaluate(Parameters fit) => evaluator.Value.Evaluate(fit);

    public double EpochCost(Ranks ranks) => MinibatchCosts.Epoch(Sampler, Layout(ranks));

    public double EvaluationCost(Ranks ranks) => evaluator.Value.Cost(Layout(ranks));

    public bool FitsInMemory(Ranks ranks) => MemoryEstimate.Fits(marginals.Network, ranks, Method.Minibatch);

    private static CellSet Draw(Network network, int most, int seed)
    {
        int count = (int)Math.Min(HeldOutShare * network.Edges.Count, most);
        if (network.Hyperedges is not { } whole)
            return network.Edges.Draw(count, seed);

        // Where all hyperedges overlap so much that none has a triple of its own, triples are all that can be held out.
        var order = new Shuffle(whole.All.Count, SplitMix.Mix((ulong)seed + 1));
        double wanted = (double)count / network.Edges.Count * whole.All.Count;
        CellSet own = whole.OnlyIn(index => order[index] < wanted, network.Edges);
        return own.Count > 0 && own.Count < network.Edges.Count ? own : network.Edges.Draw(count, seed);
    }

    /// <summary>
    /// Held-out edges must look like those that the user wants to find. Unless the user marks cells as unobserved,
    /// those look like non-edges, so a fit that overfits its non-edges must be penalised in validation too.
    /// </summary>
    public static Network Without(Network network, CellSet heldOut) =>
        network.Unobserved.Count > 0
            ? network.Hide(heldOut)
            : Network.Complete(network.Shape, network.Edges.Except(heldOut));

    private Layout Layout(Ranks ranks) => new(marginals.Network.Shape, ranks);
}
