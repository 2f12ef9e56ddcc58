using System.Text.Json;
using Microsoft.ML;

namespace HlsmMlNet.Tests.Recommending;

/// <summary>What a list may offer, and to whom.</summary>
public class OfferTests
{
    private static readonly NetworkColumns Sales = NetworkColumns.Bipartite("Source", "Target");

    private readonly MLContext ml = new(seed: 1);

    [Fact]
    public void The_popular_fallback_follows_the_context()
    {
        Edge[] rows =
        [
            .. Enumerable
                .Range(0, 30)
                .SelectMany(user =>
                    new Edge[]
                    {
                        new($"u{user}", "coat", "winter"),
                        new($"u{user % 20}", "hat", "summer"),
                        new($"u{user}", $"i{user % 6}", "summer"),
                    }
                ),
        ];
        LatentSpaceModel model = ml
            .BinaryClassification.Trainers.LatentSpace(Sample.Of("general").Columns, Sample.Quick)
            .Fit(ml.View(rows))
            .Model;
        string Best(string context) => model.Recommend("stranger", 1, new() { Context = context })[0].Id;
        Assert.Equal(("coat", "hat"), (Best("winter"), Best("summer")));
    }

    [Fact]
    public void With_neighbourhood_terms_a_visitor_and_a_new_item_are_scored_like_the_others()
    {
        // Every user has ten items of their genre, so a degree of two is far from all that the fit has seen.
        var random = new Random(1);
        Edge[] rows =
        [
            .. from user in Enumerable.Range(0, 800)
            from item in Enumerable.Range(0, 39).OrderBy(_ => random.Next()).Take(10)
            select new Edge($"u{user}", $"i{(5 * item) + (user % 5)}", ""),
        ];
        IDataView genres = ml.View(
            Enumerable
                .Range(0, 200)
                .Select(item => new Genre(
                    $"i{item}",
                    [.. Enumerable.Range(0, 5).Select(genre => genre == item % 5 ? 1f : 0)]
                ))
        );
        LatentSpaceTransformer scorer = ml
            .BinaryClassification.Trainers.LatentSpace(
                Sales,
                new()
                {
                    Rank = 6,
                    Penalty = 1,
                    Neighborhood = true,
                }
            )
            .WithAttributes(NetworkMode.Targets, genres)
            .Fit(ml.View(rows));
        Recommendations own = scorer.Model.Recommend("u0", 200),
            visitors = scorer.Model.RecommendFor(["i0", "i5"], 200);
        Assert.InRange(visitors[0].Probability, 0, 0.6);
        Assert.All([own, visitors], list => Assert.Contains("i195", list.Take(40).Select(item => item.Id)));
        Assert.Equal(own.Select(item => item.Score), own.Select(item => scorer.Model.Score("u0", item.Id)));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(2)]
    public void Items_that_a_user_rated_below_the_threshold_are_not_offered(int? buckets)
    {
        using var scratch = new Scratch();
        string path = buckets is null
            ? Path.Combine(Repository.Root, "tests", "Cases", "low-ratings.csv")
            : scratch.Write(
                "ratings.csv",
                Reading.Texts.Lines("user,item,rating", 4000, at => $"u{at / 10},i{at % 37},{1 + (at % 5)}")
            );
        NetworkFile liked = ml.Data.LoadNetwork(path, new() { Threshold = 4 });
        var options = Sample.Quick with
        {
            Rank = 2,
            Buckets = buckets,
            WorkFolder = buckets is null ? null : scratch["work"],
        };
        var saved = (LatentSpaceTransformer)
            ml.Reloaded(ml.BinaryClassification.Trainers.LatentSpace(liked.Columns, options).Fit(liked));
        LatentSpaceModel model = saved.Model.FoldIn(
            NetworkMode.Nodes,
            "a newcomer",
            [liked.Edges.First() with { Source = "a newcomer" }]
        );
        Edge[] offered =
        [
            .. model.RecommendAll(100).SelectMany(list => list.Select(item => new Edge(list.User, item.Id, ""))),
        ];
        Assert.NotEmpty(offered);
        Assert.Empty(offered.Intersect(ml.Data.LoadNetwork(path).Edges));
    }

    [Fact]
    public void Validation_edges_are_not_offered_as_missing()
    {
        Edge[] validation = [.. Sample.Edges.Where((_, at) => at % 5 == 0)];
        var trainer = ml.BinaryClassification.Trainers.LatentSpace(Sample.Undirected, Sample.Quick);
        var scorer = (LatentSpaceTransformer)
            ml.Reloaded(trainer.Fit(ml.View(Sample.Edges.Except(validation)), ml.View(validation)));
        Assert.Empty(
            scorer
                .Model.TopLinks(500)
                .Select(link => new Edge(link.Source, link.Target, link.Layer))
                .Intersect([
                    .. validation,
                    .. validation.Select(edge => new Edge(edge.Target, edge.Source, edge.Layer)),
                ])
        );

        Edge known = validation[0];
        LatentSpaceModel tuples = ml
            .BinaryClassification.Trainers.LatentSpace(
                NetworkColumns.Tuples(["Source", "Target", "Layer"]),
                Sample.Quick
            )
            .Fit(ml.View(Sample.Edges.Except(validation)), ml.View(validation))
            .Model;
        Assert.DoesNotContain(
            known.Target,
            tuples.Complete([known.Source, null, known.Layer], 100).Select(id => id.Id)
        );
    }

    [Fact]
    public void Results_for_counts_go_through_json()
    {
        LatentSpaceModel model = ml
            .Regression.Trainers.LatentSpace(Sales, null, EdgeValues.Counts, Sample.Quick)
            .Fit(ml.View(Sample.Of("bipartite").Edges))
            .Model;
        string user = model.Ids()[0];
        Recommendations list = model.Recommend(user);
        Assert.Equal(
            list,
            JsonSerializer.Deserialize<ScoredId[]>(
                JsonSerializer.Serialize(list, JsonSerializerOptions.Web),
                JsonSerializerOptions.Web
            )
        );
        object[] others = [model.TopLinks(), model.Complete([user, null]), model.Summary, model.Surprises()];
        Assert.All(others, result => Assert.NotEmpty(JsonSerializer.Serialize(result)));
    }

    [Fact]
    public void Rankings_keep_to_the_threads_of_the_fit() =>
        Assert.Equal(1, ml.Scorer(options: Sample.Quick with { Threads = 1 }).Model.Predictor.Workers().Count);

    private sealed record Genre(string Id, [property: Microsoft.ML.Data.VectorType(5)] float[] Features);
}
