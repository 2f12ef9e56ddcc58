using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using HlsmMlNet.Likelihood;
using HlsmMlNet.Links;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Contests;

/// <summary>
/// One thread's loss and gradient of a contest. An asker's query is (uᵀC, p), a rival scores query · (v, q) + its shift,
/// and the loss is that of a softmax over the rivals. Terms of the asker alone cancel in it.
/// </summary>
internal sealed class ContestEvaluator
{
    private readonly Layout layout;
    private readonly CoreForm form;
    private readonly Interaction interaction;
    private readonly GatheredRows[] sides;
    private readonly GatheredRows slice;
    private readonly Matrix queries,
        queryGradients,
        rivalColumns,
        grid,
        shifts,
        shiftGradients,
        ownParts;
    private readonly float[] difference;

    public ContestEvaluator(Layout layout, int seats)
    {
        (this.layout, form) = (layout, layout.CoreForm());
        interaction = Interaction.For(layout);
        sides = [new(layout, 0, seats), new(layout, 1, seats)];
        slice = new GatheredRows(layout, 2, 1);

        // An odd number of cache lines, so that a grid's rows do not compete for the same cache sets.
        int padded = Simd.Pad(seats) | Simd.MaxLanes,
            rank = Math.Max(layout.Ranks.First, layout.Ranks.Second);
        queries = Matrix.Aligned(seats, Simd.Pad(rank) | Simd.MaxLanes);
        queryGradients = Matrix.Aligned(seats, Simd.Pad(rank) | Simd.MaxLanes);
        rivalColumns = Matrix.Aligned(Math.Max(rank, layout.PairRank(0, 1)), padded);
        grid = Matrix.Aligned(seats, padded);
        (shifts, shiftGradients) = (Matrix.Aligned(1, padded), Matrix.Aligned(1, padded));
        ownParts = Matrix.Aligned(seats, layout.Modes.Max(mode => mode.Width));
        difference = new float[Math.Max(layout.Modes[2].Width, Interaction.Length(layout))];
    }

    /// <summary>Fills in the loss and the gradient of the contest in <paramref name="result"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(Parameters at, EdgePenalty penalty, Anchors? anchors, ContestGradient result)
    {
        Contest contest = result.Contest;
        for (int side = 0; side < 2; side++)
            sides[side].Gather(at.Table(side), contest.Sides[side].Ids, result.Rows(side));
        slice.Gather(at.Table(2), [contest.Slice], result.Rows(2));
        interaction.Load(at, contest.Slice);
        result.Interaction.Clear();

        result.Loss = Ask(0, penalty, anchors, result) + Ask(1, penalty, anchors, result);
        result.Loss += penalty.OfRows(
            2,
            [contest.Slice],
            [contest.Edges.Count],
            slice.Values,
            result.Rows(2),
            ownParts
        );
        if (penalty.Roughness > 0)
            result.Loss += AddRoughness(at, penalty.Roughness * contest.Edges.Count, result);
        if (layout.Shape.SymmetricModes > 1)
            interaction.Symmetrize(result.Interaction);
        if (form == CoreForm.Mixed)
            Products.AddDots(result.Interaction, at.Core.Slices, slice.FactorGradient);
    }

    /// <summary>The questions of one side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Ask(int side, EdgePenalty penalty, Anchors? anchors, ContestGradient result)
    {
        var (askers, rivals, lineup) = (sides[side], sides[1 - side], result.Contest.Sides[side]);
        int count = lineup.Askers;
        Matrix factor = askers.Factor.RowRange(0, count),
            pair = askers.SignedPair(1 - side).RowRange(0, count),
            query = queries.Corner(count, rivals.Factor.Columns),
            queryGradient = queryGradients.Corner(count, rivals.Factor.Columns),
            scores = grid.Corner(count, rivals.Count);

        query.Span.Clear();
        interaction.Apply(side, factor, query);
        Products.Set(query, AsColumns(rivals.Factor), scores);
        Products.Add(pair, AsColumns(rivals.Pair(side)), scores);
        SetShifts(1 - side, result.Contest.Sides[1 - side]);

        double loss = ToSlopes(side, result.Contest, anchors);

        SpreadShiftGradients(1 - side);
        Products.Set(scores, rivals.Factor, queryGradient);
        Products.AddTransposed(scores, query, rivals.FactorGradient);
        Products.Add(scores, rivals.SignedPair(side), askers.PairGradient(1 - side).RowRange(0, count));
        Products.AddTransposed(scores, pair, rivals.PairGradient(side));
        loss += penalty.OfImages(lineup.Edges, query, queryGradient);
        loss += penalty.OfRows(side, lineup.Ids, lineup.Dues, askers.Values, result.Rows(side), ownParts);

        interaction.Apply(1 - side, queryGradient, askers.FactorGradient.RowRange(0, count));
        var (sources, targets) = side == 0 ? (factor, queryGradient) : (queryGradient, factor);
        interaction.AddGradient(sources, targets, result.Interaction);
        return loss;
    }

    private Matrix AsColumns(Matrix rows)
    {
        rows.TransposeTo(rivalColumns);
        return rivalColumns.Corner(rows.Columns, rows.Rows);
    }

    /// <summary>shift(j) = handicap(j) + a′ⱼ + r′ⱼ·s′ₖ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetShifts(int side, Lineup lineup)
    {
        Span<float> shift = shifts[0];
        lineup.Handicaps.CopyTo(shift);
        shift[lineup.Count..].Fill(Link.Silent);
        shiftGradients.Clear();
        if (layout.Ranks.Plain)
            return;

        Matrix offsets = sides[side].Offset;
        for (int seat = 0; seat < offsets.Rows; seat++)
            shift[seat] += offsets[seat, 0];
        Products.AddDots(slice.SignedPair(side), sides[side].Pair(2), shifts.Corner(1, lineup.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadShiftGradients(int side)
    {
        if (layout.Ranks.Plain)
            return;

        GatheredRows rivals = sides[side];
        Matrix slopes = shiftGradients.Corner(1, rivals.Count),
            offsets = rivals.OffsetGradient;
        for (int seat = 0; seat < offsets.Rows; seat++)
            offsets[seat, 0] += slopes[0, seat];
        Products.AddTransposed(slopes, slice.SignedPair(side), rivals.PairGradient(2));
        Products.Add(slopes, rivals.SignedPair(2), slice.PairGradient(side));
    }

    /// <summary>Turns the grid of scores into the slopes of the loss, and returns the loss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ToSlopes(int side, Contest contest, Anchors? anchors)
    {
        var (askers, rivals) = (contest.Sides[side], contest.Sides[1 - side]);
        Span<float> shift = shifts[0],
            sums = shiftGradients[0];
        foreach (Pairing cell in contest.Silent)
            grid[cell[side], cell[1 - side]] = Link.Silent;

        // An answer was sure to be here, so it has no handicap.
        double loss = 0;
        foreach (Pairing edge in contest.Edges)
        {
            ref float score = ref grid[edge[side], edge[1 - side]];
            score -= rivals.Handicaps[edge[1 - side]];
            loss -= edge.Weight * (score + shift[edge[1 - side]]);
        }

        int width = Simd.Pad(rivals.Count);
        for (int seat = 0; seat < askers.Askers; seat++)
        {
            Question question = anchors?.For(side, contest, seat) ?? new(askers.Edges[seat], 0, 0);
            loss += SoftmaxKernel.ToSlopes(grid[seat][..width], shift, sums, question);
        }

        foreach (Pairing edge in contest.Edges)
        {
            grid[edge[side], edge[1 - side]] -= edge.Weight;
            sums[edge[1 - side]] -= edge.Weight;
        }

        return loss;
    }

    /// <summary>Draws a slice's interaction matrix and pairwise sides towards those of its neighbours, which stay where they are.</summary>
    private double AddRoughness(Parameters at, float strength, ContestGradient result)
    {
        Matrix table = at.Table(2);
        ModeLayout place = layout.Modes[2];
        double sum = 0;
        void Pull(Span<float> gap, Span<float> gradient)
        {
            Vectors.AddScaled(strength, gap, gradient);
            sum += Vectors.Dot(gap, gap);
        }

        int own = result.Contest.Slice;
        for (int neighbour = own == 0 ? 1 : own - 1; neighbour < Math.Min(own + 2, table.Rows); neighbour += 2)
        {
            Span<float> gap = difference.AsSpan(0, interaction.Values.Length);
            interaction.Read(at, neighbour, gap);
            TensorPrimitives.Subtract(interaction.Values, gap, gap);
            Pull(gap, result.Interaction[0]);

            gap = difference.AsSpan(0, table.Columns);
            TensorPrimitives.Subtract(table[own], table[neighbour], gap);
            gap[place.FactorColumns].Clear();
            gap[place.OffsetColumns].Clear();
            Pull(gap, result.Rows(2)[0]);
        }

        return strength * sum / 2;
    }
}
