using System.Numerics;
using HlsmMlNet.FullBatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Minibatch;

/// <summary>The batches and epochs of whole hyperedges and tuples, and their cost in the units of <see cref="Workload"/>.</summary>
internal static class EdgeListCosts
{
    // Above this many ids in all edges, batches are smaller, since the cost of one grows with its square.
    private const int LargeNetwork = 2_000_000;

    // Every batch of tuples updates most rows of the relations and times, so small batches leave those noisy. The
    // batch size grows as long as an epoch still has this many batches.
    private const int BatchesOfTuples = 512;
    private const int UsualBatch = 128,
        LargestBatch = 512;

    /// <summary>A network costs about what one of two ids with this many edges does.</summary>
    public static int EquivalentEdges(EdgeList edges) => edges.Indices.Length / 2;

    public static int Epochs(EdgeList edges) => MinibatchCosts.Epochs(EquivalentEdges(edges));

    public static EdgeListSampler Sampler(Vocabulary vocabulary, EdgeList edges, int seed)
    {
        var (ids, negatives) = BatchSize(vocabulary.Shape, edges.Indices.Length);
        return new(vocabulary.Shape, mode => vocabulary[mode].Count, edges, ids, negatives, seed);
    }

    /// <summary>The ids and the negatives of a batch, where all edges together have so many places.</summary>
    public static (int Ids, int Negatives) BatchSize(Shape shape, long places)
    {
        if (places > LargeNetwork)
            return (UsualBatch / 2, UsualBatch / 4);
        long wanted = shape.IsTuple ? Math.Clamp(places / BatchesOfTuples, UsualBatch, LargestBatch) : UsualBatch;
        int ids = (int)BitOperations.RoundUpToPowerOf2((uint)wanted);
        return (ids, UsualBatch);
    }

    public static double Epoch(EdgeListSampler sampler, Layout layout)
    {
        double places = sampler.Edges.Indices.Length,
            width = layout.Modes[0].Width;
        double Side(int side)
        {
            double queries = sampler.Degrees[side].Sum() / sampler.Batches,
                candidates = Math.Min(queries + sampler.Negatives(side), sampler.Degrees[side].Length);
            return (queries * candidates * (0.25 + (width / 30))) + (candidates * (70 + (1.5 * width)));
        }

        return (sampler.Batches * Enumerable.Range(0, sampler.Modes.Length).Sum(Side)) + (places * (100 + width));
    }
}
