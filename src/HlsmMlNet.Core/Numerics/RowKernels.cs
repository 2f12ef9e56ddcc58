using System.Runtime.CompilerServices;

namespace HlsmMlNet.Numerics;

/// <summary>Element-wise work on many short rows, in one call, where a call for each row would cost more than the work.</summary>
internal static unsafe class RowKernels
{
    /// <summary>Copies table[ids[n]] to rows[n].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gather(Matrix table, ReadOnlySpan<int> ids, Matrix rows)
    {
        if (ids.ContainsAnyExceptInRange(0, table.Rows - 1))
            throw new InvalidOperationException("A row to gather is not in the table.");
        fixed (int* places = ids)
        fixed (
            float* x = table.Span,
                y = rows.Corner(ids.Length, table.Columns).Span
        )
        {
            var kernel = new GatherKernel(new(x, table), places, new(y, rows), ids.Length, table.Columns);
            Simd.Run(ref kernel);
        }
    }

    /// <summary>sums += left ∘ right. Any of the three may be one row, repeated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProducts(Matrix left, Matrix right, Matrix sums)
    {
        fixed (
            float* x = left.Corner(sums.Rows, sums.Columns).Span,
                y = right.Corner(sums.Rows, sums.Columns).Span,
                z = sums.Span
        )
        {
            var kernel = new ProductsKernel(new(x, left), new(y, right), new(z, sums), sums.Rows, sums.Columns);
            Simd.Run(ref kernel);
        }
    }

    /// <summary>Returns Σ weights[row] · strengths[column] · value² / 2, and adds its gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Ridge(
        ReadOnlySpan<float> weights,
        ReadOnlySpan<float> strengths,
        Matrix values,
        Matrix gradient
    )
    {
        fixed (
            float* byRow = weights[..values.Rows],
                byColumn = strengths[..values.Columns],
                x = values.Span,
                g = gradient.Corner(values.Rows, values.Columns).Span
        )
        {
            var kernel = new RidgeKernel(
                byRow,
                byColumn,
                new(x, values),
                new(g, gradient),
                values.Rows,
                values.Columns
            );
            Simd.Run(ref kernel);
            return kernel.Sum / 2;
        }
    }

    /// <summary>Adds to each column's count the rows whose value there is not below the column's bar.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CountNotBelow(Matrix values, ReadOnlySpan<float> bars, Span<float> counts)
    {
        fixed (
            float* x = values.Span,
                limits = bars[..values.Columns],
                sums = counts[..values.Columns]
        )
        {
            var kernel = new CountKernel(new(x, values), limits, sums, values.Rows, values.Columns);
            Simd.Run(ref kernel);
        }
    }

    private readonly struct Rows(float* first, Matrix matrix)
    {
        private readonly nint stride = matrix.Stride;

        public float* this[int row]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => first + (row * stride);
        }
    }

    private readonly struct GatherKernel(Rows table, int* ids, Rows copies, int rows, int columns) : IKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            int whole = columns & -T.Count,
                tail = columns - whole;
            for (int row = 0; row < rows; row++)
            {
                float* x = table[ids[row]],
                    y = copies[row];
                for (float* end = x + whole; x < end; x += T.Count, y += T.Count)
                    T.Store(T.Load(x), y);
                if (tail > 0)
                    T.Store(T.Load(x, tail), y, tail);
            }
        }
    }

    private readonly struct ProductsKernel(Rows left, Rows right, Rows sums, int rows, int columns) : IKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            int whole = columns & -T.Count,
                tail = columns - whole;
            for (int row = 0; row < rows; row++)
            {
                float* x = left[row],
                    y = right[row],
                    z = sums[row];
                for (float* end = z + whole; z < end; x += T.Count, y += T.Count, z += T.Count)
                    T.Store(T.MultiplyAdd(T.Load(x), T.Load(y), T.Load(z)), z);
                if (tail > 0)
                    T.Store(T.MultiplyAdd(T.Load(x, tail), T.Load(y, tail), T.Load(z, tail)), z, tail);
            }
        }
    }

    private readonly struct CountKernel(Rows values, float* bars, float* counts, int rows, int columns) : IKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int at = 0; at < columns; at += T.Count)
            {
                int left = columns - at;
                T bar = T.Load(bars + at, left),
                    count = T.Load(counts + at, left);
                for (int row = 0; row < rows; row++)
                    count += T.IfLess(T.Load(values[row] + at, left), bar, default, T.Of(1));
                T.Store(count, counts + at, left);
            }
        }
    }

    private struct RidgeKernel(float* weights, float* strengths, Rows values, Rows gradient, int rows, int columns)
        : IKernel
    {
        public float Sum;

        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            T total = default;
            int width = columns;
            float* byColumn = strengths;
            for (int row = 0; row < rows; row++)
            {
                float* x = values[row],
                    g = gradient[row];
                T weight = T.Of(weights[row]),
                    sum = default;
                for (int at = 0; at < width; at += T.Count)
                {
                    int left = width - at;
                    T value = T.Load(x + at, left),
                        slope = weight * T.Load(byColumn + at, left) * value;
                    T.Store(T.Load(g + at, left) + slope, g + at, left);
                    sum = T.MultiplyAdd(slope, value, sum);
                }

                total += sum;
            }

            Sum = T.Sum(total);
        }
    }
}
