using HlsmMlNet.Recommending;

namespace HlsmMlNet;

/// <summary>
/// Filters and context for recommendations. The filters are copied when they are set and looked up on first use,
/// so options that are used again cost nothing more. They are safe to share between threads.
/// </summary>
public sealed record RecommendOptions
{
    /// <summary>The only items to offer, such as those in stock. If it is empty, so is the list.</summary>
    public IEnumerable<string>? Among
    {
        get => AmongFilter?.Ids;
        init => AmongFilter = value is null ? null : new(value);
    }

    /// <summary>Items not to offer, such as those in the basket.</summary>
    public IEnumerable<string>? Except
    {
        get => ExceptFilter?.Ids;
        init => ExceptFilter = value is null ? null : new(value);
    }

    /// <summary>The layer or the time that the list is for. A model with layers needs it; one with times by default forecasts the next.</summary>
    public string? Context { get; init; }

    /// <summary>For rows of four or more ids: the ids of the columns after the user's and the item's. A time may be left out, to forecast the next.</summary>
    public IReadOnlyList<string>? ContextIds { get; init; }

    /// <summary>Whether to offer what the user has already had too.</summary>
    public bool IncludeKnown { get; init; }

    /// <summary>
    /// Whether to leave out only what the user has had in this context, so that an item that was viewed can be recommended for buying.
    /// Where rows have a time beside other context, what they had at any time is left out.
    /// </summary>
    public bool IncludeKnownElsewhere { get; init; }

    /// <summary>
    /// Whether each predicted value is clamped to <see cref="LatentSpaceModel.ValueRange"/>. The order of the items does not change.
    /// </summary>
    public bool Clamp { get; init; }

    internal ItemFilter? AmongFilter { get; private init; }

    internal ItemFilter? ExceptFilter { get; private init; }
}
