using HlsmMlNet.Reports.Markup;
using static HlsmMlNet.Reports.Markup.Parts;

namespace HlsmMlNet.Reports.Explorer;

/// <summary>The maps of one column's ids, with the words and tables that go with them.</summary>
internal sealed class ColumnMap
{
    // A browser draws this many dots as SVG in well under a second.
    private const int MostPoints = 5000,
        BusiestKept = 1000,
        MostGroups = 24,
        MostLayerClusters = 8;

    private readonly Subject subject;
    private readonly NetworkMode mode;
    private readonly IReadOnlyList<string> ids;
    private readonly IReadOnlyList<int> edges;
    private readonly int[] byEdges,
        shown;
    private readonly bool isOfLayers;
    private readonly Clustering clusters;

    public ColumnMap(Subject subject, NetworkMode mode)
    {
        (this.subject, this.mode, ids, edges) = (subject, mode, subject.Model.Ids(mode), subject.Edges(mode));
        isOfLayers = subject.Model.IsOfLayers(subject.Model.ModeOf(mode));
        clusters =
            mode == NetworkMode.Nodes
                ? subject.Communities
                : subject.Model.Cluster(mode, isOfLayers ? subject.Options.LayerClusters : null);

        byEdges = [.. Enumerable.Range(0, ids.Count).OrderByDescending(at => edges[at])];
        int step = ids.Count <= MostPoints ? 1 : 1 + (ids.Count / (MostPoints - BusiestKept));
        shown = [.. byEdges.Where((_, rank) => rank < BusiestKept || rank % step == 0)];
    }

    private LatentSpaceModel Model => subject.Model;

    private bool IsOfNodes =>
        mode == NetworkMode.Nodes && Model.Summary.Network.Kind is not (NetworkKind.Bipartite or NetworkKind.General);

    private string Noun =>
        IsOfNodes ? "the nodes"
        : isOfLayers && Model.Summary.Network.Kind != NetworkKind.General ? "the layers"
        : subject.Scorer.Columns.Names[Array.IndexOf(subject.Scorer.Columns.Modes(), mode)];

    private string ClusterNoun => IsOfNodes ? "Community" : "Cluster";

    public Column Column() =>
        new(
            Array.ConvertAll(shown, at => ids[at]),
            Array.ConvertAll(shown, at => Html.Shorten(subject.Name(mode, ids[at]), 80)),
            Array.ConvertAll(shown, at => edges[at]),
            [.. Colourings()],
            new Details(subject, mode).Of(shown)
        );

    public (View View, Html Notes) Main(int column)
    {
        LatentPositions map = isOfLayers ? Model.Positions(mode).Embed2D() : Model.Details.CommunityMap(mode);
        string meaning = isOfLayers
                ? "Layers with the same likely links lie close together."
                : "Ids that link in the same way lie close together.",
            found = clusters.Count == 1
                ? $"No {(IsOfNodes ? "communities" : "clusters")} were found: no group stands apart from the rest."
                : $"A {ClusterNoun.ToLower(null)} is a group with similar positions, found by k-means: its members have similar links, though not always with each other.",
            sampled = shown.Length < ids.Count
                ? string.Create(
                    null,
                    $" This is a sample: of {ids.Count:N0} ids, the {BusiestKept:N0} busiest and an even spread of the others are drawn and can be searched."
                )
                : "";
        return (
            ViewOf($"Map of {Noun}", column, map),
            Html.Of($"{Paragraph($"{meaning} A larger dot has more edges. {found}{sampled}")}{Members()}")
        );
    }

    /// <summary>This column's ids as each cluster of <paramref name="layers"/> alone sees them.</summary>
    public IEnumerable<(View View, Html Notes)> Within(ColumnMap layers, int column)
    {
        if (
            !layers.isOfLayers
            || layers.clusters.Count == 1
            || !Model.Supports(ModelFeature.Core)
            || Model.Summary.Network.Kind != NetworkKind.Multilayer
        )
            yield break;

        foreach (int cluster in Enumerable.Range(0, Math.Min(layers.clusters.Count, MostLayerClusters)))
        {
            IReadOnlyList<string> members = layers.clusters.Members(cluster);
            Html names = Listing([.. members.Select(layer => subject.Name(layers.mode, layer))], 12);
            yield return (
                ViewOf($"Nodes in layer cluster {cluster}", column, Model.Details.LocalSpace(members).Nodes.Embed2D()),
                Html.Of($"<p>The nodes' positions in these layers alone: {names}.</p>")
            );
        }
    }

    private View ViewOf(string title, int column, LatentPositions map)
    {
        float[][] places = Array.ConvertAll(shown, at => map[ids[at]]);
        return new(
            title,
            column,
            Array.ConvertAll(places, place => place[0]),
            Array.ConvertAll(places, place => place[1])
        );
    }

    private IEnumerable<Colouring> Colourings()
    {
        if (ByText("Your groups", id => subject.Group(mode, id)) is { Groups.Length: > 0 } given)
            yield return given;
        if (IsOfNodes && Model.Summary.Network.Relations is not null)
            yield return ByText("Type", id => id.Split(':')[0]);
        yield return new(
            ClusterNoun,
            [.. Enumerable.Range(0, clusters.Count).Select(ClusterName)],
            Array.ConvertAll(shown, at => clusters.Labels[at])
        );
    }

    /// <summary>Groups are numbered from the largest, so that those get the colours.</summary>
    private Colouring ByText(string title, Func<string, string?> groupOf)
    {
        string?[] own = Array.ConvertAll(shown, at => groupOf(ids[at]));
        string[] groups =
        [
            .. own.OfType<string>()
                .CountBy(group => group)
                .OrderByDescending(group => group.Value)
                .Select(group => group.Key),
        ];
        Dictionary<string, int> numbers = groups.Index().ToDictionary(group => group.Item, group => group.Index);
        return new(title, groups, Array.ConvertAll(own, group => group is null ? -1 : numbers[group]));
    }

    private string ClusterName(int cluster) => clusters.Count == 1 ? "All" : $"{ClusterNoun} {cluster}";

    private Html Members()
    {
        ILookup<int, string> members = byEdges.ToLookup(at => clusters.Labels[at], at => subject.Name(mode, ids[at]));
        return Table(
            [ClusterNoun, "Size", "Members, busiest first"],
            Enumerable
                .Range(0, Math.Min(clusters.Count, MostGroups))
                .Select(cluster =>
                    (Html[])
                        [
                            Text(ClusterName(cluster)),
                            Text($"{members[cluster].Count():N0}"),
                            Listing([.. members[cluster]], isOfLayers ? 30 : 8),
                        ]
                )
        );
    }
}
