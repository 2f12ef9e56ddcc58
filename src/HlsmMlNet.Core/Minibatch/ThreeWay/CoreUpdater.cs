using System.Runtime.CompilerServices;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>The part of a minibatch step that moves the core and the slices' rows, in each <see cref="CoreForm"/>.</summary>
internal sealed class CoreUpdater
{
    // A full interaction matrix has many entries and little data for each, so it gets a lower learning rate than the positions.
    private const float FullMatrixRate = 0.5f;

    // A parameter that is updated more often than this in an epoch gets a lower learning rate, or it would move much faster than the positions.
    private const double MostFullSteps = 300;

    private readonly Parameters point;
    private readonly CoreForm form;
    private readonly float[] sums,
        rateFactors;
    private readonly float mixtureRateFactor;
    private readonly Cube mixtureGradient;

    /// <summary>An epoch has <paramref name="passes"/> passes one after another, each of about these batches.</summary>
    public CoreUpdater(Parameters point, float[] squareSums, IReadOnlyList<BatchIndex> parts, int passes)
    {
        (this.point, form) = (point, point.Layout.CoreForm());
        Ranks ranks = point.Layout.Ranks;
        sums = squareSums;
        rateFactors = [.. Enumerable.Repeat(1f, point.Layout.Shape.Slices)];
        foreach (BatchIndex part in parts)
            rateFactors[part.Slice] = RateFactor((long)passes * (part.Part + 1));
        mixtureRateFactor = RateFactor((long)passes * parts.Count / 16);
        mixtureGradient = new Cube(ranks.First, ranks.Second, form == CoreForm.Mixed ? ranks.Third : 0);
    }

    /// <summary>Moves the core that all slices share, if there is one. It must come before their weights move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveMixture(ReadOnlySpan<EvaluatedBatch> step, float rate, ThreadTeam team, int thread)
    {
        if (form != CoreForm.Mixed)
            return;

        // Each thread sums a band of the entries, over all of the core's slices.
        Matrix weights = point.Factor(2),
            gradient = mixtureGradient.Slices;
        int first = gradient.Columns * thread / team.Size,
            width = (gradient.Columns * (thread + 1) / team.Size) - first;
        Matrix band = gradient.ColumnRange(first, width);
        band.Clear();
        foreach (var (result, _) in step)
            Products.AddTransposed(
                weights.RowRange(result.Batch.Slice, 1),
                result.Interaction.ColumnRange(first, width),
                band
            );
        team.Barrier();
        if (thread > 0)
            return;

        if (point.Layout.Shape.SymmetricModes == 3)
            mixtureGradient.Symmetrize(3);
        Adagrad.Move(point.Core.Span, ref sums[0], gradient.Span, rate * FullMatrixRate * mixtureRateFactor);
    }

    /// <summary>Moves what belongs to one minibatch's slice alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveSlice(BatchGradient result, ref float rowSum, float rate)
    {
        int slice = result.Batch.Slice;
        rate *= rateFactors[slice];

        // The softmax does not identify the slice's offset, and the slice's weights are fitted only in the mixed form.
        ModeLayout place = point.Layout.Modes[2];
        Range free = (form == CoreForm.Mixed ? 0 : place.FactorColumns.End)..place.OffsetColumns.Start;
        Adagrad.Move(point.Table(2)[slice][free], ref rowSum, result.SliceRow[0][free], rate);
        if (form == CoreForm.Own)
            Adagrad.Move(point.Core.Slices[slice], ref sums[slice], result.Interaction[0], rate * FullMatrixRate);
        else if (form == CoreForm.Paired && !point.Layout.HasFixedCore())
            MovePaired(slice, result.Interaction[0], rate);
    }

    private static float RateFactor(long steps) => (float)Math.Min(1, Math.Sqrt(MostFullSteps / steps));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MovePaired(int slice, ReadOnlySpan<float> gradient, float rate)
    {
        Span<float> move = stackalloc float[gradient.Length],
            matrix = point.Core.Slices[slice];
        Adagrad.Move(move, ref sums[slice], gradient, rate);
        int rank = point.Layout.Ranks.First;
        for (int n = 0; n < move.Length; n++)
            matrix[PairedInteraction.Place(n, rank)] += move[n];
    }
}
