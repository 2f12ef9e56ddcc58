using System.Runtime.CompilerServices;

namespace HlsmMlNet.Numerics;

/// <summary>C += A·Bᵀ, as the dot products of two rows of A with four rows of B at a time.</summary>
internal readonly unsafe struct DotProductKernel(
    float* a,
    nint aStride,
    float* b,
    nint bStride,
    float* c,
    nint cStride,
    int rows,
    int columns,
    int depth
) : IKernel
{
    // Keeps the rows of B in cache while A goes by.
    private const int DepthRun = 1024;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<T>()
        where T : struct, ILanes<T>
    {
        for (int start = 0; start < depth; start += DepthRun)
        {
            for (int column = 0; column < columns; column += 4)
                Band<T>(start, Math.Min(DepthRun, depth - start), column);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Band<T>(int start, int length, int column)
        where T : struct, ILanes<T>
    {
        // Past the last row of either matrix, that row is read again and the result not stored.
        int spare = columns - column - 1;
        float* b0 = b + (column * bStride) + start,
            b1 = b0 + (Math.Min(1, spare) * bStride);
        float* b2 = b0 + (Math.Min(2, spare) * bStride),
            b3 = b0 + (Math.Min(3, spare) * bStride);
        for (int row = 0; row < rows; row += 2)
        {
            float* a0 = a + (row * aStride) + start,
                a1 = row + 1 < rows ? a0 + aStride : a0;
            Four<T> upper = default,
                lower = default;
            nint at = 0;
            for (; at + T.Count <= length; at += T.Count)
            {
                var operand = new Four<T>(T.Load(b0 + at), T.Load(b1 + at), T.Load(b2 + at), T.Load(b3 + at));
                upper.Add(T.Load(a0 + at), operand);
                lower.Add(T.Load(a1 + at), operand);
            }

            if (length - (int)at is > 0 and int tail)
            {
                var operand = new Four<T>(
                    T.Load(b0 + at, tail),
                    T.Load(b1 + at, tail),
                    T.Load(b2 + at, tail),
                    T.Load(b3 + at, tail)
                );
                upper.Add(T.Load(a0 + at, tail), operand);
                lower.Add(T.Load(a1 + at, tail), operand);
            }

            upper.AddSumsTo(c + (row * cStride) + column, spare);
            if (row + 1 < rows)
                lower.AddSumsTo(c + ((row + 1) * cStride) + column, spare);
        }
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Four<T>(T first, T second, T third, T fourth)
        where T : struct, ILanes<T>
    {
        private T first = first,
            second = second,
            third = third,
            fourth = fourth;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(T factor, in Four<T> other)
        {
            first = T.MultiplyAdd(factor, other.first, first);
            second = T.MultiplyAdd(factor, other.second, second);
            third = T.MultiplyAdd(factor, other.third, third);
            fourth = T.MultiplyAdd(factor, other.fourth, fourth);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void AddSumsTo(float* target, int spare)
        {
            target[0] += T.Sum(first);
            if (spare > 0)
                target[1] += T.Sum(second);
            if (spare > 1)
                target[2] += T.Sum(third);
            if (spare > 2)
                target[3] += T.Sum(fourth);
        }
    }
}
