using System.Runtime.CompilerServices;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.FullBatch;

/// <summary>
/// One thread's loss and gradient of a block. Within slice k, the score of (i, j) is (uᵢᵀCₖ)·vⱼ + pᵢ·qⱼ +
/// rowShift(i, k) + columnShift(j, k). This class brings the terms into that form and carries the gradient back
/// out of it; the cells themselves are evaluated by the loops of <see cref="GridSweep"/> or over a list of cells.
/// </summary>
internal sealed class BlockEvaluator
{
    private readonly Layout layout;
    private readonly Family family;
    private readonly CellSet? fixedScores;
    private readonly GatheredRows rows,
        columns,
        slices;
    private readonly GridSweep grid;
    private readonly Matrix projected,
        projectedGradient,
        transposedInteraction,
        listScores;
    private readonly Matrix[] shifts,
        shiftGradients;

    public BlockEvaluator(Layout layout, Family family, int slicesPerBlock, CellSet? fixedScores)
    {
        (this.layout, this.family, this.fixedScores) = (layout, family, fixedScores);
        rows = new GatheredRows(layout, 0, Block.MaxSide);
        columns = new GatheredRows(layout, 1, Block.MaxSide);
        slices = new GatheredRows(layout, 2, slicesPerBlock);
        grid = new GridSweep(layout, family, rows, columns, fixedScores);
        projected = Matrix.Aligned(Block.MaxSide, layout.Ranks.Second);
        projectedGradient = Matrix.Aligned(Block.MaxSide, layout.Ranks.Second);
        transposedInteraction = Matrix.Aligned(layout.Ranks.Second, layout.Ranks.First);
        listScores = Matrix.Aligned(1, Block.MaxSide);
        shifts = [Matrix.Aligned(slicesPerBlock, Block.MaxSide), Matrix.Aligned(slicesPerBlock, Block.MaxSide)];
        shiftGradients = [Matrix.Aligned(slicesPerBlock, Block.MaxSide), Matrix.Aligned(slicesPerBlock, Block.MaxSide)];
    }

    /// <summary>Fills <paramref name="result"/>. Row n of <paramref name="interactions"/> is Cₖ of the block's n-th slice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(Parameters at, Matrix interactions, BlockResult result)
    {
        Block block = result.Block;
        Ranks ranks = layout.Ranks;
        Gather(at, result);
        if (!ranks.Plain)
            ComputeShifts(at.Bias);

        bool isGrid = block.Kind is BlockKind.Grid or BlockKind.WeightedGrid;
        if (isGrid)
            grid.Begin(block);
        result.Loss = 0;
        result.Interactions.Clear();
        for (int n = 0; n < slices.Count; n++)
        {
            int active = isGrid ? grid.ActiveRows(n) : rows.Count;
            Matrix u = rows.Factor.RowRange(0, active),
                interaction = interactions.Fold(n, ranks.First, ranks.Second);
            var terms = new SliceTerms(
                projected.RowRange(0, active),
                projectedGradient.RowRange(0, active),
                shifts[0][n],
                shifts[1][n],
                shiftGradients[0][n],
                shiftGradients[1][n]
            );
            Products.Set(u, interaction, terms.Projected);
            terms.Clear();
            result.Loss += isGrid ? grid.Sweep(n, terms) : SweepList(block, terms);

            interaction.TransposeTo(transposedInteraction);
            Products.Add(terms.ProjectedGradient, transposedInteraction, rows.FactorGradient.RowRange(0, active));
            Products.AddTransposed(u, terms.ProjectedGradient, result.Interactions.Fold(n, ranks.First, ranks.Second));
        }

        if (isGrid)
            grid.End();
        if (!ranks.Plain)
            SpreadShiftGradients();
    }

    private void Gather(Parameters at, BlockResult result)
    {
        Block block = result.Block;
        Span<int> sliceIds = stackalloc int[block.Job.Slices];
        for (int n = 0; n < sliceIds.Length; n++)
            sliceIds[n] = block.Job.Slice + n;
        rows.Gather(at.Table(0), block.Rows.Ids, result.Gradient(0));
        columns.Gather(at.Table(1), block.Columns.Ids, result.Gradient(1));
        slices.Gather(at.Table(2), sliceIds, result.Gradient(2));
    }

    // rowShift(i, k) = b + dₖ + aᵢ + rᵢ·sₖ and columnShift(j, k) = a′ⱼ + r′ⱼ·s′ₖ.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ComputeShifts(float bias)
    {
        for (int mode = 0; mode < 2; mode++)
        {
            GatheredRows side = mode == 0 ? rows : columns;
            Matrix shift = shifts[mode].Corner(slices.Count, side.Count),
                offsets = side.Offset;
            for (int n = 0; n < shift.Rows; n++)
            {
                float common = mode == 0 ? bias + slices.Offset[n, 0] : 0;
                for (int id = 0; id < shift.Columns; id++)
                    shift[n, id] = common + offsets[id, 0];
            }

            Products.AddDots(slices.SignedPair(mode), side.Pair(2), shift);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadShiftGradients()
    {
        for (int mode = 0; mode < 2; mode++)
        {
            GatheredRows side = mode == 0 ? rows : columns;
            Matrix slope = shiftGradients[mode].Corner(slices.Count, side.Count),
                offsets = side.OffsetGradient;
            Products.AddTransposed(slope, slices.SignedPair(mode), side.PairGradient(2));
            Products.Add(slope, side.SignedPair(2), slices.PairGradient(mode));
            for (int n = 0; n < slope.Rows; n++)
            {
                float sum = 0;
                for (int id = 0; id < slope.Columns; id++)
                {
                    offsets[id, 0] += slope[n, id];
                    sum += slope[n, id];
                }

                if (mode == 0)
                    slices.OffsetGradient[n, 0] += sum;
            }
        }
    }

    /// <summary>Sums the losses of a row of scores, and overwrites each with its slope.</summary>
    private double ToSlopes(Matrix scores, ReadOnlySpan<float> values)
    {
        double loss = -Vectors.Dot(values, scores[0]);
        loss += family.ToSlopes(scores);
        Vectors.AddScaled(-1, values, scores[0]);
        return loss;
    }

    private double ToSlopesOneByOne(Span<float> scores, ReadOnlySpan<float> values)
    {
        double loss = 0;
        for (int n = 0; n < scores.Length; n++)
        {
            (double own, scores[n]) = family.ListedLoss(values.IsEmpty ? 1 : values[n], scores[n]);
            loss += own;
        }

        return loss;
    }

    /// <summary>The loss of the n-th row with the n-th column, for each n.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SweepList(Block block, in SliceTerms terms)
    {
        bool isOneByOne = block.Kind == BlockKind.EdgeList && family.LacksEdgeKernel();
        float sign = block.Kind == BlockKind.EdgeList && family.IsBinary() && !isOneByOne ? -1 : 1;
        ReadOnlySpan<float> values = block.Values.Span;
        Matrix scores = listScores.Corner(1, rows.Count),
            v = columns.Factor,
            p = rows.SignedPair(1),
            q = columns.Pair(0);
        for (int n = 0; n < rows.Count; n++)
            scores[0, n] =
                sign
                * (float)(
                    Vectors.Dot(terms.Projected[n], v[n])
                    + Vectors.Dot(p[n], q[n])
                    + terms.RowShift[n]
                    + terms.ColumnShift[n]
                );
        for (int n = 0; fixedScores is not null && n < rows.Count; n++)
            scores[0, n] += sign * fixedScores.ValueOf(new(block.Rows.Ids[n], block.Columns.Ids[n], block.Job.Slice));
        double loss = isOneByOne ? ToSlopesOneByOne(scores[0], values) : ToSlopes(scores, values);

        Matrix signedQ = columns.SignedPair(0),
            vGradient = columns.FactorGradient,
            pGradient = rows.PairGradient(1),
            qGradient = columns.PairGradient(0);
        for (int n = 0; n < rows.Count; n++)
        {
            float slope = terms.RowShiftGradient[n] = terms.ColumnShiftGradient[n] = sign * scores[0, n];
            Vectors.AddScaled(slope, v[n], terms.ProjectedGradient[n]);
            Vectors.AddScaled(slope, terms.Projected[n], vGradient[n]);
            Vectors.AddScaled(slope, signedQ[n], pGradient[n]);
            Vectors.AddScaled(slope, p[n], qGradient[n]);
        }

        return loss;
    }
}

/// <summary>The terms of a block's scores that change from slice to slice, and their gradients. Row i of Projected is uᵢᵀCₖ.</summary>
internal readonly ref struct SliceTerms(
    Matrix projected,
    Matrix projectedGradient,
    Span<float> rowShift,
    Span<float> columnShift,
    Span<float> rowShiftGradient,
    Span<float> columnShiftGradient
)
{
    public readonly Matrix Projected = projected,
        ProjectedGradient = projectedGradient;
    public readonly Span<float> RowShift = rowShift,
        ColumnShift = columnShift,
        RowShiftGradient = rowShiftGradient,
        ColumnShiftGradient = columnShiftGradient;

    public void Clear()
    {
        ProjectedGradient.Span.Clear();
        RowShiftGradient.Clear();
        ColumnShiftGradient.Clear();
    }
}
