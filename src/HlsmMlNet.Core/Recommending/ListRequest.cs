using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;

namespace HlsmMlNet.Recommending;

/// <summary>What all lists of one call have in common, in the model's indices.</summary>
/// <param name="Count">The length of a list.</param>
/// <param name="Context">The indices of the columns after the user's and the item's.</param>
internal sealed record ListRequest(int Count, int[] Context) : ListFilter(Count)
{
    public bool IncludeKnown { get; init; }
    public bool IncludeKnownElsewhere { get; init; }
    public (float Least, float Greatest) Range { get; init; } = (float.NegativeInfinity, float.PositiveInfinity);
    public int UnknownIds { get; init; }

    public int[] Row(int user, int item = Vocabulary.Unknown) => [user, item, .. Context];
}

/// <summary>Whom a list is for: a user of the model, or a visitor.</summary>
/// <param name="Name">Their id, which a visitor lacks.</param>
/// <param name="User">Their index, or <see cref="Vocabulary.Unknown"/>.</param>
internal sealed record Recipient(string Name, int User)
{
    /// <summary>A visitor's row, if any of their items is known.</summary>
    public float[]? Row { get; init; }

    /// <summary>A visitor's items, ascending.</summary>
    public int[] Had { get; init; } = [];

    /// <summary>Those of them that are edges.</summary>
    public int[] Liked { get; init; } = [];

    /// <summary>The same in the order in which they came, with any repeats.</summary>
    public int[] Clicks { get; init; } = [];

    public int UnknownIds { get; init; }
    public bool IsKnown => User >= 0 || Row is not null;
}
