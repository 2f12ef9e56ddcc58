using HlsmMlNet.Reports.Markup;
using static HlsmMlNet.Reports.Markup.Parts;

namespace HlsmMlNet.Reports.Sections;

/// <summary>How well the data settle the positions and the communities.</summary>
internal static class ConfidenceSections
{
    private const int MostNodes = 600,
        Doubtful = 8;

    public static Html Nodes(Subject subject)
    {
        var (model, communities) = (subject.Model, subject.Communities);
        if (!model.Supports(ModelFeature.Confidence))
            return default;

        IReadOnlyList<string> all = model.Ids();
        int step = 1 + ((all.Count - 1) / MostNodes);
        int[] drawn = [.. Enumerable.Range(0, all.Count).Where(at => at % step == 0)];
        (double Edges, double Error)[] errors = model.Details.HasEdges ? Errors(model, drawn) : [];
        Html figure =
            errors.Length > 0
                ? Figure(
                    "The error of each node's position",
                    new Chart("edges", "relative error").Dots(errors).Logarithmic().Render(320)
                )
                : default;
        Html table =
            communities.Count > 1
                ? Figure("The least certain of their community", LeastCertain(subject, drawn))
                : default;
        return model.Details.HasEdges || communities.Count > 1
            ? Section(
                "Confidence",
                $"An error of 1 is as large as the node's own distance from the centre.{Trend(errors)}{(step > 1 ? $" These are {drawn.Length:N0} evenly sampled nodes." : "")}",
                SideBySide(figure, table)
            )
            : default;
    }

    private static (double Edges, double Error)[] Errors(LatentSpaceModel model, int[] drawn)
    {
        var (map, edges) = (model.Positions().Embed2D(), model.Degrees(NetworkMode.Nodes));
        static double Length(float[] coordinates) =>
            Math.Sqrt(coordinates.Sum(coordinate => (double)coordinate * coordinate));
        return
        [
            .. drawn
                .Select(at =>
                    (
                        Edges: (double)edges[at],
                        Error: Length(map.StandardErrors(map.Ids[at])) / Length(map[map.Ids[at]])
                    )
                )
                .Where(node => node.Edges > 0 && double.IsFinite(node.Error)),
        ];
    }

    /// <summary>The caption says what the plot shows, whichever way that goes.</summary>
    private static string Trend((double Edges, double Error)[] errors)
    {
        const double Clear = 0.3;
        return errors.Length < 3
            ? ""
            : MathNet.Numerics.Statistics.Correlation.Spearman(
                errors.Select(node => node.Edges),
                errors.Select(node => node.Error)
            ) switch
            {
                < -Clear => " Here nodes with more edges have smaller errors.",
                > Clear => " Here nodes with more edges have larger errors.",
                _ => " Here the error depends little on the number of edges.",
            };
    }

    private static Html LeastCertain(Subject subject, int[] drawn) =>
        Table(
            ["Node", "Community", "Certainty"],
            drawn
                .Select(at =>
                    (
                        Id: subject.Name(NetworkMode.Nodes, subject.Communities.Ids[at]),
                        Group: subject.Communities.Labels[at],
                        Certainty: subject.Communities.Certainty(subject.Communities.Ids[at])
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
