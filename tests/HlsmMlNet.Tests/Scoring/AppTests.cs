using System.Reflection;
using System.Text.Json;
using Microsoft.Extensions.Configuration;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests.Scoring;

/// <summary>What an app expects of any ML.NET trainer.</summary>
public class AppTests
{
    private readonly MLContext ml = new(seed: 1);

    [Fact]
    public void A_cancelled_context_stops_the_fit()
    {
        // AutoML cancels through this method, which ML.NET keeps internal.
        MethodInfo cancel = typeof(MLContext).GetMethod(
            "CancelExecution",
            BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic
        )!;
        int reports = 0;
        var listener = new Listener(_ =>
        {
            if (++reports == 3)
                cancel.Invoke(ml, null);
        });
        Assert.ThrowsAny<OperationCanceledException>(() =>
            ml.Scorer(options: Sample.Quick with { Progress = listener })
        );
        Assert.InRange(reports, 3, 4);
    }

    [Fact]
    public void The_threshold_decides_the_label_and_is_saved()
    {
        LatentSpaceTransformer scorer = ml.Scorer();
        IDataView scored = ml.Reloaded(scorer.WithThreshold(0.7)).Transform(ml.View(Sample.Edges));
        Assert.Equal(
            scored.GetColumn<float>("Probability").Select(probability => probability > 0.7),
            scored.GetColumn<bool>("PredictedLabel")
        );
        Assert.Equal(2, scored.GetColumn<bool>("PredictedLabel").Distinct().Count());
        Refusal.Names<ArgumentException>(() => scorer.WithThreshold(1), "threshold is 1");
    }

    [Fact]
    public void The_loss_on_the_path_is_the_one_that_the_model_has_on_the_validation_rows()
    {
        var split = ml.Data.SplitLinks(
            ml.View(Sample.Edges),
            Sample.Undirected,
            testFraction: 0.2,
            nonEdgesPerEdge: 0.2
        );
        LatentSpaceTransformer scorer = ml
            .BinaryClassification.Trainers.LatentSpace(Sample.Undirected, new() { Rank = 2 })
            .Fit(split.TrainSet, split.TestSet);
        double nats = Math.Log(2) * ml.BinaryClassification.Evaluate(scorer.Transform(split.TestSet)).LogLoss;
        Assert.Equal(nats, scorer.Model.Summary.Path.Min(step => step.Criterion), 0.01);
    }

    [Fact]
    public void Options_go_through_JSON_and_an_apps_settings()
    {
        var options = new LatentSpaceOptions
        {
            Rank = (5, 4, 2),
            Link = LinkFunction.Probit,
            Penalty = 0.5,
            ProjectedGradient = new() { CoreSample = 0.1 },
        };
        string json = JsonSerializer.Serialize(options with { Progress = new Listener(_ => { }) });
        Assert.Equal(options, JsonSerializer.Deserialize<LatentSpaceOptions>(json));
        Assert.Equal(new TuckerRank(8), JsonSerializer.Deserialize<LatentSpaceOptions>("""{ "Rank": 8 }""")!.Rank);

        using var file = new MemoryStream(JsonSerializer.SerializeToUtf8Bytes(options));
        Assert.Equal(options, new ConfigurationBuilder().AddJsonStream(file).Build().Get<LatentSpaceOptions>());
    }
}
