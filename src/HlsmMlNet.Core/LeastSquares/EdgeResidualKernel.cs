using System.Runtime.CompilerServices;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.LeastSquares;

/// <summary>The gradient of one id's weighted squared errors on its edges. It takes four edges at a time, so that the id's vectors are loaded once for all.</summary>
internal unsafe struct EdgeResidualKernel(
    float* table,
    nint stride,
    int width,
    int* ids,
    int count,
    float* weights,
    float target,
    float* vector,
    float* sum
) : IKernel
{
    private float squares;

    /// <summary>Adds weights[id] · error · table[id] to the sum for each id, where the error is table[id] · vector − target, and returns the weighted sum of the squared errors. Rows are whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Add(
        Matrix table,
        ReadOnlySpan<int> ids,
        ReadOnlySpan<float> weights,
        float target,
        ReadOnlySpan<float> vector,
        Span<float> sum
    )
    {
        fixed (int* places = ids)
        fixed (
            float* rows = table.Span,
                byId = weights[..table.Rows],
                x = vector[..table.Columns],
                y = sum[..table.Columns]
        )
        {
            var kernel = new EdgeResidualKernel(
                rows,
                table.Stride,
                table.Columns,
                places,
                ids.Length,
                byId,
                target,
                x,
                y
            );
            Simd.Run(ref kernel);
            return kernel.squares;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Run<T>()
        where T : struct, ILanes<T>
    {
        float* x = vector,
            y = sum;
        nint end = width;
        for (int edge = 0; edge < count; edge += 4)
        {
            // Past the last edge, that edge is read again with a weight of zero.
            int spare = count - edge - 1,
                first = ids[edge],
                second = ids[edge + Math.Min(1, spare)],
                third = ids[edge + Math.Min(2, spare)],
                fourth = ids[edge + Math.Min(3, spare)];
            float* a = table + (first * stride),
                b = table + (second * stride),
                c = table + (third * stride),
                d = table + (fourth * stride);
            T ofA = default,
                ofB = default,
                ofC = default,
                ofD = default;
            for (nint at = 0; at < end; at += T.Count)
            {
                T own = T.Load(x + at);
                ofA = T.MultiplyAdd(own, T.Load(a + at), ofA);
                ofB = T.MultiplyAdd(own, T.Load(b + at), ofB);
                ofC = T.MultiplyAdd(own, T.Load(c + at), ofC);
                ofD = T.MultiplyAdd(own, T.Load(d + at), ofD);
            }

            ofA = Slope(weights[first], ofA);
            ofB = Slope(spare > 0 ? weights[second] : 0, ofB);
            ofC = Slope(spare > 1 ? weights[third] : 0, ofC);
            ofD = Slope(spare > 2 ? weights[fourth] : 0, ofD);
            for (nint at = 0; at < end; at += T.Count)
                T.Store(
                    T.MultiplyAdd(ofA, T.Load(a + at), T.MultiplyAdd(ofB, T.Load(b + at), T.Load(y + at)))
                        + T.MultiplyAdd(ofC, T.Load(c + at), ofD * T.Load(d + at)),
                    y + at
                );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Slope<T>(float weight, T products)
        where T : struct, ILanes<T>
    {
        float error = T.Sum(products) - target;
        squares += weight * error * error;
        return T.Of(weight * error);
    }
}
