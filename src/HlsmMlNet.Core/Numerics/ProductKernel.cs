using System.Runtime.CompilerServices;

namespace HlsmMlNet.Numerics;

/// <summary>C (+)= A·B, four rows by up to four vectors at a time, held in registers. A's steps let it be read transposed.</summary>
internal unsafe struct ProductKernel : IKernel
{
    // Keeps a panel of B in the first-level cache, and float sums short.
    private const int DepthRun = 128;

    public float* A,
        B,
        C;
    public nint ARowStep,
        ADepthStep,
        BStride,
        CStride;
    public int Rows,
        Columns,
        Depth;
    public bool Accumulate;

    /// <summary>A count that the JIT knows, so that it drops the registers of the vectors beyond it.</summary>
    private interface IWidth
    {
        static abstract int Vectors { get; }
    }

    /// <summary>Whether the last vector is full, which spares the inner loop a mask and the register for it.</summary>
    private interface IEnd
    {
        static abstract bool IsWhole { get; }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void Run<T>()
        where T : struct, ILanes<T>
    {
        // Only AVX-512 has the registers for sixteen sums and their operands.
        int most = T.Count == 16 ? 4 : 3;
        for (int depth = 0; depth < Depth; depth += DepthRun)
        {
            for (int column = 0, width; column < Columns; column += width)
            {
                // A panel of one vector has too few sums to keep the core busy, so its neighbour shares with it.
                int left = (Columns - column + T.Count - 1) / T.Count,
                    vectors = left == most + 1 ? most - 1 : Math.Min(left, most);
                width = Math.Min(vectors * T.Count, Columns - column);
                if (width % T.Count == 0)
                    Panel<T, Whole>(vectors, depth, column, width);
                else
                    Panel<T, Partial>(vectors, depth, column, width);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void Panel<T, TEnd>(int vectors, int depth, int column, int width)
        where T : struct, ILanes<T>
        where TEnd : struct, IEnd
    {
        if (vectors == 1)
            Panel<T, One, TEnd>(depth, column, width);
        else if (vectors == 2)
            Panel<T, Two, TEnd>(depth, column, width);
        else if (vectors == 3)
            Panel<T, Three, TEnd>(depth, column, width);
        else
            Panel<T, Four, TEnd>(depth, column, width);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private readonly void Panel<T, TWidth, TEnd>(int firstDepth, int column, int width)
        where T : struct, ILanes<T>
        where TWidth : struct, IWidth
        where TEnd : struct, IEnd
    {
        int depth = Math.Min(DepthRun, Depth - firstDepth),
            tail = width - ((TWidth.Vectors - 1) * T.Count);
        bool add = Accumulate || firstDepth > 0;
        nint aStep = ADepthStep,
            bStep = BStride;
        for (int row = 0; row < Rows; row += 4)
        {
            // Past the last row, the last row is computed again and not stored.
            int spare = Rows - row - 1;
            nint second = Math.Min(1, spare) * ARowStep,
                third = Math.Min(2, spare) * ARowStep,
                fourth = Math.Min(3, spare) * ARowStep;
            float* a = A + (row * ARowStep) + (firstDepth * aStep),
                b = B + (firstDepth * bStep) + column;
            Strip<T, TWidth, TEnd> sum0 = default,
                sum1 = default,
                sum2 = default,
                sum3 = default;
            for (int left = depth; left > 0; left--, a += aStep, b += bStep)
            {
                var operand = Strip<T, TWidth, TEnd>.Load(b, tail);
                sum0.Add(T.Of(*a), operand);
                sum1.Add(T.Of(a[second]), operand);
                sum2.Add(T.Of(a[third]), operand);
                sum3.Add(T.Of(a[fourth]), operand);
            }

            float* c = C + (row * CStride) + column;
            sum0.Store(c, tail, add);
            if (spare > 0)
                sum1.Store(c + CStride, tail, add);
            if (spare > 1)
                sum2.Store(c + (2 * CStride), tail, add);
            if (spare > 2)
                sum3.Store(c + (3 * CStride), tail, add);
        }
    }

    /// <summary>Up to four vectors of one row. The last may be partial.</summary>
    private struct Strip<T, TWidth, TEnd>
        where T : struct, ILanes<T>
        where TWidth : struct, IWidth
        where TEnd : struct, IEnd
    {
        private T first,
            second,
            third,
            last;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Strip<T, TWidth, TEnd> Load(float* source, int tail) =>
            new()
            {
                first = TWidth.Vectors > 1 ? T.Load(source) : default,
                second = TWidth.Vectors > 2 ? T.Load(source + T.Count) : default,
                third = TWidth.Vectors > 3 ? T.Load(source + (2 * T.Count)) : default,
                last = TEnd.IsWhole
                    ? T.Load(source + ((TWidth.Vectors - 1) * T.Count))
                    : T.Load(source + ((TWidth.Vectors - 1) * T.Count), tail),
            };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(T factor, in Strip<T, TWidth, TEnd> other)
        {
            if (TWidth.Vectors > 1)
                first = T.MultiplyAdd(factor, other.first, first);
            if (TWidth.Vectors > 2)
                second = T.MultiplyAdd(factor, other.second, second);
            if (TWidth.Vectors > 3)
                third = T.MultiplyAdd(factor, other.third, third);
            last = T.MultiplyAdd(factor, other.last, last);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(float* target, int tail, bool add)
        {
            if (add)
                Add(T.Of(1), Load(target, tail));
            if (TWidth.Vectors > 1)
                T.Store(first, target);
            if (TWidth.Vectors > 2)
                T.Store(second, target + T.Count);
            if (TWidth.Vectors > 3)
                T.Store(third, target + (2 * T.Count));
            T.Store(last, target + ((TWidth.Vectors - 1) * T.Count), TEnd.IsWhole ? T.Count : tail);
        }
    }

    private struct Whole : IEnd
    {
        public static bool IsWhole => true;
    }

    private struct Partial : IEnd
    {
        public static bool IsWhole => false;
    }

    private struct One : IWidth
    {
        public static int Vectors => 1;
    }

    private struct Two : IWidth
    {
        public static int Vectors => 2;
    }

    private struct Three : IWidth
    {
        public static int Vectors => 3;
    }

    private struct Four : IWidth
    {
        public static int Vectors => 4;
    }
}
