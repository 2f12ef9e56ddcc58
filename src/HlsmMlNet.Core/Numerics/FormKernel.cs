using System.Runtime.CompilerServices;

namespace HlsmMlNet.Numerics;

/// <summary>The forms xᵀMy of one cell's score, for a full matrix M and for a diagonal one.</summary>
internal unsafe struct FormKernel(float* x, int rows, float* m, float* y, int columns, bool diagonal) : IKernel
{
    private float sum;

    public static float Bilinear(ReadOnlySpan<float> x, ReadOnlySpan<float> matrix, ReadOnlySpan<float> y) =>
        Sum(x, matrix[..(x.Length * y.Length)], y, diagonal: false);

    public static float Diagonal(ReadOnlySpan<float> x, ReadOnlySpan<float> diagonal, ReadOnlySpan<float> y) =>
        Sum(x[..y.Length], diagonal[..y.Length], y, diagonal: true);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run<T>()
        where T : struct, ILanes<T>
    {
        T total = default;
        for (int column = 0; column < columns; column += T.Count)
        {
            int left = columns - column;
            T even = diagonal ? T.Load(x + column, left) * T.Load(m + column, left) : default,
                odd = default;
            for (int row = 0; row < rows && !diagonal; row += 2)
            {
                even = T.MultiplyAdd(T.Of(x[row]), T.Load(m + (row * columns) + column, left), even);
                if (row + 1 < rows)
                    odd = T.MultiplyAdd(T.Of(x[row + 1]), T.Load(m + ((row + 1) * columns) + column, left), odd);
            }

            total = T.MultiplyAdd(even + odd, T.Load(y + column, left), total);
        }

        sum = T.Sum(total);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float Sum(ReadOnlySpan<float> x, ReadOnlySpan<float> m, ReadOnlySpan<float> y, bool diagonal)
    {
        fixed (
            float* left = x,
                middle = m,
                right = y
        )
        {
            var kernel = new FormKernel(left, x.Length, middle, right, y.Length, diagonal);
            Simd.Run(ref kernel);
            return kernel.sum;
        }
    }
}
