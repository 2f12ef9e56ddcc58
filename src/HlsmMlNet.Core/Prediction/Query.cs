using HlsmMlNet.Networks;

namespace HlsmMlNet.Prediction;

/// <summary>A row with one place open, whose ids are to be ranked.</summary>
internal sealed record Query(OpenEdge Edge)
{
    /// <summary>The ids not to offer, ascending.</summary>
    public ReadOnlyMemory<int> Excluded { get; init; }

    /// <summary>Whether a filled row may be offered. It is asked only of rows that would make the list.</summary>
    public Func<int[], bool>? IsWanted { get; init; }

    /// <summary>Whether every id that is linked to the query is excluded, so that its neighbourhood terms need not be right.</summary>
    public bool SkipsLinked { get; init; }

    /// <summary>The table row of a visitor, who takes the first place.</summary>
    public float[]? Visitor { get; init; }

    /// <summary>Those of a visitor's items that are edges.</summary>
    public int[] Liked { get; init; } = [];

    /// <summary>The same in the order in which they came, with any repeats.</summary>
    public int[] Clicks { get; init; } = [];
}

/// <summary>How many ids the lists of one call have, and which ids they may have.</summary>
internal record ListFilter(int Count)
{
    /// <summary>The ids to offer, ascending, or null for all.</summary>
    public int[]? Among { get; init; }

    /// <summary>The ids not to offer, ascending.</summary>
    public int[] Except { get; init; } = [];

    /// <summary>Those of <see cref="Among"/> from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    public ReadOnlySpan<int> AmongWithin(int first, int end) =>
        Among.AsSpan(CellSet.LowerBound(Among, first)..CellSet.LowerBound(Among, end));
}
