using Microsoft.ML;
using Microsoft.ML.Data;
using static HlsmMlNet.Tests.Recommending.Shop;

namespace HlsmMlNet.Tests.Recommending;

public class ListEvaluationTests
{
    private readonly MLContext ml = new(seed: 1);

    [Fact]
    public void The_metrics_are_those_of_their_definitions()
    {
        LatentSpaceModel model = ml.FitShop("clicks").Model;
        Recommendations first = model.Recommend("u1", 5),
            second = model.Recommend("u2", 5);

        // The first user's list has hits in places 1 and 3, of three items. The second's has none.
        string[] wanted = [first[0].Id, first[2].Id, first[2].Id, "unknown"];
        RecommendationMetrics metrics = model.EvaluateRecommendations(
            [
                .. wanted.Select(item => new Edge("u1", item, "")),
                new("u2", second[4].Id, ""),
                new("stranger", "i1", ""),
            ],
            4
        );
        Assert.Equal(
            (2, 1 / 3.0, 0.25, 0.5, 8.0 / model.Ids(NetworkMode.Targets).Count),
            (metrics.Lists, metrics.Recall, metrics.Precision, metrics.HitRate, metrics.Coverage)
        );
        Assert.Equal(1.5 / (1.5 + (1 / Math.Log2(3))) / 2, metrics.Ndcg, 1e-12);
        Assert.Equal((1 + (2 / 3.0)) / 3 / 2, metrics.MeanAveragePrecision, 1e-12);
        Assert.Equal(
            ["1 test rows are left out", "1 test rows repeat an ea", "1 test rows have an item"],
            metrics.Warnings.Select(warning => warning[..24])
        );
    }

    [Theory]
    [InlineData("clicks")]
    [InlineData("clicks with terms")]
    [InlineData("likes")]
    [InlineData("counts")]
    [InlineData("layers")]
    public void A_share_of_each_user_is_held_out_and_found_far_better_than_by_popularity(string kind)
    {
        Sale[] sales = Sales(kind);
        var split = ml.Data.SplitByUser(ml.View(sales), ColumnsOf(kind), 0.25, seed: 3);
        Sale[] training = Read(split.TrainSet),
            test = Read(split.TestSet);
        Assert.Equal(sales.ToHashSet(), [.. training, .. test]);
        Assert.Empty(training.IntersectBy(test.Select(sale => (sale.User, sale.Item)), sale => (sale.User, sale.Item)));
        Assert.Equal(0.25, (double)test.Length / sales.Length, 0.02);
        Assert.Equal(
            test.ToHashSet(),
            [.. Read(ml.Data.SplitByUser(ml.View(sales.Reverse()), ColumnsOf(kind), 0.25, seed: 3).TestSet)]
        );

        RecommendationMetrics metrics = ml.FitShop(kind, training).EvaluateRecommendations(split.TestSet, 15);
        Assert.InRange(metrics.Recall, 2.5 * metrics.MostPopular!.Recall, 1);
    }

    [Fact]
    public void The_last_new_items_of_each_user_are_held_out()
    {
        Sale[] sales =
        [
            new("ann", "tea", "9", 1),
            new("ann", "jam", "10", 1),
            new("ann", "tea", "11", 1),
            new("ann", "jam", "12", 1),
            new("ann", "oat", "2", 1),
            new("bob", "tea", "1", 1),
        ];
        Sale[] Last(int count) =>
            Read(ml.Data.SplitLastByUser(ml.View(sales), ColumnsOf("clicks"), "Context", count).TestSet);
        // The second tea follows the first jam, so training on it would see the future.
        Assert.Equal(sales[1..4], Last(1));
        Assert.Equal(sales[..4], Last(5));
        Refusal.Names<InvalidDataException>(
            () => ml.Data.SplitLastByUser(ml.View(sales), ColumnsOf("clicks"), "Item"),
            "row 1",
            "'tea'"
        );
        Refusal.Names<ArgumentException>(
            () => ml.Data.SplitByUser(ml.View(sales), ColumnsOf("undirected")),
            "SplitLinks"
        );
    }

    private static Sale[] Read(IDataView rows) =>
        [
            .. rows.Cells(ColumnsOf("layers"))
                .Zip(
                    rows.GetColumn<float>("Value"),
                    (ids, value) => new Sale(ids.Source, ids.Target, ids.Layer, value)
                ),
        ];
}
