using System.Security.Cryptography;
using System.Text;
using HlsmMlNet.Reports.Explorer;
using HlsmMlNet.Reports.Markup;
using HlsmMlNet.Reports.Sections;
using static HlsmMlNet.Reports.Markup.Parts;

namespace HlsmMlNet.Reports;

/// <summary>One HTML page about a model. Its security policy lets it run only its own scripts, and fetch nothing.</summary>
internal static class ReportPage
{
    // A smaller share of all tuples tells of the number of columns, and nothing of the network.
    private const double LeastDensity = 1e-9;

    public static Html Render(Subject subject)
    {
        var (model, options) = (subject.Model, subject.Options);
        Html[] sections =
        [
            QualitySections.Render(subject),
            ExplorerSection.Render(subject),
            TimeSections.Timeline(subject),
            QualitySections.Effects(model),
            options.Test?.Curve is null ? default : PredictionSections.Accuracy(options.Test),
            model.HasValues()
                ? ValueSections.Accuracy(model, options.Test?.Rows is { Count: > 0 } rows ? rows : null)
                : PredictionSections.MissingLinks(subject),
            SurpriseSections.Cells(subject),
            options.Lists is null ? default : ListSections.Quality(options.Lists),
            model.HasLists() ? ListSections.Examples(subject) : default,
            ConfidenceSections.Nodes(subject),
            FitSections.Choices(model),
        ];

        string[] scripts = [Asset("plotly.js"), Asset("figures.js") + Asset("explorer.js")];
        string hashes = string.Join(
            ' ',
            scripts.Select(script =>
                $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'"
            )
        );
        return Html.Of(
            $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src {hashes}">
            <title>{options.Title}</title>
            <link rel="icon" href="data:,">
            <style>{Html.Trusted(Asset("report.css"))}</style>
            </head>
            <body>
            <header><p class="kicker">Latent space report</p><h1>{options.Title}</h1><p class="lead">{model.Summary.Network.ToString()}</p>{Tiles(
                subject.Scorer,
                options.Test
            )}</header>
            <main>{sections}</main>
            <footer>Made with HlsmMlNet, after Lyu, Xia and Zhang's generalized tensor decomposition. Drawn by plotly.js.</footer>
            {scripts.Select(script => Html.Of($"<script>{Html.Trusted(script)}</script>"))}
            </body>
            </html>
            """
        );
    }

    /// <summary>A browser hashes a script after it has made all line ends \n.</summary>
    private static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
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
