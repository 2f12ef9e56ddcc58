namespace HlsmMlNet.Networks;

/// <summary>A network of whole hyperedges or of tuples, whose cells are too many for anything but lists.</summary>
/// <param name="Edges">Its edges.</param>
/// <param name="NonEdges">The rows that were labelled false.</param>
/// <param name="Unobserved">The rows that say nothing.</param>
internal sealed record EdgeLists(EdgeList Edges, EdgeList NonEdges, EdgeList Unobserved)
{
    /// <summary>Builds the lists of each <see cref="Label"/>. A cell that is marked unobserved stays so, whatever other rows say of it.</summary>
    public static EdgeLists Of(EdgeListBuilder[] byLabel, Vocabulary vocabulary)
    {
        EdgeList unobserved = byLabel[(int)Label.Unobserved].Build(),
            edges = byLabel[(int)Label.Edge].Build().Except(unobserved),
            nonEdges = byLabel[(int)Label.NonEdge].Build().Except(unobserved);
        if (edges.Count == 0)
            throw NetworkBuilder.NoneLeft();
        if (edges.Values is null && nonEdges.All.FirstOrDefault(cell => edges.Contains(cell)) is { } both)
            throw new InvalidDataException(
                $"The cell ({string.Join(", ", vocabulary.Names(both))}) is labelled both as an edge and as a non-edge. If the label is about something else, such as fraud, use {Option.WithoutLabel}."
            );
        return new(edges, nonEdges.Except(edges), unobserved);
    }

    public bool IsUnlisted(ReadOnlySpan<int> cell) => !Edges.Contains(cell) && !Unobserved.Contains(cell);

    /// <summary>These lists with more cells unobserved.</summary>
    public EdgeLists Hide(EdgeList cells) => new(Edges.Except(cells), NonEdges.Except(cells), Unobserved.Union(cells));
}
