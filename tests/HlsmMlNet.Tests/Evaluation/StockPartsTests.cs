using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests.Evaluation;

/// <summary>ML.NET's own trainers, calibrators and transforms, on our splits.</summary>
public class StockPartsTests
{
    private static readonly NetworkColumns Columns = Sample.Undirected;

    private readonly MLContext ml = new(seed: 1);

    [Theory]
    [InlineData("features", false)]
    [InlineData("features", true)]
    [InlineData("calibrator", false)]
    [InlineData("uncalibrated", false)]
    [InlineData("baseline", false)]
    public void Cross_validation_takes_stock_parts(string pipeline, bool labelled)
    {
        var trainers = ml.BinaryClassification.Trainers;
        var positions = ml.Transforms.LatentPositions("Features", Columns, Sample.Quick);
        IEstimator<ITransformer> estimator = pipeline switch
        {
            "features" => positions.Append(trainers.LbfgsLogisticRegression()),
            "calibrator" => trainers
                .LatentSpace(Columns, Sample.Quick)
                .Append(ml.BinaryClassification.Calibrators.Platt()),
            "uncalibrated" => positions.Append(trainers.LinearSvm(numberOfIterations: 5)),
            _ => OneHot(),
        };
        IDataView rows = labelled ? ml.Data.AddNonEdges(ml.View(Sample.Edges), Columns) : ml.View(Sample.Edges);
        var folds = ml.BinaryClassification.CrossValidateLinks(rows, estimator, Columns, numberOfFolds: 3);
        Assert.InRange(
            folds.Average(fold => fold.Metrics.AreaUnderRocCurve),
            pipeline == "baseline" ? 0.45 : 0.55,
            0.95
        );
        Assert.All(folds, fold => Assert.True(double.IsFinite(fold.Metrics.LogLoss)));
    }

    [Fact]
    public void A_stock_trainer_learns_from_the_same_split_and_never_sees_its_test_cells()
    {
        var split = ml.Data.SplitLinks(ml.View(Sample.Edges), Columns);
        IDataView training = ml.Data.AddNonEdges(split.TrainSet, Columns);
        Assert.Empty(training.Cells(Columns).Intersect(split.TestSet.Cells(Columns)));
        Assert.All(OneHot().Fit(training).Scores(split.TestSet), score => Assert.True(float.IsFinite(score)));
        Assert.Equal(NumberDataViewType.Single, split.TrainSet.Schema["Label"].Type);
    }

    [Fact]
    public void Splits_carry_columns_types_and_annotations()
    {
        static string Note(string one, string other, string layer) =>
            $"{string.Join('-', new[] { one, other }.Order())} {layer}";
        IDataView plain = ml.View(
            Sample.Edges.Select(edge => new
            {
                edge.Source,
                edge.Target,
                edge.Layer,
                Note = Note(edge.Source, edge.Target, edge.Layer),
                Amount = 2.5f,
            })
        );
        IDataView keyed = ml.Transforms.Conversion.MapValueToKey("Layer").Fit(plain).Transform(plain);
        IDataView test = ml.Data.SplitLinks(keyed, Columns).TestSet;
        Assert.Equal(keyed.Schema["Layer"].Type, test.Schema["Layer"].Type);

        test = ml.Transforms.Conversion.MapKeyToValue("Layer").Fit(test).Transform(test);
        bool[] labels = [.. test.GetColumn<bool>("Label")];
        Assert.Equal(
            test.Cells(Columns).Zip(labels, (cell, isEdge) => isEdge ? Note(cell.Source, cell.Target, cell.Layer) : ""),
            test.GetColumn<string>("Note").Select(note => note ?? "")
        );
        Assert.Equal(labels.Select(isEdge => isEdge ? 2.5f : float.NaN), test.GetColumn<float>("Amount"));
    }

    [Fact]
    public void A_classifier_on_held_out_cells_sees_the_other_columns()
    {
        IDataView rows = ml.View(
            Sample.Edges.Select(edge => new
            {
                edge.Source,
                edge.Target,
                edge.Layer,
                Amount = 1f,
            })
        );
        var classifier = ml
            .Transforms.ReplaceMissingValues("Amount")
            .Append(ml.Transforms.Concatenate("Features", "Features", "Amount"))
            .Append(ml.BinaryClassification.Trainers.LbfgsLogisticRegression());
        ITransformer model = ml
            .Transforms.LatentPositions("Features", Columns, Sample.Quick)
            .AppendOnHeldOutCells(classifier)
            .Fit(rows);
        Assert.All(model.Scores(rows), score => Assert.True(score > 0));
    }

    [Fact]
    public void Keys_made_for_each_node_column_in_turn_still_know_a_reversed_edge()
    {
        var model = ml
            .Transforms.Conversion.MapValueToKey("Source")
            .Append(ml.Transforms.Conversion.MapValueToKey("Target"))
            .Append(ml.BinaryClassification.Trainers.LatentSpace(Columns, Sample.Quick))
            .Fit(ml.View(Sample.Edges));
        IDataView reversed = ml.View(
            Sample.Edges.Select(edge => edge with { Source = edge.Target, Target = edge.Source })
        );
        Assert.DoesNotContain(true, model.Transform(reversed).GetColumn<bool>("UnknownId"));
        Assert.Equal(model.Scores(ml.View(Sample.Edges)), ml.Reloaded(model).Scores(reversed));
    }

    [Fact]
    public void The_band_of_few_repeats_is_Students()
    {
        // Two runs that differ by one test edge in 200 have a margin of 636.6 / 400, where the normal one is 3.3 / 400.
        var trainer = ml.BinaryClassification.Trainers.LatentSpace(Columns, Sample.Quick);
        RocBandPoint[] unsure =
        [
            .. ml
                .BinaryClassification.RepeatLinkPrediction(ml.View(Sample.Edges), trainer, Columns, repeats: 2)
                .Roc.Where(point => point.Lower < point.Upper),
        ];
        Assert.NotEmpty(unsure);
        Assert.All(unsure, point => Assert.Equal((0, 1), (point.Lower, point.Upper)));
    }

    private EstimatorChain<ITransformer> OneHot() =>
        ml
            .Transforms.Categorical.OneHotEncoding([new("S", "Source"), new("T", "Target"), new("L", "Layer")])
            .Append(ml.Transforms.Concatenate("Features", "S", "T", "L"))
            .Append<ITransformer>(ml.BinaryClassification.Trainers.LbfgsLogisticRegression());
}
