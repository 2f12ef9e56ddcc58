using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests.Buckets;

public class BucketFitTests : BucketTest
{
    private static readonly Dictionary<string, NetworkColumns> Shapes = new()
    {
        ["undirected"] = Layers,
        ["directed"] = NetworkColumns.Multilayer("Source", "Target", "Layer", directed: true),
        ["pairs"] = NetworkColumns.Pairs("Source", "Target"),
        ["bipartite"] = NetworkColumns.Bipartite("Source", "Target"),
        ["general"] = NetworkColumns.General("Source", "Target", "Layer"),
        ["dynamic"] = NetworkColumns.Dynamic("Source", "Target", "Time"),
        ["layer and time"] = Layers.WithTime("Time"),
        ["directed layer and time"] = NetworkColumns
            .Multilayer("Source", "Target", "Layer", directed: true)
            .WithTime("Time"),
    };

    [Theory]
    [InlineData("undirected", false)]
    [InlineData("directed", true)]
    [InlineData("pairs", false)]
    [InlineData("bipartite", true)]
    [InlineData("general", false)]
    [InlineData("dynamic", false)]
    [InlineData("layer and time", true)]
    [InlineData("directed layer and time", false)]
    public void A_fit_in_buckets_has_the_edges_and_about_the_quality_of_one_in_memory(string shape, bool counts)
    {
        Row[] rows = Draw(seed: 1, edges: 16_000);
        IDataView data = Ml.Data.LoadFromEnumerable<Row>([.. rows, .. rows[..100], rows[0] with { Source = "" }]);
        LatentSpaceOptions options =
            Shapes[shape].Names.Count > 3
                ? InMemory with
                {
                    MaximumIterations = 4,
                    Rank = 8,
                    Penalty = 2,
                }
                : InMemory with
                {
                    MaximumIterations = 6,
                    SampleNonEdges = true,
                };
        LatentSpaceTransformer whole = Trainer(options, Shapes[shape], counts).Fit(data),
            parts = Trainer(options with { Buckets = 3, WorkFolder = Scratch["work"] }, Shapes[shape], counts)
                .Fit(data);

        Assert.Equal(whole.Model.Summary.Network.ToString(), parts.Model.Summary.Network.ToString());
        Assert.Equal(Known(whole.Model), Known(parts.Model));
        Assert.Equal(whole.Model.Fit.LastTime, parts.Model.Fit.LastTime);
        Assert.Equal(whole.Model.Fit.Exposures?[1].Edges, parts.Model.Fit.Exposures?[1].Edges);

        Row[] fresh = Draw(seed: 2, edges: 3000),
            random =
            [.. fresh.Select((row, at) => row with { Target = fresh[((at * 37) + 11) % fresh.Length].Target })];
        double Auc(LatentSpaceTransformer fit) =>
            new ScoreCurve([
                .. Scores(fit, fresh).Select(score => (score, true)),
                .. Scores(fit, random).Select(score => (score, false)),
            ]).Auc;
        double MeanRate(LatentSpaceTransformer fit) =>
            Scores(fit, random).Average(score => counts ? score : Math.Exp(score));
        Assert.InRange(Auc(parts), Math.Max(Auc(whole) - 0.03, 0.65), 1);
        Assert.InRange(MeanRate(parts) / MeanRate(whole), 0.8, 1.25);
    }

    [Fact]
    public void The_model_is_saved_without_being_loaded_and_is_then_like_any_other()
    {
        IDataView data = Ml.Data.LoadFromEnumerable(Rows);
        LatentSpaceTransformer fit = Trainer(InBuckets).Fit(data);
        Directory.Delete(Scratch["work"], recursive: true);
        Ml.Model.Save(fit, data.Schema, Scratch["model.zip"]);
        Assert.False(fit.Model.IsInMemory);

        var loaded = (LatentSpaceTransformer)Ml.Model.Load(Scratch["model.zip"], out _);
        Assert.Equal(Scores(fit, Rows), Scores(loaded, Rows));
        Assert.True(loaded.Model.HasConfidence);
        Assert.Equal(2401, loaded.Model.FoldIn(NetworkMode.Nodes, "new", [new("new", "n1", "l1")]).Ids().Count);
        Assert.Equal(
            fit.Model.Summary.Rank,
            Trainer(new() { MaximumIterations = 1 }).Fit(data, fit.Model).Model.Summary.Rank
        );
    }

    [Fact]
    public void Neither_the_order_of_the_rows_nor_the_threads_change_a_bit() =>
        Assert.Equal(
            Bytes(Fit(InBuckets with { Threads = 1 })),
            Bytes(Fit(InBuckets with { Threads = 3, WorkFolder = Scratch["other"] }, Rows.Reverse()))
        );

    [Fact]
    public void A_private_fit_keeps_no_edges() => Assert.Null(Fit(InBuckets with { KeepEdges = false }).KnownEdges);

    [Fact]
    public void Settings_that_are_not_given_are_chosen()
    {
        FitSummary summary = Fit(InBuckets with { Penalty = null }, Draw(seed: 1, edges: 3000)).Summary;
        Assert.True(summary.Path.Count > 1);
        Assert.Contains(summary.Path, step => step.Penalty == summary.Penalty);
    }

    [Fact]
    public void The_test_cells_of_a_split_stay_unobserved()
    {
        var split = Ml.Data.SplitLinks(Ml.Data.LoadFromEnumerable(Rows), Layers);
        LatentSpaceModel whole = Trainer(InMemory).Fit(split.TrainSet).Model,
            parts = Trainer(InBuckets).Fit(split.TrainSet).Model;
        Assert.NotEmpty(parts.Fit.Unobserved!);
        Assert.Equal(whole.Fit.Unobserved!, parts.Fit.Unobserved!);
        Assert.Equal(Known(whole), Known(parts));
        Assert.Equal(whole.Fit.Exposures![0].Cells, parts.Fit.Exposures![0].Cells);
    }

    [Fact]
    public void A_hub_expects_its_share_of_the_users()
    {
        var random = new Random(1);
        Row[] rows =
        [
            .. from user in Enumerable.Range(0, 20_000)
            from item in (int[])[random.Next(2) == 0 ? 0 : random.Next(1, 4000), random.Next(1, 4000)]
            select new Row($"u{user}", $"i{item}", "", 0, 1),
        ];
        LatentSpaceModel model = Trainer(InBuckets, Shapes["bipartite"]).Fit(Ml.Data.LoadFromEnumerable(rows)).Model;
        double Share(string item) =>
            Enumerable.Range(0, 2000).Average(user => model.Probability(model.Score($"u{user}", item)));
        Assert.Equal(0.5, Share("i0"), 0.05);
        Assert.InRange(Enumerable.Range(1, 200).Average(item => Share($"i{item}")) / (1.5 / 4000), 0.8, 1.25);
    }

    [Theory]
    [InlineData(1, 6)]
    [InlineData(5, 1)]
    [InlineData(5, 8)]
    public void Hubs_stand_out_from_their_leaves_in_whichever_bucket_they_are(int hubs, int buckets)
    {
        Row[] rows = [.. Enumerable.Range(0, 3000).Select(leaf => new Row($"hub{leaf % hubs}", $"n{leaf}", "", 0, 1))];
        LatentSpaceModel model = Trainer(InBuckets with { Buckets = buckets }, Shapes["pairs"])
            .Fit(Ml.Data.LoadFromEnumerable(rows))
            .Model;
        double Share(Func<int, string> source) =>
            Enumerable.Range(0, 1000).Average(at => model.Probability(model.Score(source(at), $"n{at + 1000}")));
        Assert.All(Enumerable.Range(0, hubs), hub => Assert.InRange(Share(_ => $"hub{hub}") * hubs, 0.7, 1.3));
        Assert.InRange(Share(at => $"n{at}"), 0, 1e-3);
    }

    [Fact]
    public void A_file_that_waits_on_disk_reads_as_in_memory()
    {
        // The relation comes second and the times are respelled, so rows that are on disk already must be changed.
        string path = Scratch.Write(
            "edges.csv",
            string.Join('\n', Rows.Select((row, at) => $"{row.Source},{row.Layer},{row.Target}"))
        );
        string weighted = Scratch.Write(
            "weighted.csv",
            "source,target,time,weight\n"
                + string.Join('\n', Rows.Select((row, at) => $"{row.Source},{row.Target},0{row.Time}.0,{at % 4}"))
        );
        foreach (
            var (file, options) in ((string, NetworkFileOptions)[])
                [(path, new()), (weighted, new()), (weighted, new() { Values = EdgeValues.Counts })]
        )
        {
            NetworkFile inMemory = Ml.Data.LoadNetwork(file, options),
                onDisk = Ml.Data.LoadNetwork(file, options with { WorkFolder = Scratch["work"] });
            Assert.Equal(inMemory.Description, onDisk.Description);
            Assert.Equal(inMemory.Values, onDisk.Values);
            Assert.Equal(inMemory.WithUnobserved(inMemory).Values, onDisk.WithUnobserved(inMemory).Values);
        }
    }

    [Fact]
    public void What_buckets_cannot_do_is_refused_by_name()
    {
        IDataView data = Ml.Data.LoadFromEnumerable(Rows);
        (Func<object> Attempt, string Name)[] attempts =
        [
            (() => Trainer(InBuckets with { WorkFolder = null }), "go together"),
            (() => Trainer(InBuckets with { Buckets = null }), "go together"),
            (() => Trainer(InBuckets with { Buckets = 0 }), "from 1 to 128"),
            (() => Trainer(InBuckets with { Neighborhood = true }), "Neighborhood"),
            (() => Trainer(InBuckets with { Plain = true }), "plain"),
            (() => Trainer(InBuckets with { Penalty = 0 }), "Penalty of 0"),
            (() => Trainer(InBuckets with { Tolerance = 0.1 }), "Tolerance"),
            (() => Trainer(InBuckets, NetworkColumns.Hypergraph("Source", "Target", "Layer")), "hypergraph"),
            (() => Trainer(InBuckets, NetworkColumns.General("Source", "Target", "Layer", "Time")), "four or more"),
            (() => Ml.Regression.Trainers.LatentSpace(Layers, "Count", EdgeValues.Real, InBuckets), "real values"),
            (() => Trainer(InBuckets).WithAttributes(NetworkMode.Nodes, data), "attributes"),
            (() => Trainer(InBuckets).Fit(data, data), "validation"),
            (() => Trainer(InBuckets).Fit(data, Fit(InMemory)), "continuing"),
            (() => Fit(InBuckets, Rows[..500]), "at least 1,000 edges"),
            (() => Fit(InBuckets with { Buckets = 100 }, Rows[..50]), "each needs two"),
        ];
        foreach (var (attempt, name) in attempts)
            Refusal.Names<ArgumentException>(attempt, "Buckets", name);

        NetworkFile labelled = Ml.Data.LoadNetwork(
            Scratch.Write(
                "labels.csv",
                "source,target,layer,label\n"
                    + string.Join('\n', Rows.Select(row => $"{row.Source},{row.Target},{row.Layer},{row.Time % 2}"))
            )
        );
        Refusal.Names<InvalidDataException>(() => Trainer(InBuckets, labelled.Columns).Fit(labelled), "labelled false");
    }

    private static IEnumerable<float> Known(LatentSpaceModel model) =>
        model.Fit.KnownLists is { Edges: var list }
            ? [.. list.Starts, .. list.Indices, .. list.Values ?? []]
            :
            [
                .. model.KnownEdges!.SliceStarts,
                .. model.KnownEdges.Rows,
                .. model.KnownEdges.Columns,
                .. model.KnownEdges.Values ?? [],
            ];

    private float[] Scores(LatentSpaceTransformer fit, Row[] rows) =>
        [.. fit.Transform(Ml.Data.LoadFromEnumerable(rows)).GetColumn<float>("Score")];
}
