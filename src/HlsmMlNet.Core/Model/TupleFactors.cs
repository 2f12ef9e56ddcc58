using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>
/// Turns an id's row into its complex factor in a column: real parts, then imaginary parts. A factor is a constant plus the row, so that one
/// product also contains the interactions of every lower order. A node has one row, which is conjugated or cyclically shifted for each of its
/// roles, as ComplEx conjugates the target. Otherwise the score could not tell the roles apart. All of this is part of the model's format.
/// </summary>
internal sealed class TupleFactors
{
    private readonly (float Constant, int Rotation, float Sign)[] columns;
    private readonly int half;

    public TupleFactors(Layout layout)
    {
        // The constants of all other ids multiply to at least this, or a long product would start without a gradient.
        const double LeastProduct = 0.06;
        Shape shape = layout.Shape;
        float constant = (float)
            Math.Max(0.5, Math.Pow(LeastProduct, 1.0 / (shape.Modes.Count(mode => !mode.IsTime) - 1)));
        half = layout.Ranks.First / 2;
        int Role(int mode) => mode < shape.SymmetricModes ? 0 : mode - shape.IdMode(mode);
        columns =
        [
            .. shape.Modes.Select(
                (own, mode) =>
                    (own.IsTime ? 1 : constant, Role(mode) / 2 % Math.Max(half, 1), Role(mode) % 2 == 0 ? 1f : -1)
            ),
        ];
    }

    public int Rank => 2 * half;

    /// <summary>The score of a tuple whose rows are all zero.</summary>
    public float ScoreOfZeros => columns.Aggregate((float)half, (product, column) => product * column.Constant);

    public float Constant(int mode) => columns[mode].Constant;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(int mode, ReadOnlySpan<float> row, Span<float> factor)
    {
        View(mode, row, factor, conjugates: false);
        TensorPrimitives.Add(factor[..half], columns[mode].Constant, factor[..half]);
    }

    /// <summary>A row as a column sees it, without the constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void View(int mode, ReadOnlySpan<float> row, Span<float> viewed, bool conjugates)
    {
        var (_, rotation, sign) = columns[mode];
        for (int first = 0; first < Rank; first += half)
        {
            row.Slice(first, half - rotation).CopyTo(viewed[(first + rotation)..]);
            row.Slice(first + half - rotation, rotation).CopyTo(viewed[first..]);
        }

        if (sign < 0 != conjugates)
            Vectors.Scale(-1, viewed[half..Rank]);
    }

    /// <summary>Adds to a row the inverse of <see cref="View"/>, which is also its transpose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddInverseView(int mode, ReadOnlySpan<float> viewed, Span<float> row, bool conjugates)
    {
        var (_, rotation, sign) = columns[mode];
        for (int first = 0; first < Rank; first += half)
        {
            float factor =
                first == 0 ? 1
                : conjugates ? -sign
                : sign;
            Vectors.AddScaled(
                factor,
                viewed.Slice(first + rotation, half - rotation),
                row.Slice(first, half - rotation)
            );
            if (rotation > 0)
                Vectors.AddScaled(factor, viewed.Slice(first, rotation), row.Slice(first + half - rotation, rotation));
        }
    }
}
