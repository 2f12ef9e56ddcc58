using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests.Features;

public class OutOfFoldTests
{
    private static readonly NetworkColumns Three = NetworkColumns
        .General("Account", "Device", "Merchant")
        .WithoutLabel();
    private static readonly Payment[] Past = Payments.Draw(2500, accounts: 120, seed: 1),
        Fresh = Payments.Draw(2500, accounts: 120, seed: 2);
    private static readonly LatentSpaceOptions Quick = Sample.Quick with { Rank = 8, MaximumIterations = 15 };
    private readonly MLContext ml = new(seed: 1);

    [Theory]
    [InlineData(3, false)]
    [InlineData(3, true)]
    [InlineData(4, false)]
    [InlineData(4, true)]
    public void Trees_learn_the_users_label_and_nothing_from_noise(int ids, bool terms)
    {
        NetworkColumns columns =
            ids == 3 ? Three : NetworkColumns.General("Account", "Device", "Merchant", "Place").WithoutLabel();
        double Auc(string label)
        {
            ITransformer model = ml
                .Transforms.LatentPositions("Features", columns, Quick with { Neighborhood = terms })
                .AppendOutOfFold(
                    ml.Transforms.Concatenate("Features", "Features", "Amount")
                        .Append(ml.BinaryClassification.Trainers.FastTree(label, numberOfLeaves: 4, numberOfTrees: 20)),
                    folds: 3
                )
                .Fit(ml.View(Past));
            return ml
                .BinaryClassification.Evaluate(ml.Reloaded(model).Transform(ml.View(Fresh)), label)
                .AreaUnderRocCurve;
        }

        Assert.InRange(Auc("Label"), 0.75, 1);
        if (!terms)
            Assert.InRange(Auc("Coin"), 0.46, 0.54);
    }

    [Fact]
    public void It_serves_multiclass_regression_and_ranking_trainers()
    {
        IDataView Rows(Payment[] rows) =>
            ml.View(
                rows.Select(row => new
                {
                    row.Account,
                    row.Device,
                    row.Merchant,
                    Town = row.Merchant[..2],
                    Grade = row.Label ? 1f : 0,
                    row.Day,
                })
            );
        IDataView Predicted<T>(IEstimator<T> next)
            where T : class, ITransformer =>
            ml.Reloaded(
                    ml.Transforms.LatentPositions("Features", Three, Quick)
                        .AppendOutOfFold(next, folds: 2)
                        .Fit(Rows(Past))
                )
                .Transform(Rows(Fresh));

        var classes = Predicted(
            ml.Transforms.Conversion.MapValueToKey("Town")
                .Append(ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy("Town"))
        );
        var values = Predicted(ml.Regression.Trainers.FastTree("Grade", numberOfLeaves: 4, numberOfTrees: 20));
        var ranks = Predicted(
            ml.Transforms.Conversion.MapValueToKey("Day")
                .Append(
                    ml.Ranking.Trainers.FastTree(
                        "Grade",
                        rowGroupColumnName: "Day",
                        numberOfLeaves: 4,
                        numberOfTrees: 20
                    )
                )
        );

        Assert.InRange(ml.MulticlassClassification.Evaluate(classes, "Town").MicroAccuracy, 0.9, 1);
        Assert.InRange(ml.Regression.Evaluate(values, "Grade").RSquared, 0.1, 1);
        Assert.InRange(ml.Ranking.Evaluate(ranks, "Grade", "Day").NormalizedDiscountedCumulativeGains[2], 0.4, 1);
    }

    [Theory]
    [InlineData(LatentFeatures.PositionsAndProducts)]
    [InlineData(LatentFeatures.Embedding)]
    public void The_folds_features_are_on_the_axes_of_the_whole_fit(LatentFeatures features)
    {
        var (seen, whole) = Features(Three, Past, features, "Merchant.");

        Assert.InRange(
            seen.Zip(whole, (left, right) => System.Numerics.Tensors.TensorPrimitives.CosineSimilarity(left, right))
                .Average(),
            0.75,
            0.9999
        );
    }

    /// <summary>The later rows decide only the axes and the settings, so what has neither must not move with them.</summary>
    [Fact]
    public void With_a_time_a_rows_features_come_from_earlier_times_alone()
    {
        Payment[] changed =
        [
            .. Past.Select((row, at) => row.Day < 9 ? row : row with { Device = Past[at - 1].Device }),
        ];
        float[] Scores(Payment[] rows) =>
            [
                .. Features(Three.WithTime("Day"), rows, LatentFeatures.PositionsAndProducts, "Score")
                    .Seen.Select(row => row[0]),
            ];
        int earlier = Past.Count(row => row.Day < 9);

        var (before, after) = (Scores(Past), Scores(changed));

        Assert.Equal(before[(earlier / 2)..earlier], after[(earlier / 2)..earlier]);
        Assert.NotEqual(before[earlier..], after[earlier..]);
        Assert.Single(before.Take(Past.Count(row => row.Day == 0)).Distinct());
    }

    [Fact]
    public void With_a_time_a_linear_classifier_is_calibrated_on_later_rows_and_follows_an_update()
    {
        var chain = ml
            .Transforms.LatentPositions("Features", Three.WithTime("Day"), Quick)
            .AppendOutOfFold(ml.BinaryClassification.Trainers.LbfgsLogisticRegression())
            .Fit(ml.View(Past));
        IDataView later = ml.View(Fresh.Select(row => row with { Day = 12 }));
        Payment[] newcomer =
        [
            .. Past.Where(row => row is { Account: "a1", Label: false })
                .Select(row => row with { Account = "new", Day = 12 }),
        ];

        var updated = new TransformerChain<ITransformer>([
            ((LatentPositionsTransformer)chain.First()).Update(ml.View(newcomer)),
            .. chain.Skip(1),
        ]);

        Assert.InRange(ml.Reloaded(chain).Transform(later).GetColumn<float>("Probability").Average(), 0.05, 0.16);
        Assert.InRange(ml.BinaryClassification.Evaluate(updated.Transform(later)).AreaUnderRocCurve, 0.7, 1);
        Assert.True(updated.Scores(ml.View(newcomer)).Average() < chain.Scores(ml.View(newcomer)).Average());
    }

    [Fact]
    public void Positions_that_are_fitted_already_are_refused() =>
        Refusal.Names<InvalidOperationException>(
            () =>
                ml
                    .Transforms.LatentPositionsFrom("Features", ml.Scorer())
                    .AppendOutOfFold(ml.BinaryClassification.Trainers.FastTree()),
            "LatentPositionsFrom"
        );

    /// <summary>The slots that start with a prefix, as the next estimator saw them and as the fitted chain gives them.</summary>
    private (float[][] Seen, float[][] Whole) Features(
        NetworkColumns columns,
        Payment[] rows,
        LatentFeatures features,
        string prefix
    )
    {
        var next = new Recorder(ml.Transforms.CopyColumns("Copy", "Features"));
        var model = ml
            .Transforms.LatentPositions("Features", columns, Quick, features)
            .AppendOutOfFold(next, folds: 3)
            .Fit(ml.View(rows));
        float[][] Slots(IDataView view)
        {
            VBuffer<ReadOnlyMemory<char>> names = default;
            view.Schema["Features"].GetSlotNames(ref names);
            bool[] wanted =
            [
                .. names.DenseValues().Select(name => name.Span.StartsWith(prefix, StringComparison.Ordinal)),
            ];
            return
            [
                .. view.GetColumn<float[]>("Features").Select(row => row.Where((_, slot) => wanted[slot]).ToArray()),
            ];
        }

        return (Slots(next.Input!), Slots(model.Transform(ml.View(rows))));
    }

    private sealed class Recorder(IEstimator<ITransformer> inner) : IEstimator<ITransformer>
    {
        public IDataView? Input { get; private set; }

        public ITransformer Fit(IDataView input) => inner.Fit(Input = input);

        public SchemaShape GetOutputSchema(SchemaShape inputSchema) => inner.GetOutputSchema(inputSchema);
    }
}
