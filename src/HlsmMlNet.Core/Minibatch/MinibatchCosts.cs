using System.Numerics;
using HlsmMlNet.FullBatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Minibatch;

/// <summary>
/// How large a network's minibatches are, how many epochs it gets, and what they cost in the units of <see cref="Workload"/>.
/// A larger network gets more work in all, and less for each edge.
/// </summary>
internal static class MinibatchCosts
{
    // Batches have the largest size up to a million edges, and then shrink, since a batch's cost is quadratic in its size.
    private const int LargestBatch = 128,
        SmallestBatch = 32,
        MostNegatives = 1024;
    private const double SizeTimesEdges = 1.28e8;

    // An epoch of a large network has many steps, so fewer epochs are needed.
    private const double ReferenceEdges = 30_000,
        ReferenceEpochs = 52;
    private const int FewestEpochs = 2,
        MostEpochs = 96;

    public static NegativeSampler Sampler(Network network, int seed) =>
        new(network, BatchSize(network.Edges.Count), seed);

    public static int BatchSize(int edges) =>
        (int)BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(SizeTimesEdges / edges, SmallestBatch, LargestBatch));

    /// <summary>The negatives that are drawn for each side of a full batch. A full matrix of high rank costs so much that more are cheap.</summary>
    public static int Negatives(NegativeSampler sampler, Layout layout) =>
        sampler.BatchSize < LargestBatch
            ? sampler.BatchSize / 8
            : Math.Clamp(layout.Ranks.First / (layout.Ranks.PairedCore ? 2 : 1), LargestBatch, MostNegatives);

    /// <summary>
    /// The most epochs of the last fit, unless the user gives them. With RMSProp-style decay, about half as many are
    /// needed as with AdaGrad, but gain little in the first few.
    /// </summary>
    public static int Epochs(int edges) => Math.Min(EpochsOfAdagrad(edges), 5 + (11 * EpochsOfAdagrad(edges) / 20));

    /// <summary>The same for a fit whose steps only shrink, as in buckets.</summary>
    public static int EpochsOfAdagrad(int edges) =>
        (int)Math.Clamp(ReferenceEpochs * Math.Sqrt(ReferenceEdges / edges), FewestEpochs, MostEpochs);

    public static double Epoch(NegativeSampler sampler, Layout layout)
    {
        Ranks ranks = layout.Ranks;
        CoreForm form = layout.CoreForm();
        double numbers = Interaction.Length(layout),
            inner = Math.Max(ranks.First, ranks.Second) + layout.PairRank(0, 1);
        double perCell = 0.25 + (inner / 30),
            perRow = 70 + (1.5 * layout.Modes[0].Width),
            perQuery = numbers / (form == CoreForm.Paired ? 3 : 28),
            perBatch = 2000 + (numbers * (form == CoreForm.Mixed ? 1 + (ranks.Third / 6.0) : 1.5));
        int most = Negatives(sampler, layout);
        return sampler.Batches.Sum(part =>
        {
            int edges = sampler.Size(part),
                capacity = edges + NegativeSampler.NegativesFor(edges, most);
            return perBatch + (2 * ((edges * (perQuery + (capacity * perCell))) + (capacity * perRow)));
        });
    }
}
