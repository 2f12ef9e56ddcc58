using static HlsmMlNet.Tool.Report.Parts;

namespace HlsmMlNet.Tool.Report;

/// <summary>How well the data settle the positions and the communities.</summary>
internal static class ConfidenceSections
{
    private const int MostNodes = 600,
        Doubtful = 8;

    public static Html Nodes(LatentSpaceModel model, Clustering communities)
    {
        if (!model.Supports(ModelFeature.Confidence))
            return default;

        IReadOnlyList<string> all = model.Ids();
        int step = 1 + ((all.Count - 1) / MostNodes);
        int[] drawn = [.. Enumerable.Range(0, all.Count).Where(at => at % step == 0)];
        Html figure = model.Details.HasEdges
            ? Figure("The standard error of each position", Errors(model, drawn).Render(520, 320))
            : default;
        Html table =
            communities.Count > 1
                ? Figure("The least certain of their community", LeastCertain(communities, drawn))
                : default;
        return model.Details.HasEdges || communities.Count > 1
            ? Section(
                "Confidence",
                $"A node with few edges has a vague position. An error of 1 is as large as the typical distance of a node from the centre.{(step > 1 ? $" These are {drawn.Length:N0} evenly sampled nodes." : "")}",
                SideBySide(figure, table)
            )
            : default;
    }

    private static Chart Errors(LatentSpaceModel model, int[] drawn)
    {
        var (map, edges) = (model.Positions().Embed2D(), model.Degrees(NetworkMode.Nodes));
        static double Square(float[] coordinates) => coordinates.Sum(coordinate => (double)coordinate * coordinate);
        double typical = Math.Max(drawn.Average(at => Square(map[map.Ids[at]])), 1e-30);
        return new Chart("edges", "standard error").Dots(
            drawn.Select(at => ((double)edges[at], Math.Sqrt(Square(map.StandardErrors(map.Ids[at])) / typical)))
        );
    }

    private static Html LeastCertain(Clustering communities, int[] drawn) =>
        Table(
            ["Node", "Community", "Certainty"],
            drawn
                .Select(at =>
                    (
                        Id: communities.Ids[at],
                        Group: communities.Labels[at],
                        Certainty: communities.Certainty(communities.Ids[at])
                    )
                )
                .OrderBy(node => node.Certainty)
                .Take(Doubtful)
                .Select(node =>
                    new[]
                    {
                        Text(node.Id),
                        Html.Of($"{Swatch(node.Group)}{node.Group}"),
                        Bar(node.Certainty, $"{100 * node.Certainty:F0}%"),
                    }
                )
        );
}
