using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests.Recommending;

/// <summary>Users, items and categories whose keys all count from 0.</summary>
public class TypeTests
{
    private static readonly NetworkColumns Untyped = NetworkColumns.Multilayer(
            "From",
            "To",
            "Relation",
            directed: true
        ),
        Typed = Untyped.WithTypes("FromType", "ToType");
    private static readonly HashSet<(string, string, string)> Allowed =
    [
        ("buys", "user", "item"),
        ("follows", "user", "user"),
        ("in", "item", "category"),
    ];
    private readonly MLContext ml = new(1);

    [Theory]
    [InlineData(60, false, true)]
    [InlineData(60, true, true)]
    [InlineData(60, false, false)]
    [InlineData(900, false, true)]
    [InlineData(900, true, false)]
    public void Every_verb_keeps_to_the_types_of_a_relation(int users, bool neighborhood, bool directed)
    {
        NetworkColumns columns = NetworkColumns
            .Multilayer("From", "To", "Relation", directed)
            .WithTypes("FromType", "ToType");
        var split = ml.Data.SplitLinks(ml.View(Shop(users)), columns, nonEdgesPerEdge: 5);
        bool IsAllowed((string Relation, string From, string To) row) =>
            Allowed.Contains(row) || (!directed && Allowed.Contains((row.Relation, row.To, row.From)));
        Assert.All(
            split
                .TestSet.GetColumn<string>("Relation")
                .Zip(split.TestSet.GetColumn<string>("FromType"), split.TestSet.GetColumn<string>("ToType")),
            row => Assert.True(IsAllowed(row))
        );

        LatentSpaceOptions options = Sample.Quick with
        {
            Rank = 8,
            Penalty = 2,
            Neighborhood = neighborhood,
            SampleNonEdges = users > 100,
            TargetRelation = "buys",
        };
        var scorer = (LatentSpaceTransformer)
            ml.Reloaded(ml.BinaryClassification.Trainers.LatentSpace(columns, options).Fit(split.TrainSet));
        LatentSpaceModel model = scorer.Model;
        Assert.Equal(
            (users, users / 2, 6, users > 100),
            (model.Ids("user").Count, model.Ids("item").Count, model.Ids("category").Count, model.Summary.Contests)
        );
        Assert.InRange(ml.BinaryClassification.Evaluate(scorer.Transform(split.TestSet)).AreaUnderRocCurve, 0.75, 1);
        Assert.InRange(model.Probability(model.Score("user:1", "category:1", "buys")), 0, 1e-12);
        Assert.InRange(model.Sample(1).Count, 0.6 * model.Summary.Network.Edges, 1.4 * model.Summary.Network.Edges);

        RecommendOptions buys = new() { Context = "buys" };
        LatentSpaceModel later = model.Update([
            ["user:new", "item:1", "buys"],
            ["user:new", "category:1", "buys"],
        ]);
        Assert.Contains(
            later.Summary.Warnings,
            warning => warning.StartsWith("1 of the 2 new rows", StringComparison.Ordinal)
        );
        IEnumerable<ScoredId> offered =
        [
            .. model.Recommend("user:1", users, buys),
            .. later.Recommend("user:new", 10, buys),
            .. directed
                ? model.Recommend("user:unknown", 10, buys).Concat(model.RecommendFor(["item:1"], 10, buys))
                : [],
        ];
        Assert.All(
            offered
                .Select(item => item.Id)
                .Concat(model.Similar("item:1").Select(item => item.Id))
                .Concat(model.Embedding("item").Ids),
            id => Assert.StartsWith("item:", id, StringComparison.Ordinal)
        );
        Assert.All(
            model.TopLinks(50),
            link => Assert.True(IsAllowed((link.Layer, link.Source.Split(':')[0], link.Target.Split(':')[0])))
        );
        Clustering clusters = model.Cluster(count: 2);
        Assert.All(
            Enumerable.Range(0, clusters.Count),
            cluster => Assert.Single(clusters.Members(cluster).DistinctBy(id => id[0]))
        );
    }

    [Fact]
    public void Tables_combine_and_each_type_has_attributes_of_its_own()
    {
        Link[] shop = Shop(60);
        var (rows, columns) = ml.Data.CombineRelations(
            Allowed.Select(own => new Relation(
                own.Item1,
                ml.View(shop.Where(link => link.Relation == own.Item1)),
                (own.Item2, "From"),
                (own.Item3, "To")
            ))
        );
        IDataView Attributes(int count) =>
            ml.View(
                Enumerable.Range(0, count).Select(key => new Described { Id = key, Features = [key % 6, key % 2] })
            );
        LatentSpaceTrainer trainer = ml
            .BinaryClassification.Trainers.LatentSpace(columns, Sample.Quick)
            .WithAttributes("item", Attributes(31))
            .WithAttributes("user", Attributes(60));
        LatentSpaceModel model = trainer.Fit(rows, trainer.Fit(rows).Model).Model;
        Assert.Equal((60, 31, 1), (model.Ids("user").Count, model.Ids("item").Count, model.Summary.PlacedIds));
        Assert.Equal(60, model.RecommendAll(1, new() { Context = "buys" }).Count());
    }

    [Fact]
    public void Separate_kinds_without_types_get_a_warning_and_ids_without_types_an_error()
    {
        IReadOnlyList<string> Warnings<T>(NetworkColumns columns, IEnumerable<T> rows)
            where T : class =>
            ml
                .BinaryClassification.Trainers.LatentSpace(columns, Sample.Quick)
                .Fit(ml.View(rows))
                .Model.Summary.Warnings;
        Assert.Contains(
            Warnings(Untyped, Shop(60)),
            warning => warning.Contains("WithTypes", StringComparison.Ordinal)
        );
        Assert.Contains(
            Warnings(
                Untyped,
                Shop(60)
                    .Select(link => new
                    {
                        From = link.FromType + link.From,
                        To = link.ToType + link.To,
                        link.Relation,
                    })
            ),
            warning => warning.Contains("no source is also a target", StringComparison.Ordinal)
        );
        Assert.Empty(Warnings(Sample.Of("directed").Columns, Sample.Edges));
        Refusal.Names<InvalidDataException>(
            () =>
                Warnings(
                    Typed,
                    Shop(60)
                        .Select(link => new
                        {
                            link.From,
                            link.To,
                            link.Relation,
                        })
                ),
            "has no type",
            "'FromType'"
        );
    }

    private static Link[] Shop(int users)
    {
        var random = new Random(1);
        int Alike(int key, int count) => (key % 6) + (6 * random.Next(count / 6));
        return
        [
            .. from user in Enumerable.Range(0, users)
            from _ in Enumerable.Range(0, 4)
            select new Link(user, Alike(user, users / 2), "buys", "user", "item"),
            .. from user in Enumerable.Range(0, users)
            from _ in Enumerable.Range(0, 2)
            select new Link(user, Alike(user, users), "follows", "user", "user"),
            .. from item in Enumerable.Range(0, users / 2) select new Link(item, item % 6, "in", "item", "category"),
        ];
    }

    private sealed record Link(int From, int To, string Relation, string FromType, string ToType);

    private sealed class Described
    {
        public int Id { get; init; }

        [VectorType(2)]
        public float[] Features { get; init; } = [];
    }
}
