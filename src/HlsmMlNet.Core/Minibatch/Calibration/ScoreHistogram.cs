using System.Runtime.CompilerServices;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>A bin of a histogram: a score, and the estimated number of non-edges that have it.</summary>
internal readonly record struct HistogramBin(float Score, float Cells);

/// <summary>
/// A histogram of the scores of each slice's non-edges. In a sparse network a few cells in a million carry most of the probability,
/// and cells drawn one by one would miss them. So whole rows are scored, and rows of high degree are sampled more often.
/// </summary>
internal sealed class ScoreHistogram
{
    private const int Rows = 4096,
        FewestRows = 16,
        FewestColumns = 64,
        Batch = 128;

    // Most scores fall into a few bins. Each has this many counters, so that one addition need not wait for the last.
    private const int Copies = 4;
    private const double Cells = 1.7e8;

    // Scores from −128 to 128, in bins of a quarter.
    private const int Bins = 1024,
        BinsPerUnit = 4;

    private readonly NegativeSampler sampler;
    private readonly Parameters fit;
    private readonly Shape shape;
    private readonly Scorer scorer;
    private readonly CellSet[] listed;
    private readonly int columnCount;

    private ScoreHistogram(NegativeSampler sampler, CellSet heldOut, Parameters fit, double effort)
    {
        listed = [sampler.Edges, sampler.Unobserved, fit.Layout.Shape.BySlice(heldOut)];
        (this.sampler, this.fit, shape, scorer) = (sampler, fit, fit.Layout.Shape, new Scorer(fit));
        // Wide rows cost more for each cell, so they get fewer.
        effort *= Math.Min(1, 48.0 / fit.Layout.Modes[1].Width);
        columnCount = (int)
            Math.Max(
                effort * Cells / Enumerable.Range(0, shape.Slices).Sum(slice => (double)RowCount(slice)),
                FewestColumns
            );
    }

    /// <summary>The bins of each slice, from a share <paramref name="effort"/> of the usual sample. A hypergraph's slices share each triple equally.</summary>
    public static HistogramBin[][] Take(
        NegativeSampler sampler,
        CellSet heldOut,
        Parameters fit,
        Workers workers,
        double effort = 1
    )
    {
        var histogram = new ScoreHistogram(sampler, heldOut, fit, effort);
        var bins = new HistogramBin[fit.Layout.Shape.Slices][];
        Workers ofSlice = workers.SharedAmong(bins.Length);
        workers.For(bins.Length, (slice, _) => bins[slice] = histogram.Count(slice, ofSlice));
        return bins;
    }

    private int RowCount(int slice) =>
        FewestRows + (int)((long)Rows * sampler.Edges.CountIn(slice) / Math.Max(sampler.Edges.Count, 1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private HistogramBin[] Count(int slice, Workers workers)
    {
        var (rows, rowWeights) = sampler.WeightedIds(0, slice, RowCount(slice));
        var (columns, columnWeights) = sampler.WeightedIds(1, slice, columnCount);
        Matrix table = fit.Table(1),
            weights = new(rows.Length, table.Columns),
            queries = Matrix.Aligned(table.Columns, rows.Length);
        float[] constants = new float[rows.Length];
        workers.InRuns(
            rows.Length,
            at => constants[at] = scorer.Linearize(1, new Cell(rows[at], 0, slice), weights[at])
        );
        weights.TransposeTo(queries);
        ILookup<int, int> skipped = Skipped(slice, rows, columns);
        double[][] parts = new double[(columns.Length + Batch - 1) / Batch][];
        var buffers = new Matrix?[workers.Count];
        workers.For(
            parts.Length,
            (part, worker) =>
            {
                int first = part * Batch,
                    count = Math.Min(Batch, columns.Length - first);
                Matrix scores = (buffers[worker] ??= Matrix.Aligned(Batch, rows.Length)).RowRange(0, count);
                double[] counts = parts[part] = new double[Copies * Bins];
                for (int at = 0; at < count; at++)
                    constants.CopyTo(scores[at]);
                Products.Add(table.Gather(columns[first..(first + count)]), queries, scores);
                for (int at = 0; at < count; at++)
                {
                    foreach (int row in skipped[first + at])
                        scores[at, row] = float.MinValue;
                    shape.Types?.Mask(new(0, columns[first + at], slice), 0, rows, scores[at], float.MinValue);
                    float weight = columnWeights[first + at] / shape.Orders;
                    Add(scores[at], rowWeights, weight, counts);

                    // Unlike other undirected cells, a loop is met in one order only.
                    if (
                        shape is { Loops: true, Orders: 2 }
                        && Array.BinarySearch(rows, columns[first + at]) is >= 0 and int own
                    )
                        Add([scores[at, own]], [rowWeights[own]], weight, counts);
                }
            }
        );
        return Summed(parts);
    }

    private static HistogramBin[] Summed(double[][] parts)
    {
        double[] sums = new double[Copies * Bins];
        foreach (double[] part in parts)
            System.Numerics.Tensors.TensorPrimitives.Add(sums, part, sums);

        // The first bin holds what was skipped.
        return
        [
            .. from bin in Enumerable.Range(1, Bins - 1)
            let cells = sums.Skip(Copies * bin).Take(Copies).Sum()
            where cells > 0
            select new HistogramBin((bin + 0.5f - (Bins / 2)) / BinsPerUnit, (float)cells),
        ];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(ReadOnlySpan<float> scores, ReadOnlySpan<float> weights, float weight, double[] counts)
    {
        for (int at = 0; at < scores.Length; at++)
        {
            float bin = float.MinNative(float.MaxNative((scores[at] * BinsPerUnit) + (Bins / 2), 0), Bins - 1);
            counts[(Copies * (float.ConvertToIntegerNative<int>(bin) & (Bins - 1))) + (at & (Copies - 1))] +=
                weight * weights[at];
        }
    }

    /// <summary>For the place of each column, the places of the rows with which it makes no non-edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ILookup<int, int> Skipped(int slice, int[] rows, int[] columns)
    {
        // Nearly all edges have a row outside the sample, which one bit tells.
        const int Marks = 1 << 18;
        var mayBeRow = new System.Collections.BitArray(Marks);
        Array.ForEach(rows, row => mayBeRow[row % Marks] = true);
        List<(int Column, int Row)> cells = [];
        void Skip(int row, int column)
        {
            if (
                mayBeRow[row % Marks]
                && Array.BinarySearch(rows, row) is >= 0 and int place
                && Array.BinarySearch(columns, column) is >= 0 and int found
            )
                cells.Add((found, place));
        }

        foreach (CellSet set in listed)
        {
            for (int at = set.SliceStarts[slice]; at < set.SliceStarts[slice + 1]; at++)
            {
                Skip(set.Rows[at], set.Columns[at]);
                if (shape.SymmetricModes > 1)
                    Skip(set.Columns[at], set.Rows[at]);
            }
        }

        foreach (int row in shape.HasLoops ? [] : rows)
            Skip(row, row);
        if (shape.SymmetricModes == 3)
        {
            Array.ForEach(rows, row => Skip(row, slice));
            Array.ForEach(columns, column => Skip(slice, column));
        }

        return cells.ToLookup(cell => cell.Column, cell => cell.Row);
    }
}
