using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests.Features;

public class FeatureTests
{
    private readonly MLContext ml = new(seed: 1);

    private LatentPositionsEstimator Positions =>
        ml.Transforms.LatentPositions("Features", Sample.Undirected, Sample.Quick);

    [Theory]
    [InlineData("undirected", "Low.1 High.1 Layer.1 Product.1 Score")]
    [InlineData("hypergraph", "Low.1 Middle.1 High.1 Product.1 Score")]
    public void Features_have_slot_names_and_ignore_the_order_of_a_cell(string shape, string firstSlots)
    {
        var (columns, edges) = Sample.Of(shape);
        ITransformer featurizer = ml.Reloaded(
            ml.Transforms.LatentPositions("Features", columns, Sample.Quick).Fit(ml.View(edges))
        );
        IDataView features = featurizer.Transform(ml.View(edges));
        VBuffer<ReadOnlyMemory<char>> names = default;
        features.Schema["Features"].GetSlotNames(ref names);
        Assert.Equal(
            firstSlots.Split(' '),
            names.DenseValues().Where((_, slot) => slot % 4 == 0).Select(name => name.ToString())
        );

        IEnumerable<Edge> turned = edges.Select(edge =>
            shape == "hypergraph"
                ? new Edge(edge.Layer, edge.Source, edge.Target)
                : new Edge(edge.Target, edge.Source, edge.Layer)
        );
        Assert.Equal(
            features.GetColumn<float[]>("Features"),
            featurizer.Transform(ml.View(turned)).GetColumn<float[]>("Features")
        );
    }

    [Fact]
    public void A_fitted_scorers_node_positions_feed_kmeans_from_a_table_of_nodes()
    {
        SimulatedNetwork truth = Simulate.Communities(90, 2, 2500, communities: 3);
        LatentSpaceTransformer scorer = ml
            .BinaryClassification.Trainers.LatentSpace(
                Sample.Undirected,
                Sample.Quick with
                {
                    Rank = (3, 3, 1),
                    Penalty = 3,
                }
            )
            .Fit(ml.View(truth.Edges));
        IDataView nodes = ml.View(scorer.Model.Ids().Select(id => new { Source = id }));
        IDataView clustered = ml
            .Transforms.LatentPositionsFrom("Features", scorer, LatentFeatures.Node)
            .Append(ml.Clustering.Trainers.KMeans(numberOfClusters: 3))
            .Fit(nodes)
            .Transform(nodes);
        Assert.Equal(
            3,
            clustered
                .GetColumn<uint>("PredictedLabel")
                .Zip(scorer.Model.Ids(), (cluster, id) => (cluster, truth.NodeClusters![id]))
                .Distinct()
                .Count()
        );
    }

    [Fact]
    public void Sdca_fast_tree_and_feature_importance_work_on_the_features()
    {
        var split = ml.Data.SplitLinks(ml.View(Sample.Edges), Sample.Undirected, 0.2);
        var sdca = Positions
            .AppendOnHeldOutCells(
                ml.BinaryClassification.Trainers.SdcaLogisticRegression(
                    l2Regularization: 0.05f,
                    maximumNumberOfIterations: 20
                )
            )
            .Fit(split.TrainSet);
        var trees = Positions
            .AppendOnHeldOutCells(ml.BinaryClassification.Trainers.FastTree(numberOfTrees: 10, numberOfLeaves: 4))
            .Fit(split.TrainSet);
        Assert.All<ITransformer>([sdca, trees], model =>
            Assert.InRange(ml.BinaryClassification.Evaluate(model.Transform(split.TestSet)).AreaUnderRocCurve, 0.62, 1)
        );

        var importance = ml.BinaryClassification.PermutationFeatureImportanceNonCalibrated(
            sdca,
            sdca.Transform(split.TestSet)
        );
        Assert.Equal("Score", importance.MinBy(slot => slot.Value.AreaUnderRocCurve.Mean).Key);
    }

    [Fact]
    public void Learning_from_held_out_cells_avoids_overconfidence()
    {
        var split = ml.Data.SplitLinks(ml.View(Sample.Edges), Sample.Undirected, 0.2);
        LatentPositionsEstimator loose = ml.Transforms.LatentPositions(
            "Features",
            Sample.Undirected,
            Sample.Quick with
            {
                Rank = 8,
                Penalty = 0.3,
            }
        );
        var classifier = ml.BinaryClassification.Trainers.LbfgsLogisticRegression();
        double LogLoss(ITransformer model) => ml.BinaryClassification.Evaluate(model.Transform(split.TestSet)).LogLoss;
        Assert.True(
            LogLoss(loose.AppendOnHeldOutCells(classifier).Fit(split.TrainSet))
                < 0.8 * LogLoss(loose.Append(classifier).Fit(ml.Data.AddNonEdges(split.TrainSet, Sample.Undirected)))
        );
    }
}
