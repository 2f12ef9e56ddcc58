using HlsmMlNet.Columns;
using HlsmMlNet.Evaluation;
using HlsmMlNet.Fitting;
using HlsmMlNet.Interop;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using static Microsoft.ML.DataOperationsCatalog;

namespace HlsmMlNet;

/// <summary>
/// Splits and cross-validation by cell: the two directions of an undirected edge, or the six orders of a triple,
/// are never divided between training and test sets, and hyperedges are held out whole. Results hold the input's
/// columns and a label; added non-edges have missing values in all but the id columns. Of <c>options</c>, only the
/// rules for rows and the seed are used. For columns <see cref="NetworkColumns.WithValues"/>, the label is the
/// cell's value as Single, and a non-edge is a count of 0. Unless <c>nonEdgesPerEdge</c> is given, a test set has
/// non-edges in the same proportion as the network, capped at a million or at ten for each edge, whichever is more.
/// </summary>
public static class LinkEvaluationCatalog
{
    /// <summary>
    /// Holds out edges and non-edges. The test set has a Boolean label; the training set lists its cells as unobserved, with the
    /// label NaN. For a trainer that needs a Boolean label, pass the training set through <see cref="AddNonEdges"/>.
    /// </summary>
    public static TrainTestData SplitLinks(
        this DataOperationsCatalog catalog,
        IDataView data,
        NetworkColumns columns,
        double testFraction = 0.1,
        double? nonEdgesPerEdge = null,
        LatentSpaceOptions? options = null
    ) =>
        Splitter(MlNet.Environment(catalog), data, columns, options, testFraction)
            .Folds(1, testFraction, nonEdgesPerEdge, TrainingRows.Hiding)
            .Single();

    /// <summary>Holds out the last times of a dynamic network, at least one, so that the model has to forecast them.</summary>
    public static TrainTestData SplitLinksByTime(
        this DataOperationsCatalog catalog,
        IDataView data,
        NetworkColumns columns,
        double testFraction = 0.1,
        double? nonEdgesPerEdge = null,
        LatentSpaceOptions? options = null
    ) =>
        Splitter(MlNet.Environment(catalog), data, columns, options, testFraction)
            .ByTime(testFraction, nonEdgesPerEdge);

    /// <summary>
    /// Returns each edge once together with distinct random non-edges (negative sampling), shuffled, with a Boolean
    /// label. Unobserved cells are left out.
    /// </summary>
    public static IDataView AddNonEdges(
        this DataOperationsCatalog catalog,
        IDataView data,
        NetworkColumns columns,
        double nonEdgesPerEdge = 1,
        LatentSpaceOptions? options = null
    ) => Splitter(MlNet.Environment(catalog), data, columns, options).WithNonEdges(nonEdgesPerEdge);

    /// <summary>Adds a column that is equal for all rows of one cell: the <c>samplingKeyColumnName</c> for ML.NET's own CrossValidate and TrainTestSplit.</summary>
    public static IDataView AddCellKey(
        this DataOperationsCatalog catalog,
        IDataView data,
        NetworkColumns columns,
        string outputColumnName = "CellKey",
        LatentSpaceOptions? options = null
    ) =>
        new MappedTransformer(
            MlNet.Environment(catalog),
            schema => new CellKeyMap(columns, options?.TimeBin ?? TimeBin.None, outputColumnName, schema),
            _ => throw new NotSupportedException("A cell key is for splitting data, and is no part of a model.")
        ).Transform(data);

    /// <summary>
    /// Fits and evaluates an estimator on disjoint folds of cells. The data may be edges alone. An estimator that needs a Boolean label
    /// is trained on edges and non-edges at the test set's rate, and one that gives no probability is calibrated by Platt scaling.
    /// </summary>
    public static IReadOnlyList<TrainCatalogBase.CrossValidationResult<CalibratedBinaryClassificationMetrics>> CrossValidateLinks(
        this BinaryClassificationCatalog catalog,
        IDataView data,
        IEstimator<ITransformer> estimator,
        NetworkColumns columns,
        int numberOfFolds = 5,
        double? nonEdgesPerEdge = null,
        LatentSpaceOptions? options = null
    )
    {
        OptionChecks.Within(Option.NumberOfFolds, numberOfFolds, 2, 1000);
        TrainingRows training = TakesSingleLabel(estimator, data, columns)
            ? TrainingRows.Hiding
            : TrainingRows.Labelled;
        return
        [
            .. Splitter(MlNet.Environment(catalog), data, columns, options)
                .Folds(numberOfFolds, 1.0 / numberOfFolds, nonEdgesPerEdge, training)
                .Select(
                    (split, fold) =>
                    {
                        ITransformer model = FitCalibrated(catalog, estimator, split.TrainSet, columns.LabelName);
                        IDataView scored = model.Transform(split.TestSet);
                        return MlNet.FoldResult(model, catalog.Evaluate(scored, columns.LabelName), scored, fold);
                    }
                ),
        ];
    }

    /// <summary>
    /// The link prediction protocol of Lyu, Xia and Zhang. Each repeat draws some edges and non-edges, deletes the
    /// drawn edges, fits the rest of the network, and tests how well the fit tells the two apart. The fit sees
    /// deleted edges as non-edges. For an estimator that needs a Boolean label, they are just left out.
    /// </summary>
    public static RepeatedLinkPrediction RepeatLinkPrediction(
        this BinaryClassificationCatalog catalog,
        IDataView data,
        IEstimator<ITransformer> estimator,
        NetworkColumns columns,
        int repeats = 30,
        double testFraction = 0.1,
        double? nonEdgesPerEdge = null,
        LatentSpaceOptions? options = null
    )
    {
        OptionChecks.Within(Option.Repeats, repeats, 2);
        LinkSplitter splitter = Splitter(MlNet.Environment(catalog), data, columns, options, testFraction);
        TrainingRows training = TakesSingleLabel(estimator, data, columns)
            ? TrainingRows.Deleting
            : TrainingRows.Labelled;
        return new RepeatedLinkPrediction([
            .. Enumerable
                .Range(0, repeats)
                .Select(_ =>
                {
                    TrainTestData split = splitter.Folds(1, testFraction, nonEdgesPerEdge, training).Single();
                    IDataView scored = estimator.Fit(split.TrainSet).Transform(split.TestSet);
                    return new ScoreCurve(
                        scored.GetColumn<float>(ScoreMap.Score).Zip(scored.GetColumn<bool>(columns.LabelName))
                    );
                }),
        ]);
    }

    internal static LinkSplitter Splitter(
        IHostEnvironment environment,
        IDataView data,
        NetworkColumns columns,
        LatentSpaceOptions? options,
        double testFraction = 0.5
    )
    {
        OptionChecks.Within(Option.TestFraction, testFraction, 1e-6, 0.999);
        IHost host = environment.Register("LinkSplit");
        return new LinkSplitter(host, data, columns, options, options?.Seed ?? host.Rand.Next());
    }

    /// <summary>Our estimators learn most from a Single label, which can say "unobserved". ML.NET's own refuse one.</summary>
    private static bool TakesSingleLabel(IEstimator<ITransformer> estimator, IDataView data, NetworkColumns columns)
    {
        try
        {
            estimator.GetOutputSchema(
                MlNet.Shape(data.Schema).With(MlNet.ScalarShape(columns.LabelName, NumberDataViewType.Single))
            );
            return true;
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            // Any other fault of the schema comes up again in the fit.
            return false;
        }
    }

    private static ITransformer FitCalibrated(
        BinaryClassificationCatalog catalog,
        IEstimator<ITransformer> estimator,
        IDataView training,
        string label
    )
    {
        ITransformer model = estimator.Fit(training);
        IDataView scored = model.Transform(training);

        // A probability before the score belongs to an earlier step.
        bool calibrated =
            scored.Schema.GetColumnOrNull(ScoreMap.Probability)?.Index
            > scored.Schema.GetColumnOrNull(ScoreMap.Score)?.Index;
        return calibrated || training.Schema[label].Type is not BooleanDataViewType
            ? model
            : model.Append(catalog.Calibrators.Platt(label).Fit(scored));
    }
}
