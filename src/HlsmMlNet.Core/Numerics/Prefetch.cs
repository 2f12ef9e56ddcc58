using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace HlsmMlNet.Numerics;

internal static class Prefetch
{
    /// <summary>Asks for a row ahead of its use, so that the cache misses of scattered rows overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Row(Span<float> row)
    {
        for (int at = 0; Sse.IsSupported && at < row.Length; at += Simd.MaxLanes)
            Sse.Prefetch1(Unsafe.AsPointer(ref row[at]));
    }
}
