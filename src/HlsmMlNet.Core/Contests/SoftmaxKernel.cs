using System.Runtime.CompilerServices;
using HlsmMlNet.Links;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Contests;

/// <summary>The softmax of one row of scores, while it is in the first-level cache. Rows are padded to whole vectors with silent scores.</summary>
internal unsafe struct SoftmaxKernel(float* scores, float* shifts, float* columnSums, int width, Question question)
    : IKernel
{
    private float loss;

    /// <summary>
    /// Returns the question's share of the loss, given scores + shifts. Overwrites each score with the slope of that, and
    /// adds the slopes to <paramref name="columnSums"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float ToSlopes(Span<float> scores, Span<float> shifts, Span<float> columnSums, Question question)
    {
        fixed (
            float* row = scores,
                added = shifts[..scores.Length],
                sums = columnSums[..scores.Length]
        )
        {
            var kernel = new SoftmaxKernel(row, added, sums, scores.Length, question);
            Simd.Run(ref kernel);
            return kernel.loss;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run<T>()
        where T : struct, ILanes<T>
    {
        float* row = scores,
            added = shifts,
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
        loss = question.Loss(top + MathF.Log(sum), out float slope);
        T scale = T.Of(slope / sum);
        for (nint at = 0; at < end; at += T.Count)
        {
            T share = scale * T.Load(row + at);
            T.Store(share, row + at);
            T.Store(T.Load(sums + at) + share, sums + at);
        }
    }
}

/// <summary>What one asker pays for the log of its total odds.</summary>
/// <param name="Edges">Its edges in the contest.</param>
/// <param name="Anchor">The log total that it is drawn towards.</param>
/// <param name="Pull">How strongly.</param>
internal readonly record struct Question(float Edges, float Anchor, float Pull)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Loss(float logTotal, out float slope)
    {
        float gap = logTotal - Anchor;
        slope = Edges * (1 + (Pull * gap));
        return Edges * (logTotal + (Pull * gap * gap / 2));
    }
}
