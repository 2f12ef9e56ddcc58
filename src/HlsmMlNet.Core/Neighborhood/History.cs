using System.Numerics;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Neighborhood;

/// <summary>Counts ties at other times, with weights that decay with the distance in time. For a future time they are all in the past.</summary>
internal static class History
{
    public const int Memories = 3;

    // Beyond this many steps even the longest memory has faded to a fiftieth.
    private const int Reach = 24;

    private static readonly Vector3[] Fading =
    [
        .. Enumerable
            .Range(0, Reach)
            .Select(steps => new Vector3(steps == 0 ? 1 : 0, MathF.Pow(0.5f, steps), MathF.Pow(0.85f, steps))),
    ];

    /// <summary>The three memories of those ties, among some ascending kinds, that have the direction of <paramref name="own"/>.</summary>
    public static Vector3 Around(int own, ReadOnlySpan<int> kinds)
    {
        Vector3 sum = default;
        kinds = kinds[CellSet.LowerBound(kinds, own - (2 * Reach))..];
        while (!kinds.IsEmpty && kinds[0] <= own + (2 * Reach))
        {
            int gap = Math.Abs(kinds[0] - own),
                alike = kinds is [var first, var second, ..] && first == second
                    ? CellSet.LowerBound(kinds, first + 1)
                    : 1;
            if (gap > 0 && gap % 2 == 0)
                sum += alike * Fading[(gap / 2) - 1];
            kinds = kinds[alike..];
        }

        return sum;
    }

    /// <summary>How alive each link of the union is at a time after all ties, from 0 to 1.</summary>
    public static float[] Recency(Ties ties, int time)
    {
        float[] recency = new float[ties.Union.Links];
        for (int link = 0; link < recency.Length; link++)
        {
            ReadOnlySpan<int> kinds = ties.OfLink(link);
            recency[link] = Math.Min(1, Around(2 * time, kinds).Z + Around((2 * time) + 1, kinds).Z);
        }

        return recency;
    }
}
