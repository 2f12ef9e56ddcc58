using HlsmMlNet.Reports.Markup;
using static HlsmMlNet.Reports.Markup.Parts;

namespace HlsmMlNet.Reports.Sections;

/// <summary>How the model came about.</summary>
internal static class FitSections
{
    public static Html Choices(LatentSpaceModel model)
    {
        FitSummary summary = model.Summary;
        bool oneTerm = summary.Network.Kind.IdCount() == 2 || !model.HasAllCells();
        string terms = (summary.PairwiseRank, oneTerm) switch
        {
            (null, true) => "Plain: the positions alone",
            (_, true) => "Full: positions and offsets",
            (null, _) => "Plain: the three-way term alone",
            _ => "Full: three-way term, pairwise terms and offsets",
        };
        List<(string, string)> facts =
        [
            ("Model", terms),
            summary.Network.Values switch
            {
                null => (
                    "Link",
                    model.Details.Link.ToString()
                        + (model.Details.LinkScale == 1 ? "" : $", scale {model.Details.LinkScale}")
                ),
                EdgeValues.Counts => ("Values", $"Counts: Poisson, with a dispersion of {summary.Dispersion:G3}"),
                _ => ("Values", $"Real, with errors of variance {summary.Dispersion:G3}"),
            },
            (
                oneTerm ? "Positions" : "Three-way term",
                $"Rank {Spelled(summary.Rank, summary.PairwiseRank, oneTerm, model.IsOfTuples())}, penalty {summary.Penalty:G3}{(summary.SharedPositions ? ", shared positions" : "")}"
                    + (summary.PairedCore ? ", paired core" : "")
            ),
        ];
        if (summary.PairwiseRank is { } rank && !oneTerm)
            facts.Add(("Pairwise terms", $"Rank {rank}, penalty {summary.PairwisePenalty:G3}"));
        if (IsSmoothed(summary))
            facts.Add(("Smoothness in time", $"{summary.Smoothness:G3}"));
        if (summary.AttributeStrength > 0)
            facts.Add(("Attributes", $"Strength {summary.AttributeStrength:G3}"));
        string others =
            summary.Contests ? "Sampled, as negatives of a softmax"
            : summary.Solver == Solver.LeastSquares ? "All counted, by weighted least squares"
            : summary.SampledNonEdges ? "Sampled"
            : "All counted";
        if (summary.Network.Values != EdgeValues.Real)
            facts.Add((summary.Network.Values is null ? "Non-edges" : "Zeros", others));
        facts.AddRange(
            ("Work", $"{summary.Iterations:N0} iterations; {summary.Passes:N0} passes in all"),
            ("Seed", $"{summary.Seed}")
        );

        var convergence = new Chart("iteration", "objective").Line(
            summary.Objectives.Select((value, iteration) => ((double)iteration, value))
        );

        Html path =
            summary.Path.Count == 0
                ? default
                : Html.Of(
                    $"<details><summary>The {summary.Path.Count} settings that were tried</summary>{Path(summary, oneTerm)}</details>"
                );
        return Section(
            "How the model was fitted",
            (summary with { Warnings = [] }).ToString(),
            Html.Of($"{SideBySide(Facts(facts), Figure("Convergence", convergence.Render(270)))}{path}")
        );
    }

    private static bool IsSmoothed(FitSummary summary) =>
        summary.Network.Kind is NetworkKind.Dynamic or NetworkKind.DynamicMultilayer;

    private static string Spelled(TuckerRank rank, int? pairwise, bool oneTerm, bool isOfTuples) =>
        !oneTerm ? $"{rank}"
        : pairwise > 0 ? $"{pairwise}"
        : isOfTuples ? $"{rank.First}"
        : $"{rank.First},{rank.Second}";

    private static Html Path(FitSummary summary, bool oneTerm)
    {
        (string Name, bool Applies, Func<PathStep, string> Value)[] columns =
        [
            (
                "Rank",
                true,
                step =>
                    Spelled(step.Rank, step.PairwiseRank, oneTerm, summary.Network.Sizes is not null)
                    + (step.PairedCore ? ", paired" : "")
            ),
            ("Pairwise rank", !oneTerm, step => $"{step.PairwiseRank}"),
            (
                "Shared positions",
                summary.Network is { Directed: true, Sizes: null },
                step => step.SharedPositions ? "yes" : "no"
            ),
            ("Penalty", true, step => $"{step.Penalty:G3}"),
            ("Pairwise penalty", !oneTerm, step => $"{step.PairwisePenalty:G3}"),
            ("Smoothness", IsSmoothed(summary), step => $"{step.Smoothness:G3}"),
            ("Criterion (lower is better)", true, step => $"{step.Criterion:G5}"),
        ];
        columns = Array.FindAll(columns, column => column.Applies);
        return Table(
            [.. columns.Select(column => column.Name)],
            summary.Path.Select(step => columns.Select(column => Text(column.Value(step))))
        );
    }
}
