using HlsmMlNet.Columns;
using HlsmMlNet.Evaluation;
using HlsmMlNet.Fitting;
using HlsmMlNet.Interop;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet;

/// <summary>Cross-validation of counts and real values, by cell.</summary>
public static class ValueEvaluationCatalog
{
    /// <summary>
    /// Fits and evaluates an estimator on disjoint folds of cells, counts of 0 among them. The columns are those of
    /// <see cref="NetworkColumns.WithValues"/>. Test cells are NaN in the training rows, so ML.NET's own trainers
    /// skip them too. Those trainers also get counts of 0 as rows, at the test set's rate.
    /// </summary>
    public static IReadOnlyList<TrainCatalogBase.CrossValidationResult<RegressionMetrics>> CrossValidateLinks(
        this RegressionCatalog catalog,
        IDataView data,
        IEstimator<ITransformer> estimator,
        NetworkColumns columns,
        int numberOfFolds = 5,
        LatentSpaceOptions? options = null
    )
    {
        OptionChecks.Within(Option.NumberOfFolds, numberOfFolds, 2, 1000);
        OptionChecks.Require(
            columns.Values is not null,
            $"The columns have no values. Give them some with NetworkColumns.WithValues."
        );
        LinkSplitter splitter = LinkEvaluationCatalog.Splitter(MlNet.Environment(catalog), data, columns, options);
        TrainingRows training = EndsInOurTrainer(estimator, data, columns)
            ? TrainingRows.Hiding
            : TrainingRows.HidingWithZeros;
        return
        [
            .. from fold in splitter.Folds(numberOfFolds, 1.0 / numberOfFolds, null, training).Index()
            let model = estimator.Fit(fold.Item.TrainSet)
            let scored = model.Transform(fold.Item.TestSet)
            select MlNet.FoldResult(model, catalog.Evaluate(scored, columns.LabelName), scored, fold.Index),
        ];
    }

    private static bool EndsInOurTrainer(IEstimator<ITransformer> estimator, IDataView data, NetworkColumns columns)
    {
        TableColumn label = TableColumn
            .Of(columns.LabelName, NumberDataViewType.Single, _ => 0f)
            .With(Labels.MarkedAsValues);
        SchemaShape training = MlNet.Shape(data.Schema).With([.. MlNet.Shape(new Table(0, [label]).Schema)]);
        return estimator.GetOutputSchema(training)[^1].Name == ScoreMap.UnknownId;
    }
}
