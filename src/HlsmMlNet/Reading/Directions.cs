namespace HlsmMlNet.Reading;

/// <summary>Whether edges have a direction.</summary>
internal static class Directions
{
    public static bool Settle(Parsed parsed, NetworkKind kind, ReadingContext context)
    {
        NetworkFileOptions options = context.Options;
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

        // Among directed edges, or between two copies of the nodes, an undirected edge runs both ways.
        RowStore rows = parsed.Rows;
        bool tellsEndsApart = hasOneSet
            ? directed && parsed.Direction?.Value == true
            : kind.HasOwnTargets() && parsed.Kind.Reason == ReadingContext.Asked;
        if (tellsEndsApart && kind != NetworkKind.Tuples && rows.OneWay is not null && !options.IgnoresWeights)
            context.Count(rows.MirrorUndirected(), "undirected edges are listed both ways");
        return hasOneSet && directed;
    }
}
