using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests.Scoring;

public class EvidenceTests
{
    private static readonly LatentSpaceOptions Stacked = Sample.Quick with { Neighborhood = true };
    private static readonly string[] Topics = ["wind sail harbour", "flour oven yeast", "chord tune violin"];

    private readonly MLContext ml = new(seed: 1);

    [Theory]
    [MemberData(nameof(Sample.Shapes), MemberType = typeof(Sample))]
    public void A_scorer_with_neighbourhood_terms_comes_back_whole_and_can_be_continued(string shape)
    {
        LatentSpaceTransformer scorer = ml.Scorer(shape, Stacked);
        var (columns, edges) = Sample.Of(shape);
        IDataView queries = ml.View(Sample.Queries(edges));
        Assert.Equal(scorer.Scores(queries), ml.Reloaded(scorer).Scores(queries));
        Assert.All(scorer.Scores(queries), score => Assert.True(float.IsFinite(score)));

        LatentSpaceTrainer trainer = ml.BinaryClassification.Trainers.LatentSpace(columns, Stacked);
        Assert.True(trainer.Fit(ml.View(edges), scorer.Model).Model.Summary.Neighborhood);
        Refusal.Names<ArgumentException>(() => trainer.Fit(ml.View(edges), ml.Scorer(shape).Model), "Fit afresh");
    }

    [Fact]
    public void The_featurizer_has_the_counts_as_named_slots_and_onnx_is_refused()
    {
        LatentSpaceTransformer scorer = ml.Scorer(options: Stacked);
        IDataView row = ml.View([Sample.Edges[0]]);
        LatentPositionsTransformer featurizer = ml.Transforms.LatentPositionsFrom("Features", scorer).Fit(row);
        IDataView features = featurizer.Transform(row);
        VBuffer<ReadOnlyMemory<char>> names = default;
        features.Schema["Features"].GetSlotNames(ref names);
        var slots = names
            .DenseValues()
            .Select(name => name.ToString())
            .Zip(features.GetColumn<float[]>("Features").Single())
            .ToDictionary();

        Assert.Equal(
            Sample.Edges.Count(edge => edge with { Layer = "" } == Sample.Edges[0] with { Layer = "" }) - 1,
            slots["Neighborhood.OtherLayers"]
        );
        Assert.Equal(scorer.Scores(row)[0], slots["Score"]);
        foreach (ITransformer model in (ITransformer[])[scorer, featurizer])
            Refusal.Names<NotSupportedException>(
                () =>
                {
                    ml.Model.ConvertToOnnx(model, row, Stream.Null);
                    return null;
                },
                "Neighborhood"
            );
    }

    [Fact]
    public void A_saved_model_places_new_ids_from_text_that_ml_net_has_featurized()
    {
        IDataView People(int first, int count) =>
            ml.View(Enumerable.Range(first, count).Select(id => new { Number = id, Text = Topics[id % 3] }));
        ITransformer text = ml.Transforms.Text.FeaturizeText("Words", "Text").Fit(People(0, 60));
        IDataView edges = ml.View(
            from i in Enumerable.Range(0, 66)
            from step in (int[])[3, 9, 21]
            select new { A = i, B = (i + step) % 66 }
        );

        // The last six nodes have no attributes.
        var scorer = (LatentSpaceTransformer)
            ml.Reloaded(
                ml.BinaryClassification.Trainers.LatentSpace(NetworkColumns.Pairs("A", "B"), Sample.Quick)
                    .WithAttributes(NetworkMode.Nodes, text.Transform(People(0, 60)), "Number", "Words")
                    .Fit(edges)
            );
        LatentSpaceModel grown = scorer
            .WithNewIds(NetworkMode.Nodes, text.Transform(People(100, 3)), "Number", "Words")
            .Model;
        Assert.All(grown.TopTargets("100", 8), link => Assert.Equal(1, int.Parse(link.Target, null) % 3));
        Assert.Equal((3, 66), (grown.Summary.PlacedIds, scorer.Model.Ids().Count));
    }

    [Fact]
    public void A_layer_that_has_only_attributes_is_scored_like_those_that_share_them()
    {
        SimulatedNetwork truth = Simulate.Multilayer(30, 12, classes: 2);
        Clustering classes = truth.LayerClusters!;
        var rows = classes
            .Ids.Zip(classes.Labels, (id, label) => new Described(id, [label, 1]))
            .Concat([new("new0", [0, 1]), new("new1", [1, 1])]);
        LatentSpaceModel model = Trainer()
            .WithAttributes(NetworkMode.Layers, ml.View(rows))
            .Fit(ml.View(truth.Edges))
            .Model;
        double Preference(int label) =>
            truth
                .Edges.Where(edge => classes.Members(label).Contains(edge.Layer))
                .Average(edge =>
                    model.Score(edge.Source, edge.Target, "new0") - model.Score(edge.Source, edge.Target, "new1")
                );
        Assert.InRange(Preference(0) - Preference(1), 0.2, 10);
    }

    [Fact]
    public void Bad_attributes_are_refused_or_warned_of()
    {
        LatentSpaceTransformer Fit(params Described[] rows) =>
            Trainer().WithAttributes(NetworkMode.Nodes, ml.View(rows)).Fit(ml.View(Sample.Edges));
        Refusal.Names<InvalidDataException>(
            () => Fit(new("n1", [1, 0]), new("n2", [0, 1]), new("n1", [1, 0])),
            "'n1'",
            "rows 1 and 3"
        );
        Refusal.Names<InvalidDataException>(() => Fit(new Described("N1", [1, 0])), "'N1'", "spelled alike");
        Refusal.Names<InvalidDataException>(
            () => Fit(new Described("n1", [float.PositiveInfinity, 0])),
            "Row 1",
            "infinite"
        );
        Assert.Contains(
            "not used",
            Assert.Single(Fit(new("n1", [1, 2]), new("n2", [1, 2])).Model.Summary.Warnings),
            StringComparison.Ordinal
        );

        IDataView table = ml.View([new Described("n1", [1, 0])]);
        Refusal.Names<ArgumentException>(
            () => Trainer().WithAttributes(NetworkMode.Nodes, table, "Id", "Id"),
            "vector of Single"
        );
        Refusal.Names<ArgumentException>(
            () => Trainer().WithAttributes(NetworkMode.Nodes, table).WithAttributes(NetworkMode.Targets, table),
            "twice"
        );
        Refusal.Names<InvalidOperationException>(
            () => ml.Scorer().WithNewIds(NetworkMode.Nodes, table),
            "without attributes"
        );
    }

    private LatentSpaceTrainer Trainer() =>
        ml.BinaryClassification.Trainers.LatentSpace(Sample.Undirected, Sample.Quick);

    private sealed record Described(string Id, [property: VectorType(2)] float[] Features);
}
