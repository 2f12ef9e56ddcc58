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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void Run<T>()
        where T : struct, ILanes<T>
    {
        // Only AVX-512 has the registers for sixteen sums and their operands.
        int panel = (T.Count == 16 ? 4 : 3) * T.Count;
        for (int depth = 0; depth < Depth; depth += DepthRun)
        {
            for (int column = 0; column < Columns; column += panel)
            {
                int width = Math.Min(panel, Columns - column);
                switch ((width + T.Count - 1) / T.Count)
                {
                    case 1:
                        Panel<T, One>(depth, column, width);
                        break;
                    case 2:
                        Panel<T, Two>(depth, column, width);
                        break;
                    case 3:
                        Panel<T, Three>(depth, column, width);
                        break;
                    default:
                        Panel<T, Four>(depth, column, width);
                        break;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private readonly void Panel<T, TWidth>(int firstDepth, int column, int width)
        where T : struct, ILanes<T>
        where TWidth : struct, IWidth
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
            Strip<T, TWidth> sum0 = default,
                sum1 = default,
                sum2 = default,
                sum3 = default;
            for (int left = depth; left > 0; left--, a += aStep, b += bStep)
            {
                var operand = Strip<T, TWidth>.Load(b, tail);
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
    private struct Strip<T, TWidth>
        where T : struct, ILanes<T>
        where TWidth : struct, IWidth
    {
        private T first,
            second,
            third,
            last;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Strip<T, TWidth> Load(float* source, int tail) =>
            new()
            {
                first = TWidth.Vectors > 1 ? T.Load(source) : default,
                second = TWidth.Vectors > 2 ? T.Load(source + T.Count) : default,
                third = TWidth.Vectors > 3 ? T.Load(source + (2 * T.Count)) : default,
                last = T.Load(source + ((TWidth.Vectors - 1) * T.Count), tail),
            };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(T factor, in Strip<T, TWidth> other)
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
            T.Store(last, target + ((TWidth.Vectors - 1) * T.Count), tail);
        }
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
