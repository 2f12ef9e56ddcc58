using HlsmMlNet.Disk;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Buckets;

/// <summary>
/// The training edges of all blocks, for <see cref="Diffusion"/>, whose tables have one bucket after another. Where
/// sources and targets are one set of ids, the sums are spilled to disk, so that only one table is in memory.
/// </summary>
internal sealed class PooledBlocks(WorkFiles files, BucketPlan plan, Workers workers) : IPooledEdges, IDisposable
{
    private const int RunLength = 1 << 18;

    private readonly BucketGrid grid = plan.Grid;
    private readonly Window all = plan.Everything;

    // The two ends of the edges, in runs that can be read into the same two arrays again and again.
    private readonly ScratchFile scratch = new(files.Folder);
    private readonly int[][] ends = [new int[RunLength], new int[RunLength]];
    private readonly List<long> sumsAt = [];
    private Matrix? spare;

    public int Count => plan.Edges;

    private List<Run> Runs => field ??= WriteRuns();

    public int[] Degrees(int side)
    {
        int[] degrees = new int[grid.Shape.Size(side)];
        foreach (Run run in Runs)
        {
            Load(run);
            foreach (int end in grid.IsOneSet ? [0, 1] : (int[])[side])
            {
                int first = all.FirstRow(end, run.Block[end]);
                foreach (int place in ends[end].AsSpan(0, run.Count))
                    degrees[first + place]++;
            }
        }

        return degrees;
    }

    public Matrix SumNeighbors(int side, Matrix rows)
    {
        if (grid.IsOneSet)
            return SumInPlace(rows);
        Matrix sums = spare ?? Diffusion.NewTable(grid.Shape.Size(1 - side));
        spare = rows;
        for (int bucket = 0; bucket < grid.Count; bucket++)
            Sum(rows, [side], bucket, RowsOf(sums, 1 - side, bucket));
        return sums;
    }

    public Matrix RowsOf(Matrix table, int side, int bucket) =>
        table.RowRange(all.FirstRow(side, bucket), grid.Size(side, bucket));

    public void Dispose() => scratch.Dispose();

    private Matrix SumInPlace(Matrix rows)
    {
        spare ??= Diffusion.NewTable((grid.Shape.Rows / grid.Count) + 1);
        for (int bucket = 0; bucket < grid.Count; bucket++)
        {
            Matrix sums = spare.Value.RowRange(0, grid.Size(0, bucket));
            Sum(rows, [0, 1], bucket, sums);
            if (bucket < sumsAt.Count)
                scratch.Write<float>(sumsAt[bucket], sums.Span);
            else
                sumsAt.Add(scratch.Append<float>(sums.Span));
        }

        for (int bucket = 0; bucket < grid.Count; bucket++)
            scratch.Read(sumsAt[bucket], RowsOf(rows, 0, bucket).Span);
        return rows;
    }

    /// <summary>The sums of one bucket's ids, over the edges whose other end is on one of some sides.</summary>
    private void Sum(Matrix rows, int[] sides, int bucket, Matrix sums)
    {
        sums.Clear();
        foreach (int side in sides)
        {
            foreach (Run run in Runs.Where(run => run.Block[1 - side] == bucket))
            {
                Load(run);
                Diffusion.AddRows(
                    RowsOf(rows, side, run.Block[side]),
                    ends[side].AsMemory(0, run.Count),
                    sums,
                    ends[1 - side].AsMemory(0, run.Count),
                    workers
                );
            }
        }
    }

    private void Load(Run run)
    {
        scratch.Read(run.Sources, ends[0].AsSpan(0, run.Count));
        scratch.Read(run.Targets, ends[1].AsSpan(0, run.Count));
    }

    private List<Run> WriteRuns()
    {
        List<Run> runs = [];
        foreach (BucketPair block in grid.AllBlocks)
        {
            var (edges, heldOut, _) = EdgeBlock.Read(files, block);
            edges = edges.Except(heldOut);
            for (int first = 0; first < edges.Count; first += RunLength)
            {
                int count = Math.Min(RunLength, edges.Count - first);
                runs.Add(
                    new(
                        block,
                        count,
                        scratch.Append<int>(edges.Rows.AsSpan(first, count)),
                        scratch.Append<int>(edges.Columns.AsSpan(first, count))
                    )
                );
            }
        }

        return runs;
    }

    private readonly record struct Run(BucketPair Block, int Count, long Sources, long Targets);
}
