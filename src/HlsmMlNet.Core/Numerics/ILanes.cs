using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HlsmMlNet.Numerics;

/// <summary>A hardware vector of floats. Kernels are written once against this, and the JIT specialises them by width.</summary>
internal unsafe interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    /// <summary>0, 1, 2, …</summary>
    static abstract T Indices { get; }

    static abstract T Of(float value);

    static abstract T Load(float* source);

    /// <summary>Loads <paramref name="count"/> lanes and zeroes the rest, touching no memory beyond them.</summary>
    static abstract T Load(float* source, int count);

    static abstract void Store(T value, float* destination);

    static abstract void Store(T value, float* destination, int count);

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    static abstract T MultiplyAdd(T left, T right, T addend);

    static abstract T Max(T left, T right);

    static abstract T Abs(T value);

    /// <summary>In each lane: left &lt; right ? then : otherwise.</summary>
    static abstract T IfLess(T left, T right, T then, T otherwise);

    /// <summary>Moves the low bits of each lane into its exponent field.</summary>
    static abstract T LowBitsAsExponent(T value);

    /// <summary>⌊log₂ value⌋ of positive lanes.</summary>
    static abstract T Exponent(T value);

    static abstract float Sum(T value);

    static abstract float Largest(T value);
}

/// <summary>A loop that runs at any vector width.</summary>
internal interface IKernel
{
    void Run<T>()
        where T : struct, ILanes<T>;
}

internal static class Simd
{
    /// <summary>The lanes of the widest vector on any machine. Scratch rows are padded to a multiple of it.</summary>
    public const int MaxLanes = 16;

    public static int Lanes =>
        Vector512.IsHardwareAccelerated ? Lanes512.Count
        : Vector256.IsHardwareAccelerated ? Lanes256.Count
        : Vector128.IsHardwareAccelerated ? Lanes128.Count
        : Lanes32.Count;

    public static int Pad(int length) => (length + MaxLanes - 1) & -MaxLanes;

    /// <summary>Runs a kernel at the widest width that this machine has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run<TKernel>(scoped ref TKernel kernel)
        where TKernel : IKernel, allows ref struct
    {
        if (Vector512.IsHardwareAccelerated)
            kernel.Run<Lanes512>();
        else if (Vector256.IsHardwareAccelerated)
            kernel.Run<Lanes256>();
        else if (Vector128.IsHardwareAccelerated)
            kernel.Run<Lanes128>();
        else
            kernel.Run<Lanes32>();
    }
}
