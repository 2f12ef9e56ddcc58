using System.Runtime.CompilerServices;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>One thread's copy of a slice's interaction matrix C, with the products that need it. Side 0 goes by C, and side 1 by Cᵀ.</summary>
internal abstract class Interaction
{
    public static Interaction For(Layout layout) =>
        layout.Ranks.PairedCore
            ? new PairedInteraction(layout.Ranks.First)
            : new DenseInteraction(layout.Ranks, layout.CoreForm());

    /// <summary>How many numbers of a slice are fitted, which is the length of their gradient.</summary>
    public static int Length(Layout layout) => layout.Ranks.First * (layout.Ranks.PairedCore ? 2 : layout.Ranks.Second);

    /// <summary>Copies out the fitted numbers of a slice.</summary>
    public abstract void Read(Parameters at, int slice, Span<float> values);

    public abstract void Load(Parameters at, int slice);

    /// <summary>The fitted numbers of the slice that was loaded.</summary>
    public abstract ReadOnlySpan<float> Values { get; }

    /// <summary>images += rows · C.</summary>
    public abstract void Apply(int side, Matrix rows, Matrix images);

    /// <summary>Adds the gradient of Σ sourceᵀ C target, over the rows of the two.</summary>
    public abstract void AddGradient(Matrix sources, Matrix targets, Matrix gradient);

    /// <summary>Keeps of a gradient what leaves C symmetric.</summary>
    public abstract void Symmetrize(Matrix gradient);
}

internal sealed class DenseInteraction(Ranks ranks, CoreForm form) : Interaction
{
    private readonly Matrix values = Matrix.Aligned(1, ranks.First * ranks.Second),
        transposed = Matrix.Aligned(ranks.Second, ranks.First);

    public override ReadOnlySpan<float> Values => values[0];

    public override void Read(Parameters at, int slice, Span<float> values)
    {
        Matrix core = at.Core.Slices;
        if (form == CoreForm.Own)
        {
            core[slice].CopyTo(values);
            return;
        }

        values.Clear();
        ReadOnlySpan<float> weights = at.Factor(2)[slice];
        for (int c = 0; c < weights.Length; c++)
            Vectors.AddScaled(weights[c], core[c], values);
    }

    public override void Load(Parameters at, int slice)
    {
        Read(at, slice, values[0]);
        Folded(values).TransposeTo(transposed);
    }

    public override void Apply(int side, Matrix rows, Matrix images) =>
        Products.Add(rows, side == 0 ? Folded(values) : transposed, images);

    public override void AddGradient(Matrix sources, Matrix targets, Matrix gradient) =>
        Products.AddTransposed(sources, targets, Folded(gradient));

    public override void Symmetrize(Matrix gradient)
    {
        Folded(gradient).TransposeTo(transposed);
        for (int row = 0; row < transposed.Rows; row++)
            Vectors.Combine(0.5f, transposed[row], 0.5f, Folded(gradient)[row]);
    }

    private Matrix Folded(Matrix row) => row.Fold(0, ranks.First, ranks.Second);
}

/// <summary>
/// An interaction matrix that couples coordinates in pairs, which generalises ComplEx (Trouillon et al. 2016). It
/// stores the diagonal C[a, a], and then C[a, partner of a].
/// </summary>
internal sealed class PairedInteraction(int rank) : Interaction
{
    private readonly int half = rank / 2;
    private readonly float[] values = new float[2 * rank];

    public override ReadOnlySpan<float> Values => values;

    /// <summary>Where in an interaction matrix the n-th number belongs.</summary>
    public static int Place(int n, int rank) =>
        n < rank ? n * (rank + 1) : ((n - rank) * rank) + ((n + (rank / 2)) % rank);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Read(Parameters at, int slice, Span<float> values)
    {
        ReadOnlySpan<float> matrix = at.Core.Slices[slice];
        for (int n = 0; n < 2 * rank; n++)
            values[n] = matrix[Place(n, rank)];
    }

    public override void Load(Parameters at, int slice) => Read(at, slice, values);

    public override void Apply(int side, Matrix rows, Matrix images)
    {
        // A stride of 0 repeats one row of numbers for all rows.
        Matrix Repeated(int first, int count) => new(values, first, rows.Rows, count, 0);
        RowKernels.AddProducts(rows, Repeated(0, rank), images);
        for (int from = 0; from < rank; from += half)
        {
            int to = half - from;
            Matrix crossing = Repeated(rank + (side == 0 ? from : to), half);
            RowKernels.AddProducts(rows.ColumnRange(from, half), crossing, images.ColumnRange(to, half));
        }
    }

    public override void AddGradient(Matrix sources, Matrix targets, Matrix gradient)
    {
        Matrix Summed(int first, int count) => gradient.ColumnRange(first, count).Repeat(sources.Rows);
        RowKernels.AddProducts(sources, targets, Summed(0, rank));
        for (int from = 0; from < rank; from += half)
        {
            Matrix partners = targets.ColumnRange(half - from, half);
            RowKernels.AddProducts(sources.ColumnRange(from, half), partners, Summed(rank + from, half));
        }
    }

    public override void Symmetrize(Matrix gradient)
    {
        Span<float> upper = gradient[0].Slice(rank, half),
            lower = gradient[0].Slice(rank + half, half);
        Vectors.Combine(0.5f, lower, 0.5f, upper);
        upper.CopyTo(lower);
    }
}
