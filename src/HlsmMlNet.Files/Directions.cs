using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using HlsmMlNet.Disk;

namespace HlsmMlNet.Reading;

/// <summary>Whether edges have a direction.</summary>
internal static class Directions
{
    private const int SampledRows = 8000,
        FewestUneven = 5;
    private const double LeastUnevenShare = 0.05;

    public static bool Settle(Parsed parsed, NetworkKind kind, ReadingContext context)
    {
        ReadingOptions options = context.Options;
        bool hasOneSet = kind != NetworkKind.Hypergraph && !kind.HasOwnTargets();
        if (!hasOneSet && options.Network is null && options.Directed == (kind == NetworkKind.Hypergraph))
            throw context.Refusal(
                $"{FileOption.Directed.Is(options.Directed == true)} does not apply to a {kind.Adjective()} network"
            );

        var (directed, reason) =
            options.Directed is { } asked ? new(asked, ReadingContext.Asked)
            : options.Surplus ? new(true, "a surplus has a direction")
            : parsed.Direction ?? new Decision<bool>(false, "nothing says that edges have a direction");
        if (hasOneSet)
        {
            context.Decide("direction", directed ? "directed" : "undirected", reason);
            context.Resolved = context.Resolved with { Directed = directed };
        }

        if (hasOneSet && options is { Directed: null, Network: null } && !directed && parsed.Direction is null)
            WarnOfUnevenReverses(parsed.Rows, context);

        // Among directed edges, or between two copies of the nodes, an undirected edge runs both ways.
        RowStore rows = parsed.Rows;
        bool tellsEndsApart = hasOneSet
            ? directed && parsed.Direction?.Value == true
            : kind.HasOwnTargets() && parsed.Kind.Reason == ReadingContext.Asked;
        if (tellsEndsApart && kind != NetworkKind.Tuples && rows.OneWay is not null && !options.IgnoresWeights)
            context.Count(rows.MirrorUndirected(), "undirected edges are listed both ways");
        return hasOneSet && directed;
    }

    /// <summary>An undirected network lists each edge once, or each both ways. A mix of the two suggests that direction matters.</summary>
    private static void WarnOfUnevenReverses(RowStore rows, ReadingContext context)
    {
        HashSet<long> cells = SomeCells(rows);
        int mutual = cells.Count(cell => cells.Contains(cell ^ 1));
        if (Math.Min(mutual, cells.Count - mutual) >= Math.Max(FewestUneven, LeastUnevenShare * cells.Count))
            context.Warn(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"Edges are read as undirected, but {100.0 * mutual / cells.Count:F0}% of the rows have their reverse too, and the others do not. If direction matters, use {FileOption.Directed.Is(true)}; if not, {FileOption.Directed.Is(false)}."
                )
            );
    }

    /// <summary>
    /// A hash of each sampled edge, whose last bit is its direction. A long file is sampled by pair, so that a row and its reverse are in the sample together.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static HashSet<long> SomeCells(RowStore rows)
    {
        var (count, width, page) = (rows.Count, rows.Width, SpillList<int>.PageLength / rows.Width);
        int mask = (int)BitOperations.RoundUpToPowerOf2((uint)(1 + (count / SampledRows))) - 1;
        HashSet<long> cells = [];
        for (int first = 0; first < count; first += page)
        {
            ReadOnlySpan<int> ids = rows.All.Slice((long)first * width, Math.Min(page, count - first) * width);
            for (int row = first, at = 0; at < ids.Length; row++, at += width)
            {
                var (source, target) = (ids[at], ids[at + 1]);
                if (
                    ((source + target) & mask) != 0
                    || source == target
                    || rows.Labels?[row] is not (null or Networks.Label.Edge)
                    || rows.Weights?[row] == 0
                )
                    continue;

                ulong slice = ((ulong)ids[at + 2] << 32) + (ulong)ids[at + width - 1];
                long hash = (long)
                    new Numerics.SplitMix(slice, Math.Min(source, target), Math.Max(source, target)).NextBits();
                cells.Add((hash << 1) + (source < target ? 1 : 0));
            }
        }

        return cells;
    }
}
