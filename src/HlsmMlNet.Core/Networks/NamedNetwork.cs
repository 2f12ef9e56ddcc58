namespace HlsmMlNet.Networks;

/// <summary>A network with its user's ids.</summary>
internal sealed record NamedNetwork(Vocabulary Vocabulary, Network Network, NetworkSummary Summary)
{
    /// <summary>Signs that the rows do not mean what they were taken for.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Gives, in a vocabulary's indices, the cells that users rated too low to be edges.</summary>
    public Func<Vocabulary, CellSet>? Declined { get; init; }

    /// <summary>If the rows have an order within each user: gives the events of some edges, in a vocabulary's indices.</summary>
    public Func<Vocabulary, CellSet, Histories>? Histories { get; init; }

    /// <summary>If values were screened: the outliers with their own values, which <see cref="Network"/> has ordinary ones for.</summary>
    public CellSet? Outliers { get; init; }

    /// <summary>Whether each cell has a row, be it an unobserved one.</summary>
    public bool ListsEveryCell { get; init; }

    /// <summary>Set for whole hyperedges and for tuples. <see cref="Network"/> then has only the pairs and triples among the first.</summary>
    public EdgeLists? Lists { get; private init; }

    public IRowSet Edges => Lists?.Edges ?? (IRowSet)new CellRows(Network.Edges, Vocabulary);

    /// <summary>The network of some lists. The summary gets its sizes from them.</summary>
    public static NamedNetwork Of(Vocabulary vocabulary, EdgeLists lists, NetworkSummary summary)
    {
        Shape shape = vocabulary.Shape;
        CellSet Small(EdgeList list) =>
            shape.IsTuple ? CellSet.Empty(shape.Slices) : Hyperedges.Small(list, vocabulary);
        bool listedOnly = summary.UnlistedCells == UnlistedCells.Unobserved;
        Network small = listedOnly
            ? Network.OnlyListed(shape, Small(lists.Edges), Small(lists.NonEdges))
            : Network.Complete(shape, Small(lists.Edges), Small(lists.Unobserved));
        double cells = shape.IsTuple ? shape.Cells : SetsOfTheSameSizes(lists.Edges, vocabulary[0].Count);
        summary = summary.Resized(vocabulary, lists.Edges.Count) with
        {
            ObservedCells = listedOnly
                ? (double)lists.Edges.Count + lists.NonEdges.Count
                : cells - lists.Unobserved.Count,
            LargestWholeHyperedge = shape.IsTuple ? null : lists.Edges.LargestSize,
        };
        return new(vocabulary, small, summary)
        {
            Lists = lists,
            ListsEveryCell = (double)lists.Edges.Count + lists.NonEdges.Count + lists.Unobserved.Count >= cells,
        };
    }

    public NamedNetwork WithWarnings(params IEnumerable<string> more) =>
        this with
        {
            Warnings = [.. Warnings, .. more],
        };

    /// <summary>
    /// The cells that rows called non-edges, such as dislikes, where unlisted cells are unobserved. Rows that list every cell
    /// describe an ordinary network, whose non-edges are where links may be missing, so there it is null.
    /// </summary>
    public CellSet? ListedNonEdges() =>
        Summary is { UnlistedCells: UnlistedCells.Unobserved, Values: not EdgeValues.Real } && !ListsEveryCell
            ? Network.NonEdges ?? CellSet.Of(CellSplits.AllNonEdges(Network), Network.Shape.Slices)
            : null;

    /// <summary>The network among the ids that pass keep(mode, index), which is asked of each set of ids once.</summary>
    public NamedNetwork Among(Func<int, int, bool> keep)
    {
        Shape shape = Network.Shape;
        int[][] kept = new int[shape.Order][];
        foreach (int mode in shape.AllModes)
        {
            int own = shape.IdMode(mode);
            IEnumerable<int> all = Enumerable.Range(0, shape.Size(mode));
            kept[mode] =
                own < mode ? kept[own] : [.. all.Where(index => index >= Vocabulary[own].Count || keep(own, index))];
        }

        if (shape.OwnModes.All(mode => kept[mode].Length == shape.Size(mode)))
            return this;
        Vocabulary vocabulary = Vocabulary.Among(kept);
        Network network = Network.Among(kept, vocabulary.Shape.Types);
        NetworkSummary summary = Summary.Resized(vocabulary, network.Edges.Count) with
        {
            ObservedCells = network.ObservedCells,
        };
        return this with { Vocabulary = vocabulary, Network = network, Summary = summary };
    }

    /// <summary>The network as it was known before a time: the earlier times, and the ids that had an edge in them.</summary>
    public NamedNetwork Before(int time)
    {
        Network earlier = Network.Complete(Network.Shape, Network.Edges.InSlices(0, time));
        return Among((mode, index) => mode == 2 ? index < time : earlier.HasEdge(mode, index));
    }

    private static double SetsOfTheSameSizes(EdgeList sets, int nodes) =>
        Enumerable
            .Range(0, sets.Count)
            .Select(sets.SizeOf)
            .Distinct()
            .Sum(size => Math.Min(MathNet.Numerics.SpecialFunctions.Binomial(nodes, size), 1e300));
}
