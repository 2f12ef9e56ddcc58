using System.Runtime.CompilerServices;

namespace HlsmMlNet.Numerics;

/// <summary>A SplitMix64 stream that costs nothing to start, so that each piece of parallel work can have its own.</summary>
internal struct SplitMix(ulong seed, int first, int second)
{
    private ulong state = Mix(Mix(seed) ^ (((ulong)(uint)first << 32) | (uint)second));

    /// <summary>Uniform on [0, 1).</summary>
    public double Next() => (NextBits() >> 11) * (1.0 / (1L << 53));

    /// <summary>Uniform on 0 … count − 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits() => Mix(state += 0x9E3779B97F4A7C15);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
