using System.Numerics;
using System.Runtime.CompilerServices;

namespace HlsmMlNet.Numerics;

/// <summary>
/// A pseudorandom permutation of 0 … count − 1 that is computed on demand for each position, so it takes no memory and any thread can read it.
/// </summary>
internal readonly struct Shuffle(int count, ulong key)
{
    private readonly uint mask = BitOperations.RoundUpToPowerOf2((uint)count) - 1;
    private readonly int halfBits = (BitOperations.Log2((uint)count) / 2) + 1;

    public int this[int place]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            // Each step is one-to-one below a power of two. Repeating them until the value is in range keeps it so.
            uint value = (uint)place;
            do
            {
                value = ((value + (uint)key) * 0x9E3779B1) & mask;
                value ^= value >> halfBits;
                value = ((value + (uint)(key >> 32)) * 0x85EBCA6B) & mask;
                value ^= value >> halfBits;
                value = ((value + (uint)(key >> 16)) * 0xC2B2AE35) & mask;
                value ^= value >> halfBits;
            } while (value >= count);
            return (int)value;
        }
    }
}
