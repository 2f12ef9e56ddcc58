using System.Runtime.CompilerServices;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Losses;

internal interface ILink
{
    /// <summary>The loss −log(1 − g(x)) of a non-edge, or that of the value 0, and its derivative. Both are finite for every finite score.</summary>
    static abstract T Loss<T>(T score, out T slope)
        where T : struct, ILanes<T>;
}

/// <summary>
/// Turns a tile of scores into the derivatives of their losses in place, and sums the losses: each row in float, the rows in double.
/// </summary>
internal unsafe struct LossKernel<TLink>(float* scores, Matrix tile, float* rowWeights, float* columnWeights) : IKernel
    where TLink : struct, ILink
{
    private double sum;

    public static double Sum(float* scores, Matrix tile, float* rowWeights, float* columnWeights)
    {
        var kernel = new LossKernel<TLink>(scores, tile, rowWeights, columnWeights);
        Simd.Run(ref kernel);
        return kernel.sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Run<T>()
        where T : struct, ILanes<T>
    {
        int columns = tile.Columns;
        float* weights = columnWeights;
        for (int row = 0; row < tile.Rows; row++)
        {
            float* at = scores + ((nint)row * tile.Stride);
            T total = default,
                rowWeight = T.Of(weights == null ? 1 : rowWeights[row]);
            for (int column = 0; column < columns; column += T.Count)
            {
                int left = columns - column;
                T loss = TLink.Loss(T.Load(at + column, left), out T slope);
                if (weights != null)
                {
                    T weight = rowWeight * T.Load(weights + column, left);
                    (loss, slope) = (loss * weight, slope * weight);
                }

                T.Store(slope, at + column, left);

                total += left >= T.Count ? loss : FirstLanes(loss, left);
            }

            sum += T.Sum(total);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T FirstLanes<T>(T value, int count)
        where T : struct, ILanes<T> => T.IfLess(T.Indices, T.Of(count), value, default);
}
