using Microsoft.ML;
using Microsoft.ML.Data;
using static HlsmMlNet.Tests.Recommending.Shop;

namespace HlsmMlNet.Tests.Recommending;

public class ListTests
{
    private readonly MLContext ml = new(seed: 1);

    [Theory]
    [MemberData(nameof(Kinds), MemberType = typeof(Shop))]
    public void Lists_equal_a_full_sort_under_any_filters(string kind)
    {
        var scorer = (LatentSpaceTransformer)ml.Reloaded(ml.FitShop(kind));
        var (model, sales, random) = (scorer.Model, Sales(kind), new Random(1));
        IReadOnlyList<string> items = model.Ids(NetworkMode.Targets);
        string layer = kind == "times" ? "2030-01" : ContextOf(kind) ?? "";
        foreach (int count in (int[])[0, 1, 7, 70, int.MaxValue])
        {
            string[]? Some(double share) =>
                random.Next(2) == 0 ? null : [.. items.Where(_ => random.NextDouble() < share)];
            var options = new RecommendOptions
            {
                Among = Some(0.5),
                Except = Some(0.2),
                Context = ContextOf(kind),
                IncludeKnown = count == 7,
            };
            Recommendations[] all = [.. model.RecommendAll(count, options)];
            Assert.Equal(model.Ids(), all.Select(list => list.User));
            foreach (Recommendations list in all.Where((_, at) => at % 9 == 0))
            {
                IEnumerable<string> had = sales
                    .Where(sale => sale.User == list.User)
                    .Select(sale => sale.Item)
                    .Concat(
                        sales.Where(sale => kind == "undirected" && sale.Item == list.User).Select(sale => sale.User)
                    );
                IEnumerable<string> offered = (options.Among ?? items)
                    .Except(options.Except ?? [])
                    .Except(options.IncludeKnown ? [] : had)
                    .Except([list.User]);
                Assert.Equal(
                    offered
                        .Select(item => (item, Score: model.Score(list.User, item, layer)))
                        .OrderByDescending(one => one.Score)
                        .Take(count),
                    list.Select(one => (one.Id, one.Score))
                );
                Assert.Equal(list, model.Recommend(list.User, count, options));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Kinds), MemberType = typeof(Shop))]
    public void A_visitor_gets_new_items_of_their_taste(string kind)
    {
        ILookup<bool, Sale> isVisitor = Sales(kind).ToLookup(sale => sale.User is "u1" or "u2" or "u3");
        LatentSpaceModel model = ml.FitShop(kind, isVisitor[false]).Model;
        Parallel.ForEach(isVisitor[true].GroupBy(sale => sale.User), own =>
        {
            var options = new RecommendOptions { Context = ContextOf(kind) };
            Recommendations list = kind is "likes" or "ratings" or "counts"
                ? model.RecommendForValues(own.Select(sale => KeyValuePair.Create(sale.Item, sale.Value)), 5, options)
                : model.RecommendFor(own.Select(sale => sale.Item), 5, options);
            Assert.False(list.IsPopular);
            Assert.Equal(
                5,
                list.Count(item => Taste(item.Id) == Taste(own.Key) && own.All(sale => sale.Item != item.Id))
            );
        });
    }

    [Theory]
    [MemberData(nameof(Kinds), MemberType = typeof(Shop))]
    public void A_recommendation_is_put_down_to_items_like_it(string kind)
    {
        LatentSpaceModel model = ml.FitShop(kind).Model;
        string item = model.Recommend("u7", 1, new() { Context = ContextOf(kind) })[0].Id;
        string reason = Assert.Single(model.Because("u7", item, 1, ContextOf(kind))).Id;
        Assert.Equal(Taste(item), Taste(reason));
        Assert.DoesNotContain(model.Recommend("u7", 500, new() { Context = ContextOf(kind) }), other =>
            other.Id == reason
        );
    }

    [Theory]
    [InlineData("clicks")]
    [InlineData("ratings")]
    [InlineData("layers")]
    public void The_dot_product_of_the_vectors_is_the_score(string kind)
    {
        LatentSpaceModel model = ml.FitShop(kind).Model;
        float Dot(float[] query, string item) => query.Zip(model.ItemVector(item), (a, b) => a * b).Sum();
        var options = new RecommendOptions { Context = ContextOf(kind) };
        Assert.All(model.Recommend("u3", 5, options), item =>
            Assert.Equal(item.Score, Dot(model.QueryVector("u3", options.Context), item.Id), 1e-4)
        );
        if (kind != "ratings")
            Assert.All(model.RecommendFor(["i1", "i6"], 5, options), item =>
                Assert.Equal(item.Score, Dot(model.QueryVectorFor(["i1", "i6"], options.Context), item.Id), 1e-4)
            );
    }

    [Fact]
    public void A_stranger_gets_the_most_liked_items_and_unknown_ids_are_counted()
    {
        LatentSpaceModel model = ml.FitShop("likes").Model;
        Dictionary<string, int> likes = Sales("likes")
            .Where(sale => sale.Value > 0)
            .CountBy(sale => sale.Item)
            .ToDictionary();
        var options = new RecommendOptions { Except = ["none", "none", "nil"] };
        Assert.All([model.Recommend("stranger", 4, options), model.RecommendFor([], 4, options)], list =>
        {
            Assert.Equal((true, 2), (list.IsPopular, list.UnknownIds));
            Assert.Equal(likes.Values.OrderDescending().Take(4), list.Select(item => likes[item.Id]));
        });
        Assert.Equal(1, model.RecommendFor(["i1", "nothing"]).UnknownIds);
        Assert.Empty(model.Recommend("u1", 5, new() { Among = [] }));
    }

    [Fact]
    public void A_filter_is_read_once_and_serves_a_grown_model_too()
    {
        int reads = 0;
        LatentSpaceModel model = ml.FitShop("clicks with terms").Model,
            grown = model.FoldIn(NetworkMode.Targets, "a0", [new("u5", "a0", ""), new("u10", "a0", "")]);
        var options = new RecommendOptions
        {
            Among = ((string[])["a0", "i7"]).Where(_ => ++reads > 0),
            IncludeKnown = true,
        };
        Assert.Equal(["i7"], model.Recommend("u0", 5, options).Select(item => item.Id));
        Assert.Equal(["a0", "i7"], grown.Recommend("u0", 5, options).Select(item => item.Id));
        Assert.Equal(2, reads);
    }

    [Fact]
    public void Ratings_can_be_held_to_their_range()
    {
        LatentSpaceModel model = ml.FitShop("ratings").Model;
        KeyValuePair<string, float>[] eager = [new("i1", 9), new("i6", 9), new("i11", 9)];
        Recommendations free = model.RecommendForValues(eager, 200),
            held = model.RecommendForValues(eager, 200, new() { Clamp = true });
        Assert.Equal((1f, 5f), model.ValueRange);
        Assert.Contains(free, item => item.Score is < 1 or > 5);
        Assert.Equal(
            free.Select(item => (item.Id, Math.Clamp(item.Score, 1, 5))),
            held.Select(item => (item.Id, item.Score))
        );
    }

    [Fact]
    public void A_stream_reports_its_progress_and_can_be_cancelled()
    {
        LatentSpaceModel model = ml.FitShop("clicks").Model;
        using var cancellation = new CancellationTokenSource();
        var heard = new Heard();
        using IEnumerator<Recommendations> lists = model
            .RecommendAll(3, null, Enumerable.Repeat("u1", int.MaxValue), heard, cancellation.Token)
            .GetEnumerator();
        Assert.True(lists.MoveNext());
        Assert.InRange(heard.Done, 1, 10_000);
        cancellation.Cancel();
        Assert.Throws<OperationCanceledException>(() => lists.MoveNext());
    }

    [Theory]
    [InlineData("clicks with terms")]
    [InlineData("layers")]
    public void The_transformer_adds_the_lists_after_save_and_load(string kind)
    {
        LatentSpaceTransformer scorer = ml.FitShop(kind);
        var options = new RecommendOptions
        {
            Among = Enumerable.Range(0, 60).Select(item => $"i{item}"),
            Except = ["i1", "i6"],
        };
        Sale[] rows = [.. Sales(kind)[..6], Sales(kind)[0] with { User = "stranger" }];
        IDataView lists = ml.Reloaded(scorer.ToRecommender(4, options)).Transform(ml.View(rows));
        Recommendations[] expected =
        [
            .. rows.Select(row => scorer.Model.Recommend(row.User, 4, options with { Context = row.Context })),
        ];
        Assert.Equal(
            expected.Select(list => list.Select(item => item.Id).ToArray()),
            lists.GetColumn<string[]>("Items")
        );
        Assert.Equal(
            expected.Select(list => list.Select(item => item.Score).ToArray()),
            lists.GetColumn<float[]>("Scores")
        );
        Assert.Equal(expected.Select(list => list.IsPopular), lists.GetColumn<bool>("UnknownId"));
    }

    [Fact]
    public void What_is_unclear_is_refused()
    {
        LatentSpaceModel secret = ml.FitShop("clicks", options: Sample.Quick with { KeepEdges = false }).Model;
        Refusal.Names<InvalidOperationException>(() => secret.Recommend("u1"), "IncludeKnown");
        Assert.Equal(10, secret.RecommendFor(["i1"]).Count);
        Refusal.Names<ArgumentException>(() => secret.RecommendFor(["i1"], -1), "count");
        Refusal.Names<ArgumentException>(
            () => secret.RecommendFor(["i1"], 1, new() { Context = "may" }),
            "neither layers nor times"
        );
        Refusal.Names<ArgumentException>(() => secret.RecommendForValues([new("i1", 4)]), "'i1'", "1 for a like");
        Refusal.Names<ArgumentException>(() => ml.FitShop("layers").Model.Recommend("u1"), "Context");
        Refusal.Names<InvalidOperationException>(
            () => ml.FitShop("ratings").Model.RecommendFor(["i1"]),
            "an item and its value"
        );
        Refusal.Names<InvalidOperationException>(() => ml.Scorer("hypergraph").Model.Recommend("n1"), "Complete");
    }

    private sealed class Heard : IProgress<int>
    {
        public int Done { get; private set; }

        public void Report(int value) => Done = value;
    }

    [Fact]
    public void An_item_that_was_viewed_can_be_offered_for_buying_also_after_saving()
    {
        string[][] rows =
        [
            .. HigherOrder
                .Rows("general", 300)
                .Select((row, at) => (string[])[row[0], row[1], at % 2 == 0 ? "view" : "buy", row[3]]),
        ];
        foreach (
            NetworkColumns columns in (NetworkColumns[])
                [NetworkColumns.General("A", "B", "C"), NetworkColumns.General("A", "B", "C", "D")]
        )
        {
            LatentSpaceTransformer scorer = ml
                .BinaryClassification.Trainers.LatentSpace(columns, HigherOrder.Quick with { Rank = 2 })
                .Fit(ml.Wide(rows));
            string[] context = ((string[])["buy", rows[1][3]])[..(columns.Names.Count - 2)];
            var options = new RecommendOptions { ContextIds = context, IncludeKnownElsewhere = true };
            IEnumerable<string> Unless(Func<string[], bool> had) =>
                scorer
                    .Model.Ids("B")
                    .Except(rows.Where(row => row[0] == rows[1][0] && had(row)).Select(row => row[1]))
                    .Order();
            Assert.Equal(
                Unless(_ => true),
                scorer.Model.Recommend(rows[1][0], 99, new() { ContextIds = context }).Select(item => item.Id).Order()
            );
            Assert.Equal(
                Unless(row => row.Skip(2).Take(context.Length).SequenceEqual(context)),
                Microsoft
                    .ML.Data.ColumnCursorExtensions.GetColumn<string[]>(
                        ml.Reloaded(scorer.ToRecommender(99, options)).Transform(ml.Wide([rows[1]])),
                        "Items"
                    )
                    .Single()
                    .Order()
            );
        }
    }
}
