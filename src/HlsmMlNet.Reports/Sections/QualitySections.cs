using HlsmMlNet.Checks;
using HlsmMlNet.Reports.Markup;
using static System.FormattableString;
using static HlsmMlNet.Reports.Markup.Parts;

namespace HlsmMlNet.Reports.Sections;

/// <summary>The opening of the page: held-out accuracy beside a baseline, the check of fit, and every warning.</summary>
internal static class QualitySections
{
    // Beyond this many edges, a refit and draws would turn a report of seconds into one of many minutes.
    private const int MostEdges = 1_000_000,
        FewestEdges = 100,
        MostRanked = 2000;
    private const string Degrees = "degrees alone, which know only how many edges each id has";

    public static Html Render(Subject subject)
    {
        ReportOptions options = subject.Options;
        string[] warnings =
        [
            .. subject.Model.Summary.Warnings,
            .. options.Test?.Warnings ?? [],
            .. options.Test?.Notes ?? [],
            .. options.Lists?.Warnings ?? [],
            .. subject.Notes,
        ];
        return Html.Of(
            $"""
            <section><h2>How good is the model?</h2>
            <h3>Accuracy on held-out data</h3>{Accuracy(subject).Select(Paragraph)}
            <h3>Check of fit</h3>{Check(subject)}
            <h3>Warnings</h3>{(
                warnings.Length == 0 ? Paragraph("There are none.") : Bullets("flagged", warnings.Distinct())
            )}
            </section>
            """
        );
    }

    private static IEnumerable<string> Accuracy(Subject subject)
    {
        ReportOptions options = subject.Options;
        if (options.Test is { } test)
            yield return OfTest(test.Metrics);
        if (options.Lists is { MostPopular: { } popular } lists)
            yield return Invariant(
                $"Lists of {lists.Count} items hold {lists.Recall:0.0%} of a user's test items, against {popular.Recall:0.0%} for the most popular items. {Verdict(1 - lists.Recall, 1 - popular.Recall)}"
            );
        if (options is { Test: null, Lists: null })
            yield return Obstacle(subject) is { } obstacle
                ? $"It was not measured, since {obstacle}. Give test rows to measure it."
                : OfRefit(subject.Model);
    }

    private static string OfTest(IReadOnlyDictionary<string, double> metrics)
    {
        string Line(
            string key,
            string baselineKey,
            string title,
            Func<double, double> error,
            string baseline = Degrees
        ) =>
            metrics.TryGetValue(baselineKey, out double rival)
                ? Invariant(
                    $"On your test rows, {title} is {metrics[key]:G3}, against {rival:G3} for {baseline}. {Verdict(error(metrics[key]), error(rival))}"
                )
                : Invariant(
                    $"On your test rows, {title} is {metrics[key]:G3}. The model keeps no edges, so there is no baseline."
                );

        return metrics.ContainsKey("auc")
                ? Line("auc", "degreesAuc", "the AUC (the chance that an edge scores above a non-edge)", auc => 1 - auc)
            : metrics.ContainsKey("rmse")
                ? Line("rmse", "offsetsRmse", "the root mean square error", rmse => rmse, "each id's average alone")
            : Line("mrr", "degreesMrr", "the mean reciprocal rank of the true id", mrr => 1 - mrr);
    }

    private static string OfRefit(LatentSpaceModel model)
    {
        var (fit, edges, rows) = HeldOutRefit.Of(model.Fit, model.Known.Edges);
        var refit = new LatentSpaceModel(fit, edges);
        LatentSpaceModel baseline = refit.Details.DegreesAlone();
        string lacking = model.Summary.OrderDecay < 1 ? " and without their order" : "",
            method = Invariant(
                $"The same settings were fitted again without a tenth of the rows ({rows.Length:N0}){lacking}."
            );

        if (model.Summary.Network.Values == EdgeValues.Real)
        {
            double Error(LatentSpaceModel fit) =>
                Math.Sqrt(rows.Average(row => Math.Pow(fit.Score(row.Ids) - row.Value, 2)));
            var (own, rival) = (Error(refit), Error(baseline));
            return $"{method} On those, the root mean square error is {Number(own)}, against {Number(rival)} for each id's average alone. {Verdict(own, rival)}";
        }

        string[][] all = Array.ConvertAll(rows, row => row.Ids);
        LinkRankingMetrics Ranks(LatentSpaceModel fit) => fit.EvaluateCompletion(all.Take(MostRanked), all);
        var (ranks, rivals) = (Ranks(refit), Ranks(baseline));
        return Invariant(
                $"{method} With one id of such a row hidden, the true id is among the model's first ten guesses {ranks.HitsAt(10):0%} of the time, against {rivals.HitsAt(10):0%} for {Degrees}. "
            )
            + Invariant(
                $"Its mean reciprocal rank is {ranks.MeanReciprocalRank:F3}, against {rivals.MeanReciprocalRank:F3}. "
            )
            + Verdict(ranks.Ranks.Average(Math.Log), rivals.Ranks.Average(Math.Log));
    }

    /// <summary>Compares two errors.</summary>
    private static string Verdict(double own, double baseline) =>
        own < 0.9 * baseline ? "So the model has found structure that predicts."
        : own < baseline ? "So the model gains a little on the baseline."
        : "So the model does no better than the baseline: do not read much into the map or the lists.";

    private static Html Check(Subject subject)
    {
        if (Obstacle(subject) is { } obstacle)
            return Paragraph($"It was not run, since {obstacle}.");

        ILookup<bool, string> findings = subject
            .Model.CheckFit()
            .ToLookup(statistic => statistic.IsFlagged, statistic => statistic.Finding);
        string lead = findings[true].Any()
            ? "Networks drawn from the model differ from yours in the marked ways."
            : "Networks drawn from the model look like yours in each way that was checked.";
        return Html.Of($"{Paragraph(lead)}{Bullets("flagged", findings[true])}{Bullets("passed", findings[false])}");
    }

    private static string? Obstacle(Subject subject) =>
        !subject.Model.Details.HasEdges ? "the model keeps no edges"
        : subject.Options.SkipChecks ? "the checks were skipped"
        : subject.Model.Summary.Network.Edges > MostEdges ? Invariant($"the network has more than {MostEdges:N0} edges")
        : subject.Model.Summary.Network.Edges < FewestEdges
            ? Invariant($"the network has fewer than {FewestEdges} edges")
        : null;

    public static Html Effects(LatentSpaceModel model) =>
        !model.Supports(ModelFeature.Effects)
            ? default
            : Section(
                "Effects of covariates",
                "How much one unit of each covariate adds to the score, with the positions allowed for.",
                Table(
                    ["Covariate", "Effect", "95% interval"],
                    model
                        .Effects()
                        .Select(effect =>
                            (Html[])
                                [
                                    Text(effect.Covariate),
                                    Text(Number(effect.Estimate)),
                                    Text($"{Number(effect.Lower)} to {Number(effect.Upper)}"),
                                ]
                        )
                )
            );
}
