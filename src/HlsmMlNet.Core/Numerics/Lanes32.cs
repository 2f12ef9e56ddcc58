using System.Runtime.CompilerServices;

namespace HlsmMlNet.Numerics;

/// <summary>One lane, for machines without vector instructions.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Lanes32(float lanes) : ILanes<Lanes32>
{
    private readonly float lanes = lanes;

    public static int Count => 1;

    public static Lanes32 Indices => default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes32 Of(float value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes32 Load(float* source) => new(*source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes32 Load(float* source, int count) => Load(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Lanes32 value, float* destination) => *destination = value.lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Lanes32 value, float* destination, int count) => Store(value, destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes32 operator +(Lanes32 left, Lanes32 right) => new(left.lanes + right.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes32 operator -(Lanes32 left, Lanes32 right) => new(left.lanes - right.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes32 operator *(Lanes32 left, Lanes32 right) => new(left.lanes * right.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes32 operator /(Lanes32 left, Lanes32 right) => new(left.lanes / right.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes32 MultiplyAdd(Lanes32 left, Lanes32 right, Lanes32 addend) =>
        new(float.MultiplyAddEstimate(left.lanes, right.lanes, addend.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes32 Max(Lanes32 left, Lanes32 right) => new(float.MaxNative(left.lanes, right.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes32 Abs(Lanes32 value) => new(Math.Abs(value.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes32 IfLess(Lanes32 left, Lanes32 right, Lanes32 then, Lanes32 otherwise) =>
        left.lanes < right.lanes ? then : otherwise;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes32 LowBitsAsExponent(Lanes32 value) =>
        new(BitConverter.Int32BitsToSingle(BitConverter.SingleToInt32Bits(value.lanes) << 23));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes32 Exponent(Lanes32 value) => new((BitConverter.SingleToInt32Bits(value.lanes) >> 23) - 127);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Lanes32 value) => value.lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Largest(Lanes32 value) => value.lanes;
}
