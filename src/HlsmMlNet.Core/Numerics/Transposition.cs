using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HlsmMlNet.Numerics;

/// <summary>Transposes eight rows by four columns at a time in registers, and what is left over one by one.</summary>
internal static unsafe class Transposition
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(Matrix from, Matrix to)
    {
        nint height = from.Rows,
            width = from.Columns,
            fromStride = from.Stride,
            toStride = to.Stride;
        nint tiledHeight = Avx.IsSupported ? height & -8 : 0,
            tiledWidth = width & -4;
        fixed (
            float* source = from.Span,
                target = to.Span
        )
        {
            for (nint row = 0; row < tiledHeight; row += 8)
            {
                for (nint column = 0; column < tiledWidth; column += 4)
                    Tile(
                        source + (row * fromStride) + column,
                        fromStride,
                        target + (column * toStride) + row,
                        toStride
                    );
            }

            for (nint row = 0; row < height; row++)
            {
                for (nint column = row < tiledHeight ? tiledWidth : 0; column < width; column++)
                    target[(column * toStride) + row] = source[(row * fromStride) + column];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Tile(float* source, nint fromStride, float* target, nint toStride)
    {
        Vector256<float> a = TwoRows(source, fromStride),
            b = TwoRows(source + fromStride, fromStride),
            c = TwoRows(source + (2 * fromStride), fromStride),
            d = TwoRows(source + (3 * fromStride), fromStride);
        Vector256<float> lowAc = Avx.UnpackLow(a, c),
            lowBd = Avx.UnpackLow(b, d),
            highAc = Avx.UnpackHigh(a, c),
            highBd = Avx.UnpackHigh(b, d);
        Avx.UnpackLow(lowAc, lowBd).Store(target);
        Avx.UnpackHigh(lowAc, lowBd).Store(target + toStride);
        Avx.UnpackLow(highAc, highBd).Store(target + (2 * toStride));
        Avx.UnpackHigh(highAc, highBd).Store(target + (3 * toStride));
    }

    /// <summary>Four floats of a row, and of the row that is four further down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> TwoRows(float* source, nint stride) =>
        Vector256.Create(Vector128.Load(source), Vector128.Load(source + (4 * stride)));
}
