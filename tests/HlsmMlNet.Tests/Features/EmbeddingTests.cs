using System.Numerics.Tensors;
using HlsmMlNet.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests.Features;

public class EmbeddingTests
{
    private static readonly NetworkColumns Graph = NetworkColumns.Pairs("Source", "Target");
    private readonly MLContext ml = new(seed: 1);

    [Theory]
    [MemberData(nameof(HigherOrder.Shapes), MemberType = typeof(HigherOrder))]
    public void They_find_the_groups_of_every_shape(string shape)
    {
        LatentSpaceTransformer scorer = ml.Fit(shape);

        ModelEvaluation result = scorer.EvaluateClasses(
            scorer.Model.Ids().ToDictionary(id => id, id => $"{HigherOrder.Group(id)}")
        );

        Embedding embedding = scorer.Model.Embedding();
        Assert.All(embedding.Ids, id => Assert.Equal(HigherOrder.Group(id), HigherOrder.Group(Nearest(embedding, id))));
        Assert.InRange(result.Metrics["adjustedRandIndexOfAsManyClusters"], 0.9, 1);
        Assert.True(result.Metrics["accuracy"] > result.Metrics["degreesAccuracy"] + 0.1);
    }

    [Fact]
    public void Classes_of_pure_noise_are_not_predicted()
    {
        LatentSpaceTransformer scorer = Fit(Communities());
        var random = new Random(1);

        var metrics = scorer
            .EvaluateClasses(scorer.Model.Ids().ToDictionary(id => id, _ => $"{random.Next(2)}"))
            .Metrics;

        Assert.InRange(metrics["accuracy"], 0.44, 0.56);
        Assert.InRange(metrics["adjustedRandIndex"], -0.02, 0.02);
    }

    [Fact]
    public void An_update_keeps_the_axes_and_places_a_new_id_among_its_neighbours()
    {
        Edge[] edges = Communities();
        LatentSpaceModel model = Fit(edges).Model;
        string twin = edges.CountBy(edge => edge.Source).MaxBy(count => count.Value).Key;
        Edge[] own =
        [
            .. edges
                .Where(edge => edge.Source == twin || edge.Target == twin)
                .Select(edge => edge with { Source = "new", Target = edge.Source == twin ? edge.Target : edge.Source }),
        ];

        var (before, after) = (model.Embedding(), model.Update(own).Embedding());

        Assert.InRange(before.Ids.Average(id => TensorPrimitives.CosineSimilarity(before[id], after[id])), 0.98, 1);
        Assert.InRange(TensorPrimitives.CosineSimilarity(after["new"], after[twin]), 0.85, 1);
    }

    [Fact]
    public void They_tell_apart_ids_that_differ_only_in_their_layers()
    {
        var random = new Random(1);
        Edge[] edges =
        [
            .. Enumerable
                .Range(0, 2500)
                .Select(_ => random.Next(200))
                .Select(from => new Edge($"n{from}", $"n{random.Next(200)}", $"l{(from % 2 * 2) + random.Next(2)}")),
        ];
        LatentSpaceTransformer scorer = ml
            .BinaryClassification.Trainers.LatentSpace(Sample.Of("directed").Columns, Sample.Quick)
            .Fit(ml.View(edges));

        Assert.InRange(
            scorer
                .EvaluateClasses(Enumerable.Range(0, 200).ToDictionary(node => $"n{node}", node => $"{node % 2}"))
                .Metrics["accuracy"],
            0.9,
            1
        );
        Assert.Equal("l1", Nearest(scorer.Model.Embedding("Layer"), "l0"));
    }

    [Fact]
    public void Attributes_give_an_id_without_edges_its_features()
    {
        string[] nodes = [.. Enumerable.Range(0, 52).Select(node => $"n{node}")];
        LatentSpaceModel model = ml.Trainer("timed")
            .WithAttributes(NetworkMode.Nodes, ml.GroupAttributes(nodes))
            .Fit(ml.Wide(HigherOrder.Rows("timed")))
            .Model;

        Assert.Contains("Attributes.1", model.Embedding().Names);
        Assert.All(nodes[48..], id =>
            Assert.Equal(HigherOrder.Group(id), HigherOrder.Group(Nearest(model.Embedding(), id)))
        );
    }

    [Theory]
    [MemberData(nameof(Sample.Shapes), MemberType = typeof(Sample))]
    public void The_features_of_any_column_are_the_models_and_survive_saving(string shape)
    {
        LatentSpaceTransformer scorer = ml.Scorer(shape);
        IDataView rows = ml.View(Sample.Of(shape).Edges[..20]);
        Embedding expected = scorer.Model.Embedding("Layer");

        IDataView actual = ml.Reloaded(
                ml.Transforms.LatentPositionsFrom("Features", scorer, LatentFeatures.Embedding).Of("Layer").Fit(rows)
            )
            .Transform(rows);

        VBuffer<ReadOnlyMemory<char>> names = default;
        actual.Schema["Features"].GetSlotNames(ref names);
        Assert.Equal(
            expected.Names.Select(name => $"Layer.{name}"),
            names.DenseValues().Select(name => name.ToString())
        );
        Assert.Equal(rows.GetColumn<string>("Layer").Select(id => expected[id]), actual.GetColumn<float[]>("Features"));
    }

    [Fact]
    public void A_model_without_its_edges_says_why_it_has_none()
    {
        LatentSpaceOptions forgetful = Sample.Quick with { KeepEdges = false };

        Refusal.Names<InvalidOperationException>(() => ml.Scorer(options: forgetful).Model.Embedding(), "KeepEdges");
        Refusal.Names<ArgumentException>(
            () => ml.Transforms.LatentPositions("Features", Graph, forgetful, LatentFeatures.Embedding),
            "KeepEdges",
            "Positions"
        );
    }

    [Fact]
    public void A_table_of_other_ids_or_columns_is_refused()
    {
        LatentPositionsEstimator embeddings = ml.Transforms.LatentPositionsFrom(
            "Features",
            ml.Scorer(),
            LatentFeatures.Embedding
        );

        Refusal.Names<InvalidDataException>(
            () => embeddings.Fit(ml.View([new { Source = "N1" }])),
            "'Source'",
            "spelling"
        );
        Refusal.Names<ArgumentException>(
            () => embeddings.Fit(ml.View([new { Source = "n1", target = "n2" }])),
            "'Target'",
            "case"
        );
        Refusal.Names<ArgumentException>(() => embeddings.Fit(ml.View([new { Id = "n1" }])), "CopyColumns");
    }

    [Fact]
    public void They_do_not_depend_on_the_threads()
    {
        Edge[] edges = [.. Simulate.Communities(2500, 1, 6000).Edges];
        Matrix Rows(int threads) =>
            ml
                .BinaryClassification.Trainers.LatentSpace(
                    Graph,
                    Sample.Quick with
                    {
                        Threads = threads,
                        MaximumIterations = 3,
                    }
                )
                .Fit(ml.View(edges))
                .Model.Embedding()
                .Rows;

        Assert.Equal(Rows(1).Span, Rows(3).Span);
    }

    private static Edge[] Communities() =>
        [.. Simulate.Communities(400, 1, 1600, 4).Edges.Select(edge => edge with { Layer = "" })];

    private static string Nearest(Embedding embedding, string id) =>
        embedding
            .Ids.Where(other => other != id)
            .MaxBy(other => TensorPrimitives.CosineSimilarity(embedding[id], embedding[other]))!;

    private LatentSpaceTransformer Fit(Edge[] edges) =>
        ml.BinaryClassification.Trainers.LatentSpace(Graph, Sample.Quick).Fit(ml.View(edges));
}
