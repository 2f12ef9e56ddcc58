using System.Numerics;
using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.FullBatch;

/// <summary>
/// Importance sampling of the rows, or the columns, of sampled grids. Half of the draws are proportional to the degrees within the
/// slice, where the high-scoring non-edges are. The rest are proportional to the overall degrees plus a constant, so that every id has
/// a chance. Both use systematic sampling of a sorted list, which has less variance and fewer cache misses than independent draws.
/// </summary>
internal sealed class ImportanceSampler
{
    private readonly Shape shape;
    private readonly int[] sliceStarts;

    // The id at this end of each edge, sorted within each slice, and for each slice where each bucket of ids starts.
    private readonly int[] ends;
    private readonly int[][] buckets;
    private readonly UnigramTable unigrams;

    public ImportanceSampler(Network network, int mode)
    {
        shape = network.Shape;
        CellSet edges = network.Edges;
        int size = shape.Size(mode);
        sliceStarts = edges.SliceStarts;
        ends = mode == 0 ? edges.Rows : [.. edges.Columns];
        buckets = new int[shape.Slices][];
        for (int slice = 0; slice < shape.Slices; slice++)
        {
            if (mode == 1)
                ends.AsSpan(edges.Slice(slice)).Sort();
            int shift = Shift(slice);
            int[] starts = buckets[slice] = new int[((size - 1) >> shift) + 2];
            starts[0] = sliceStarts[slice];
            foreach (int id in ends.AsSpan(edges.Slice(slice)))
                starts[(id >> shift) + 1]++;
            for (int bucket = 1; bucket < starts.Length; bucket++)
                starts[bucket] += starts[bucket - 1];
        }

        unigrams = new UnigramTable(network.Degrees(mode));
    }

    /// <summary>Where the edges of a slice with this id at this end are. For rows, that is a range of the edge set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Range Find(int slice, int id)
    {
        int[] starts = buckets[slice];
        int bucket = id >> Shift(slice),
            first = starts[bucket];
        ReadOnlySpan<int> near = ends.AsSpan(first..starts[bucket + 1]);
        return (first + CellSet.LowerBound(near, id))..(first + CellSet.LowerBound(near, id + 1));
    }

    /// <summary>Draws one of the parts: ascending ids, each with the inverse of its expected draws in all parts together.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(int slice, int part, int parts, int size, ref SplitMix random, Block.Side side)
    {
        ReadOnlySpan<int> local = ends.AsSpan(sliceStarts[slice]..sliceStarts[slice + 1]);
        ReadOnlySpan<int> overall = shape.Symmetry == Symmetry.Hypergraph ? unigrams.Below(slice) : unigrams.All;
        int localCount = local.IsEmpty ? 0 : size / 2;
        Span<int> drawn = stackalloc int[size];
        double localRate = Step(local, part + random.Next(), parts, drawn[..localCount]);
        double overallRate = Step(overall, part + random.Next(), parts, drawn[localCount..]);

        side.Count = size;
        Span<int> ids = side.Ids;
        for (int at = 0, left = 0, right = localCount; at < size; at++)
            ids[at] =
                right == size || (left < localCount && drawn[left] <= drawn[right]) ? drawn[left++] : drawn[right++];
        for (int at = 0; at < size; at++)
        {
            int id = ids[at];
            Range found = Find(slice, id);
            double expected =
                (localRate * (found.End.Value - found.Start.Value)) + (overallRate * unigrams.Frequency(id));
            side.Weights[at] = (float)(1 / expected);
        }
    }

    /// <summary>Takes one part's draws from a list, and returns the expected draws of each entry of the list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Step(ReadOnlySpan<int> list, double phase, int parts, Span<int> drawn)
    {
        if (drawn.IsEmpty)
            return 0;
        double step = list.Length / ((double)drawn.Length * parts);
        for (int at = 0; at < drawn.Length; at++)
            drawn[at] = list[Math.Min((int)((((double)at * parts) + phase) * step), list.Length - 1)];
        return 1 / step;
    }

    // Buckets hold about four edges.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Shift(int slice) =>
        Math.Clamp(
            BitOperations.Log2((uint)Math.Max(shape.Rows, shape.Columns))
                + 2
                - BitOperations.Log2((uint)(sliceStarts[slice + 1] - sliceStarts[slice])),
            0,
            30
        );
}
