using static HlsmMlNet.Tool.Report.Parts;

namespace HlsmMlNet.Tool.Report;

/// <summary>What the model found: communities, layer clusters and regimes.</summary>
internal static class StructureSections
{
    private const int MostGroups = 24,
        MostChanges = 12;

    public static Html Nodes(LatentSpaceModel model, IReadOnlyDictionary<string, string>? given, Clustering communities)
    {
        IReadOnlyList<string> ids = model.Ids();
        IReadOnlyList<int> edges = Edges(model, NetworkMode.Nodes);

        string[] names;
        IReadOnlyList<int> groups;
        if (given is null)
        {
            (names, groups) = (Numbered(communities, "Community", "All nodes"), communities.Labels);
        }
        else
        {
            names =
            [
                .. ids.Where(given.ContainsKey)
                    .CountBy(id => given[id])
                    .OrderByDescending(group => group.Value)
                    .Select(group => group.Key),
            ];
            if (names.Length == 0)
                throw new InvalidDataException("The file of groups has none of the model's nodes in its first column.");
            Dictionary<string, int> numbers = names.Index().ToDictionary(name => name.Item, name => name.Index);
            groups = [.. ids.Select(id => given.TryGetValue(id, out string? name) ? numbers[name] : -1)];
        }

        string colour =
            given is not null ? "Colour shows your groups, and size"
            : names.Length > 1 ? "Colour shows the communities that the model found, and size"
            : "No communities were found: no group of nodes stands apart from the rest. Size shows";
        string sampled =
            ids.Count > PointMap.MostPoints ? " The busiest nodes and an even sample of the others are drawn." : "";
        return Section(
            "Map of the nodes",
            $"Nodes that link in the same way lie close together. {colour} the number of edges.{sampled}",
            Html.Of(
                $"{PointMap.Render(model.Details.CommunityMap(), groups, edges, 1040, 560)}{Members(names, ids, groups, edges, "Nodes", 8)}"
            )
        );
    }

    /// <summary>The layers, or in a general network of four or more ids every further column that is no time.</summary>
    public static IEnumerable<Html> OtherModes(LatentSpaceTransformer scorer)
    {
        var (model, columns) = (scorer.Model, scorer.Columns);
        if (columns is not { Kind: NetworkKind.General, Names.Count: > 3 })
            return columns.LayerPlace() < 0 ? [] : [Layers(model)];
        return columns
            .Names.Where((_, place) => place > 0 && place != scorer.TimePlace())
            .Select(name => Column(model, name, columns.ModeOf(name)));
    }

    private static Html Column(LatentSpaceModel model, string name, NetworkMode mode)
    {
        IReadOnlyList<string> ids = model.Ids(mode);
        if (ids.Count < 3)
            return default;

        Clustering clusters = model.Cluster(mode);
        IReadOnlyList<int> edges = Edges(model, mode);
        string[] names = Numbered(clusters, "Cluster", "All ids");
        return Section(
            $"Map of {name}",
            "Ids that occur with the same others lie close together."
                + (clusters.Count > 1 ? "" : " No clusters were found: no group of ids stands apart from the rest."),
            Html.Of(
                $"{PointMap.Render(model.Details.CommunityMap(mode), clusters.Labels, edges, 1040, 380)}{Members(names, ids, clusters.Labels, edges, "Ids", 8)}"
            )
        );
    }

    private static Html Layers(LatentSpaceModel model)
    {
        IReadOnlyList<string> ids = model.Ids(NetworkMode.Layers);
        if (model.Summary.Network.Kind == NetworkKind.Dynamic || ids.Count < 3)
            return default;

        Clustering clusters = model.Cluster(NetworkMode.Layers);
        IReadOnlyList<int> edges = Edges(model, NetworkMode.Layers);
        string[] names = Numbered(clusters, "Cluster", "All layers");
        return Section(
            "Layer clusters",
            $"Layers in which the same {(model.Summary.Network.Kind == NetworkKind.Tuples ? "tuples" : "pairs")} of nodes are likely to link lie close together."
                + (clusters.Count > 1 ? "" : " No clusters were found: no group of layers stands apart from the rest."),
            Html.Of(
                $"{PointMap.Render(model.Positions(NetworkMode.Layers).Embed2D(), clusters.Labels, edges, 1040, 380)}{Members(names, ids, clusters.Labels, edges, "Layers", 30)}"
            )
        );
    }

    public static Html Timeline(LatentSpaceTransformer scorer)
    {
        LatentSpaceModel model = scorer.Model;
        if (!model.HasTimes())
            return default;

        NetworkMode mode = scorer.Columns.Modes()[^1];
        List<string> times = [.. model.Ids(mode)];
        IReadOnlyList<ChangePoint> changes = model.Supports(ModelFeature.ChangePoints) ? model.ChangePoints() : [];
        int[] bounds = [0, .. changes.Select(change => times.IndexOf(change.Time)), times.Count];
        Html Plot(string up, params IEnumerable<IEnumerable<double>> lines)
        {
            var chart = new Chart("", up);
            (chart.Across.Minimum, chart.Across.Maximum, chart.Across.MinimumMajorStep, chart.Across.IntervalLength) = (
                -0.5,
                times.Count - 0.5,
                1,
                100
            );
            chart.Across.LabelFormatter = at =>
                at >= 0 && at < times.Count ? Html.Shorten(times[(int)Math.Round(at)], 16) : "";
            foreach (var (colour, line) in lines.Index())
                chart.Line(line.Select((value, at) => ((double)at, value)), colour, dots: times.Count <= 60);
            for (int regime = 1; regime < Math.Min(bounds.Length - 1, 400); regime += 2)
                chart.Band(bounds[regime] - 0.5, bounds[regime + 1] - 0.5);
            return chart.Render(1040, 220);
        }

        LatentPositions map = model.Positions(mode).Embed2D();
        Html activity = (model.Details.HasEdges, model.Summary.Network.Values) switch
        {
            (false, _) => default,
            (_, null) => Figure("Edges at each time", Plot("edges", model.Details.Totals(mode))),
            (_, EdgeValues.Counts) => Figure("The total count at each time", Plot("count", model.Details.Totals(mode))),
            _ => Figure(
                "The mean value at each time",
                Plot(
                    "value",
                    model.Details.Totals(mode).Zip(Edges(model, mode), (total, cells) => total / Math.Max(cells, 1))
                )
            ),
        };
        Html drift = Figure(
            "The two main directions in which the pattern of links moves",
            Plot("position", [times.Select(time => (double)map[time][0]), times.Select(time => (double)map[time][1])])
        );
        double strongest = changes.Select(change => change.Strength).DefaultIfEmpty().Max();
        Html table =
            changes.Count == 0
                ? default
                : Table(
                    ["New regime from", "Until", "Strength, in standard errors"],
                    changes
                        .Index()
                        .OrderByDescending(change => change.Item.Strength)
                        .Take(MostChanges)
                        .OrderBy(change => change.Index)
                        .Select(change =>
                            new[]
                            {
                                Text(change.Item.Time),
                                Text(times[bounds[change.Index + 2] - 1]),
                                Bar(change.Item.Strength / strongest, $"{change.Item.Strength:F1}"),
                            }
                        )
                );
        string lead =
            !model.Supports(ModelFeature.ChangePoints)
                ? "The model keeps no edges, so change points cannot be looked for."
            : changes.Count == 0 ? "No change point was found: the network behaves as one regime."
            : $"{changes.Count:N0} change point{(changes.Count == 1 ? "" : "s")}. Every second regime is shaded.{(changes.Count > MostChanges ? $" The table has the {MostChanges} strongest." : "")}";
        return Section("Timeline", lead, Html.Of($"{activity}{drift}{table}"));
    }

    private static string[] Numbered(Clustering clusters, string noun, string whole) =>
        clusters.Count == 1 ? [whole] : [.. Enumerable.Range(0, clusters.Count).Select(number => $"{noun} {number}")];

    private static IReadOnlyList<int> Edges(LatentSpaceModel model, NetworkMode mode) =>
        model.Details.HasEdges ? model.Degrees(mode) : new int[model.Ids(mode).Count];

    private static Html Members(
        string[] names,
        IReadOnlyList<string> ids,
        IReadOnlyList<int> groups,
        IReadOnlyList<int> edges,
        string noun,
        int listed
    )
    {
        ILookup<int, string> members = Enumerable
            .Range(0, ids.Count)
            .OrderByDescending(at => edges[at])
            .ToLookup(at => groups[at], at => ids[at]);
        return Table(
            ["", noun, "Members, busiest first"],
            names
                .Take(MostGroups)
                .Select(
                    (name, group) =>
                        new[]
                        {
                            Html.Of($"<span class=\"name\">{Swatch(group)}{Html.Shorten(name, 30)}</span>"),
                            Text($"{members[group].Count():N0}"),
                            Listing([.. members[group]], listed),
                        }
                )
        );
    }
}
