namespace HlsmMlNet.Tool;

/// <summary>What the commands and the report have to know of a kind of network.</summary>
internal static class Kinds
{
    public static int IdCount(this NetworkKind kind) => kind is NetworkKind.Pairs or NetworkKind.Bipartite ? 2 : 3;

    public static bool IsLayered(this NetworkKind kind) => kind.IdCount() == 3 && kind != NetworkKind.Hypergraph;

    public static IEnumerable<string> Ids(this ScoredLink link, NetworkKind kind) =>
        new[] { link.Source, link.Target, link.Layer }.Take(kind.IdCount());
}
