using HlsmMlNet.Reports.Markup;
using static HlsmMlNet.Reports.Markup.Parts;

namespace HlsmMlNet.Reports.Sections;

/// <summary>What the model predicts, and how well.</summary>
internal static class PredictionSections
{
    private const int Links = 12,
        Side = 330,
        Bins = 10,
        FewestInBin = 5;

    public static Html Accuracy(ModelEvaluation test)
    {
        var (curve, edgeRate) = (test.Curve!, test.Metrics["edgeRate"]);
        IReadOnlyList<CurvePoint> points = Spread(curve.Points);
        Chart roc = new Chart("false positive rate", "true positive rate", unitSquare: true)
            .Line(points.Select(point => (point.FalsePositiveRate, point.Recall)))
            .Reference((0, 0), (1, 1));
        Chart precision = new Chart("recall", "precision", unitSquare: true)
            .Line(points.Skip(1).Select(point => (point.Recall, point.Precision)))
            .Reference((0, edgeRate), (1, edgeRate));
        Chart calibration = new Chart("predicted probability", "share that are edges", unitSquare: true)
            .Reference((0, 0), (1, 1))
            .Line(
                test.Rows.GroupBy(cell => Math.Min((int)(cell.Expected * Bins), Bins - 1))
                    .Where(bin => bin.Count() >= FewestInBin)
                    .OrderBy(bin => bin.Key)
                    .Select(bin =>
                        (bin.Average(cell => (double)cell.Expected), bin.Average(cell => (double)cell.Observed))
                    ),
                dots: true
            );
        return Section(
            "Accuracy on the test rows",
            $"{test.Rows.Count:N0} cells, of which {100 * edgeRate:G3}% are edges; the model expects {100 * test.Metrics["meanProbability"]:G3}%. Dashed lines mark chance, and on the right, perfect calibration.",
            SideBySide(
                Figure($"ROC curve: AUC {curve.Auc:F3}", roc.Render(Side)),
                Figure($"Precision and recall: AP {curve.AveragePrecision:F3}", precision.Render(Side)),
                Figure("Calibration", calibration.Render(Side))
            )
        );
    }

    public static Html MissingLinks(Subject subject)
    {
        LatentSpaceTransformer scorer = subject.Scorer;
        const string Title = "Likeliest missing links";
        LatentSpaceModel model = scorer.Model;
        NetworkSummary network = model.Summary.Network;
        if (!model.Supports(ModelFeature.TopLinks))
            return Section(
                Title,
                "There are too many tuples to search them all. To rank one column given the others, run hlsm top with --given.",
                default
            );
        if (!model.Details.HasEdges)
            return Section(
                Title,
                "The model was fitted without keeping its edges, so it cannot tell which links are missing.",
                default
            );

        int busiest = model.SearchableNodes();
        string among =
            busiest < Math.Max(network.Nodes, network.Targets) ? $", among the {busiest:N0} busiest nodes" : "";
        bool isSet = network.Kind == NetworkKind.Hypergraph;
        IEnumerable<Html> Row(ScoredLink link)
        {
            string[] ids = subject.Named(link.Ids(network.Kind));
            Html chance = Bar(link.Probability, Percent(link.Probability));
            Html[] numbers = model.Supports(ModelFeature.Confidence) ? [chance, Range(model, link)] : [chance];
            return isSet ? [Listing([.. ids.Where(id => id != "")], 3), .. numbers] : [.. ids.Select(Text), .. numbers];
        }

        return Section(
            Title,
            network.HyperedgeForm == HyperedgeForm.Whole
                ? $"The likeliest pairs and triples that were not hyperedges in the fit{among}. The probability is that of a hyperedge rather than a random set of its size, at even odds. To complete a larger set, run hlsm top with --members."
                : $"The cells with the highest probability that were not edges in the fit{among}.",
            Table(
                [
                    .. isSet ? ["Nodes"] : scorer.Columns.Names,
                    "Probability",
                    .. model.Supports(ModelFeature.Confidence) ? ["90% confidence"] : Array.Empty<string>(),
                ],
                model.TopLinks(Links, amongBusiest: busiest).Select(Row)
            )
        );
    }

    private static Html Range(LatentSpaceModel model, ScoredLink link)
    {
        var (lower, upper) = model.Confidence([.. link.Ids(model.Summary.Network.Kind)]);
        return Text($"{100 * model.Probability(lower):G3} to {100 * model.Probability(upper):G3}%");
    }

    /// <summary>Points at even steps along the curve, so that its steep start is not thinned away.</summary>
    private static List<CurvePoint> Spread(IReadOnlyList<CurvePoint> points) =>
        [
            points[0],
            .. points.Skip(1).DistinctBy(point => (int)(250 * (point.FalsePositiveRate + point.Recall))),
            points[^1],
        ];
}
