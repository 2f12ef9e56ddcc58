using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests.Scoring;

public class ConfidenceTests
{
    private readonly MLContext ml = new(seed: 1);

    [Theory]
    [MemberData(nameof(Sample.Shapes), MemberType = typeof(Sample))]
    [InlineData("pairs")]
    [InlineData("bipartite")]
    public void The_columns_are_the_models_bounds_after_saving_and_without_the_edges(string shape)
    {
        LatentSpaceTransformer scorer = ml.Scorer(shape);
        Edge[] rows =
        [
            .. Sample
                .Queries(Sample.Of(shape).Edges)
                .Select(row => scorer.Columns.Names.Count == 2 ? row with { Layer = "" } : row),
        ];
        IDataView scored = ml.Reloaded(
                ml.Scorer(shape, Sample.Quick with { KeepEdges = false }).WithConfidence(0.8).WithThreshold(0.3)
            )
            .Transform(ml.View(rows));
        (float Lower, float Upper)[] bounds =
        [
            .. scored.GetColumn<float>("ScoreLower").Zip(scored.GetColumn<float>("ScoreUpper")),
        ];
        Assert.Equal(rows.Select(row => scorer.Model.Confidence(row, 0.8)), bounds);
        Assert.All(bounds.Zip(scorer.Scores(ml.View(rows))), row =>
            Assert.InRange(row.Second, row.First.Lower, row.First.Upper)
        );
    }

    [Fact]
    public void An_older_model_is_refused_with_the_remedy()
    {
        var old = (LatentSpaceTransformer)
            ml.Model.Load(Path.Combine(Repository.Root, "tests", "Fixtures", "v3", "counts.zip"), out _);
        string node = old.Model.Ids()[0];
        Assert.False(old.Model.HasConfidence);
        Refusal.Names<InvalidOperationException>(() => old.WithConfidence(), "Continue its fit");
        Refusal.Names<InvalidOperationException>(() => old.Model.Positions().StandardErrors(node), "Continue its fit");
        Refusal.Names<InvalidOperationException>(() => old.Model.ClusterNodes(2).Certainty(node), "Continue its fit");
        Assert.Equal(2, old.Model.Surprises(1).Count);
    }

    [Theory]
    [MemberData(nameof(HigherOrder.Shapes), MemberType = typeof(HigherOrder))]
    public void Tuples_and_whole_hyperedges_keep_their_axes(string shape)
    {
        LatentSpaceTransformer scorer = ml.Fit(shape);
        var continued = (LatentSpaceTransformer)
            ml.Reloaded(ml.Trainer(shape).Fit(ml.Wide(HigherOrder.Rows(shape, seed: 1)), scorer.Model));
        LatentPositions now = continued.Model.Positions();
        Assert.Equal(now["n1"][..3], now.AlignTo(scorer.Model.Positions())["n1"][..3], (left, right) =>
            Math.Abs(left - right) < 1e-3
        );
    }

    [Fact]
    public void The_features_of_a_continued_fit_are_on_the_earlier_axes()
    {
        IDataView Day(int seed) => ml.View(Simulate.Communities(90, 4, 3000, 3, seed: seed).Edges);
        LatentSpaceTrainer trainer = ml.BinaryClassification.Trainers.LatentSpace(
            Sample.Undirected,
            Sample.Quick with
            {
                Penalty = 2,
            }
        );
        LatentSpaceTransformer first = trainer.Fit(Day(1));
        float[] Leading(LatentSpaceTransformer scorer) =>
            [
                .. ml
                    .Transforms.LatentPositionsFrom("Features", scorer, LatentFeatures.Node)
                    .Fit(Day(1))
                    .Transform(Day(1))
                    .GetColumn<float[]>("Features")
                    .SelectMany(row => row[..3]),
            ];
        Assert.InRange(
            Leading(first)
                .Zip(Leading(trainer.Fit(Day(2), first.Model)), (before, now) => Math.Pow(before - now, 2))
                .Average(),
            0,
            0.1
        );
    }

    [Fact]
    public void A_saved_model_of_format_4_keeps_what_the_daily_routine_needs()
    {
        var scorer = (LatentSpaceTransformer)
            ml.Model.Load(Path.Combine(Repository.Root, "tests", "Fixtures", "v4", "daily.zip"), out _);
        LatentSpaceModel model = scorer.Model;
        Assert.Equal((0.8, 1), (scorer.ConfidenceLevel, model.Summary.Outliers));
        Assert.Equal(
            (new Edge("n1", "n2", "3"), true),
            (model.Surprises(1)[0].Cell, model.Surprises(1)[0].Expected == model.Score("n1", "n2", "3"))
        );
        Assert.Equal(9.336, model.Confidence(new("late", "n2", "7")).Lower, 0.01);
        Assert.Equal(0.456, model.Positions()["n1"][1], 0.01);
        Assert.NotEqual(
            model.Score("late", "n2", "3"),
            model.WithLaterValues([new("late", "n2", "7", 20)]).Score("late", "n2", "3")
        );
    }
}
