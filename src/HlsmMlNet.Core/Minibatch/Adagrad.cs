using System.Runtime.CompilerServices;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>
/// Row-wise AdaGrad (Duchi et al. 2011): each row of a table has one sum of squared gradients, and its steps shrink as that sum grows.
/// </summary>
internal static unsafe class Adagrad
{
    // Keeps a row that has only met negligible gradients from taking a full step along them.
    private const float Floor = 1e-10f;

    /// <summary>Moves table[ids[n]] against gradient[n], for each n of <paramref name="places"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Move(
        Matrix table,
        float[] sums,
        ReadOnlySpan<int> ids,
        Matrix gradient,
        ReadOnlySpan<int> places,
        float rate
    )
    {
        var kernel = new Kernel(table, sums, ids, gradient, places, rate);
        Simd.Run(ref kernel);
    }

    /// <summary>Moves one row. Its first step has a root mean square of <paramref name="rate"/>.</summary>
    public static void Move(Span<float> row, ref float sum, ReadOnlySpan<float> gradient, float rate)
    {
        sum += (float)Vectors.Dot(gradient, gradient);
        Vectors.AddScaled(Step(sum, row.Length, rate), gradient, row);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Step(float sum, int width, float rate) => -rate * MathF.Sqrt(width / (sum + Floor));

    /// <summary>Sums the squares of all rows before it moves any, so that one row's root and division do not hold up the next.</summary>
    private readonly ref struct Kernel(
        Matrix table,
        float[] sums,
        ReadOnlySpan<int> ids,
        Matrix gradient,
        ReadOnlySpan<int> places,
        float rate
    ) : IKernel
    {
        private readonly ReadOnlySpan<int> ids = ids,
            places = places;

        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            int width = table.Columns,
                whole = width & -T.Count,
                tail = width - whole;
            Span<float> steps = stackalloc float[places.Length];
            for (int n = 0; n < steps.Length; n++)
            {
                fixed (float* slopes = gradient[places[n]])
                {
                    T squares = tail > 0 ? T.Load(slopes + whole, tail) : default;
                    squares *= squares;
                    for (int at = 0; at < whole; at += T.Count)
                        squares = T.MultiplyAdd(T.Load(slopes + at), T.Load(slopes + at), squares);
                    steps[n] = Step(sums[ids[places[n]]] += T.Sum(squares), width, rate);
                }
            }

            for (int n = 0; n < steps.Length; n++)
            {
                fixed (
                    float* slopes = gradient[places[n]],
                        row = table[ids[places[n]]]
                )
                {
                    T step = T.Of(steps[n]);
                    for (int at = 0; at < whole; at += T.Count)
                        T.Store(T.MultiplyAdd(step, T.Load(slopes + at), T.Load(row + at)), row + at);
                    if (tail > 0)
                        T.Store(
                            T.MultiplyAdd(step, T.Load(slopes + whole, tail), T.Load(row + whole, tail)),
                            row + whole,
                            tail
                        );
                }
            }
        }
    }
}
