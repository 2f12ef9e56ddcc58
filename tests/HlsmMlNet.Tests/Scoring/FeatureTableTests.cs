using Microsoft.ML;

namespace HlsmMlNet.Tests.Scoring;

/// <summary>Every feature works on every shape that supports it, is refused on every other, and is so in the table in the docs.</summary>
public class FeatureTableTests
{
    private static readonly Dictionary<string, (NetworkColumns Columns, string Rows)> ByName = new()
    {
        ["graph"] = (NetworkColumns.Pairs("A", "B"), "timed"),
        ["users and items"] = (NetworkColumns.Bipartite("A", "C"), "timed"),
        ["layers"] = (NetworkColumns.Multilayer("A", "B", "C"), "timed"),
        ["times"] = (NetworkColumns.Dynamic("A", "B", "D"), "timed"),
        ["triples"] = (NetworkColumns.Hypergraph("A", "B", "C"), "ordered"),
        ["whole sets"] = (NetworkColumns.Hyperedges("Members"), HigherOrder.Sets),
        ["tuples"] = (NetworkColumns.General("A", "B", "C", "D"), "general"),
        ["tuples with a time"] = (NetworkColumns.General("A", "B", "C").WithTime("D"), "timed"),
    };

    private static readonly string[][] Table =
    [
        .. File.ReadLines(Path.Combine(Repository.Root, "docs", "shapes.md"))
            .SkipWhile(line => !line.StartsWith("| `ModelFeature`", StringComparison.Ordinal))
            .TakeWhile(line => line != "")
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries)[1..^1]),
    ];

    private readonly MLContext ml = new(1);

    public static MatrixTheoryData<string, string> Cases { get; } =
        new(ByName.Keys, ["edges", "forgotten", "neighbourhood", "counts", "real", "amounts", "cloglog"]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_feature_works_or_is_refused_as_the_table_says(string shape, string variant)
    {
        var (columns, source) = ByName[shape];
        LatentSpaceOptions options = HigherOrder.Quick with
        {
            Rank = 4,
            MaximumIterations = 5,
            KeepEdges = variant != "forgotten",
            Neighborhood = variant == "neighbourhood",
            Link = variant switch
            {
                "amounts" => LinkFunction.Log,
                "cloglog" => LinkFunction.CLogLog,
                _ => default,
            },
        };
        LatentSpaceTrainer trainer = variant is "counts" or "real" or "amounts"
            ? ml.Regression.Trainers.LatentSpace(
                columns,
                "Value",
                variant == "counts" ? EdgeValues.Counts : EdgeValues.Real,
                options
            )
            : ml.BinaryClassification.Trainers.LatentSpace(columns, options);
        string[][] rows = HigherOrder.Rows(source, 300);
        LatentSpaceModel model = (
            (LatentSpaceTransformer)
                ml.Reloaded(trainer.Fit(ml.View(rows.Select((ids, at) => new WideRow(ids, 1 + (at % 3))))))
        ).Model;
        string[] row =
            columns.Names.Count == 1 ? rows[0][..2] : [.. columns.Names.Select(name => rows[0][name[0] - 'A'])];

        foreach (ModelFeature feature in Enum.GetValues<ModelFeature>())
        {
            if (model.Supports(feature))
                Assert.True(Use(model, feature, row), $"{feature}");
            else if (feature != ModelFeature.Forecasts)
                Assert.True(
                    Record.Exception(() => Use(model, feature, row))
                        is InvalidOperationException
                            or NotSupportedException,
                    $"{feature}"
                );
            if (feature != ModelFeature.Effects && variant == (feature == ModelFeature.Interval ? "counts" : "edges"))
                Assert.Equal(
                    model.Supports(feature) ? "yes" : "",
                    Table.Single(line => line[0] == $"`{feature}`")[Array.IndexOf(Table[0], shape)]
                );
        }
    }

    private static bool Use(LatentSpaceModel model, ModelFeature feature, string[] row)
    {
        string[] later = model.Supports(ModelFeature.Forecasts) ? [.. row[..^1], "99"] : row,
            stranger = ["stranger", .. later[1..]];
        bool includeKnown = !model.Details.HasEdges;
        return feature switch
        {
            ModelFeature.Probability => model.Probability(model.Score(row)) is > 0 and <= 1,
            ModelFeature.Interval => model.Interval(model.Score(row)) is var (lower, upper) && lower <= upper,
            ModelFeature.Confidence => model.Confidence(row) is var (lower, upper)
                && lower <= model.Score(row)
                && model.Score(row) <= upper
                && model.Positions().StandardErrors(row[0]).All(float.IsFinite),
            ModelFeature.Completion => model.Complete([null, .. row[1..]], 3, includeKnown).Count == 3,
            ModelFeature.TopLinks => model.TopLinks(3, includeKnown).Count == 3,
            ModelFeature.Recommendations => model
                .Recommend(row[0], 2, new() { ContextIds = row[2..], IncludeKnown = true })
                .Count == 2
                && model
                    .RecommendFor([KeyValuePair.Create(row[1], 1f)], 2, new() { ContextIds = row[2..] })
                    .Count(item => float.IsFinite(item.Score)) == 2,
            ModelFeature.Update => model.Update([(stranger, 1f)]) is var updated
                && updated.Ids().Contains("stranger")
                && float.IsFinite(updated.Score(stranger)),
            ModelFeature.Surprises => model.FindSurprises().Count > 0
                && model.FindSurprisesBy(NetworkMode.Nodes).Count > 0,
            ModelFeature.NewSurprises => new SurpriseOptions { NewRowsWithValues = [(later, 1f)] } is var news
                && model.FindSurprises(news).Count > 0
                && model.FindSurprisesBy(NetworkMode.Nodes, news).Count > 0,
            ModelFeature.Forecasts => model.Summary.Decay == 1
                || model.Score(later) != model.Score([.. row[..^1], "no time"]),
            ModelFeature.ChangePoints => model.ChangePoints().Count == 0,
            ModelFeature.LayerClusters => model.Summary.Network.Kind == NetworkKind.Hypergraph
                ? model.ClusterLayers(2).Count == 2
                : model.Cluster(NetworkMode.Layers, 2).Count == 2,
            ModelFeature.Embeddings => model.Update([(stranger, 1f)]).Embedding() is var embedding
                && embedding.Names.SequenceEqual(model.Embedding().Names)
                && embedding["stranger"].All(float.IsFinite),
            ModelFeature.Sampling => model.Sample(1) is { Count: > 0 } drawn
                && drawn.All(own => own.Ids.Count >= 2 && float.IsFinite(own.Value)),
            ModelFeature.FitCheck => model.CheckFit() is { Count: > 0 } results
                && results.All(result => result.Lower <= result.Upper),
            ModelFeature.Effects => model.Effects().Count > 0,
            ModelFeature.Movements => model.WhatChanged("4").Movers.All(mover => float.IsFinite(mover.Distance))
                && model.Trajectory(row[0]).Count == HigherOrder.Times,
            ModelFeature.Core => model.Details.Core().Length > 0,
            _ => float.IsFinite(model.Details.Terms.Bias),
        };
    }
}
