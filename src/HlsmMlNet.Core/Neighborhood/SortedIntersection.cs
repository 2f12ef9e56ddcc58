using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Neighborhood;

/// <summary>
/// Enumerates the intersection of two ascending lists. If both are long, it visits only a sample, which bounds the cost of hubs.
/// </summary>
internal ref struct SortedIntersection
{
    /// <summary>Lists are sampled if both are longer than this.</summary>
    public const int Longest = 256;

    // Beyond this ratio of lengths, searching the longer list beats walking it.
    private const int Lopsided = 8;

    private readonly ReadOnlySpan<int> few,
        many;
    private readonly bool swapped,
        searches;
    private readonly int stride;
    private int atFew,
        atMany;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SortedIntersection(ReadOnlySpan<int> left, ReadOnlySpan<int> right)
    {
        swapped = left.Length > right.Length;
        few = swapped ? right : left;
        many = swapped ? left : right;
        stride = few.Length <= Longest ? 1 : (few.Length + Longest - 1) / Longest;
        searches = (long)many.Length * stride > Lopsided * (long)few.Length;
        atFew = -stride;
    }

    public readonly int Value => few[atFew];

    /// <summary>The place of the value in the left list.</summary>
    public readonly int Left => swapped ? atMany : atFew;

    public readonly int Right => swapped ? atFew : atMany;

    /// <summary>How many shared values each one stands for.</summary>
    public readonly float Weight => stride;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        int here = atFew + stride,
            there = atMany;
        while (here < few.Length && there < many.Length)
        {
            int gap = few[here] - many[there];
            if (gap == 0)
            {
                (atFew, atMany) = (here, there);
                return true;
            }

            // Arithmetic instead of a branch, which would be mispredicted half of the time.
            here += (gap >> 31) & stride;
            there += searches && gap > 0 ? CellSet.LowerBound(many[there..], few[here]) : (-gap >> 31) & 1;
        }

        return false;
    }
}
