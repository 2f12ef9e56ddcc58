using HlsmMlNet.Disk;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Buckets;

/// <summary>Sorts the spooled rows into one file for each block, by the rules that <see cref="NetworkBuilder"/> has in memory.</summary>
internal sealed class Partition(SpooledNetwork network, BucketGrid grid, WorkFiles files, Workers workers, int seed)
{
    // The sample that calibrates the fit has about this many edges or more, and a tenth of them, up to a limit, is held out.
    private const int SampleEdges = 30_000,
        MostHeldOut = 3000;

    private const double HeldOutShare = 0.1;

    // For each block, its rows that are edges, with their repeats.
    private readonly long[] edgeRows = new long[grid.Count * grid.Count];

    private bool HasCounts => network.Summary.Values is not null;

    /// <summary>Writes the blocks, and returns the number of the first buckets among which edges are held out.</summary>
    public int Write()
    {
        using var bins = new Bins<ValuedCell>(edgeRows.Length, files.Folder);
        network.ForEach(row => Distribute(row, bins));
        int sampleBuckets = Enumerable
            .Range(1, grid.Count)
            .FirstOrDefault(count => EdgeRowsAmong(count) >= SampleEdges, grid.Count);
        double heldOutShare = Math.Min(HeldOutShare, (double)MostHeldOut / EdgeRowsAmong(sampleBuckets));

        BucketPair[] blocks = [.. grid.AllBlocks];
        ValuedCell[][] buffers =
        [
            [],
            [],
        ];
        workers
            .AtMost(buffers.Length)
            .For(blocks.Length, (at, worker) =>
            {
                BucketPair block = blocks[at];
                var (edges, unobserved) = Sorted(bins.Take(grid.NumberOf(block), ref buffers[worker]), block);
                int heldOut =
                    Math.Max(block.Sources, block.Targets) < sampleBuckets
                        ? (int)((heldOutShare * edges.Count) + new SplitMix((ulong)seed, at, 0).Next())
                        : 0;
                new EdgeBlock(edges, edges.Draw(heldOut, seed), unobserved).Write(files, block);
            });

        return sampleBuckets;
    }

    private long EdgeRowsAmong(int buckets) =>
        Window.OfFirst(grid, buckets).Blocks.Sum(block => edgeRows[grid.NumberOf(block)]);

    private void Distribute(SpooledRow row, Bins<ValuedCell> bins)
    {
        if (row.Value == 0 && network.Rules.ListsOnly(nonEdges: 1))
            throw new InvalidDataException(
                $"{Option.Buckets} does not go with rows that are labelled false, which make the unlisted cells unobserved. If those are non-edges too, say so with {Option.UnlistedCells.Is(UnlistedCells.NonEdges)}."
            );
        var (block, local) = grid.Place(row.Cell with { K = grid.SliceOf(row.Cell.K, row.Time) });
        edgeRows[grid.NumberOf(block)] += row.Value > 0 ? 1 : 0;
        bins.Add(grid.NumberOf(block), new(local, row.Value));
    }

    /// <summary>A cell that is marked unobserved stays so, whatever other rows say of it.</summary>
    private (CellSet Edges, CellSet Unobserved) Sorted(ReadOnlySpan<ValuedCell> rows, BucketPair block)
    {
        CellSet unobserved = ValuedCell.Sort(rows, float.IsNaN, grid.Slices, hasValues: false),
            edges = ValuedCell.Sort(rows, value => value > 0, grid.Slices, HasCounts).Except(unobserved),
            nonEdges = ValuedCell.Sort(rows, value => value == 0 && !HasCounts, grid.Slices, hasValues: false);
        foreach (Cell both in nonEdges.Where(edges.Contains))
        {
            var (source, target, slice) = grid.Whole(block, both);
            var (layer, time) = grid.LayerAndTime(slice);
            IEnumerable<string> ids = network.Vocabulary.Names(
                ((int[])[source, target, layer, time])[..grid.Shape.Order]
            );
            throw new InvalidDataException(
                $"The cell ({string.Join(", ", ids.Where(id => id != ""))}) is labelled both as an edge and as a non-edge."
            );
        }

        return (edges, unobserved);
    }
}

/// <summary>A cell on its way through <see cref="Bins{T}"/>.</summary>
internal readonly record struct ValuedCell(Cell Cell, float Value)
{
    /// <summary>The distinct cells whose value passes a test, with the sums of their values if those are wanted.</summary>
    public static CellSet Sort(ReadOnlySpan<ValuedCell> rows, Func<float, bool> keep, int slices, bool hasValues)
    {
        int count = 0;
        foreach (ValuedCell row in rows)
            count += keep(row.Value) ? 1 : 0;
        var (cells, values) = (new Cell[count], new float[hasValues ? count : 0]);
        count = 0;
        foreach (var (cell, value) in rows)
        {
            if (!keep(value))
                continue;
            if (hasValues)
                values[count] = value;
            cells[count++] = cell;
        }

        return CellSet.Sort(cells, slices, values);
    }
}
