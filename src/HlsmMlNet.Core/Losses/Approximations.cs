using System.Runtime.CompilerServices;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Losses;

/// <summary>
/// Minimax polynomials on just the ranges that the links need, each within 2e-7 of the function, relatively. The two that
/// every cell runs are summed in pairs of terms, since Horner's long chain of dependent operations would stall the CPU.
/// </summary>
internal static class Approximations
{
    // Adding this to a small float rounds it, and leaves the integer plus the exponent bias in the low bits.
    private const float Rounder = (3 << 22) + 127;

    // e^−40 is negligible in any loss, and smaller values would produce denormal numbers, which are slow.
    private const float Underflow = 40;

    /// <summary>e^−x for x ≥ −80.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ExpOfMinus<T>(T x)
        where T : struct, ILanes<T>
    {
        T minusLog2E = T.Of(-1.44269504f);
        T rounded = T.MultiplyAdd(x, minusLog2E, T.Of(Rounder));
        T f = T.MultiplyAdd(x, minusLog2E, T.Of(Rounder) - rounded);
        T square = f * f;
        T p = T.MultiplyAdd(Line(0.00132764672f, f, 0.00967554168f), square, Line(0.0555071329f, f, 0.240221197f));
        p = T.MultiplyAdd(p, square, Line(0.693146967f, f, 1));
        return T.IfLess(x, T.Of(Underflow), p * T.LowBitsAsExponent(rounded), default);
    }

    /// <summary>2^−n for a whole n.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T TwoToMinus<T>(T n)
        where T : struct, ILanes<T> => T.LowBitsAsExponent(T.Of(Rounder) - n);

    /// <summary>log(1 + x) / x on [0, 1].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Log1pOverX<T>(T x)
        where T : struct, ILanes<T>
    {
        T square = x * x;
        T high = T.MultiplyAdd(Line(-0.00853910489f, x, 0.0440892815f), square, Line(-0.107681252f, x, 0.177452119f));
        T low = T.MultiplyAdd(Line(-0.244954534f, x, 0.332754785f), square, Line(-0.499974054f, x, 0.999999806f));
        return T.MultiplyAdd(high, square * square, low);
    }

    /// <summary>Φ(−x) · e^(x²/2) for x ≥ 0, as a polynomial in 4 / (4 + x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ScaledNormalTail<T>(T x)
        where T : struct, ILanes<T>
    {
        T t = T.Of(4) / (T.Of(4) + x);
        T p = T.MultiplyAdd(T.Of(0.019782039f), t, T.Of(-0.0808774349f));
        p = T.MultiplyAdd(p, t, T.Of(0.0955972909f));
        p = T.MultiplyAdd(p, t, T.Of(-0.0317177006f));
        p = T.MultiplyAdd(p, t, T.Of(0.0636991953f));
        p = T.MultiplyAdd(p, t, T.Of(0.0589751281f));
        p = T.MultiplyAdd(p, t, T.Of(0.0816031116f));
        p = T.MultiplyAdd(p, t, T.Of(0.0934663552f));
        p = T.MultiplyAdd(p, t, T.Of(0.0997364316f));
        return t * T.MultiplyAdd(p, t, T.Of(0.0997355667f));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Line<T>(float slope, T x, float intercept)
        where T : struct, ILanes<T> => T.MultiplyAdd(T.Of(slope), x, T.Of(intercept));
}
