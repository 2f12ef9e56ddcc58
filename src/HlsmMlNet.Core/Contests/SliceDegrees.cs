using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Contests;

/// <summary>How many edges each id has in each slice, at one end or at either.</summary>
internal sealed class SliceDegrees
{
    // A table answers in one step. Where it would be larger than this for each edge, slices are short and quick to search.
    private const int TableEntriesPerEdge = 16;

    private readonly int size;
    private readonly ushort[]? table;
    private readonly int[][]? sortedEnds;

    /// <summary>Counts the ids in <paramref name="ends"/>, which are the rows or the columns of the cells, or both.</summary>
    public SliceDegrees(CellSet cells, int size, params int[][] ends)
    {
        this.size = size;
        long entries = (long)size * cells.Slices;
        if (entries <= Math.Min((long)TableEntriesPerEdge * cells.Count, Array.MaxLength))
        {
            table = HugePages.Allocate<ushort>((int)entries);
            for (int slice = 0; slice < cells.Slices; slice++)
            {
                foreach (int[] end in ends)
                    Tally(end.AsSpan(cells.Slice(slice)), table.AsSpan(slice * size, size));
            }

            return;
        }

        sortedEnds = new int[cells.Slices][];
        for (int slice = 0; slice < cells.Slices; slice++)
        {
            sortedEnds[slice] = [.. ends.SelectMany(end => end[cells.Slice(slice)])];
            Array.Sort(sortedEnds[slice]);
        }
    }

    public int this[int slice, int id]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            table?[(slice * size) + id]
            ?? (CellSet.LowerBound(sortedEnds![slice], id + 1) - CellSet.LowerBound(sortedEnds[slice], id));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expect(int slice, int id)
    {
        if (table is not null)
            Prefetch.Item(ref table[(slice * size) + id]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tally(ReadOnlySpan<int> ids, Span<ushort> counts)
    {
        // An id with more edges than the table can count is in every contest anyway.
        foreach (int id in ids)
            counts[id] = (ushort)Math.Min(counts[id] + 1, ushort.MaxValue);
    }
}
