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
)
{
    /// <summary>For tuples: the first column that has the same ids as each column.</summary>
    public int[]? IdModes { get; init; }

    /// <summary>Whether the nodes' ids are spelled with their types.</summary>
    public bool HasTypes { get; init; }

    public HyperedgeForm Hyperedges { get; init; } = HyperedgeForm.Triples;

    /// <summary>The names of the id columns.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>Whether the cells without a row are unobserved, given so many listed non-edges.</summary>
    public bool ListsOnly(int nonEdges) =>
        Unlisted == UnlistedCells.Automatic
            ? Values == EdgeValues.Real || (Values is null && nonEdges > 0)
            : Unlisted == UnlistedCells.Unobserved;
}
