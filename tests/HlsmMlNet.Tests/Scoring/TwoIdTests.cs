using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests.Scoring;

public class TwoIdTests
{
    private readonly MLContext ml = new(seed: 1);

    public static TheoryData<string> Shapes { get; } = ["pairs", "directed pairs", "bipartite"];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Splits_scores_rankings_and_saving_need_no_layer(string shape)
    {
        var (columns, edges) = Sample.Of(shape);
        var split = ml.Data.SplitLinks(ml.View(edges.Select(edge => new { edge.Source, edge.Target })), columns, 0.2);
        Assert.Equal(["Source", "Target", "Label"], split.TestSet.Schema.Select(column => column.Name));
        var scorer = (LatentSpaceTransformer)
            ml.Reloaded(ml.BinaryClassification.Trainers.LatentSpace(columns, Sample.Quick).Fit(split.TrainSet));
        Assert.InRange(ml.BinaryClassification.Evaluate(scorer.Transform(split.TestSet)).AreaUnderRocCurve, 0.65, 1);
        Assert.DoesNotContain(true, scorer.Transform(split.TestSet).GetColumn<bool>("UnknownId"));

        LatentSpaceModel model = scorer.Model;
        string source = edges[0].Source;
        Assert.Equal(
            model
                .Ids(NetworkMode.Targets)
                .Where(target => !model.HasEdge(new(source, target, "")))
                .Select(target => model.Score(source, target))
                .OrderDescending()
                .Take(3),
            model.TopTargets(source, 3).Select(link => link.Score)
        );
        Assert.Equal(
            shape == "pairs" ? (new TuckerRank(1, 1, 1), 4) : (new TuckerRank(4, 4, 1), 0),
            (model.Summary.Rank, model.Summary.PairwiseRank!.Value)
        );
        Assert.Empty(model.Ids(NetworkMode.Layers));
        Refusal.Names<InvalidOperationException>(() => model.Positions(NetworkMode.Layers), "needs layers");
    }

    [Fact]
    public void Communities_features_continuing_and_folding_in_work()
    {
        var (columns, edges) = Sample.Of("pairs");
        var trainer = ml.BinaryClassification.Trainers.LatentSpace(columns, Sample.Quick);
        LatentSpaceTransformer scorer = trainer.Fit(ml.View(edges), trainer.Fit(ml.View(edges[..200])).Model);
        Assert.Equal(4, scorer.Model.Summary.PairwiseRank);
        Assert.InRange(
            Recovery.HammingError(scorer.Model.ClusterNodes(), Simulate.Communities(60, 1, 500, 3).NodeClusters!),
            0,
            0.05
        );

        VBuffer<ReadOnlyMemory<char>> slots = default;
        ml.Transforms.LatentPositionsFrom("Features", scorer)
            .Fit(ml.View(edges))
            .GetOutputSchema(ml.View(edges).Schema)["Features"]
            .GetSlotNames(ref slots);
        Assert.Equal(
            ["Low", "High", "Product", "Score"],
            slots.DenseValues().Select(slot => slot.ToString().Split('.')[0]).Distinct()
        );

        string twin = edges[0].Source;
        Edge[] copied =
        [
            .. from edge in edges
            where edge.Source == twin || edge.Target == twin
            select new Edge("new", edge.Source == twin ? edge.Target : edge.Source, ""),
        ];
        Assert.Contains(
            twin,
            scorer.Model.FoldIn(NetworkMode.Nodes, "new", copied).Similar("new", 5).Select(node => node.Id)
        );
    }

    [Fact]
    public void What_needs_a_layer_is_refused()
    {
        Refusal.Names<ArgumentException>(
            () => ml.Scorer("pairs", new() { PairwiseRank = 4 }),
            "PairwiseRank",
            "three ids"
        );
        Refusal.Names<ArgumentException>(() => ml.Scorer("pairs", new() { Rank = (3, 3, 2) }), "no third rank");
        Refusal.Names<ArgumentException>(
            () => ml.Transforms.LatentPositionsFrom("Features", ml.Scorer("pairs"), LatentFeatures.Layer),
            "no layers"
        );
        Refusal.Names<InvalidOperationException>(() => ml.Scorer().Model.Score("n1", "n2"), "two ids");
    }

    [Fact]
    public void The_third_id_of_a_general_network_can_be_binned()
    {
        Edge[] edges = [new("u1", "i1", "2020-01-05"), new("u1", "i2", "2020-01-25"), new("u2", "i1", "1581000000000")];
        var trainer = ml.BinaryClassification.Trainers.LatentSpace(
            NetworkColumns.General("Source", "Target", "Layer"),
            new() { TimeBin = TimeBin.Month }
        );
        LatentSpaceModel model = ((LatentSpaceTransformer)ml.Reloaded(trainer.Fit(ml.View(edges)))).Model;
        Assert.Equal(["2020-01", "2020-02"], model.Ids(NetworkMode.Layers));
        Assert.Equal(model.Score("u1", "i1", "2020-02"), model.Score("u1", "i1", "2020-02-17"));
    }
}
