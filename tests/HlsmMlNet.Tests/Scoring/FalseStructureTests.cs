using Microsoft.ML;

namespace HlsmMlNet.Tests.Scoring;

/// <summary>What finds structure is tried on data that has none, and a fit that has failed says so.</summary>
public class FalseStructureTests
{
    private readonly MLContext ml = new(seed: 1);

    [Theory]
    [InlineData("undirected", false)]
    [InlineData("undirected", true)]
    [InlineData("directed", false)]
    [InlineData("general", false)]
    public void Random_networks_get_no_communities(string shape, bool layersAreAlike)
    {
        // A weak penalty at rank 1 leaves one direction of noise, on which the nodes fall into two tidy groups.
        LatentSpaceOptions options = Sample.Quick with { Rank = 1, Penalty = 0.3 };
        foreach (int seed in Enumerable.Range(0, 4))
        {
            Edge[] edges =
            [
                .. from layer in Enumerable.Range(0, 5)
                let random = new Random(layersAreAlike ? seed : (5 * seed) + layer)
                from source in Enumerable.Range(0, 60)
                from target in Enumerable.Range(0, shape == "undirected" ? source : 60)
                where random.NextDouble() < 0.1
                select new Edge($"n{source}", $"n{target}", $"l{layer}"),
            ];
            Assert.Equal(1, Fit(Sample.Of(shape).Columns, edges, options).ClusterNodes().Count);
        }
    }

    [Fact]
    public void Many_small_components_are_not_one_community()
    {
        var random = new Random(1);
        IEnumerable<string[]> sets =
            from component in Enumerable.Range(0, 100)
            from set in Enumerable.Range(0, 8)
            select random.GetItems([.. Enumerable.Range(0, 8).Select(member => $"c{component}-{member}")], 5);
        Clustering clusters = ml
            .BinaryClassification.Trainers.LatentSpace(
                NetworkColumns.Hyperedges("Members"),
                new() { Rank = 32, Penalty = 2 }
            )
            .Fit(ml.Wide(sets.ToArray()))
            .Model.ClusterNodes();
        Assert.InRange(clusters.Count, 2, 100);
        Assert.InRange(
            clusters.Ids.GroupBy(id => id.Split('-')[0]).Count(own => own.DistinctBy(id => clusters[id]).Count() == 1),
            85,
            100
        );
    }

    [Fact]
    public void A_complete_graph_among_those_in_office_has_no_change_point()
    {
        // Terms last five times. Two members leave for one time and come back.
        int[] InOffice(int time) =>
            [.. Enumerable.Range(8 * time, 40).Where(member => (member, time) is not ((39, 2) or (71, 6)))];
        IEnumerable<Edge> edges =
            from time in Enumerable.Range(0, 10)
            from source in InOffice(time)
            from target in InOffice(time)
            where source < target
            select new Edge($"{source}", $"{target}", $"{time}");
        Assert.Empty(Fit(Sample.Of("dynamic").Columns, edges, Sample.Quick).ChangePoints());
    }

    [Fact]
    public void The_drug_classes_have_communities_and_the_senate_has_no_change_point()
    {
        LatentSpaceModel Of(string path, LatentSpaceOptions options)
        {
            NetworkFile file = ml.Data.LoadNetwork(Repository.Data(path));
            return ml.BinaryClassification.Trainers.LatentSpace(file.Columns, options).Fit(file).Model;
        }

        Assert.InRange(
            Of(
                    "ndc-classes/hyperedges.txt",
                    new()
                    {
                        Rank = 32,
                        Penalty = 2,
                        Seed = 1,
                    }
                )
                .ClusterNodes()
                .Count,
            4,
            24
        );
        Assert.Empty(Of("senate/edges.csv", Sample.Quick).ChangePoints());
    }

    [Fact]
    public void A_change_is_found_among_thousands_of_times_with_few_edges_each()
    {
        var random = new Random(1);
        Edge Draw(int time)
        {
            int source = random.Next(200),
                group = time < 600 ? source % 4 : source / 50,
                member = random.Next(50);
            return new($"{source}", $"{(time < 600 ? (4 * member) + group : (50 * group) + member)}", $"{time}");
        }

        Edge[] edges = [.. Enumerable.Range(0, 8000).Select(at => Draw(at / 8))];
        LatentSpaceModel model = Fit(
            Sample.Of("dynamic").Columns,
            edges,
            Sample.Quick with
            {
                SampleNonEdges = true,
                MaximumIterations = 4,
            }
        );
        Assert.InRange(
            int.Parse(Assert.Single(model.ChangePoints()).Time, System.Globalization.CultureInfo.InvariantCulture),
            595,
            605
        );
    }

    [Fact]
    public void A_fit_that_has_failed_warns_with_the_remedy()
    {
        void Warns(string phrase, LatentSpaceModel model) =>
            Assert.Contains(model.Summary.Warnings, warning => warning.Contains(phrase, StringComparison.Ordinal));
        NetworkColumns sales = Sample.Of("bipartite").Columns;
        Edge[] cliques =
        [
            .. from source in Enumerable.Range(0, 20)
            from target in Enumerable.Range(0, source)
            where source / 10 == target / 10
            select new Edge($"{source}", $"{target}", ""),
        ];
        Warns(
            "Penalty of 1000 may be too strong",
            Fit(Sample.Undirected, Sample.Edges, Sample.Quick with { Penalty = 1000 })
        );
        Warns("Penalty of 1000 may be too strong", ml.Fit("ordered", HigherOrder.Quick with { Penalty = 1000 }).Model);
        Warns(
            "run off towards infinity",
            Fit(
                Sample.Of("pairs").Columns,
                cliques,
                new()
                {
                    Plain = true,
                    Rank = 2,
                    Penalty = 0,
                }
            )
        );
        Warns("Every observed cell is an edge", Fit(sales, cliques.Where(edge => edge.Source == "9"), new()));
        Warns(
            "only one",
            ml.Regression.Trainers.LatentSpace(sales, null, EdgeValues.Counts)
                .Fit(ml.View(cliques.Concat(cliques[^3..]).Where(edge => edge.Source == "19")))
                .Model
        );
        Assert.Empty(ml.Scorer().Model.Summary.Warnings);
    }

    [Theory]
    [InlineData(null, null)]
    [InlineData(4, 1.0)]
    public void One_spike_in_flat_data_is_the_one_alarm(int? rank, double? penalty)
    {
        NetworkFile flat = ml.Data.LoadNetwork(
            Path.Combine(Repository.Root, "tests", "Cases", "flat-with-spike.csv"),
            new() { Directed = true, Values = EdgeValues.Real }
        );
        LatentSpaceModel model = ml
            .Regression.Trainers.LatentSpace(
                flat.Columns,
                null,
                EdgeValues.Real,
                new() { Rank = rank, Penalty = penalty }
            )
            .Fit(flat)
            .Model;
        ObservedCell alarm = Assert.Single(model.FindSurprises(new() { FalseAlarmRate = 0.01 }));
        Assert.Equal((new Edge("a", "d", "6"), 10), (alarm.Cell, Math.Round(alarm.Expected, 2)));
        Assert.Contains(model.Summary.Warnings, warning =>
            warning.Contains("Every fitted value is 10", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(3000, 100, 8, 4)]
    [InlineData(3000, 10, 2, 4)]
    [InlineData(10_000, 2500, 4, null)]
    public void A_popular_item_expects_its_share_of_the_users(int users, int items, int each, int? buckets)
    {
        using var scratch = new Scratch();
        var random = new Random(1);
        Edge[] edges =
        [
            .. (
                from user in Enumerable.Range(0, users)
                from _ in Enumerable.Range(0, each)
                select new Edge(
                    $"u{user}",
                    $"i{(int)(items * Math.Pow(random.NextDouble(), buckets is null ? 3 : 2))}",
                    ""
                )
            ).Distinct(),
        ];
        var options = new LatentSpaceOptions
        {
            Rank = 8,
            Penalty = 1,
            SampleNonEdges = true,
            MaximumIterations = 12,
            Buckets = buckets,
            WorkFolder = buckets is null ? null : scratch["work"],
        };
        LatentSpaceModel model = Fit(Sample.Of("bipartite").Columns, edges, options);
        Assert.True(model.Summary.Contests);
        Assert.All(edges.CountBy(edge => edge.Target).Where(item => item.Value >= users / 100), item =>
            Assert.InRange(
                model.Ids().Sum(user => model.Probability(model.Score(user, item.Key))) / item.Value,
                0.75,
                1.25
            )
        );
    }

    private LatentSpaceModel Fit(NetworkColumns columns, IEnumerable<Edge> edges, LatentSpaceOptions options) =>
        ml.BinaryClassification.Trainers.LatentSpace(columns, options).Fit(ml.View(edges)).Model;
}
