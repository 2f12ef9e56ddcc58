using Microsoft.ML;

namespace HlsmMlNet.Tests.Scoring;

/// <summary>Update takes any new rows, for any shape.</summary>
public class UpdateTests
{
    private static readonly NetworkColumns Sales = NetworkColumns.Bipartite("Source", "Target");

    private readonly MLContext ml = new(seed: 1);

    public static TheoryData<string, bool> Shapes { get; } =
        new(
            from shape in (string[])
                [
                    "undirected",
                    "directed",
                    "dynamic",
                    "hypergraph",
                    "general",
                    "pairs",
                    "bipartite",
                    HigherOrder.Sets,
                    "timed",
                    "ordered",
                    "with relation",
                ]
            from neighborhood in (bool[])[false, true]
            select (shape, neighborhood)
        );

    /// <summary>Users of four tastes, each of whom has eight of the twenty items of theirs.</summary>
    private static Edge[] Purchases { get; } =
    [
        .. from user in Enumerable.Range(0, 200)
        let random = new Random(user)
        from item in Enumerable.Range(0, 20).OrderBy(_ => random.Next()).Take(8)
        select new Edge($"u{user}", $"i{(4 * item) + (user % 4)}", ""),
    ];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void New_rows_are_known_and_score_higher_while_the_old_model_stays(string shape, bool neighborhood)
    {
        bool isWide = HigherOrder.Shapes.Any(row => row.Data == shape) && shape != "general";
        var (columns, all) = isWide ? (HigherOrder.ColumnsOf(shape), HigherOrder.Rows(shape).ToArray()) : Narrow(shape);
        IDataView View(IEnumerable<string[]> rows) =>
            isWide
                ? ml.Wide(rows)
                : ml.View(rows.Select(ids => new Edge(ids[0], ids[1], ids.ElementAtOrDefault(2) ?? "")));

        // All rows of one node, most of another's, and some of everyone's.
        var (newcomer, regular) = (all[0][0], all.Last(ids => ids[0] != all[0][0])[0]);
        string[][] late =
        [
            .. all.Where((ids, at) => ids.Contains(newcomer) || (ids[0] == regular && at % 4 > 0) || at % 11 == 0),
        ];
        LatentSpaceOptions options = (isWide ? HigherOrder.Quick : Sample.Quick) with { Neighborhood = neighborhood };
        LatentSpaceTransformer before = ml
            .BinaryClassification.Trainers.LatentSpace(columns, options)
            .Fit(View(all.Except(late)));
        float[] old = before.Scores(View(late));

        LatentSpaceTransformer after = before.Update(View(late));
        Assert.Equal(old, before.Scores(View(late)));
        Assert.All(late, ids => Assert.True(after.Model.HasRow(ids)));
        Assert.Equal(
            ml.BinaryClassification.Trainers.LatentSpace(columns, options with { MaximumIterations = 2 })
                .Fit(View(all))
                .Model.Summary.Network.Edges,
            after.Model.Summary.Network.Edges
        );
        Assert.True(neighborhood || after.Scores(View(late)).Average() > old.Average());
        Assert.Equal(after.Scores(View(all)), ml.Reloaded(after).Scores(View(all)));
        Assert.Equal(
            after.Scores(View(all)),
            ((LatentSpaceTransformer)ml.Reloaded(before)).Update(View(late)).Scores(View(all))
        );
        Assert.Equal(
            after.Scores(View(all)),
            after.Update(View(late.Where(ids => columns.Kind != NetworkKind.Dynamic))).Scores(View(all))
        );
        Assert.NotEmpty(
            ml.BinaryClassification.Trainers.LatentSpace(columns, options with { MaximumIterations = 2 })
                .Fit(View(all), after.Model)
                .Model.Positions()
                .Ids
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Click_by_click_a_newcomer_gets_the_items_of_their_taste(bool keepsEdges)
    {
        LatentSpaceModel model = ml
            .BinaryClassification.Trainers.LatentSpace(Sales, Sample.Quick with { KeepEdges = keepsEdges })
            .Fit(ml.View(Purchases))
            .Model;
        string[] clicks = ["i0", "i1", "i5", "i9", "i13"];
        model = clicks.Aggregate(model, (known, item) => known.Update([
                ["newcomer", item],
            ]));
        Recommendations list = model.Recommend("newcomer", 10, new() { IncludeKnown = !keepsEdges });
        Assert.All(list, item => Assert.Equal(1, int.Parse(item.Id[1..], null) % 4));
        Assert.True(!keepsEdges || !list.Any(item => clicks.Contains(item.Id)));
        Assert.InRange(
            model.Ids(NetworkMode.Targets).Sum(item => model.Probability(model.Score("newcomer", item))),
            2,
            12
        );
    }

    [Fact]
    public void Counts_add_up_and_a_rating_replaces_the_old_one()
    {
        Edge cell = Purchases[0];
        LatentSpaceModel counts =
                ml
                    .Regression.Trainers.LatentSpace(Sales, null, EdgeValues.Counts, Sample.Quick)
                    .Fit(ml.View(Purchases))
                    .Model,
            more = counts.Update([cell, cell, cell]);
        Assert.Equal(4, more.ValueRange.Greatest);
        Assert.True(more.Score(cell.Source, cell.Target) > counts.Score(cell.Source, cell.Target));

        var ratings = Purchases.Select(
            (row, at) =>
                new
                {
                    row.Source,
                    row.Target,
                    Stars = 3f + (at % 3),
                }
        );
        var fitted = (LatentSpaceTransformer)
            ml.Reloaded(
                ml.Regression.Trainers.LatentSpace(Sales, "Stars", EdgeValues.Real, Sample.Quick).Fit(ml.View(ratings))
            );
        LatentSpaceModel changed = fitted
            .Update(
                ml.View([
                    new
                    {
                        cell.Source,
                        cell.Target,
                        Stars = 1f,
                    },
                ])
            )
            .Model;
        Assert.Equal(((1f, 5f), fitted.Model.Summary.Network), (changed.ValueRange, changed.Summary.Network));
        Assert.True(changed.Score(cell.Source, cell.Target) < fitted.Model.Score(cell.Source, cell.Target));
    }

    [Fact]
    public void Two_batches_of_a_day_place_it_as_one_does()
    {
        var (columns, edges) = Sample.Of("dynamic");
        Edge[] today = Array.FindAll(edges, edge =>
            edge.Layer == edges.MaxBy(one => int.Parse(one.Layer, null))!.Layer
        );
        LatentSpaceModel model =
                ml
                    .BinaryClassification.Trainers.LatentSpace(columns, Sample.Quick)
                    .Fit(ml.View(edges.Except(today)))
                    .Model,
            once = model.Update(today),
            twice = model.Update(today[..10]).Update(today[10..]);
        Assert.Equal(once.Summary.Network, twice.Summary.Network);

        // The prior is the spread of all times, among which the first batch has put a row.
        Assert.All(today, edge =>
            Assert.Equal(
                once.Score(edge.Source, edge.Target, edge.Layer),
                twice.Score(edge.Source, edge.Target, edge.Layer),
                0.15
            )
        );
    }

    [Fact]
    public void A_saved_model_remembers_that_the_label_is_not_its_own_and_the_threshold_of_its_file()
    {
        IDataView Labelled(IEnumerable<Edge> rows) =>
            ml.View(rows.Select(row => new Row(row.Source, row.Target, "", Label: false)));
        var scorer = (LatentSpaceTransformer)
            ml.Reloaded(
                ml.BinaryClassification.Trainers.LatentSpace(Sales.WithoutLabel(), Sample.Quick)
                    .Fit(Labelled(Purchases[1..]))
            );
        Assert.True(scorer.Update(Labelled(Purchases[..1])).Model.HasEdge(Purchases[0]));

        NetworkFile liked = ml.Data.LoadNetwork(
            Path.Combine(Repository.Root, "tests", "Cases", "low-ratings.csv"),
            new() { Threshold = 4 }
        );
        scorer = (LatentSpaceTransformer)
            ml.Reloaded(
                ml.BinaryClassification.Trainers.LatentSpace(liked.Columns, Sample.Quick with { Rank = 2 }).Fit(liked)
            );
        NetworkFile more = Reading.Texts.Read(
            "user,item,rating\nu0,new,5\nu0,other,2\n",
            new NetworkFileOptions().ForEdgesOf(scorer)
        );
        Assert.Equal([new Edge("u0", "new", "")], more.Edges);
    }

    [Fact]
    public void Rows_that_cannot_be_used_are_counted_and_wrong_ones_refused()
    {
        LatentSpaceModel model = ml.Scorer().Model;
        Edge known = Sample.Edges[0];
        LatentSpaceModel same = model.Update([
            (["n1", "n1", "l0"], 1),
            (["", "n1", "l0"], 1),
            ([known.Source, known.Target, known.Layer], 0),
            (["n1", "n2", "l0"], float.NaN),
        ]);
        Assert.Contains(
            "4 of the 4 new rows were left out: 1 with a node twice; 1 with an empty id; 1 that deny a known edge",
            Assert.Single(same.Summary.Warnings),
            StringComparison.Ordinal
        );
        Refusal.Names<ArgumentException>(
            () =>
                model.Update([
                    ["n1", "n2"],
                ]),
            "has 3 ids, but row 1 has 2"
        );
        Refusal.Names<InvalidDataException>(
            () =>
                ml.Scorer("dynamic")
                    .Model.Update([
                        ["n1", "n2", "someday"],
                    ]),
            "'someday' in row 1"
        );
    }

    [Fact]
    public void The_first_sales_of_an_item_move_it_from_where_its_attributes_put_it()
    {
        IDataView tastes = ml.View(
            Enumerable
                .Range(0, 81)
                .Select(item => new Taste(
                    $"i{item}",
                    [.. Enumerable.Range(0, 4).Select(taste => taste == item % 4 ? 1f : 0)]
                ))
        );
        LatentSpaceModel model =
                ml
                    .BinaryClassification.Trainers.LatentSpace(Sales, Sample.Quick)
                    .WithAttributes(NetworkMode.Targets, tastes)
                    .Fit(ml.View(Purchases))
                    .Model,
            sold = model.Update(Enumerable.Range(0, 20).Select(buyer => new Edge($"u{(4 * buyer) + 1}", "i80", "")));
        Assert.True(sold.Score("u197", "i80") > model.Score("u197", "i80") + 1);
    }

    private static (NetworkColumns, string[][]) Narrow(string shape)
    {
        var (columns, edges) = Sample.Of(shape);
        return (
            columns,
            [.. edges.Select(edge => ((string[])[edge.Source, edge.Target, edge.Layer])[..columns.Names.Count])]
        );
    }

    private sealed record Taste(string Id, [property: Microsoft.ML.Data.VectorType(4)] float[] Features);
}
