using HlsmMlNet.Contests;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Objectives;

namespace HlsmMlNet.Selection;

/// <summary>A sparse network without a few of its edges, ready for contests, and the judge that holds those edges.</summary>
internal sealed class Arena
{
    // Enough to tell settings apart. Each one more is an edge that the fit misses for a while.
    private const int MostJudged = 2000;

    // The many weights of the neighbourhood terms need more.
    private const int MostForStack = 10_000;
    private const double HeldOutShare = 0.1;

    private readonly Margins margins;

    /// <summary>Holds out the user's <paramref name="validation"/> edges, which the network does not observe, or else some of its own.</summary>
    public Arena(Problem whole, Fold? validation, bool forStack = false)
    {
        Network network = whole.Network;
        int most = forStack ? MostForStack : MostJudged;
        HeldOut = validation?.Edges.Draw(most, whole.Seed) ?? Draw(network, most, whole.Seed);
        IsWhole = validation is not null;
        Training = IsWhole ? network : Without(network, HeldOut);
        margins = whole.Margins;
        Dealer = ContestCosts.Dealer(Training, whole.Seed);
        Judge = new RankJudge(Training, HeldOut.Draw(MostJudged, whole.Seed), whole.Workers);
    }

    public Network Training { get; }

    public CellSet HeldOut { get; }

    /// <summary>Whether the held-out edges were never the network's, so that none is to be put back.</summary>
    public bool IsWhole { get; }

    public Dealer Dealer { get; }

    public RankJudge Judge { get; }

    public ContestObjective Objective(Setting setting) => new(Dealer, margins, setting);

    public double EpochCost(Ranks ranks) => ContestCosts.Epoch(Dealer, Layout(ranks));

    public double VerdictCost(Ranks ranks) => Judge.Cost(Layout(ranks));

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
    /// Held-out edges must look like those that the user wants to find. Unless the user marks cells as unobserved, those
    /// look like non-edges, and a fit that learns its non-edges by heart must pay for it here too.
    /// </summary>
    private static Network Without(Network network, CellSet heldOut) =>
        network.Unobserved.Count > 0
            ? network.Hide(heldOut)
            : Network.Complete(network.Shape, network.Edges.Except(heldOut));

    private Layout Layout(Ranks ranks) => new(margins.Network.Shape, ranks);
}
