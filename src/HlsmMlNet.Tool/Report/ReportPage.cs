using static HlsmMlNet.Tool.Report.Parts;

namespace HlsmMlNet.Tool.Report;

/// <summary>One HTML page about a model. It has no script and fetches nothing.</summary>
internal static class ReportPage
{
    // A smaller share of all tuples tells of the number of columns, and nothing of the network.
    private const double LeastDensity = 1e-9;

    public static Html Render(
        string title,
        LatentSpaceTransformer scorer,
        IReadOnlyDictionary<string, string>? groups,
        ModelEvaluation? test,
        RecommendationMetrics? lists = null
    )
    {
        LatentSpaceModel model = scorer.Model;
        NetworkSummary network = model.Summary.Network;
        Clustering communities = model.Cluster();
        Html[] sections =
        [
            StructureSections.Nodes(model, groups, communities),
            ConfidenceSections.Nodes(model, communities),
            .. StructureSections.OtherModes(scorer),
            StructureSections.Timeline(scorer),
            .. model.HasValues()
                ? [ValueSections.Accuracy(model, test?.Rows)]
                : (Html[])
                    [
                        test is null ? default : PredictionSections.Accuracy(test),
                        PredictionSections.MissingLinks(scorer),
                    ],
            SurpriseSections.Cells(scorer),
            lists is null ? default : ListSections.Quality(lists),
            model.HasLists() ? ListSections.Examples(model) : default,
            FitSections.Choices(model),
        ];
        using var style = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        return Html.Of(
            $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{title}</title>
            <style>{Html.Trusted(style.ReadToEnd())}</style>
            </head>
            <body>
            <header><p class="kicker">Latent space report</p><h1>{title}</h1><p class="lead">{network.ToString()}</p>{Tiles(
                scorer,
                test
            )}</header>
            {sections}
            <footer>Made with HlsmMlNet, after Lyu, Xia and Zhang's generalized tensor decomposition.</footer>
            </body>
            </html>

            """
        );
    }

    private static List<(string Value, string Name)> Sizes(NetworkSummary network, NetworkColumns columns) =>
        network.Kind switch
        {
            NetworkKind.General =>
            [
                (
                    string.Join(
                        " × ",
                        (network.Sizes ?? [network.Nodes, network.Targets, network.Layers]).Select(size => $"{size:N0}")
                    ),
                    "ids"
                ),
            ],
            NetworkKind.DynamicMultilayer =>
            [
                ($"{network.Nodes:N0}", "nodes"),
                ($"{network.Layers:N0}", "layers"),
                ($"{network.Sizes![^1]:N0}", "times"),
            ],
            NetworkKind.Tuples when columns.AreTuplesOfNodesAlone() => [($"{network.Nodes:N0}", "nodes")],
            NetworkKind.Bipartite => [($"{network.Nodes:N0} × {network.Targets:N0}", "ids")],
            NetworkKind.Hypergraph or NetworkKind.Pairs => [($"{network.Nodes:N0}", "nodes")],
            _ =>
            [
                ($"{network.Nodes:N0}", "nodes"),
                ($"{network.Layers:N0}", network.Kind == NetworkKind.Dynamic ? "times" : "layers"),
            ],
        };

    private static Html Tiles(LatentSpaceTransformer scorer, ModelEvaluation? test)
    {
        NetworkSummary network = scorer.Model.Summary.Network;
        List<(string Value, string Name)> tiles = Sizes(network, scorer.Columns);
        double density = network.Edges / network.ObservedCells;
        tiles.Add(
            (
                $"{network.Edges:N0}",
                network.Values switch
                {
                    null => network.HyperedgeForm == HyperedgeForm.Whole ? "hyperedges" : "edges",
                    EdgeValues.Counts => "counts above 0",
                    _ => "values",
                }
            )
        );
        if (network.LargestWholeHyperedge is { } largest)
            tiles.Add(($"{largest:N0}", "nodes in the largest"));
        else if (
            network.Values != EdgeValues.Real
            && (density > LeastDensity || scorer.Model.Supports(ModelFeature.TopLinks))
        )
            tiles.Add(
                (
                    density >= 0.01 ? $"{100 * density:F1}%" : $"1 in {1 / density:N0}",
                    network.Values is null ? "observed cells are edges" : "observed cells are above 0"
                )
            );
        if (test?.Curve is { } curve)
            tiles.Add(($"{curve.Auc:F3}", "test AUC"));
        return SideBySide(tiles.Select(tile => Html.Of($"<div class=\"tile\"><b>{tile.Value}</b>{tile.Name}</div>")));
    }
}
