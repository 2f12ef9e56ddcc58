using System.Numerics;
using HlsmMlNet.Contests;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Objectives;

/// <summary>
/// How large a network's contests are, how many epochs it gets, and what they cost in the units of <see cref="Workload"/>.
/// A larger network gets more work in all, and less for each edge.
/// </summary>
internal static class ContestCosts
{
    // Hands are full up to a million edges, and then shrink, since their cost grows with their square.
    private const int LargestHand = 128,
        SmallestHand = 32,
        MostRivals = 1024;
    private const double HandTimesEdges = 1.28e8;

    // An epoch of a large network has many steps, and so gets further.
    private const double ReferenceEdges = 30_000,
        ReferenceEpochs = 52;
    private const int FewestEpochs = 2,
        MostEpochs = 96;

    public static Dealer Dealer(Network network, int seed)
    {
        uint size = (uint)Math.Clamp(HandTimesEdges / network.Edges.Count, SmallestHand, LargestHand);
        return new Dealer(network, (int)BitOperations.RoundUpToPowerOf2(size), seed);
    }

    /// <summary>The rivals that are drawn for each side of a full hand. A full matrix of high rank costs so much that more are cheap.</summary>
    public static int Rivals(Dealer dealer, Layout layout) =>
        dealer.HandSize < LargestHand
            ? dealer.HandSize / 8
            : Math.Clamp(layout.Ranks.First / (layout.Ranks.PairedCore ? 2 : 1), LargestHand, MostRivals);

    /// <summary>The most epochs of the last fit, unless the user gives them.</summary>
    public static int Epochs(Network network)
    {
        double epochs = ReferenceEpochs * Math.Sqrt(ReferenceEdges / network.Edges.Count);
        return (int)Math.Clamp(epochs, FewestEpochs, MostEpochs);
    }

    public static double Epoch(Dealer dealer, Layout layout)
    {
        Ranks ranks = layout.Ranks;
        CoreForm form = layout.CoreForm();
        double numbers = Interaction.Length(layout),
            inner = Math.Max(ranks.First, ranks.Second) + layout.PairRank(0, 1);
        double perCell = 0.25 + (inner / 30),
            perRow = 70 + (1.5 * layout.Modes[0].Width),
            perAsker = numbers / (form == CoreForm.Paired ? 3 : 28),
            perContest = 2000 + (numbers * (form == CoreForm.Mixed ? 1 + (ranks.Third / 6.0) : 1.5));
        int most = Rivals(dealer, layout);
        return dealer.Hands.Sum(hand =>
        {
            int edges = dealer.Size(hand),
                seats = edges + Contests.Dealer.RivalsFor(edges, most);
            return perContest + (2 * ((edges * (perAsker + (seats * perCell))) + (seats * perRow)));
        });
    }
}
