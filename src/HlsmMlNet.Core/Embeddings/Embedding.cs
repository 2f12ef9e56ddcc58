using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet;

/// <summary>A vector of features for each id of one column, made for a classifier to learn from.</summary>
public sealed class Embedding
{
    private readonly IdTable ids;

    internal Embedding(IdTable ids, Matrix rows, string[] names) =>
        (this.ids, Rows, Names) = (ids, rows, Array.AsReadOnly(names));

    /// <summary>The ids: times in order, and others sorted.</summary>
    public IReadOnlyList<string> Ids => ids.Ids;

    /// <summary>The name of each slot, such as Surroundings.1 or Degree.</summary>
    public IReadOnlyList<string> Names { get; }

    internal Matrix Rows { get; }

    /// <summary>A copy of the vector of an id.</summary>
    /// <exception cref="KeyNotFoundException">There is no such id.</exception>
    public float[] this[string id] =>
        ids.Find(id) is >= 0 and int index
            ? [.. Rows[index]]
            : throw new KeyNotFoundException($"There is no embedding for the id '{id}'.");
}
