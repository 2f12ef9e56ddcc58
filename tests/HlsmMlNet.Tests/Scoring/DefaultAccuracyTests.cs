using Microsoft.ML;

namespace HlsmMlNet.Tests.Scoring;

/// <summary>Holds a default fit of each shape to a figure, so that no change of the search trades accuracy away unseen.</summary>
public class DefaultAccuracyTests
{
    private readonly MLContext ml = new(seed: 1);

    [Theory]
    [InlineData(null, true)]
    [InlineData(false, false)]
    public void Least_squares_is_tried_on_sparse_users_and_items_unless_the_likelihood_is_asked_for(
        bool? sampled,
        bool isTried
    )
    {
        var random = new Random(1);
        IDataView rows = ml.View([
            .. Enumerable
                .Range(0, 6000)
                .Select(at => new { User = at % 1200, Item = (at % 10) + (10 * random.Next(100)) }),
        ]);
        LatentSpaceModel model = ml
            .BinaryClassification.Trainers.LatentSpace(
                NetworkColumns.Bipartite("User", "Item"),
                new() { Rank = 8, SampleNonEdges = sampled }
            )
            .Fit(rows)
            .Model;
        Assert.Equal(isTried, model.Summary.Path.Any(step => step.IsLeastSquares));
    }

    /// <summary>The ids of a row are all of one group, and each figure is a little below the AUC that the fit has.</summary>
    [Theory]
    [InlineData("graph", 120, 0.93)]
    [InlineData("sparse users and items", 6000, 0.93)]
    [InlineData("layers", 60, 0.89)]
    [InlineData("sparse layers", 3200, 0.98)]
    [InlineData("times", 60, 0.92)]
    [InlineData("triples", 40, 0.975)]
    [InlineData("whole sets", 200, 0.97)]
    [InlineData("tuples", 200, 0.975)]
    public void A_default_fit_finds_planted_groups(string shape, int nodes, double least)
    {
        NetworkColumns columns = shape switch
        {
            "graph" => NetworkColumns.Pairs("A", "B"),
            "sparse users and items" => NetworkColumns.Bipartite("A", "B"),
            "layers" or "sparse layers" => NetworkColumns.Multilayer("A", "B", "E", directed: true),
            "times" => NetworkColumns.Dynamic("A", "B", "E"),
            "triples" => NetworkColumns.Hypergraph("A", "B", "C"),
            "whole sets" => NetworkColumns.Hyperedges("Members"),
            _ => NetworkColumns.General("A", "B", "C", "D"),
        };
        var (random, groups) = (new Random(1), Math.Max(nodes / 16, 4));
        string[] Row(int group) =>
            [
                .. Enumerable.Range(0, 4).Select(_ => $"n{group + (groups * random.Next(nodes / groups))}"),
                .. columns.Names.Contains("E") ? [$"{random.Next(3)}"] : (string[])[],
            ];
        var split = ml.Data.SplitLinks(
            ml.Wide([
                .. Enumerable
                    .Range(0, shape == "tuples" ? 3000 : Math.Max(4 * nodes, 600))
                    .Select(_ => Row(random.Next(groups))),
            ]),
            columns,
            nonEdgesPerEdge: 10
        );

        LatentSpaceTransformer scorer = ml.BinaryClassification.Trainers.LatentSpace(columns).Fit(split.TrainSet);

        Assert.InRange(ml.BinaryClassification.Evaluate(scorer.Transform(split.TestSet)).AreaUnderRocCurve, least, 1);
        Assert.Equal(shape == "sparse users and items", scorer.Model.Summary.Path.Any(step => step.IsLeastSquares));
    }
}
