using Microsoft.ML;

namespace HlsmMlNet.Tests.Recommending;

/// <summary>Each user walks along a ring of items, mostly one step at a time.</summary>
public class SequenceTests
{
    private const int Items = 120;
    private static readonly NetworkColumns Plain = NetworkColumns.Bipartite("User", "Item"),
        Ordered = Plain.WithSequence("Time");
    private static readonly Click[] Clicks = Walks(repeats: false);
    private readonly MLContext ml = new(1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Lists_follow_the_latest_items_of_users_visitors_and_updates(bool neighborhood)
    {
        LatentSpaceTransformer fitted = Trainer(Ordered, neighborhood).Fit(ml.View(Clicks.Reverse())),
            scorer = (LatentSpaceTransformer)ml.Reloaded(fitted);
        LatentSpaceModel model = scorer.Model;
        Assert.Equal(Trainer(Ordered, neighborhood).Fit(ml.View(Clicks)).Model.Recommend("u1"), model.Recommend("u1"));
        Assert.Equal(("81", "11"), (model.RecommendFor(["10", "80"])[0].Id, model.RecommendFor(["80", "10"])[0].Id));

        string[] had = [.. Clicks.Where(click => click.User == "u1").Select(click => $"{click.Item}")];
        Assert.Equal(
            model.Ids("Item").Except(had).Select(item => model.Score("u1", item)).OrderDescending().Take(10),
            model.Recommend("u1").Select(item => item.Score)
        );
        Assert.Equal(model.Score("u1", "5"), model.Explain("u1", "5").Sum(part => part.Contribution), 1e-3);

        int far = (Clicks.Last(click => click.User == "u1").Item + 50) % Items;
        LatentSpaceModel later = scorer
            .Update(ml.View([new Click("u1", far, 100), new Click("u1", Items, -1), new Click("new", 30, 0)]))
            .Model;
        Assert.Equal(($"{(far + 1) % Items}", "31"), (later.Recommend("u1")[0].Id, later.Recommend("new")[0].Id));
        Assert.Equal($"{far}", later.Because("u1", $"{(far + 1) % Items}")[0].Id);
        Assert.Equal(
            "61",
            later
                .Update([
                    ["new", "90"],
                    ["new", "60"],
                ])
                .Recommend("new")[0]
                .Id
        );
        Assert.True(Trainer(Ordered, neighborhood).Fit(ml.View(Clicks), model).Model.Summary.OrderDecay < 1);
        Refusal.Names<InvalidOperationException>(() => model.FindSurprises(), "WithSequence");
    }

    [Fact]
    public void An_order_that_says_nothing_changes_no_list()
    {
        var random = new Random(5);
        LatentSpaceModel shuffled = Trainer(Ordered)
            .Fit(ml.View([.. Clicks.Select(click => click with { Time = random.Next() })]))
            .Model;
        Assert.Equal(1, shuffled.Summary.OrderDecay);
        Assert.Equal(Trainer(Plain).Fit(ml.View(Clicks)).Model.Recommend("u1"), shuffled.Recommend("u1"));
    }

    [Fact]
    public void Items_that_are_bought_again_are_offered_and_evaluated()
    {
        var split = ml.Data.SplitLastByUser(ml.View(Walks(repeats: true)), Ordered, "Time");
        LatentSpaceTransformer scorer = Trainer(Ordered).Fit(split.TrainSet);
        double Hits(bool again) =>
            scorer.EvaluateRecommendations(split.TestSet, 3, new() { IncludeKnown = again }).HitRate;
        Assert.True(Hits(true) > Hits(false) + 0.2);
    }

    [Fact]
    public void No_split_trains_on_a_row_after_a_test_row_of_its_user()
    {
        foreach (NetworkColumns columns in (NetworkColumns[])[Plain, Ordered])
        {
            var split = ml.Data.SplitLastByUser(ml.View(Walks(repeats: true)), columns, "Time", count: 2);
            static ILookup<string, int> Times(IDataView rows) =>
                Microsoft
                    .ML.Data.ColumnCursorExtensions.GetColumn<string>(rows, "User")
                    .Zip(Microsoft.ML.Data.ColumnCursorExtensions.GetColumn<int>(rows, "Time"))
                    .ToLookup(row => row.First, row => row.Second);
            ILookup<string, int> training = Times(split.TrainSet);
            Assert.All(Times(split.TestSet), own => Assert.True(training[own.Key].Max() < own.Min()));
        }

        Refusal.Names<ArgumentException>(() => ml.Data.SplitLinks(ml.View(Clicks), Ordered), "last items");
        Refusal.Names<ArgumentException>(
            () => Trainer(NetworkColumns.Pairs("User", "Item").WithSequence("Time")),
            "bipartite"
        );
    }

    private static Click[] Walks(bool repeats)
    {
        var (random, clicks) = (new Random(1), new List<Click>());
        for (int user = 0; user < 400; user++)
        {
            for (int time = 0, item = random.Next(Items); time < 10; time++)
            {
                clicks.Add(new($"u{user}", item, time));
                item = random.NextDouble() switch
                {
                    < 0.25 => random.Next(Items),
                    > 0.6 when repeats => item,
                    _ => (item + 1) % Items,
                };
            }
        }

        return [.. clicks];
    }

    private LatentSpaceTrainer Trainer(NetworkColumns columns, bool neighborhood = true) =>
        ml.BinaryClassification.Trainers.LatentSpace(
            columns,
            Sample.Quick with
            {
                Rank = 8,
                Neighborhood = neighborhood,
            }
        );

    private sealed record Click(string User, int Item, int Time);
}
