namespace HlsmMlNet;

/// <summary>What the commands and the report have to know of a kind of network.</summary>
internal static class Kinds
{
    /// <summary>The ids of a cell, in a network that is not of tuples.</summary>
    public static int IdCount(this NetworkKind kind) => kind is NetworkKind.Pairs or NetworkKind.Bipartite ? 2 : 3;

    /// <summary>Whether the rows have four or more ids, or three nodes in order.</summary>
    public static bool IsOfTuples(this LatentSpaceModel model) => model.Summary.Network.Sizes is not null;

    /// <summary>Whether this is the three-way model, whose cells can all be gone through.</summary>
    public static bool HasAllCells(this LatentSpaceModel model) =>
        model.Summary.Network is { Sizes: null, HyperedgeForm: not HyperedgeForm.Whole };

    /// <summary>Whether the model is of users and items alone, and knows what each has had.</summary>
    public static bool HasLists(this LatentSpaceModel model) =>
        model is { Details.HasEdges: true, Summary.Network.Kind: NetworkKind.Bipartite };

    public static bool HasListsFor(this LatentSpaceModel model, NetworkFile test) =>
        model.HasLists() && test.Edges.Any(edge => model.Details.IndexOf(NetworkMode.Nodes, edge.Source) >= 0);

    /// <summary>Whether two nodes alone make a row.</summary>
    public static bool HasPairs(this LatentSpaceModel model) =>
        model.Summary.Network.Kind.IdCount() == 2
        || model.Summary.Network.PaddedPairs > 0
        || model.Summary.Network.HyperedgeForm == HyperedgeForm.Whole;

    /// <summary>The mode of each id column.</summary>
    public static NetworkMode[] Modes(this NetworkColumns columns) => [.. columns.Names.Select(columns.ModeOf)];

    /// <summary>The place of the layer among a row's ids, or −1. With three ids, a time is the layer.</summary>
    public static int LayerPlace(this NetworkColumns columns) => Array.IndexOf(columns.Modes(), NetworkMode.Layers);

    public static bool AreTuplesOfNodesAlone(this NetworkColumns columns) =>
        columns.Kind == NetworkKind.Tuples && columns.LayerPlace() < 0;

    /// <summary>The place of the time among a row's ids, or −1.</summary>
    public static int TimePlace(this LatentSpaceTransformer scorer) =>
        scorer.Model.HasTimes() ? scorer.Columns.Names.Count - 1 : -1;

    /// <summary>The number of edges of each id of a mode. Nodes count those at either end.</summary>
    public static IReadOnlyList<int> Degrees(this LatentSpaceModel model, NetworkMode mode) =>
        mode == NetworkMode.Nodes && model.Summary.Network is { Directed: true, Kind: not NetworkKind.Tuples }
            ?
            [
                .. model
                    .Details.EdgeCounts()
                    .Zip(model.Details.EdgeCounts(NetworkMode.Targets), (sent, received) => sent + received),
            ]
            : model.Details.EdgeCounts(mode);

    public static bool HasTwoMembers(IReadOnlyList<string> set) => set.Where(id => id != "").Distinct().Skip(1).Any();

    public static bool HasValues(this LatentSpaceModel model) => model.Summary.Network.Values is not null;

    public static bool HasLogLink(this LatentSpaceModel model) =>
        model.Summary.Network.Values == EdgeValues.Counts || model.Details.Link == LinkFunction.Log;

    public static bool HasTimes(this LatentSpaceModel model) => model.Supports(ModelFeature.Forecasts);

    /// <summary>How many nodes a search of all their cells gets through in a few seconds.</summary>
    public static int SearchableNodes(this LatentSpaceModel model, double cells = 2e9, int? slices = null)
    {
        NetworkSummary network = model.Summary.Network;
        cells = model.Summary.Neighborhood ? 1e7 : cells;
        return Math.Max(
            2,
            (int)(
                network.Kind == NetworkKind.Hypergraph
                    ? Math.Cbrt(cells)
                    : Math.Sqrt(cells / Math.Max(slices ?? network.Layers, 1))
            )
        );
    }

    /// <summary>The names of the id columns of a table of cells.</summary>
    public static IEnumerable<string> IdNames(this NetworkColumns columns) =>
        columns.Names.Count > 1 ? columns.Names : ["node1", "node2", "node3"];

    /// <summary>The names of the columns after those: a model of values has no probability.</summary>
    public static string[] ScoreNames(this NetworkColumns columns) =>
        columns.Values is null ? ["score", "probability"] : ["score"];

    /// <summary>The names of the id columns of a table of the model's own rows. Whole hyperedges have their members in one.</summary>
    public static IEnumerable<string> RowNames(this LatentSpaceTransformer scorer) =>
        scorer.Model.Summary.Network.HyperedgeForm == HyperedgeForm.Whole ? ["members"] : scorer.Columns.IdNames();

    public static IEnumerable<string> RowFields(this LatentSpaceTransformer scorer, IReadOnlyList<string> ids) =>
        scorer.Model.Summary.Network.HyperedgeForm == HyperedgeForm.Whole
            ? [string.Join('|', ids)]
            : ids.Append("").Take(scorer.RowNames().Count());

    public static IEnumerable<string> Ids(this ScoredLink link, NetworkKind kind) =>
        new[] { link.Source, link.Target, link.Layer }.Take(kind.IdCount());
}
