using Microsoft.ML;
using Microsoft.ML.Data;
using static HlsmMlNet.Tests.HigherOrder;

namespace HlsmMlNet.Tests.Scoring;

public class TupleTests
{
    private readonly MLContext ml = new(seed: 1);

    [Fact]
    public void The_order_of_nodes_counts_only_where_it_is_said_to()
    {
        string[][] ascending = [.. Rows("ordered", 1500).Select(row => row.Order().ToArray())];
        LatentSpaceModel ordered = ml.Trainer("ordered").Fit(ml.Wide(ascending)).Model,
            undirected = ml.Fit("timed undirected").Model;
        Assert.InRange(ascending.Count(row => ordered.Score(row) > ordered.Score([.. row.Reverse()])), 1450, 1500);
        Assert.All(Rows("timed", 20), row =>
            Assert.Equal(undirected.Score(row), undirected.Score([row[1], row[0], .. row[2..]]), 1e-5)
        );
    }

    [Theory]
    [InlineData("timed", false)]
    [InlineData("timed", true)]
    [InlineData("with relation", false)]
    public void Probabilities_or_counts_add_up_to_the_rows(string shape, bool counts)
    {
        string[][] rows = Rows(shape, 2000);
        NetworkColumns columns = ColumnsOf(shape);
        LatentSpaceModel model = (
            counts ? ml.Regression.Trainers.LatentSpace(columns, "Value", EdgeValues.Counts, Quick) : ml.Trainer(shape)
        )
            .Fit(ml.View(rows.Select(row => new WideRow(row, 3))))
            .Model;
        IEnumerable<string[]> cells = columns.Names.Aggregate(
            (IEnumerable<string[]>)
                [
                    [],
                ],
            (heads, column) =>
                heads.SelectMany(head => model.Ids(columns.ModeOf(column)).Select(id => (string[])[.. head, id]))
        );
        double total = cells
            .Where(cell => cell[0] != cell[1])
            .Sum(cell => counts ? model.Score(cell) : model.Probability(model.Score(cell)));
        Assert.Equal(1, total / (counts ? 3 * rows.Length : model.Summary.Network.Edges), 0.15);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Later_times_are_forecast(bool neighborhood)
    {
        var split = ml.Data.SplitLinksByTime(
            ml.Wide(Rows("timed", 1000)),
            ColumnsOf("timed"),
            0.25,
            nonEdgesPerEdge: 3
        );
        LatentSpaceTransformer scorer = ml.Trainer("timed", Quick with { Neighborhood = neighborhood })
            .Fit(split.TrainSet);
        IDataView scored = ml.Reloaded(scorer).Transform(split.TestSet);
        Assert.Equal(["6", "7"], split.TestSet.GetColumn<string>("D").Distinct().Order());
        Assert.InRange(ml.BinaryClassification.Evaluate(scored).AreaUnderRocCurve, 0.92, 1);
    }

    [Fact]
    public void Neighbourhood_terms_know_how_near_in_time_a_pair_was_seen()
    {
        // Random pairs, each of which is seen on three days in a row.
        var random = new Random(1);
        string[][] rows =
        [
            .. from pair in Enumerable.Range(0, 700)
            let ids = (string[])[$"n{random.Next(200)}", $"n{200 + random.Next(200)}", $"r{random.Next(3)}"]
            from day in Enumerable.Range(random.Next(40), 3)
            select (string[])[.. ids, $"{day}"],
        ];
        LatentSpaceModel model = ml.Trainer("timed", Quick with { Neighborhood = true }).Fit(ml.Wide(rows)).Model;
        float At(string[] row, int day) => model.Score([.. row[..3], $"{day}"]);
        string[][] early = [.. rows.Where((row, at) => at % 3 == 2 && int.Parse(row[3], provider: null) < 20)];
        Assert.True(early.Average(row => At(row, int.Parse(row[3], provider: null) + 1) - At(row, 38)) > 1);
    }

    [Fact]
    public void Dates_are_binned()
    {
        string[][] rows =
        [
            .. Rows("timed").Select(row => (string[])[.. row[..3], $"2024-0{1 + (row[3][0] % 3)}-1{row[3]}"]),
        ];
        LatentSpaceModel model = ml.Trainer("timed", Quick with { TimeBin = TimeBin.Month }).Fit(ml.Wide(rows)).Model;
        Assert.Equal(["2024-01", "2024-02", "2024-03"], model.Ids(ColumnsOf("timed").ModeOf("D")));
        Assert.Equal(model.Score("n0", "n4", "r0", "2024-02"), model.Score("n0", "n4", "r0", "2024-02-28"));
    }

    [Fact]
    public void Relations_are_clustered_by_their_groups()
    {
        Clustering clusters = ml.Fit("with relation").Model.ClusterLayers(Groups);
        Assert.Equal(Groups, clusters.Ids.Select(id => (Group(id), clusters[id])).Distinct().Count());
    }

    [Fact]
    public void What_cannot_apply_is_refused_by_name()
    {
        LatentSpaceModel model = ml.Fit("timed").Model;

        Refusal.Names<InvalidOperationException>(() => model.TopLinks(3), "four or more ids");
        Refusal.Names<InvalidOperationException>(
            () => model.FoldIn(NetworkMode.Nodes, "new", [new("new", "n1", "r1")]),
            "Update"
        );
        Refusal.Names<ArgumentException>(() => model.Score("n0", "n4", "r0"), "4 ids");
        Refusal.Names<ArgumentException>(() => ml.Trainer("timed", Quick with { Plain = true }), "plain model");
        Refusal.Names<ArgumentException>(() => ml.Trainer("general").Fit(ml.Wide(Rows("general")), model), "general");
        Refusal.Names<ArgumentException>(
            () => NetworkColumns.General("1", "2", "3", "4", "5", "6", "7", "8", "9"),
            "at most 8"
        );
    }
}
