namespace HlsmMlNet.Reading;

/// <summary>All that was read from a network's file.</summary>
/// <param name="Rows">The rows that its rules keep.</param>
/// <param name="Columns">What their ids stand for.</param>
/// <param name="Listed">The rows before any weight dropped some.</param>
/// <param name="Declined">The rows of users and items whose ratings are below the threshold.</param>
/// <param name="Summary">What was read and every guess that was made, in one sentence.</param>
/// <param name="Context">The decisions, the warnings and the settled options.</param>
internal sealed record FileRows(
    RowStore Rows,
    NetworkColumns Columns,
    RowStore Listed,
    RowStore? Declined,
    string Summary,
    ReadingContext Context
);

/// <summary>All that was read from a file of attributes: for each id, the entries of a sparse vector of some width.</summary>
internal sealed record AttributeVectors(
    string[] Ids,
    List<(int Slot, float Value)>[] Entries,
    int Width,
    string Recipe,
    string Description
);
