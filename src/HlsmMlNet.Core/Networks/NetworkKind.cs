namespace HlsmMlNet;

/// <summary>What the ids of a row stand for.</summary>
public enum NetworkKind
{
    /// <summary>Two nodes and a layer, such as (exporter, importer, commodity).</summary>
    Multilayer,

    /// <summary>Two nodes and a time, such as (sender, receiver, week).</summary>
    Dynamic,

    /// <summary>Three nodes in any order, such as (tag, tag, tag).</summary>
    Hypergraph,

    /// <summary>One id from each of three to eight sets, such as (user, item, tag).</summary>
    General,

    /// <summary>Two nodes alone: an ordinary graph, such as (paper, cited paper).</summary>
    Pairs,

    /// <summary>One id from each of two sets, such as (user, item).</summary>
    Bipartite,

    /// <summary>Two nodes, a layer and a time, such as (sender, receiver, relation, day).</summary>
    DynamicMultilayer,

    /// <summary>Three or more nodes in order, and perhaps a relation, such as (actor, film, role, relation).</summary>
    Tuples,
}

/// <summary>
/// A mode (axis) of the network's tensor, that is, one of the id columns of a row. A fourth or later column has
/// no member here: give the column's own name instead, or take its mode from <c>NetworkColumns.ModeOf</c>.
/// </summary>
public enum NetworkMode
{
    /// <summary>The first: nodes, or the sources of a directed network.</summary>
    Nodes,

    /// <summary>The second: targets. They are the nodes again, except in a general or bipartite network.</summary>
    Targets,

    /// <summary>The third: layers or times. They are the nodes again in a hypergraph, and a network of two ids has none.</summary>
    Layers,
}

/// <summary>How to treat a cell that has no row.</summary>
public enum UnlistedCells
{
    /// <summary>Unobserved if any row is labelled false, and otherwise a non-edge.</summary>
    Automatic,

    /// <summary>A non-edge.</summary>
    NonEdges,

    /// <summary>Unobserved: only the listed cells are observed.</summary>
    Unobserved,
}

/// <summary>The kind of value that each edge has, in a model that fits values.</summary>
public enum EdgeValues
{
    /// <summary>Counts or amounts from 0 up: Poisson with a log link. An unlisted cell is 0, and repeated rows add up.</summary>
    Counts,

    /// <summary>Any real numbers: squared error. An unlisted cell is unobserved, and repeated rows are averaged.</summary>
    Real,
}

/// <summary>One cell, by the user's ids. In a hypergraph all three are nodes.</summary>
/// <param name="Source">The first id.</param>
/// <param name="Target">The second id.</param>
/// <param name="Layer">The third id: a layer, a time or a third node. It is empty where there are two ids.</param>
public sealed record Edge(string Source, string Target, string Layer)
{
    /// <summary>The first three ids of a row.</summary>
    internal static Edge Of(IReadOnlyList<string> ids) => new(ids[0], ids[1], ids.Count > 2 ? ids[2] : "");
}

/// <summary>One cell with its number.</summary>
/// <param name="Source">The first id.</param>
/// <param name="Target">The second id.</param>
/// <param name="Layer">The third id, which is empty where there are two.</param>
/// <param name="Value">The count or the real number; NaN for an unobserved cell.</param>
public sealed record ValuedEdge(string Source, string Target, string Layer, float Value)
{
    internal Edge Cell => new(Source, Target, Layer);

    internal static ValuedEdge Of(Edge cell, float value) => new(cell.Source, cell.Target, cell.Layer, value);
}

internal static class NetworkKinds
{
    /// <summary>Such a network runs through the engine as one slice, whose id is empty.</summary>
    public static bool HasTwoIds(this NetworkKind kind) => kind is NetworkKind.Pairs or NetworkKind.Bipartite;

    /// <summary>Whether sources and targets are two sets of ids.</summary>
    public static bool HasOwnTargets(this NetworkKind kind) => kind is NetworkKind.General or NetworkKind.Bipartite;

    public static bool HasLayers(this NetworkKind kind) => kind != NetworkKind.Hypergraph && !kind.HasTwoIds();

    /// <summary>The last id of a general network is a time once it is binned.</summary>
    public static bool HasTimes(this NetworkKind kind, TimeBin bin) =>
        kind is NetworkKind.Dynamic or NetworkKind.DynamicMultilayer
        || (kind == NetworkKind.General && bin != TimeBin.None);

    /// <summary>The kind as a word before "network".</summary>
    public static string Adjective(this NetworkKind kind) =>
        kind switch
        {
            NetworkKind.Pairs => "two-id",
            NetworkKind.DynamicMultilayer => "dynamic multilayer",
            NetworkKind.Tuples => "tuple",
            _ => kind.ToString().ToLowerInvariant(),
        };
}
