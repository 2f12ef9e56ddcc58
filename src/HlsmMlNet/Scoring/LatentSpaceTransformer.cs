using System.ComponentModel;
using System.Runtime.CompilerServices;
using HlsmMlNet.Columns;
using HlsmMlNet.Evaluation;
using HlsmMlNet.Fitting;
using HlsmMlNet.Interop;
using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

[assembly: SavedTransformer<HlsmMlNet.LatentSpaceTransformer>(tag: 0)]

namespace HlsmMlNet;

/// <summary>Scores rows with a fitted model. See <see cref="LatentSpaceTrainer"/> for its columns. Safe to share between threads.</summary>
public sealed class LatentSpaceTransformer : IPredictionTransformer<LatentSpaceModel>, ISavedTransformer
{
    private readonly ScoreSettings settings;

    private readonly IHostEnvironment environment;
    private readonly ITransformer mapped;

    internal LatentSpaceTransformer(
        IHostEnvironment environment,
        Binding binding,
        LatentSpaceModel model,
        ScoreSettings? settings = null
    )
    {
        (this.environment, Binding, Model, this.settings) = (environment, binding, model, settings ?? new());
        if (ConfidenceLevel is not null)
            model.RequirePosterior();

        mapped = new MappedTransformer(
            environment,
            schema => new ScoreMap(binding, model, this.settings, schema),
            context => ModelStore.Save<LatentSpaceTransformer>(context, binding, model, this.settings.Write)
        );
    }

    /// <summary>The model: positions, clusters, change points and rankings, by id.</summary>
    public LatentSpaceModel Model { get; }

    /// <summary>The columns that are scored.</summary>
    public NetworkColumns Columns => Binding.Columns;

    /// <summary>The probability above which PredictedLabel is true.</summary>
    public double Threshold => settings.Threshold;

    /// <summary>The confidence level of the columns ScoreLower and ScoreUpper; null if they are not added.</summary>
    public double? ConfidenceLevel => settings.ConfidenceLevel;

    bool ITransformer.IsRowToRowMapper => true;

    internal Binding Binding { get; }

    /// <summary>
    /// Returns a transformer whose model is updated with new rows, as in
    /// <see cref="LatentSpaceModel.Update(IEnumerable{IReadOnlyList{string}})"/>. This transformer is not changed.
    /// </summary>
    /// <param name="rows">Rows with the columns of the fit, and its label or values if it had any. Without the column of a sequence, they are their users' latest, in the order given.</param>
    public LatentSpaceTransformer Update(IDataView rows) =>
        WithModel(
            Model.Update(
                Binding.ReadAll(rows),
                Columns.Sequence is { } sequence && rows.Schema.GetColumnOrNull(sequence) is not null
                    ? Binding.ReadTimes(rows)
                    : null
            )
        );

    /// <summary>The most surprising of some rows that the model has not seen, as in <see cref="LatentSpaceModel.FindSurprises"/>. Call it before the update that adds them.</summary>
    public SurpriseList<ObservedCell> FindSurprises(IDataView rows, SurpriseOptions? options = null) =>
        Model.FindSurprises(WithRows(options, rows));

    /// <summary>The most surprising ids of a column, summed over rows that the model has not seen.</summary>
    public SurpriseList<ObservedId> FindSurprisesBy(string column, IDataView rows, SurpriseOptions? options = null) =>
        Model.FindSurprisesBy(column, WithRows(options, rows));

    /// <summary>A network drawn from the model, as in <see cref="LatentSpaceModel.Sample"/>. It has the fit's id columns as text, and its label or values if it needs them.</summary>
    public IDataView Sample(int seed = 0)
    {
        IReadOnlyList<(IReadOnlyList<string> Ids, float Value)> rows = Model.Sample(seed);
        List<TableColumn> columns =
        [
            .. Columns.Names.Select(
                (name, place) =>
                    Columns.IsVector
                        ? TableColumn.TextVector(name, row => rows[row].Ids)
                        : TableColumn.Text(name, row => rows[row].Ids.ElementAtOrDefault(place) ?? "")
            ),
        ];
        if (Columns.Values is not null)
            columns.Add(TableColumn.Of(Columns.Label ?? "Value", NumberDataViewType.Single, row => rows[row].Value));
        else if (Columns.Label is not null || rows.Any(row => row.Value == 0))
            columns.Add(TableColumn.Of(Columns.LabelName, BooleanDataViewType.Instance, row => rows[row].Value > 0));
        return new Table(rows.Count, columns);
    }

    /// <summary>A transformer of the same columns for another model, such as an updated one.</summary>
    public LatentSpaceTransformer WithModel(LatentSpaceModel model)
    {
        LatentSpaceTrainer.RequireSameKind(Columns, model);
        using IChannel channel = environment.Start("WithModel");
        foreach (string warning in model.Summary.Warnings.Except(Model.Summary.Warnings))
            channel.Warning(MessageSensitivity.Schema, "{0}", warning);
        return new LatentSpaceTransformer(environment, Binding, model, settings);
    }

    /// <summary>
    /// Returns a transformer whose model also has a table's new ids, without a refit (cold start). Their positions
    /// are predicted from their attributes, and then refined by any of the <paramref name="edges"/> that they have.
    /// Rows of known ids are skipped, and counted in the summary's warnings.
    /// </summary>
    /// <param name="mode">Whose attributes they are. The model must have been fitted with some.</param>
    /// <param name="table">A row for each id, made by the same fitted featurizer as in the fit. Slots that have names are matched by them.</param>
    /// <param name="idColumnName">The id.</param>
    /// <param name="featureColumnName">The vector of attributes.</param>
    /// <param name="edges">All known edges of the new ids. The other cells of an id that has some are read as the fit read unlisted ones.</param>
    public LatentSpaceTransformer WithNewIds(
        NetworkMode mode,
        IDataView table,
        string idColumnName = "Id",
        string featureColumnName = "Features",
        IEnumerable<Edge>? edges = null
    ) => WithNewIdsAndValues(mode, table, Model.Counted(edges ?? []), idColumnName, featureColumnName);

    /// <summary>Adds new ids to a column, given its name. To give the new ids their edges, follow it with <see cref="Update"/>.</summary>
    [OverloadResolutionPriority(-1)]
    public LatentSpaceTransformer WithNewIds(
        string column,
        IDataView table,
        string idColumnName = "Id",
        string featureColumnName = "Features"
    ) => WithNewIds(Columns.ModeOf(column), table, idColumnName, featureColumnName);

    /// <summary>Adds new ids, given their attributes and edges that have values. In a model of edges, 1 is an edge and NaN unobserved.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public LatentSpaceTransformer WithNewIdsAndValues(
        NetworkMode mode,
        IDataView table,
        IEnumerable<ValuedEdge> values,
        string idColumnName = "Id",
        string featureColumnName = "Features"
    )
    {
        var attributes = new AttributeColumns(table, idColumnName, featureColumnName);
        return WithModel(Model.WithNewIds(mode, attributes.Read(Columns.IsTime(Columns.Place(mode))), values));
    }

    /// <summary>
    /// A transformer whose PredictedLabel is true where the probability is above <paramref name="probability"/>. The
    /// threshold is saved with the transformer.
    /// </summary>
    public LatentSpaceTransformer WithThreshold(double probability)
    {
        OptionChecks.Require(Columns.Values is null, $"A model of values has no PredictedLabel, and so no threshold.");
        OptionChecks.Require(
            probability is > 0 and < 1,
            $"The threshold is {probability}, but it must be a probability above 0 and below 1."
        );
        return new LatentSpaceTransformer(environment, Binding, Model, settings with { Threshold = probability });
    }

    /// <summary>
    /// A transformer that also adds ScoreLower and ScoreUpper, as
    /// <see cref="LatentSpaceModel.Confidence(IReadOnlyList{string}, double)"/> gives them. The level is saved with the transformer.
    /// </summary>
    public LatentSpaceTransformer WithConfidence(double level = 0.9)
    {
        _ = LatentSpaceModel.Reach(level);
        return new LatentSpaceTransformer(environment, Binding, Model, settings with { ConfidenceLevel = level });
    }

    /// <summary>
    /// A transformer that also adds UnknownIds: a Boolean for each id column, in their order, that says whether the model has
    /// not seen its id. Unlike in UnknownId, a later time does not count as unknown. This setting is saved with the transformer.
    /// </summary>
    public LatentSpaceTransformer WithUnknownIds() =>
        new(environment, Binding, Model, settings with { FlagsColumns = true });

    /// <summary>
    /// A transformer that adds a list of recommendations for the user of each row, as <see cref="LatentSpaceModel.Recommend"/> gives it.
    /// </summary>
    public RecommendationTransformer ToRecommender(int count = 10, RecommendOptions? options = null) =>
        new(environment, Binding, Model, count, options ?? new());

    /// <summary>
    /// How well the model predicts some test rows, overall and by layer, beside a baseline that knows only degrees. Rows with labels or values are scored.
    /// Edges alone are ranked against all ids. It warns of test rows that the model was fitted to.
    /// </summary>
    /// <param name="test">Rows with the columns of the fit, such as the test set of SplitLinks.</param>
    /// <param name="otherKnown">For ranks: more edges that do not count as negatives, such as validation rows.</param>
    public ModelEvaluation Evaluate(IDataView test, params IEnumerable<IDataView> otherKnown) =>
        new Evaluator(this).Evaluate(test, otherKnown);

    /// <summary>
    /// A rolling-origin evaluation on later times, such as the test set of SplitLinksByTime. Each is forecast in
    /// turn, and then added by an update.
    /// </summary>
    /// <param name="future">Rows with labels or values.</param>
    /// <param name="listLength">If it is given, each user's list of so many items is evaluated at each time too.</param>
    public ModelEvaluation EvaluateForecast(IDataView future, int? listLength = null) =>
        RollingForecast.Evaluate(this, future, listLength);

    /// <summary>
    /// Evaluates node classification: how well the embeddings predict classes that the fit has not seen, compared
    /// with degrees alone. It also reports how well the clusters agree with the classes. A logistic regression learns
    /// from a tenth of the ids that have a class, and is tested on the rest.
    /// </summary>
    /// <param name="classes">The class of each of some ids.</param>
    /// <param name="column">The column of those ids; by default the first.</param>
    public ModelEvaluation EvaluateClasses(IReadOnlyDictionary<string, string> classes, string? column = null) =>
        ClassEvaluator.Evaluate(Model, column is null ? 0 : Model.ModeOf(column), classes);

    /// <summary>
    /// Top-k metrics of the recommendations for each known user who has a test row, in that row's context. Rows that
    /// are labelled false or have no value do not count as test items, and the warnings say how many there are.
    /// </summary>
    public RecommendationMetrics EvaluateRecommendations(
        IDataView test,
        int count = 20,
        RecommendOptions? options = null
    )
    {
        var rows = Binding.ReadAll(test);
        string[][] edges =
        [
            .. rows.Where(row => Columns.Values.LabelOf(row.Value) == Label.Edge).Select(row => row.Ids.ToArray()),
        ];
        int others = rows.Count - edges.Length;
        RecommendationMetrics metrics = Model.EvaluateLists(edges, count, options);
        return others == 0
            ? metrics
            : metrics with
            {
                Warnings =
                [
                    .. metrics.Warnings,
                    FormattableString.Invariant(
                        $"{others:N0} test rows are labelled false or have no value, and are no test items."
                    ),
                ],
            };
    }

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => mapped.GetOutputSchema(inputSchema);

    /// <inheritdoc/>
    public IDataView Transform(IDataView input)
    {
        foreach (string name in MissingNumbers.Among(input, Columns.Names))
        {
            using IChannel channel = environment.Start("Scoring");
            channel.Warning(
                MessageSensitivity.Schema,
                "The column '{0}' has nulls, which are scored as the id 0. Drop those rows, or load the column as text.",
                name
            );
        }

        IEnumerable<Effect> effects = Model.Supports(ModelFeature.Effects) ? Model.Effects() : [];
        foreach (Effect effect in effects.Where(effect => input.Schema.GetColumnOrNull(effect.Covariate) is not null))
        {
            using IChannel channel = environment.Start("Scoring");
            channel.Warning(
                MessageSensitivity.Schema,
                "The column '{0}' is not read. Scores use the covariates that the fit was given.",
                effect.Covariate
            );
        }

        return mapped.Transform(input);
    }

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) => mapped.GetRowToRowMapper(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) => mapped.Save(ctx);

    static ITransformer ISavedTransformer.Load(SavedParts parts) =>
        new LatentSpaceTransformer(
            parts.Environment,
            parts.Binding,
            parts.Model,
            ScoreSettings.Read(parts.Settings, parts.Version)
        );

    private SurpriseOptions WithRows(SurpriseOptions? options, IDataView rows) =>
        (options ?? new()) with
        {
            NewRowsWithValues = [.. options?.NewRowsWithValues ?? [], .. Binding.ReadAll(rows)],
        };
}
