using System.Runtime.CompilerServices;
using HlsmMlNet.Contests;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Solvers;

/// <summary>The part of a small step that moves the core and the slices' rows, in each <see cref="CoreForm"/>.</summary>
internal sealed class CoreSteps
{
    // A full matrix has far more entries than evidence for each, so it takes shorter steps than a position.
    private const float FullMatrixRate = 0.5f;

    // What takes more steps than this in an epoch takes shorter ones, or it would outrun the positions.
    private const double BriskSteps = 300;

    private readonly Parameters point;
    private readonly CoreForm form;
    private readonly float[] sums,
        paces;
    private readonly float mixturePace;
    private readonly Cube mixtureGradient;

    public CoreSteps(Parameters point, IReadOnlyList<Hand> hands)
    {
        (this.point, form) = (point, point.Layout.CoreForm());
        Ranks ranks = point.Layout.Ranks;
        sums = new float[ranks.Third];
        paces = [.. Enumerable.Repeat(1f, point.Layout.Shape.Slices)];
        foreach (Hand hand in hands)
            paces[hand.Slice] = Pace(hand.Part + 1);
        mixturePace = Pace(hands.Count / 16);
        mixtureGradient = new Cube(ranks.First, ranks.Second, form == CoreForm.Mixed ? ranks.Third : 0);
    }

    /// <summary>Moves the core that all slices share, if there is one. It must come before their weights move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveMixture(ReadOnlySpan<(ContestGradient Result, int Member)> step, float rate, Team team, int member)
    {
        if (form != CoreForm.Mixed)
            return;

        // Each member sums a band of the entries, over all of the core's slices.
        Matrix weights = point.Factor(2),
            gradient = mixtureGradient.Slices;
        int first = gradient.Columns * member / team.Size,
            width = (gradient.Columns * (member + 1) / team.Size) - first;
        Matrix band = gradient.ColumnRange(first, width);
        band.Clear();
        foreach (var (result, _) in step)
            Products.AddTransposed(
                weights.RowRange(result.Contest.Slice, 1),
                result.Interaction.ColumnRange(first, width),
                band
            );
        team.Meet();
        if (member > 0)
            return;

        if (point.Layout.Shape.SymmetricModes == 3)
            mixtureGradient.Symmetrize(3);
        Adagrad.Move(point.Core.Span, ref sums[0], gradient.Span, rate * FullMatrixRate * mixturePace);
    }

    /// <summary>Moves what belongs to one contest's slice alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveSlice(ContestGradient result, ref float rowSum, float rate)
    {
        int slice = result.Contest.Slice;
        rate *= paces[slice];

        // A softmax says nothing of the slice's offset, and only a mixture's weights are free.
        ModeLayout place = point.Layout.Modes[2];
        Range free = (form == CoreForm.Mixed ? 0 : place.FactorColumns.End)..place.OffsetColumns.Start;
        Adagrad.Move(point.Table(2)[slice][free], ref rowSum, result.Rows(2)[0][free], rate);
        if (form == CoreForm.Own)
            Adagrad.Move(point.Core.Slices[slice], ref sums[slice], result.Interaction[0], rate * FullMatrixRate);
        else if (form == CoreForm.Paired)
            MovePaired(slice, result.Interaction[0], rate);
    }

    private static float Pace(int steps) => (float)Math.Min(1, Math.Sqrt(BriskSteps / steps));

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
