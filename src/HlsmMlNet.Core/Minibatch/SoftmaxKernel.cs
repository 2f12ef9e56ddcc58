using System.Runtime.CompilerServices;
using HlsmMlNet.Losses;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>The softmax of one row of scores, while it is in the first-level cache. Rows are padded to whole vectors with masked scores.</summary>
internal unsafe struct SoftmaxKernel(
    float* scores,
    float* biases,
    float* columnSums,
    int width,
    LogPartitionLoss partition
) : IKernel
{
    private float loss;

    /// <summary>
    /// Returns the query's share of the loss, given scores + biases. Overwrites each score with the slope of that, and
    /// adds the slopes to <paramref name="columnSums"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float ToSlopes(
        Span<float> scores,
        Span<float> biases,
        Span<float> columnSums,
        LogPartitionLoss partition
    )
    {
        fixed (
            float* row = scores,
                added = biases[..scores.Length],
                sums = columnSums[..scores.Length]
        )
        {
            var kernel = new SoftmaxKernel(row, added, sums, scores.Length, partition);
            Simd.Run(ref kernel);
            return kernel.loss;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run<T>()
        where T : struct, ILanes<T>
    {
        float* row = scores,
            added = biases,
            sums = columnSums;
        nint end = width;
        T highest = T.Of(float.MinValue);
        for (nint at = 0; at < end; at += T.Count)
            highest = T.Max(highest, T.Load(row + at) + T.Load(added + at));

        float top = T.Largest(highest);
        T total = default;
        for (nint at = 0; at < end; at += T.Count)
        {
            T odds = Approximations.ExpOfMinus(T.Of(top) - (T.Load(row + at) + T.Load(added + at)));
            T.Store(odds, row + at);
            total += odds;
        }

        float sum = T.Sum(total);
        loss = partition.Loss(top + MathF.Log(sum), out float slope);
        T scale = T.Of(slope / sum);
        for (nint at = 0; at < end; at += T.Count)
        {
            T share = scale * T.Load(row + at);
            T.Store(share, row + at);
            T.Store(T.Load(sums + at) + share, sums + at);
        }
    }
}

/// <summary>The part of one query's loss that depends on its log-partition function, the log of its total odds.</summary>
/// <param name="Edges">Its edges in the minibatch.</param>
/// <param name="Target">The log total that it is drawn towards.</param>
/// <param name="Strength">How strongly.</param>
internal readonly record struct LogPartitionLoss(float Edges, float Target, float Strength)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Loss(float logTotal, out float slope)
    {
        float gap = logTotal - Target;
        slope = Edges * (1 + (Strength * gap));
        return Edges * (logTotal + (Strength * gap * gap / 2));
    }
}
