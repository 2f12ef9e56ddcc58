using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests;

public sealed record Row(string Source, string Target, string Layer, bool Label = true);

public sealed class Prediction
{
    public float Score { get; set; }

    public float Probability { get; set; }

    public bool PredictedLabel { get; set; }

    public bool UnknownId { get; set; }
}

/// <summary>Small networks of every shape, as ML.NET data.</summary>
internal static class Sample
{
    public static LatentSpaceOptions Quick { get; } =
        new()
        {
            Rank = 4,
            Penalty = 1,
            Seed = 1,
            MaximumIterations = 40,
        };

    public static NetworkColumns Undirected { get; } = NetworkColumns.Multilayer("Source", "Target", "Layer");

    public static Edge[] Edges { get; } = [.. Simulate.Multilayer(30, 8).Edges];

    public static TheoryData<string> Shapes { get; } = ["undirected", "directed", "dynamic", "hypergraph", "general"];

    public static (NetworkColumns Columns, Edge[] Edges) Of(string shape) =>
        shape switch
        {
            "undirected" => (Undirected, Edges),
            "directed" => (NetworkColumns.Multilayer("Source", "Target", "Layer", directed: true), Edges),
            "pairs" or "directed pairs" or "bipartite" => (
                shape == "bipartite"
                    ? NetworkColumns.Bipartite("Source", "Target")
                    : NetworkColumns.Pairs("Source", "Target", shape != "pairs"),
                [.. Simulate.Communities(60, 1, 500, 3).Edges]
            ),
            "dynamic" => (
                NetworkColumns.Dynamic("Source", "Target", "Layer"),
                [.. Simulate.Dynamic(20, 10, regimes: 2, seed: 3).Edges]
            ),
            "hypergraph" => (
                NetworkColumns.Hypergraph("Source", "Target", "Layer"),
                [.. Simulate.Hypergraph(16).Edges]
            ),
            _ => (NetworkColumns.General("Source", "Target", "Layer"), [.. Simulate.General(12, 2, 0.3).Edges]),
        };

    /// <summary>A fit by small steps, which needs more than 500 cells for each edge.</summary>
    public static (LatentSpaceTransformer Scorer, Edge[] Edges) SparseScorer(this MLContext ml, bool paired)
    {
        Edge[] edges = [.. Simulate.Communities(700, 3, 1100).Edges];
        var options = Quick with { SampleNonEdges = true, PairedCore = paired, MaximumIterations = 10 };
        return (
            ml.BinaryClassification.Trainers.LatentSpace(Of("directed").Columns, options).Fit(ml.View(edges)),
            edges
        );
    }

    /// <summary>Some edges, in both orders, a self-loop, and rows with unknown ids and a future time.</summary>
    public static Edge[] Queries(Edge[] edges) =>
        [
            .. edges
                .Where((_, at) => at % 37 == 0)
                .SelectMany(edge => new[] { edge, edge with { Source = edge.Target, Target = edge.Source } }),
            edges[0] with
            {
                Target = edges[0].Source,
            },
            edges[0] with
            {
                Source = "stranger",
            },
            edges[0] with
            {
                Layer = "elsewhere",
            },
            edges[0] with
            {
                Layer = "25",
            },
        ];

    public static IDataView View<T>(this MLContext ml, IEnumerable<T> rows)
        where T : class => ml.Data.LoadFromEnumerable(rows);

    public static LatentSpaceTransformer Scorer(
        this MLContext ml,
        string shape = "undirected",
        LatentSpaceOptions? options = null
    ) =>
        ml.BinaryClassification.Trainers.LatentSpace(Of(shape).Columns, options ?? Quick).Fit(ml.View(Of(shape).Edges));

    public static float[] Scores(this ITransformer model, IDataView rows) =>
        [.. model.Transform(rows).GetColumn<float>("Score")];

    public static Edge[] Cells(this IDataView rows, NetworkColumns columns) =>
        [
            .. rows.GetColumn<string>(columns.Names[0])
                .Zip(rows.GetColumn<string>(columns.Names[1]), rows.GetColumn<string>(columns.Names[2]))
                .Select(ids => new Edge(ids.First, ids.Second, ids.Third)),
        ];

    public static ITransformer Reloaded(this MLContext ml, ITransformer model)
    {
        using var stream = new MemoryStream();
        ml.Model.Save(model, null, stream);
        return new MLContext().Model.Load(stream, out _);
    }
}
