using System.Runtime.CompilerServices;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.FullBatch;

/// <summary>
/// The inner loop of a fit. A tile of scores is made, turned into the derivatives of the loss and added to the gradient while
/// it is in the first-level cache. The term pᵢ·qⱼ is the same in every slice, so it is multiplied out once for a whole block.
/// </summary>
internal sealed class GridSweep(
    Layout layout,
    Family family,
    GatheredRows rows,
    GatheredRows columns,
    CellSet? fixedScores
)
{
    private readonly Shape shape = layout.Shape;
    private readonly bool plain = layout.Ranks.Plain;

    // A rank of half a vector or less would waste lanes, so its products run along the columns instead.
    private readonly bool narrow = 2 * layout.Ranks.Second <= Simd.Lanes;
    private readonly Matrix tile = Matrix.Aligned(Block.TileRows, Block.TileStride);
    private readonly Matrix vTransposed = Matrix.Aligned(layout.Ranks.Second, Block.TileStride);
    private readonly Matrix vGradient = Matrix.Aligned(layout.Ranks.Second, Block.TileStride);
    private readonly Matrix qTransposed = Matrix.Aligned(layout.PairRank(0, 1), Block.TileStride);
    private readonly Matrix pairScores = Matrix.Aligned(layout.Ranks.Plain ? 0 : Block.MaxSide, Block.TileStride);
    private readonly Matrix pairSlopes = Matrix.Aligned(layout.Ranks.Plain ? 0 : Block.MaxSide, Block.TileStride);

    // For each row, the columns that are no distinct cell: its diagonal, or all that lies before it.
    private readonly (int First, int End)[] gaps = new (int, int)[Block.MaxSide];
    private readonly float[] edgeScores = new float[Block.TileRows * Block.MaxSide];
    private Block block = new();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin(Block next)
    {
        block = next;
        ReadOnlySpan<int> rowIds = block.Rows.Ids,
            columnIds = block.Columns.Ids;
        for (int row = 0; row < rowIds.Length; row++)
        {
            gaps[row] = shape.SkipsDiagonal
                ? (CellSet.LowerBound(columnIds, rowIds[row]), CellSet.LowerBound(columnIds, rowIds[row] + 1))
                : (0, CellSet.LowerBound(columnIds, shape.FirstColumn(rowIds[row])));
        }

        columns.Factor.TransposeTo(vTransposed);
        if (narrow)
            vGradient.Clear();
        if (plain)
            return;
        columns.Pair(0).TransposeTo(qTransposed);
        Products.Set(
            rows.SignedPair(1),
            qTransposed.ColumnRange(0, columns.Count),
            pairScores.Corner(rows.Count, columns.Count)
        );
        pairSlopes.Corner(rows.Count, columns.Count).Clear();
    }

    /// <summary>How many of the leading rows have a cell in the block's n-th slice.</summary>
    public int ActiveRows(int n)
    {
        int end = EndColumn(n),
            active = end > 0 ? rows.Count : 0;
        while (shape.SymmetricModes > 1 && active > 0 && gaps[active - 1].End >= end)
            active--;
        return active;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Sweep(int n, in SliceTerms terms)
    {
        double loss = 0;
        int end = EndColumn(n),
            tileIndex = n * ((rows.Count + Block.TileRows - 1) / Block.TileRows);
        for (int top = 0; top < terms.Projected.Rows; top += Block.TileRows, tileIndex++)
        {
            int height = Math.Min(Block.TileRows, terms.Projected.Rows - top);
            int left = shape.SymmetricModes > 1 ? gaps[top].End & -Simd.MaxLanes : 0,
                width = end - left;
            Matrix scores = tile.RowRange(0, height).ColumnRange(left, width),
                projected = terms.Projected.RowRange(top, height);
            if (plain)
            {
                Products.Set(projected, vTransposed.ColumnRange(left, width), scores);
            }
            else
            {
                ShiftKernels.Spread(
                    pairScores.RowRange(top, height).ColumnRange(left, width),
                    terms.RowShift[top..],
                    terms.ColumnShift[left..],
                    scores
                );
                Products.Add(projected, vTransposed.ColumnRange(left, width), scores);
            }

            if (fixedScores is not null)
                AddFixedScores(fixedScores, block.Job.Slice + n, top, height);
            Mask(tileIndex, top, height);
            for (int row = 0; shape.Types is not null && row < height; row++)
                shape.Types.Mask(
                    new(block.Rows.Ids[top + row], 0, block.Job.Slice + n),
                    1,
                    block.Columns.Ids,
                    tile[row][..columns.Count],
                    Link.Masked
                );
            loss +=
                block.Kind == BlockKind.Grid
                    ? ToSlopes(scores, tileIndex)
                    : family.ToSlopes(scores, block.Rows.Weights[top..], block.Columns.Weights[left..]);

            if (!plain)
                ShiftKernels.Collect(
                    scores,
                    pairSlopes.RowRange(top, height).ColumnRange(left, width),
                    terms.RowShiftGradient[top..],
                    terms.ColumnShiftGradient[left..]
                );
            AddFactorGradients(scores, projected, terms.ProjectedGradient.RowRange(top, height), left);
        }

        return loss;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void End()
    {
        Matrix target = columns.FactorGradient;
        for (int column = 0; narrow && column < target.Rows; column++)
        {
            for (int b = 0; b < target.Columns; b++)
                target[column, b] = vGradient[b, column];
        }

        if (plain)
            return;
        Matrix slopes = pairSlopes.Corner(rows.Count, columns.Count);
        Products.Add(slopes, columns.SignedPair(0), rows.PairGradient(1));
        Products.AddTransposed(slopes, rows.SignedPair(1), columns.PairGradient(0));
    }

    /// <summary>Only an exact pass has fixed scores, and the columns of its grids are consecutive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFixedScores(CellSet cells, int slice, int top, int height)
    {
        int first = block.Columns.Ids[0],
            end = first + columns.Count;
        float[] values = cells.Values!;
        for (int row = 0; row < height; row++)
        {
            int id = block.Rows.Ids[top + row],
                start = cells.Seek(slice, id);
            ReadOnlySpan<int> fiber = cells.Fiber(slice, id);
            Span<float> scores = tile[row];
            for (int at = CellSet.LowerBound(fiber, first); at < fiber.Length && fiber[at] < end; at++)
                scores[fiber[at] - first] += values[start + at];
        }
    }

    private int EndColumn(int n) => CellSet.LowerBound(block.Columns.Ids, shape.EndColumn(block.Job.Slice + n));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFactorGradients(Matrix slopes, Matrix projected, Matrix projectedGradient, int left)
    {
        if (narrow)
        {
            Products.AddDots(slopes, vTransposed.ColumnRange(left, slopes.Columns), projectedGradient);
            Products.AddTransposed(projected, slopes, vGradient.ColumnRange(left, slopes.Columns));
        }
        else
        {
            Products.Add(slopes, columns.Factor.RowRange(left, slopes.Columns), projectedGradient);
            Products.AddTransposed(slopes, projected, columns.FactorGradient.RowRange(left, slopes.Columns));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mask(int tileIndex, int top, int height)
    {
        for (int row = 0; row < height; row++)
        {
            var (first, end) = gaps[top + row];
            if (end > first)
                tile[row][first..end].Fill(Link.Masked);
        }

        Span<float> cells = tile.Span;
        foreach (ushort place in block.Marks.Masked(tileIndex))
            cells[place] = Link.Masked;
    }

    /// <summary>The loss of a tile that may have edges. A weighted one has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ToSlopes(Matrix scores, int tileIndex)
    {
        ReadOnlySpan<ushort> edges = block.Marks.Edges(tileIndex);
        if (family.LacksEdgeKernel())
            return ToSlopesOneByOne(scores, edges, family.IsBinary() ? [] : block.Marks.Values(tileIndex));
        if (family.IsBinary())
        {
            Negate(edges);
            double loss = family.ToSlopes(scores);
            Negate(edges);
            return loss;
        }

        ReadOnlySpan<float> values = block.Marks.Values(tileIndex);
        Span<float> cells = tile.Span,
            listed = edgeScores.AsSpan(0, edges.Length);
        for (int at = 0; at < edges.Length; at++)
            listed[at] = cells[edges[at]];
        double ofZeros = family.ToSlopes(scores);
        for (int at = 0; at < edges.Length; at++)
            cells[edges[at]] -= values[at];
        return ofZeros - Vectors.Dot(listed, values);
    }

    /// <summary>The edges are hidden from the kernel, and then put in.</summary>
    private double ToSlopesOneByOne(Matrix scores, ReadOnlySpan<ushort> edges, ReadOnlySpan<float> values)
    {
        Span<float> cells = tile.Span;
        for (int at = 0; at < edges.Length; at++)
            (edgeScores[at], cells[edges[at]]) = (cells[edges[at]], Link.Masked);
        double loss = family.ToSlopes(scores);
        for (int at = 0; at < edges.Length; at++)
        {
            (double own, cells[edges[at]]) = family.ListedLoss(values.IsEmpty ? 1 : values[at], edgeScores[at]);
            loss += own;
        }

        return loss;
    }

    /// <summary>An edge is a non-edge with the signs of its score and its slope turned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Negate(ReadOnlySpan<ushort> places)
    {
        Span<int> bits = System.Runtime.InteropServices.MemoryMarshal.Cast<float, int>(tile.Span);
        foreach (ushort place in places)
            bits[place] ^= int.MinValue;
    }
}
