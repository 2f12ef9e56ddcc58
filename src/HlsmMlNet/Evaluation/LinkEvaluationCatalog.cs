using HlsmMlNet.Evaluation;
using HlsmMlNet.Fitting;
using HlsmMlNet.Interop;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using static Microsoft.ML.DataOperationsCatalog;

namespace HlsmMlNet;

/// <summary>
/// Splits and cross-validation by cell: the two directions of an undirected edge, or the six orders of a triple, are never on
/// opposite sides. Results hold the id columns and a label. Of <c>options</c>, only the rules for rows and the seed are used.
/// Unless <c>nonEdgesPerEdge</c> is given, a test set has non-edges at their natural rate, up to a million or ten for each edge.
/// </summary>
public static class LinkEvaluationCatalog
{
    /// <summary>Holds out edges and non-edges. The test set has a Boolean label; the training set lists its cells as unobserved, with the label NaN.</summary>
    public static TrainTestData SplitLinks(
        this DataOperationsCatalog catalog,
        IDataView data,
        NetworkColumns columns,
        double testFraction = 0.1,
        double? nonEdgesPerEdge = null,
        LatentSpaceOptions? options = null
    ) =>
        Splitter(MlNet.Environment(catalog), data, columns, options, testFraction)
            .Folds(1, testFraction, nonEdgesPerEdge)[0];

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

    /// <summary>Each edge once and distinct random non-edges, shuffled, with a Boolean label.</summary>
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

    /// <summary>Fits and evaluates an estimator on disjoint folds of cells. The data may be edges alone.</summary>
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
        OptionChecks.Within(nameof(numberOfFolds), numberOfFolds, 2, 1000);
        return
        [
            .. Splitter(MlNet.Environment(catalog), data, columns, options)
                .Folds(numberOfFolds, 1.0 / numberOfFolds, nonEdgesPerEdge)
                .Select(
                    (split, fold) =>
                    {
                        ITransformer model = estimator.Fit(split.TrainSet);
                        IDataView scored = model.Transform(split.TestSet);
                        return MlNet.FoldResult(model, catalog.Evaluate(scored, columns.LabelName), scored, fold);
                    }
                ),
        ];
    }

    /// <summary>
    /// The protocol of Lyu, Xia and Zhang: again and again, some edges and non-edges are drawn, the edges among them are
    /// deleted, and the fit to what is left has to tell the two apart. Deleted edges look like non-edges to the fit.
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
        OptionChecks.Within(nameof(repeats), repeats, 2);
        LinkSplitter splitter = Splitter(MlNet.Environment(catalog), data, columns, options, testFraction);
        return new RepeatedLinkPrediction([
            .. Enumerable
                .Range(0, repeats)
                .Select(_ =>
                {
                    TrainTestData split = splitter.Folds(1, testFraction, nonEdgesPerEdge, asNonEdges: true)[0];
                    IDataView scored = estimator.Fit(split.TrainSet).Transform(split.TestSet);
                    return new ScoreCurve(
                        scored.GetColumn<float>(ScoreMap.Score).Zip(scored.GetColumn<bool>(columns.LabelName))
                    );
                }),
        ]);
    }

    private static LinkSplitter Splitter(
        IHostEnvironment environment,
        IDataView data,
        NetworkColumns columns,
        LatentSpaceOptions? options,
        double testFraction = 0.5
    )
    {
        OptionChecks.Within(nameof(testFraction), testFraction, 1e-6, 0.999);
        return new LinkSplitter(data, columns, options, options?.Seed ?? environment.Register("LinkSplit").Rand.Next());
    }
}
