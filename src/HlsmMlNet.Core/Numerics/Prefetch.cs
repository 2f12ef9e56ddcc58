using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace HlsmMlNet.Numerics;

internal static class Prefetch
{
    /// <summary>Asks for a row ahead of its use, so that the cache misses of scattered rows overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Row(Span<float> row)
    {
        const int Line = 64;
        nuint first = (nuint)Unsafe.AsPointer(ref MemoryMarshal.GetReference(row)),
            end = first + (nuint)(row.Length * sizeof(float));
        for (nuint at = first & ~(nuint)(Line - 1); Sse.IsSupported && at < end; at += Line)
            Sse.Prefetch1((void*)at);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Item<T>(ref T item)
    {
        if (Sse.IsSupported)
            Sse.Prefetch1(Unsafe.AsPointer(ref item));
    }
}
