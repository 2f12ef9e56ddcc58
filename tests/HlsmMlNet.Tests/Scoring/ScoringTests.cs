using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.ML;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests.Scoring;

public class ScoringTests
{
    private readonly MLContext ml = new(seed: 1);

    [Theory]
    [MemberData(nameof(Sample.Shapes), MemberType = typeof(Sample))]
    public void A_row_scores_the_same_alone_in_a_shuffled_batch_and_after_a_reload(string shape)
    {
        LatentSpaceTransformer scorer = ml.Scorer(shape);
        Edge[] rows = Sample.Queries(Sample.Of(shape).Edges);
        new Random(1).Shuffle(rows);
        using var engine = ml.Model.CreatePredictionEngine<Edge, Prediction>(scorer);
        float[] alone = [.. rows.Select(row => engine.Predict(row).Score)];
        Assert.Equal(alone, scorer.Scores(ml.View(rows)));
        Assert.Equal(alone, Assert.IsType<LatentSpaceTransformer>(ml.Reloaded(scorer)).Scores(ml.View(rows)));

        // Three columns with a node twice are no triple, while the model's methods take a set, in which a repeat counts once.
        bool IsCell(Edge row) => shape != "hypergraph" || row.Source != row.Target;
        Assert.Equal(
            alone.Where((_, at) => IsCell(rows[at])),
            rows.Where(IsCell).Select(row => scorer.Model.Score(row.Source, row.Target, row.Layer))
        );
    }

    [Fact]
    public void Unknown_and_empty_ids_are_flagged_and_never_nan()
    {
        using var engine = ml.Model.CreatePredictionEngine<Edge, Prediction>(ml.Scorer());
        Prediction[] predictions =
        [
            .. new Edge[] { new("n1", "n2", "l0"), new("?", "n2", "l0"), new("", "", "") }.Select(engine.Predict),
        ];
        Assert.Equal([false, true, true], predictions.Select(prediction => prediction.UnknownId));
        Assert.All(predictions, prediction =>
            Assert.Equal(1 / (1 + Math.Exp(-prediction.Score)), prediction.Probability, 1e-6)
        );
        Assert.All(predictions, prediction => Assert.Equal(prediction.Score > 0, prediction.PredictedLabel));
    }

    [Fact]
    public void It_sits_in_a_chain_with_an_honest_schema_and_mlnet_evaluates_it()
    {
        var split = ml.Data.SplitLinks(ml.View(Sample.Edges), Sample.Undirected);
        var pipeline = ml
            .Transforms.CopyColumns("From", "Source")
            .Append(
                ml.BinaryClassification.Trainers.LatentSpace(
                    NetworkColumns.Multilayer("From", "Target", "Layer"),
                    Sample.Quick
                )
            )
            .Append(ml.Transforms.Concatenate("Both", "Score", "Probability"));
        IDataView scored = ml.Reloaded(pipeline.Fit(split.TrainSet)).Transform(split.TestSet);
        Assert.InRange(ml.BinaryClassification.Evaluate(scored).AreaUnderRocCurve, 0.65, 1);
        Assert.All(scored.GetColumn<float[]>("Both"), both => Assert.InRange(both[1], 0, 1));
    }

    [Fact]
    public void The_contexts_seed_decides_the_model_and_its_log_hears_what_was_read()
    {
        List<string> log = [];
        float[] Scores(int seed)
        {
            var context = new MLContext(seed);
            context.Log += (_, entry) => log.Add(entry.RawMessage);
            return context
                .BinaryClassification.Trainers.LatentSpace(Sample.Undirected, Sample.Quick with { Seed = null })
                .Fit(context.View([.. Sample.Edges, new("n1", "n1", "l0")]))
                .Scores(context.View(Sample.Edges));
        }

        float[] first = Scores(1);
        Assert.Single(log, line =>
            line.Contains("1 self-loops skipped", StringComparison.Ordinal)
            && line.Contains("unlisted cells are non-edges", StringComparison.Ordinal)
        );
        Assert.Equal(first, Scores(1));
        Assert.NotEqual(first, Scores(2));
    }

    [Fact]
    public void Integers_dates_and_keys_are_ids_like_their_text()
    {
        static int Number(string id) => int.Parse(id[1..], System.Globalization.CultureInfo.InvariantCulture);
        var typed = Sample
            .Edges.Select(edge => new
            {
                Source = Number(edge.Source),
                Target = (long)Number(edge.Target),
                Layer = new DateTime(2020, 1, 1 + Number(edge.Layer)),
            })
            .ToArray();
        Edge[] text =
        [
            .. Sample.Edges.Select(edge => new Edge(
                edge.Source[1..],
                edge.Target[1..],
                $"2020-01-0{1 + Number(edge.Layer)}"
            )),
        ];
        LatentSpaceTrainer trainer = ml.BinaryClassification.Trainers.LatentSpace(
            NetworkColumns.Dynamic("Source", "Target", "Layer"),
            Sample.Quick
        );
        float[] expected = trainer.Fit(ml.View(text)).Scores(ml.View(text));
        IDataView Keyed(IEnumerable<Edge> vocabulary) =>
            ml
                .Transforms.Conversion.MapValueToKey([new("Source"), new("Target")])
                .Fit(ml.View(vocabulary))
                .Transform(ml.View(text));

        Assert.Equal(expected, trainer.Fit(ml.View(typed)).Scores(ml.View(typed)));
        Assert.Equal(expected, trainer.Fit(Keyed(text)).Scores(Keyed(text.Reverse())));
    }

    [Fact]
    public void The_culture_changes_nothing()
    {
        string Run(System.Globalization.CultureInfo culture)
        {
            System.Globalization.CultureInfo.CurrentCulture = culture;
            string text =
                "FROM,TO,TIME,WEIGHT\n"
                + string.Concat(Sample.Edges.Select(edge => $"{edge.Source},{edge.Target},-{edge.Layer[1..]}.5,1.5\n"));
            NetworkFile file = ml.Data.ReadNetwork(
                new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text)),
                new() { Threshold = 1.25 }
            );
            LatentSpaceModel model = ml
                .BinaryClassification.Trainers.LatentSpace(file.Columns, Sample.Quick)
                .Fit(file)
                .Model;
            using var saved = new MemoryStream();
            model.Save(saved);
            return file.Description + model.Summary + model.Summary.Network + Convert.ToHexString(saved.ToArray());
        }

        // Made by hand, so that the test needs no ICU library.
        var odd = new System.Globalization.CultureInfo("")
        {
            NumberFormat =
            {
                NumberDecimalSeparator = ",",
                NumberGroupSeparator = ".",
                NegativeSign = "\u2212",
            },
        };
        Assert.Equal(Run(odd), Run(System.Globalization.CultureInfo.InvariantCulture));
    }

    [Fact]
    public void Bare_keys_of_another_vocabulary_are_refused()
    {
        IDataView Hashed(int bits) =>
            ml
                .Transforms.Conversion.Hash("Layer", numberOfBits: bits)
                .Fit(ml.View(Sample.Edges))
                .Transform(ml.View(Sample.Edges));
        ITransformer scorer = ml.Reloaded(
            ml.BinaryClassification.Trainers.LatentSpace(Sample.Undirected, Sample.Quick).Fit(Hashed(10))
        );
        Assert.DoesNotContain(true, scorer.Transform(Hashed(10)).GetColumn<bool>("UnknownId"));
        Refusal.Names<ArgumentException>(() => scorer.Transform(Hashed(11)), "'Layer'", "2048 keys", "1024 keys");
        Refusal.Names<ArgumentException>(() => scorer.Transform(ml.View(Sample.Edges)), "'Layer' holds ids");
    }

    [Fact]
    public void Bad_columns_and_labels_are_refused_by_name()
    {
        LatentSpaceTrainer trainer = ml.BinaryClassification.Trainers.LatentSpace(Sample.Undirected, Sample.Quick);
        Refusal.Names<ArgumentException>(
            () => trainer.Fit(ml.View([new { Source = "a", Target = "b" }])),
            "no id column 'Layer'",
            "Source, Target"
        );
        Refusal.Names<ArgumentException>(
            () =>
                trainer.Fit(
                    ml.View([
                        new
                        {
                            Source = true,
                            Target = "b",
                            Layer = "x",
                        },
                    ])
                ),
            "'Source' is Boolean"
        );
        Refusal.Names<ArgumentException>(
            () =>
                trainer.Fit(
                    ml.View([
                        new
                        {
                            Source = "a",
                            Target = "b",
                            Layer = "x",
                            Label = "yes",
                        },
                    ])
                ),
            "'Label' is String"
        );
        Refusal.Names<InvalidDataException>(
            () =>
                trainer.Fit(
                    ml.View([
                        new
                        {
                            Source = "a",
                            Target = "b",
                            Layer = "x",
                            Label = 2f,
                        },
                    ])
                ),
            "row 1",
            "is 2"
        );
        Refusal.Names<ArgumentException>(
            () =>
                ml
                    .BinaryClassification.Trainers.LatentSpace(Sample.Undirected.WithLabel("Y"))
                    .Fit(ml.View(Sample.Edges)),
            "no label column 'Y'"
        );
    }

    [Fact]
    public void Validation_rows_choose_the_penalty_and_are_not_fitted()
    {
        Edge[] validation = [.. Sample.Edges.Where((_, at) => at % 10 == 0)];
        LatentSpaceModel model = ml
            .BinaryClassification.Trainers.LatentSpace(Sample.Undirected, new() { Rank = 3 })
            .Fit(ml.View(Sample.Edges), ml.View(validation))
            .Model;
        Assert.NotEmpty(model.Summary.Path);
        Assert.Equal(Sample.Edges.Length - validation.Length, model.Summary.Network.Edges);
    }

    [Fact]
    public void A_model_continues_with_new_ids_and_takes_folded_in_ones()
    {
        LatentSpaceTransformer old = ml.Scorer();
        Edge[] twin =
        [
            .. Sample.Edges.Where(edge => edge.Source == "n0").Select(edge => edge with { Source = "twin" }),
        ];
        LatentSpaceTransformer[] newer =
        [
            ml
                .BinaryClassification.Trainers.LatentSpace(Sample.Undirected)
                .Fit(ml.View([.. Sample.Edges, .. twin]), old.Model),
            old.WithModel(old.Model.FoldIn(NetworkMode.Nodes, "twin", twin)),
        ];
        Assert.All(newer, scorer => Assert.Equal("n0", scorer.Model.Similar("twin", 1)[0].Id));
        Assert.All(newer, scorer =>
            Assert.DoesNotContain(true, ml.Reloaded(scorer).Transform(ml.View(twin)).GetColumn<bool>("UnknownId"))
        );
        Assert.DoesNotContain("twin", old.Model.Ids());
        Refusal.Names<ArgumentException>(
            () =>
                ml
                    .BinaryClassification.Trainers.LatentSpace(Sample.Undirected, new() { Link = LinkFunction.Probit })
                    .Fit(ml.View(twin), old.Model),
            "Link is Probit",
            "has Logit"
        );
    }

    [Fact]
    public void A_vector_column_holds_hyperedges_of_mixed_sizes()
    {
        var rows = Sample
            .Of("hypergraph")
            .Edges.Select(
                (edge, at) => new { Members = new[] { edge.Source, edge.Target, edge.Layer, "n0" }[..(2 + (at % 3))] }
            )
            .ToArray();
        LatentSpaceTransformer scorer = ml
            .BinaryClassification.Trainers.LatentSpace(NetworkColumns.Hyperedges("Members"), Sample.Quick)
            .Fit(ml.View(rows));
        Assert.Equal(
            rows.Select(row => scorer.Model.ScoreHyperedge(row.Members.Reverse())),
            ml.Reloaded(scorer).Scores(ml.View(rows))
        );
    }

    [Fact]
    public void A_prediction_allocates_nothing()
    {
        using var engine = ml.Model.CreatePredictionEngine<Edge, Prediction>(ml.Scorer());
        var prediction = new Prediction();
        engine.Predict(Sample.Edges[0], ref prediction);
        long before = GC.GetAllocatedBytesForCurrentThread();
        foreach (Edge row in Sample.Edges)
            engine.Predict(row, ref prediction);

        // Less than a byte a call: code that is not yet optimised may allocate once.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, Sample.Edges.Length - 1);
    }

    [Fact]
    public void Eight_threads_through_one_pool_give_the_single_threaded_scores()
    {
        const int Rows = 1_000_000;
        using var scratch = new Scratch();
        LatentSpaceTransformer scorer = ml.Scorer();
        ml.Model.Save(scorer, ml.View(Sample.Edges).Schema, scratch["model.zip"]);
        ServiceCollection services = new();
        services.AddPredictionEnginePool<Edge, Prediction>().FromFile(scratch["model.zip"]);
        using ServiceProvider provider = services.BuildServiceProvider();
        var pool = provider.GetRequiredService<PredictionEnginePool<Edge, Prediction>>();

        float[] expected = scorer.Scores(ml.View(Sample.Edges)),
            scores = new float[Rows];
        Thread[] threads =
        [
            .. Enumerable
                .Range(0, 8)
                .Select(first => new Thread(() =>
                {
                    for (int row = first; row < Rows; row += 8)
                        scores[row] = pool.Predict(Sample.Edges[row % expected.Length]).Score;
                })),
        ];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        Assert.True(scores.Index().All(row => row.Item == expected[row.Index % expected.Length]));
    }
}
