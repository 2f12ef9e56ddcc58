using HlsmMlNet.Tool.Flags;
using static HlsmMlNet.Tool.Report.Parts;

namespace HlsmMlNet.Tool.Report;

/// <summary>How the model came about.</summary>
internal static class FitSections
{
    public static Html Choices(LatentSpaceModel model)
    {
        FitSummary summary = model.Summary;
        List<(string, string)> facts =
        [
            (
                "Model",
                summary.PairwiseRank is null
                    ? "Plain: the three-way term alone"
                    : "Full: three-way term, pairwise terms and offsets"
            ),
            ("Link", model.Link.ToString() + (model.LinkScale == 1 ? "" : $", scale {model.LinkScale}")),
            (
                "Three-way term",
                $"Rank {summary.Rank}, penalty {summary.Penalty:G3}{(summary.SharedPositions ? ", shared positions" : "")}"
                    + (summary.PairedCore ? ", paired core" : "")
            ),
        ];
        if (summary.PairwiseRank is { } rank)
            facts.Add(("Pairwise terms", $"Rank {rank}, penalty {summary.PairwisePenalty:G3}"));
        if (summary.Network.Kind == NetworkKind.Dynamic)
            facts.Add(("Smoothness in time", $"{summary.Smoothness:G3}"));
        facts.AddRange(
            (
                "Non-edges",
                summary.Contests ? "Sampled, as rivals of the edges"
                : summary.SampledNonEdges ? "Sampled"
                : "All counted"
            ),
            ("Work", $"{summary.Iterations:N0} iterations; {summary.Passes:N0} passes in all"),
            ("Seed", $"{summary.Seed}")
        );

        var convergence = new Chart("iteration", "objective").Line(
            summary.Objectives.Select((value, iteration) => ((double)iteration, value))
        );
        convergence.Across.MinimumMajorStep = 1;
        Html path =
            summary.Path.Count == 0
                ? default
                : Html.Of(
                    $"<details><summary>The {summary.Path.Count} settings that were tried</summary>{Path(summary)}</details>"
                );
        return Section(
            "How the model was fitted",
            FlagNames.In(summary.ToString()),
            Html.Of($"{SideBySide(Facts(facts), Figure("Convergence", convergence.Render(520, 270)))}{path}")
        );
    }

    private static Html Path(FitSummary summary) =>
        Table(
            [
                "Rank",
                "Pairwise rank",
                "Shared positions",
                "Penalty",
                "Pairwise penalty",
                "Smoothness",
                "Criterion (lower is better)",
            ],
            summary.Path.Select(step =>
                (
                    (string[])
                        [
                            $"{step.Rank}{(step.PairedCore ? ", paired" : "")}",
                            $"{step.PairwiseRank}",
                            step.SharedPositions ? "yes" : "no",
                            $"{step.Penalty:G3}",
                            $"{step.PairwisePenalty:G3}",
                            $"{step.Smoothness:G3}",
                            $"{step.Criterion:G5}",
                        ]
                ).Select(Text)
            )
        );
}
