using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>The edges of one batch, each as the local indices of its ids.</summary>
internal sealed class SampledEdges
{
    public List<int> Locals { get; } = [];

    /// <summary>Where each edge's local indices are, its whole size, and its weight.</summary>
    public List<(int First, int Count, int Size, float Weight)> Edges { get; } = [];
}

/// <summary>
/// Samples the batches of whole hyperedges or tuples, and their negatives, by the seed alone. A batch has a fixed number
/// of ids and not of edges, and a large hyperedge is split into random parts, so the work is linear in the sizes.
/// </summary>
internal sealed class EdgeListSampler
{
    // The negatives of a batch are penalised too. Their total weight is this much for each id in the batch.
    private const float NegativesRegularization = 0.25f;

    // Relations and times are few, so a batch's own edges bring most of the negatives that they need.
    private const int NegativesOfContext = 16;

    private readonly EdgeList edges;
    private readonly Shape shape;
    private readonly ulong seed;
    private readonly int batchIds,
        negatives;
    private readonly int[] sideOfMode;
    private readonly UnigramTable[] unigrams;
    private readonly (int Edge, int Part)[] parts;

    // For the epoch under way: the order of the parts, and where in it each batch begins.
    private int[] firstParts;
    private Shuffle order;

    /// <summary>Only the first ids(mode) indices of a mode are drawn, which leaves out a dummy node.</summary>
    public EdgeListSampler(Shape shape, Func<int, int> ids, EdgeList edges, int batchIds, int negatives, int seed)
    {
        (this.edges, this.shape, this.seed) = (edges, shape, (ulong)seed);
        (this.batchIds, this.negatives) = (batchIds, negatives);
        Modes = [.. shape.OwnModes];
        sideOfMode = [.. shape.AllModes.Select(mode => Array.IndexOf(Modes, shape.IdMode(mode)))];
        Degrees =
        [
            .. Modes.Select(mode => edges.Degrees(ids(mode), place => shape.IdMode(shape.ModeAt(place)) == mode)),
        ];
        unigrams = Array.ConvertAll(Degrees, degrees => new UnigramTable(degrees));
        parts =
        [
            .. Enumerable
                .Range(0, edges.Count)
                .SelectMany(edge => Enumerable.Range(0, Parts(edge)).Select(part => (edge, part))),
        ];
        firstParts = new int[Math.Max(1, edges.Indices.Length / batchIds) + 1];
        BeginEpoch(0);
    }

    public EdgeList Edges => edges;

    /// <summary>The rows of the tables from which the first two modes count, if the edges are a block of a larger network.</summary>
    public (int Source, int Target) FirstRows { get; init; }

    /// <summary>The mode of each side of a batch.</summary>
    public int[] Modes { get; }

    /// <summary>For each side, the edges of each id.</summary>
    public double[][] Degrees { get; }

    public int Batches => firstParts.Length - 1;

    /// <summary>The most ids in the edges of a batch. The last one takes what is left over.</summary>
    public int MostIds => 2 * batchIds;

    public int Negatives(int side)
    {
        bool isContext = shape.Modes[Modes[side]].IsTime || shape.IsRelation(Modes[side]);
        return Math.Min(isContext ? Math.Min(negatives, NegativesOfContext) : negatives, Degrees[side].Length);
    }

    /// <summary>The same sampler, for a fit that runs beside this one's and is in an epoch of its own.</summary>
    public EdgeListSampler Fork()
    {
        var fork = (EdgeListSampler)MemberwiseClone();
        fork.firstParts = [.. firstParts];
        return fork;
    }

    public int SideOf(int mode) => sideOfMode[mode];

    public Batch NewBatch() =>
        new([.. Modes.Select((mode, side) => new BatchIds(mode, Math.Min(MostIds + negatives, Degrees[side].Length)))]);

    /// <summary>Puts the parts in a new order. A batch has those that begin in its stretch of the ids.</summary>
    public void BeginEpoch(int epoch)
    {
        order = new Shuffle(parts.Length, new SplitMix(seed, epoch, -1).NextBits());
        for (int at = 0, batch = 0, before = 0; at < parts.Length && batch < Batches; at++)
        {
            if (before >= (long)batch * batchIds)
                firstParts[batch++] = at;
            var (first, end) = Bounds(parts[order[at]]);
            before += end - first;
        }

        firstParts[^1] = parts.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(int index, int epoch, Batch batch, SampledEdges sampled)
    {
        sampled.Locals.Clear();
        sampled.Edges.Clear();
        Array.ForEach(batch.Sides, side => side.Clear());
        for (int at = firstParts[index]; at < firstParts[index + 1]; at++)
            AddPart(parts[order[at]], epoch, batch, sampled);
        batch.Size = sampled.Edges.Count;

        var random = new SplitMix(seed + (ulong)epoch, index, 1);
        for (int side = 0; side < Modes.Length; side++)
            AddNegatives(side, batch.Sides[side], sampled.Locals.Count, ref random);
        batch.Sides[0].Shift(FirstRows.Source);
        if (Modes is [0, 1, ..])
            batch.Sides[1].Shift(FirstRows.Target);
    }

    private int Parts(int edge) => (edges.SizeOf(edge) + batchIds - 1) / batchIds;

    private (int First, int End) Bounds((int Edge, int Part) part)
    {
        long size = edges.SizeOf(part.Edge),
            count = Parts(part.Edge);
        return ((int)(size * part.Part / count), (int)(size * (part.Part + 1) / count));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPart((int Edge, int Part) part, int epoch, Batch batch, SampledEdges sampled)
    {
        ReadOnlySpan<int> edge = edges[part.Edge];
        var (first, end) = Bounds(part);
        float weight = edges.ValueAt(part.Edge);
        Shuffle? places =
            end - first < edge.Length ? new(edge.Length, new SplitMix(seed, epoch, part.Edge).NextBits()) : null;
        sampled.Edges.Add((sampled.Locals.Count, end - first, edge.Length, weight));
        for (int at = first; at < end; at++)
            sampled.Locals.Add(batch.Sides[sideOfMode[shape.ModeAt(at)]].AddPositive(edge[places?[at] ?? at], weight));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddNegatives(int side, BatchIds ids, int idsInEdges, ref SplitMix random)
    {
        var (table, degrees, count) = (unigrams[side], Degrees[side], Negatives(side));
        ids.AddNegatives(
            table,
            count,
            NegativesRegularization * TensorPrimitives.Sum<float>(ids.RegularizationWeights),
            ref random
        );

        double perEdge = LogQCorrection.RateOfAnEdge((double)idsInEdges / edges.Indices.Length),
            perEntry = (double)count / table.Total;
        for (int local = 0; local < ids.Count; local++)
            ids.LogQCorrections[local] = (float)(
                (perEdge * degrees[ids.Ids[local]]) + (perEntry * table.Frequency(ids.Ids[local]))
            );
        LogQCorrection.FromRates(ids.LogQCorrections);
    }
}
