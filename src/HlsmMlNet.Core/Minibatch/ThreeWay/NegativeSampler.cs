using System.Collections;
using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>One of the equal parts into which an epoch divides the edges of a slice.</summary>
internal readonly record struct BatchIndex(int Slice, int Part);

/// <summary>
/// Samples the batches of an epoch and their negatives, deterministically from the seed. It uses in-batch negatives: the ends
/// of a batch's own edges, which cost nothing more to fetch. Further negatives are sampled, so that every id has a chance.
/// </summary>
internal sealed class NegativeSampler
{
    // A batch of few edges draws fewer negatives, or a network of many thin slices would cost far more than its edges.
    private const int NegativesPerEdge = 8,
        FewestNegatives = 32;

    // The negatives of a minibatch are penalised too, with this total weight for each of its edges. Otherwise an
    // id's row for a role in which it has no edge would have no penalty, and would diverge.
    private const float NegativesRegularization = 0.5f;

    private readonly Shape shape;
    private readonly CellSet edges,
        unobserved;
    private readonly BitArray hasUnobserved;
    private readonly SliceDegrees[] degrees;
    private readonly UnigramTable[] unigrams;

    // If nodes have types: for each side and slice, the table of those that can stand there.
    private readonly UnigramTable[][]? ofTypes;
    private readonly int batchSize;
    private readonly ulong seed;

    public NegativeSampler(Network network, int batchSize, int seed)
    {
        (shape, this.batchSize, this.seed) = (network.Shape, batchSize, (ulong)seed);
        (edges, unobserved) = (shape.BySlice(network.Edges), shape.BySlice(network.Unobserved));
        hasUnobserved = new BitArray(shape.Rows);
        foreach (int row in unobserved.Rows)
            hasUnobserved[row] = true;

        if (IsSymmetric)
        {
            var either = new SliceDegrees(edges, shape.Rows, edges.Rows, edges.Columns);
            var nodes = new UnigramTable(network.Degrees(0));
            (degrees, unigrams) = ([either, either], [nodes, nodes]);
        }
        else
        {
            degrees = [new(edges, shape.Rows, edges.Rows), new(edges, shape.Columns, edges.Columns)];
            unigrams = [new(network.Degrees(0)), new(network.Degrees(1))];
        }

        ofTypes = shape.Types is { } types ? [OfTypes(network, types, 0), OfTypes(network, types, 1)] : null;
        Batches =
        [
            .. from slice in Enumerable.Range(0, shape.Slices)
            from part in Enumerable.Range(0, Parts(slice))
            select new BatchIndex(slice, part),
        ];
    }

    public IReadOnlyList<BatchIndex> Batches { get; }

    /// <summary>The edges of an epoch. A triple of a hypergraph is met in the slice of each of its nodes.</summary>
    public CellSet Edges => edges;

    public CellSet Unobserved => unobserved;

    /// <summary>The rows of the tables from which the sources and the targets count, if the network is a block of a larger one.</summary>
    public (int Source, int Target) FirstRows { get; init; }

    /// <summary>The most edges in a batch.</summary>
    public int BatchSize => batchSize;

    private bool IsSymmetric => shape.SymmetricModes > 1;

    public static int NegativesFor(int edges, int most) =>
        Math.Min(most, Math.Max(FewestNegatives, NegativesPerEdge * edges));

    public int Size(BatchIndex part) => Start(part with { Part = part.Part + 1 }) - Start(part);

    /// <summary>The edges that an id has in a slice, on one side.</summary>
    public int Degree(int side, int slice, int id) => degrees[side][slice, id];

    public UnigramTable Unigrams(int side) => unigrams[side];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(BatchIndex part, int epoch, int negatives, Batch batch)
    {
        var random = new SplitMix(seed + (ulong)epoch, part.Slice, part.Part + 1);
        batch.Slice = part.Slice;
        AddPositives(part, epoch, ref random, batch);
        for (int side = 0; side < 2; side++)
            AddNegatives(side, NegativesFor(batch.Size, negatives), ref random, batch);
        Mask(batch);
        for (int side = 0; side < 2; side++)
            SetLogQCorrections(side, NegativesFor(batch.Size, negatives), batch);
        batch.Sides[0].Shift(FirstRows.Source);
        batch.Sides[1].Shift(FirstRows.Target);
    }

    /// <summary>
    /// About so many ascending ids of a side, each with the number of ids that it stands for. Half follow the degrees in the
    /// slice and half the unigram table, at even steps.
    /// </summary>
    public (int[] Ids, float[] Weights) WeightedIds(int side, int slice, int count)
    {
        UnigramTable table = Unigrams(side, slice);
        if (count >= shape.Size(side) || count >= table.Total)
        {
            int[] all = [.. Enumerable.Range(0, shape.Size(side)).Where(id => table.Frequency(id) > 0)];
            return (all, Array.ConvertAll(all, _ => 1f));
        }

        var random = new SplitMix(seed, slice, -1 - side);
        int inSlice = edges.CountIn(slice),
            local = inSlice > 0 ? count / 2 : 0;
        long ends = IsSymmetric ? 2L * inSlice : inSlice;

        int[] drawn = new int[count];
        for (int at = 0; at < local; at++)
        {
            long end = (long)((at + random.Next()) / local * ends);
            drawn[at] = (end >= inSlice || (side == 1 && !IsSymmetric) ? edges.Columns : edges.Rows)[
                edges.SliceStarts[slice] + (end % inSlice)
            ];
        }

        for (int at = local; at < count; at++)
            drawn[at] = table.All[(int)((at - local + random.Next()) / (count - local) * table.Total)];

        double Expected(int id) =>
            ((double)local * Degree(side, slice, id) / Math.Max(ends, 1))
            + ((double)(count - local) * table.Frequency(id) / table.Total);
        KeyValuePair<int, int>[] copies = [.. drawn.Order().CountBy(id => id)];
        return ([.. copies.Select(id => id.Key)], [.. copies.Select(id => (float)(id.Value / Expected(id.Key)))]);
    }

    private static UnigramTable[] OfTypes(Network network, NodeTypes types, int side)
    {
        ulong[] allowed = [.. Enumerable.Range(0, network.Shape.Slices).Select(slice => types.AtEnd(slice, side))];
        Dictionary<ulong, UnigramTable> tables = allowed
            .Distinct()
            .ToDictionary(
                bits => bits,
                bits => new UnigramTable(network.Degrees(side), node => types.IsAmong(bits, node))
            );
        return Array.ConvertAll(allowed, bits => tables[bits]);
    }

    private UnigramTable Unigrams(int side, int slice) => ofTypes?[side][slice] ?? unigrams[side];

    private int Start(BatchIndex part) => (int)((long)edges.CountIn(part.Slice) * part.Part / Parts(part.Slice));

    private int Parts(int slice) => (edges.CountIn(slice) + batchSize - 1) / batchSize;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPositives(BatchIndex part, int epoch, ref SplitMix random, Batch batch)
    {
        int first = Start(part);
        var order = new Shuffle(edges.CountIn(part.Slice), new SplitMix(seed + (ulong)epoch, part.Slice, 0).NextBits());
        Span<int> rows = edges.Rows.AsSpan(edges.Slice(part.Slice)),
            columns = edges.Columns.AsSpan(edges.Slice(part.Slice));

        Span<int> sources = stackalloc int[Size(part)],
            targets = stackalloc int[sources.Length];
        for (int at = 0; at < sources.Length; at++)
        {
            sources[at] = order[first + at];
            Prefetch.Item(ref rows[sources[at]]);
            Prefetch.Item(ref columns[sources[at]]);
        }

        Span<float> weights = stackalloc float[sources.Length];
        for (int at = 0; at < sources.Length; at++)
        {
            weights[at] = edges.ValueAt(edges.SliceStarts[part.Slice] + sources[at]);
            (sources[at], targets[at]) = (rows[sources[at]], columns[sources[at]]);
        }
        for (int at = 0; IsSymmetric && at < sources.Length; at++)
        {
            int swap = (sources[at] ^ targets[at]) & (int)((long)random.NextBits() >> 63);
            (sources[at], targets[at]) = (sources[at] ^ swap, targets[at] ^ swap);
        }

        batch.Size = sources.Length;
        batch.Positives.Clear();
        batch.Sides[0].Clear();
        batch.Sides[1].Clear();
        for (int at = 0; at < sources.Length; at++)
        {
            int source = batch.Sides[0].AddPositive(sources[at], weights[at]),
                target = batch.Sides[1].AddPositive(targets[at], weights[at]);
            batch.Positives.Add(new(source, target, weights[at]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddNegatives(int side, int negatives, ref SplitMix random, Batch batch)
    {
        BatchIds ids = batch.Sides[side];
        UnigramTable table = Unigrams(side, batch.Slice);
        ids.AddNegatives(table, negatives, NegativesRegularization * batch.Size, ref random);
        foreach (int id in ids.Ids)
        {
            degrees[side].Preload(batch.Slice, id);
            table.Preload(id);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetLogQCorrections(int side, int negatives, Batch batch)
    {
        var (batchIds, table) = (batch.Sides[side], Unigrams(side, batch.Slice));
        double batchShare = (double)batch.Size / edges.CountIn(batch.Slice) / (IsSymmetric ? 2 : 1);
        float perEdge = (float)LogQCorrection.RateOfAnEdge(batchShare),
            perEntry = (float)negatives / table.Total;
        SliceDegrees inSlice = degrees[side];
        ReadOnlySpan<int> ids = batchIds.Ids;
        Span<float> rates = batchIds.LogQCorrections;
        for (int local = 0; local < ids.Length; local++)
            rates[local] = (perEdge * inSlice[batch.Slice, ids[local]]) + (perEntry * table.Frequency(ids[local]));
        LogQCorrection.FromRates(rates);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mask(Batch batch)
    {
        batch.Masked.Clear();
        var (sources, targets) = (batch.Sides[0], batch.Sides[1]);
        for (int local = 0; !shape.HasLoops && local < sources.Count; local++)
        {
            if (targets.Find(sources.Ids[local]) is >= 0 and int self)
                batch.Masked.Add(new(local, self));
        }

        if (shape.Types is { } types && !types.IsComplete(batch.Slice))
            MaskTypes(types, batch);
        if (shape.Symmetry == Symmetry.Hypergraph)
        {
            // The node of the slice is in all of its triples already.
            for (int local = 0, own = targets.Find(batch.Slice); own >= 0 && local < sources.InEdges; local++)
                batch.Masked.Add(new(local, own));
            for (int local = 0, own = sources.Find(batch.Slice); own >= 0 && local < targets.InEdges; local++)
                batch.Masked.Add(new(own, local));
        }

        // An undirected cell is stored under its lesser node, which may sit on either side.
        for (int side = 0; side < (IsSymmetric ? 2 : 1) && unobserved.CountIn(batch.Slice) > 0; side++)
            MaskUnobserved(side, batch);
    }

    /// <summary>Two negatives never meet, so only pairs with the end of an edge need a look.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MaskTypes(NodeTypes types, Batch batch)
    {
        var (sources, targets) = (batch.Sides[0], batch.Sides[1]);
        for (int source = 0; source < sources.Count; source++)
        {
            for (int target = 0; target < (source < sources.InEdges ? targets.Count : targets.InEdges); target++)
            {
                if (!types.Allows(new(sources.Ids[source], targets.Ids[target], batch.Slice)))
                    batch.Masked.Add(new(source, target));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MaskUnobserved(int side, Batch batch)
    {
        var (own, others) = (batch.Sides[side], batch.Sides[1 - side]);
        for (int local = 0; local < own.Count; local++)
        {
            if (!hasUnobserved[own.Ids[local]])
                continue;
            foreach (int id in unobserved.Fiber(batch.Slice, own.Ids[local]))
            {
                if (others.Find(id) is >= 0 and int other)
                    batch.Masked.Add(side == 0 ? new(local, other) : new(other, local));
            }
        }
    }
}
