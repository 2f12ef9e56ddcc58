namespace HlsmMlNet;

/// <summary>What the three ids of a row stand for.</summary>
public enum NetworkKind
{
    /// <summary>Two nodes and a layer, such as (exporter, importer, commodity).</summary>
    Multilayer,

    /// <summary>Two nodes and a time, such as (sender, receiver, week).</summary>
    Dynamic,

    /// <summary>Three nodes in any order, such as (tag, tag, tag).</summary>
    Hypergraph,

    /// <summary>One id from each of three sets, such as (user, item, tag).</summary>
    General,
}

/// <summary>One of the three places of a row.</summary>
public enum NetworkMode
{
    /// <summary>The first: nodes, or the sources of a directed network.</summary>
    Nodes,

    /// <summary>The second: targets. They are the nodes again, except in a general network.</summary>
    Targets,

    /// <summary>The third: layers or times. They are the nodes again in a hypergraph.</summary>
    Layers,
}

/// <summary>What a cell that no row lists stands for.</summary>
public enum UnlistedCells
{
    /// <summary>Unobserved if any row is labelled false, and otherwise a non-edge.</summary>
    Automatic,

    /// <summary>A non-edge.</summary>
    NonEdges,

    /// <summary>Nothing: only the listed cells are observed.</summary>
    Unobserved,
}

/// <summary>One cell, by the user's ids. In a hypergraph all three are nodes.</summary>
/// <param name="Source">The first id.</param>
/// <param name="Target">The second id.</param>
/// <param name="Layer">The third id: a layer, a time or a third node.</param>
public sealed record Edge(string Source, string Target, string Layer);
