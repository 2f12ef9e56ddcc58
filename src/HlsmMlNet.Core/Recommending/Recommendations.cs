using System.Collections;

namespace HlsmMlNet;

/// <summary>The best items for one user or visitor, best first. Of equal scores, the item that comes first among the ids wins.</summary>
public sealed class Recommendations : IReadOnlyList<ScoredId>
{
    private readonly ScoredId[] items;

    internal Recommendations(string user, ScoredId[] items, bool isPopular, int unknownIds) =>
        (User, this.items, IsPopular, UnknownIds) = (user, items, isPopular, unknownIds);

    /// <summary>The user, or empty for a visitor.</summary>
    public string User { get; }

    /// <summary>
    /// Whether these are just the most popular items, because the model knows neither the user nor any of their items (cold start).
    /// </summary>
    public bool IsPopular { get; }

    /// <summary>How many ids in the filters, or among a visitor's items, the model does not know. They had no effect.</summary>
    public int UnknownIds { get; }

    /// <inheritdoc/>
    public int Count => items.Length;

    /// <inheritdoc/>
    public ScoredId this[int index] => items[index];

    /// <inheritdoc/>
    public IEnumerator<ScoredId> GetEnumerator() => items.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

/// <summary>One of a user's own items, and its contribution to a recommendation.</summary>
/// <param name="Id">The item.</param>
/// <param name="Contribution">About how much it adds to the recommendation's score.</param>
public sealed record ItemInfluence(string Id, float Contribution);
