namespace HlsmMlNet.Networks;

internal enum Label : byte
{
    NonEdge,
    Edge,
    Unobserved,
}

/// <summary>How rows become cells.</summary>
internal sealed record RowRules(
    NetworkKind Kind,
    bool Directed,
    bool Loops = false,
    UnlistedCells Unlisted = UnlistedCells.Automatic,
    TimeBin Bin = TimeBin.None,
    int LargestHyperedge = 3,
    bool TrustsLabels = false,
    EdgeValues? Values = null
);
