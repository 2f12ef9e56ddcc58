using HlsmMlNet.Reading.Tables;

namespace HlsmMlNet.Reading;

/// <summary>A file's rows, and what they stand for.</summary>
internal sealed record Parsed(RowStore Rows, string Format, Decision<NetworkKind> Kind)
{
    /// <summary>Whether edges have a direction, if the file gives any sign.</summary>
    public Decision<bool>? Direction { get; init; }

    /// <summary>The names of the id columns, empty for one that has none.</summary>
    public string[] Names { get; init; } = [];

    /// <summary>What the ids stand for, if the rows are tuples.</summary>
    public Tables.TupleShape? Shape { get; init; }

    public static Parsed OfHyperedges(RowStore rows, string format) =>
        new(rows, format, new(NetworkKind.Hypergraph, "the format holds hyperedges"));

    public SideNames Sides { get; init; } = new(null, null);
}
