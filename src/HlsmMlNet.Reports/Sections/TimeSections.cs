using HlsmMlNet.Reports.Markup;
using static HlsmMlNet.Reports.Markup.Parts;

namespace HlsmMlNet.Reports.Sections;

/// <summary>Activity and regimes over time.</summary>
internal static class TimeSections
{
    private const int MostChanges = 12;

    public static Html Timeline(Subject subject)
    {
        LatentSpaceTransformer scorer = subject.Scorer;
        LatentSpaceModel model = scorer.Model;
        if (!model.HasTimes())
            return default;

        NetworkMode mode = scorer.Columns.Modes()[^1];
        List<string> times = [.. model.Ids(mode)];
        IReadOnlyList<ChangePoint> changes = model.Supports(ModelFeature.ChangePoints) ? model.ChangePoints() : [];
        int[] bounds = [0, .. changes.Select(change => times.IndexOf(change.Time)), times.Count];
        Html Plot(string up, params IEnumerable<IEnumerable<double>> lines)
        {
            Chart chart = new Chart("", up).Labelled(times);
            foreach (var (colour, line) in lines.Index())
                chart.Line(line.Select((value, at) => ((double)at, value)), colour, dots: times.Count <= 60);
            for (int regime = 1; regime < Math.Min(bounds.Length - 1, 400); regime += 2)
                chart.Band(bounds[regime] - 0.5, bounds[regime + 1] - 0.5);
            return chart.Render(220);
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
                    model.Details.Totals(mode).Zip(subject.Edges(mode), (total, cells) => total / Math.Max(cells, 1))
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
}
