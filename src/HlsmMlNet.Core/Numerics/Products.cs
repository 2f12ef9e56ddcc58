using System.Runtime.CompilerServices;

namespace HlsmMlNet.Numerics;

/// <summary>Matrix products. Each element is summed in one fixed order, whatever the thread count.</summary>
internal static unsafe class Products
{
    // A smaller product finishes before a second thread could start.
    private const long ParallelWork = 2_000_000;

    /// <summary>A·B.</summary>
    public static Matrix Times(this Matrix a, Matrix b)
    {
        var product = new Matrix(a.Rows, b.Columns);
        Add(a, b, product);
        return product;
    }

    /// <summary>Aᵀ·B.</summary>
    public static Matrix TransposeTimes(this Matrix a, Matrix b)
    {
        var product = new Matrix(a.Columns, b.Columns);
        AddTransposed(a, b, product);
        return product;
    }

    /// <summary>A·Bᵀ.</summary>
    public static Matrix TimesTranspose(this Matrix a, Matrix b) => a.Times(b.Transpose());

    /// <summary>C = A·B.</summary>
    public static void Set(Matrix a, Matrix b, Matrix c) => Run(a, transposed: false, b, c, accumulate: false);

    /// <summary>C += A·B.</summary>
    public static void Add(Matrix a, Matrix b, Matrix c) => Run(a, transposed: false, b, c, accumulate: true);

    /// <summary>C += Aᵀ·B.</summary>
    public static void AddTransposed(Matrix a, Matrix b, Matrix c) => Run(a, transposed: true, b, c, accumulate: true);

    /// <summary>C += A·Bᵀ, by dot products of rows: the fast form when the rows are long and C is narrow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddDots(Matrix a, Matrix b, Matrix c)
    {
        Require(a.Rows == c.Rows && b.Rows == c.Columns && a.Columns == b.Columns);
        fixed (
            float* left = a.Span,
                right = b.Span,
                result = c.Span
        )
        {
            var kernel = new DotProductKernel(
                left,
                a.Stride,
                right,
                b.Stride,
                result,
                c.Stride,
                c.Rows,
                c.Columns,
                a.Columns
            );
            Simd.Run(ref kernel);
        }
    }

    /// <summary>Runs <paramref name="band"/>(first, count) over fixed bands of rows, on several threads if the work is worth it.</summary>
    public static void InBands(Workers workers, int rows, long work, Action<int, int> band)
    {
        int bands = (int)Math.Clamp(work / ParallelWork, 1, 16);
        int height = ((rows + bands - 1) / bands + 3) & ~3;
        if (height > 0)
            workers.For(
                (rows + height - 1) / height,
                (index, _) => band(index * height, Math.Min(height, rows - (index * height)))
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Run(Matrix a, bool transposed, Matrix b, Matrix c, bool accumulate)
    {
        Require((transposed ? (a.Columns, a.Rows) : (a.Rows, a.Columns)) == (c.Rows, b.Rows) && b.Columns == c.Columns);
        if (b.Rows == 0 && !accumulate)
            c.Clear();
        if (c.IsEmpty)
            return;

        fixed (
            float* left = a.Span,
                right = b.Span,
                result = c.Span
        )
        {
            var kernel = new ProductKernel
            {
                A = left,
                ARowStep = transposed ? 1 : a.Stride,
                ADepthStep = transposed ? a.Stride : 1,
                B = right,
                BStride = b.Stride,
                C = result,
                CStride = c.Stride,
                Rows = c.Rows,
                Columns = c.Columns,
                Depth = b.Rows,
                Accumulate = accumulate,
            };
            Simd.Run(ref kernel);
        }
    }

    // The kernels use raw pointers, so a mismatch must stop here.
    private static void Require(bool shapesAgree)
    {
        if (!shapesAgree)
            throw new InvalidOperationException("The shapes of a matrix product do not agree.");
    }
}
