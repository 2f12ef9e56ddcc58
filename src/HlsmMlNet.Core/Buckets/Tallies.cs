using System.Numerics.Tensors;
using HlsmMlNet.Losses;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Buckets;

/// <summary>Per-id totals, such as degrees, of the whole network, summed over its blocks.</summary>
internal sealed class Tallies
{
    private readonly BucketGrid grid;

    // By mode, where the third is a block's slice. Modes that can be swapped have the same array.
    private readonly double[][] degrees,
        totals;

    private readonly double[][]? unobserved;
    private readonly long[] blockEdges;
    private readonly double[] byPlace;

    public Tallies(WorkFiles files, BucketGrid grid, bool hasCounts, Workers workers)
    {
        (this.grid, blockEdges) = (grid, new long[grid.Count * grid.Count]);
        byPlace = new double[(Math.Max(grid.Shape.Rows, grid.Shape.Columns) / grid.Count) + 1];
        degrees = NewTally();
        totals = hasCounts ? NewTally() : degrees;
        foreach (BucketPair block in grid.AllBlocks)
        {
            workers.ThrowIfStopped();
            var (edges, _, hidden) = EdgeBlock.Read(files, block);
            (blockEdges[grid.NumberOf(block)], Unobserved) = (edges.Count, Unobserved + hidden.Count);
            Add(edges.With(null), block, degrees);
            if (hasCounts)
                Add(edges, block, totals);
            if (hidden.Count > 0)
                Add(hidden, block, unobserved ??= NewTally());
            LargestCount = Math.Max(LargestCount, edges.Values?.Max() ?? 0);
            AreWhole &= Array.TrueForAll(edges.Values ?? [], float.IsInteger);
        }
    }

    public long Edges => blockEdges.Sum();

    public long Unobserved { get; }

    public double ObservedCells => grid.Shape.Cells - Unobserved;

    public float LargestCount { get; }

    public bool AreWhole { get; } = true;

    /// <summary>The sum of the counts, or the number of edges.</summary>
    public double Total => totals[2].Sum();

    /// <summary>The index of the last time, or layer, that has an edge.</summary>
    public int LastTime =>
        Enumerable
            .Range(0, grid.Slices)
            .Where(slice => degrees[2][slice] > 0)
            .Max(slice => grid.Shape.IsTuple ? grid.LayerAndTime(slice).Time : slice);

    public long EdgesIn(Window window) => window.Blocks.Sum(block => blockEdges[grid.NumberOf(block)]);

    public double[] Degrees(int mode) => degrees[mode];

    public double[] Totals(int mode, ValueScale scale) =>
        totals == degrees ? totals[mode] : Array.ConvertAll(totals[mode], total => total / scale.Unit);

    /// <summary>Each id's total over the share of its cells that are non-edges, which is what a softmax against those estimates.</summary>
    public double[] TotalsOverNonEdges(int mode, ValueScale scale)
    {
        // Beyond this, the penalty keeps the softmax from following.
        const double LeastShare = 0.4;
        double cells = grid.Shape.CellsOfAnId(mode);
        return
        [
            .. Totals(mode, scale)
                .Zip(degrees[mode], (total, degree) => total / Math.Max(1 - (degree / cells), LeastShare)),
        ];
    }

    public Exposures[] Exposures() =>
        Model.Exposures.ByMode(
            grid.Shape,
            mode =>
                new(
                    [.. ObservedCellsOf(mode).Select(cells => (float)cells)],
                    Array.ConvertAll(degrees[mode], edges => (float)edges)
                )
        );

    public PenaltyScale PenaltyScale(Family family, ValueScale scale)
    {
        Shape shape = grid.Shape;
        if (shape.IsTuple)
            return new(shape.OwnModes.Sum(mode => (double)shape.Size(mode)) / (shape.Order * Edges));

        // In the fit's unit the mean count is 1, so the mean of a cell is the density either way.
        double mean = (Edges + 0.5) / (ObservedCells + 1);
        double Variance(int mode) =>
            Marginals.OffsetVarianceOf(family, mean, Totals(mode, scale), ObservedCellsOf(mode));
        return Minibatch.PenaltyScale.Of(shape, Edges, [Variance(0), Variance(1)]);
    }

    private IEnumerable<double> ObservedCellsOf(int mode)
    {
        double all = grid.Shape.CellsOfAnId(mode);
        return unobserved?[mode].Select(hidden => all - hidden) ?? Enumerable.Repeat(all, grid.Shape.Size(mode));
    }

    private double[][] NewTally()
    {
        double[] sources = new double[grid.Shape.Rows];
        return
        [
            sources,
            grid.Shape.SymmetricModes > 1 ? sources : new double[grid.Shape.Columns],
            new double[grid.Slices],
        ];
    }

    private void Add(CellSet cells, BucketPair block, double[][] tally)
    {
        AddEnds(cells, cells.Rows, 0, block.Sources, tally[0]);
        AddEnds(cells, cells.Columns, 1, block.Targets, tally[1]);
        TensorPrimitives.Add<double>(tally[2], cells.SliceTotals(), tally[2]);
    }

    /// <summary>Sums by place first, since one bucket's sums stay in the cache.</summary>
    private void AddEnds(CellSet cells, int[] places, int side, int bucket, double[] tally)
    {
        Span<double> sums = byPlace.AsSpan(0, grid.Size(side, bucket));
        sums.Clear();
        for (int at = 0; at < places.Length; at++)
            sums[places[at]] += cells.ValueAt(at);
        for (int place = 0; place < sums.Length; place++)
        {
            if (sums[place] > 0)
                tally[grid.IdAt(bucket, place)] += sums[place];
        }
    }
}
