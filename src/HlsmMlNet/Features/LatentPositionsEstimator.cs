using System.Runtime.CompilerServices;
using HlsmMlNet.Columns;
using HlsmMlNet.Evaluation;
using HlsmMlNet.Fitting;
using HlsmMlNet.Interop;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

namespace HlsmMlNet;

/// <summary>Fits a latent space model, as <see cref="LatentSpaceTrainer"/> does, and turns its positions into features.</summary>
public sealed class LatentPositionsEstimator : IEstimator<LatentPositionsTransformer>
{
    private readonly IHost host;
    private readonly FeatureSpec spec;
    private readonly NetworkColumns columns;
    private readonly LatentSpaceTrainer? trainer;
    private readonly Func<IDataView, LatentSpaceTransformer> fit;

    internal LatentPositionsEstimator(IHostEnvironment environment, FeatureSpec spec, LatentSpaceTrainer trainer)
        : this(environment, spec, trainer.Columns, trainer.FitForFeatures, trainer)
    {
        OptionChecks.Require(
            trainer.Options.KeepEdges || spec.Features != LatentFeatures.Embedding,
            $"An embedding is made from the model's edges, so it does not go with {Option.KeepEdges.Is(false)}. Use {nameof(LatentFeatures.Positions)}, which need none."
        );
    }

    internal LatentPositionsEstimator(
        IHostEnvironment environment,
        FeatureSpec spec,
        NetworkColumns columns,
        Func<IDataView, LatentSpaceTransformer> fit,
        LatentSpaceTrainer? trainer = null
    )
    {
        this.trainer = trainer;
        OptionChecks.Require(!string.IsNullOrWhiteSpace(spec.Output), $"The output column needs a name.");
        OptionChecks.Require(
            Enum.IsDefined(spec.Features),
            $"The features are {spec.Features}, which is none of {string.Join(", ", Enum.GetNames<LatentFeatures>())}."
        );
        OptionChecks.Require(
            spec.Features != LatentFeatures.Layer || !columns.Kind.HasTwoIds(),
            $"The features are {spec.Features}, but a network of two ids has no layers."
        );
        (host, this.spec, this.columns, this.fit) = (environment.Register("LatentPositions"), spec, columns, fit);
    }

    /// <summary>The same as <see cref="WithAttributes(NetworkMode, IDataView, string, string)"/>, for a column by its name.</summary>
    [OverloadResolutionPriority(-1)]
    public LatentPositionsEstimator WithAttributes(
        string column,
        IDataView table,
        string idColumnName = "Id",
        string featureColumnName = "Features"
    ) => WithAttributes(columns.ModeOf(column), table, idColumnName, featureColumnName);

    /// <inheritdoc cref="LatentSpaceTrainer.WithAttributes(NetworkMode, IDataView, string, string)"/>
    public LatentPositionsEstimator WithAttributes(
        NetworkMode mode,
        IDataView table,
        string idColumnName = "Id",
        string featureColumnName = "Features"
    ) =>
        new(
            host,
            spec,
            trainer?.WithAttributes(mode, table, idColumnName, featureColumnName)
                ?? throw new InvalidOperationException(
                    "These positions are fitted already, so no attributes can enter them."
                )
        );

    /// <summary>Writes the embeddings or the positions of only some id columns, so that the transformer needs only those columns.</summary>
    public LatentPositionsEstimator Of(params IReadOnlyList<string> idColumns)
    {
        OptionChecks.Require(
            spec.Features is LatentFeatures.Embedding or LatentFeatures.Positions,
            $"Columns can be chosen for {LatentFeatures.Embedding} and {LatentFeatures.Positions}, but the features are {spec.Features}."
        );
        OptionChecks.Require(
            idColumns.Count > 0 && idColumns.All(columns.Names.Contains),
            $"Name some of the id columns {string.Join(", ", columns.Names)}. These are named: {string.Join(", ", idColumns)}."
        );
        return new(host, spec with { Places = Places(idColumns) }, columns, fit, trainer);
    }

    /// <inheritdoc/>
    public LatentPositionsTransformer Fit(IDataView input)
    {
        LatentPositionsTransformer featurizer = Featurizer(fit(input), MlNet.Shape(input.Schema));
        if (trainer is null && spec.Features == LatentFeatures.Embedding)
            featurizer.RequireKnownIds(input);
        return featurizer;
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        if (trainer is not null)
            ColumnChecks.RequireTrainable(inputSchema, columns);
        foreach (int mode in columns.IsVector ? [0] : SpecFor(inputSchema).Modes(columns))
            ColumnChecks.RequireId(inputSchema, columns, mode);
        return inputSchema.With(MlNet.FeatureShape(spec.Output));
    }

    /// <summary>
    /// Like Append, for a label of your own, such as fraud. <paramref name="next"/> learns from all the rows, with all their columns, but each row's
    /// features come from a fit that did not see it (cross-fitting). With a time they come from earlier times alone. The result uses a fit to all rows.
    /// </summary>
    /// <param name="next">Any estimator, such as a binary, multiclass, regression or ranking trainer.</param>
    /// <param name="folds">The number of further fits. They take the settings that the fit to all rows has chosen.</param>
    public IEstimator<TransformerChain<TLast>> AppendOutOfFold<TLast>(IEstimator<TLast> next, int folds = 5)
        where TLast : class, ITransformer
    {
        OptionChecks.Within(nameof(folds), folds, 2, 100);
        LatentSpaceTrainer own =
            trainer
            ?? throw new InvalidOperationException(
                "These positions are fitted already, so no rows can be held out from them. Use LatentPositions in place of LatentPositionsFrom."
            );
        BucketChecks.Refuse(own.Options, "out-of-fold features");
        return new OutOfFoldChain<TLast>(this, own, next, folds);
    }

    /// <summary>
    /// Like Append, but <paramref name="next"/> learns from cells that the positions were not fitted to. A classifier that learns from
    /// the fitted cells sees leaked labels, and is overconfident on new ones. The input may be edges alone: <paramref name="next"/>
    /// gets the input's columns, the features and a Boolean label, or the values as Single. Added non-edges have missing values in all
    /// but the id columns, so other columns make good features only where the input lists its non-edges. A label of the user's own is
    /// better served by <see cref="AppendOutOfFold"/>. Here, if the columns are <see cref="NetworkColumns.WithoutLabel"/>, or
    /// <paramref name="next"/> reads a label of another name, it gets the held-out rows as they are, and no non-edges.
    /// </summary>
    public IEstimator<TransformerChain<TLast>> AppendOnHeldOutCells<TLast>(
        IEstimator<TLast> next,
        double heldOutFraction = 0.2
    )
        where TLast : class, ITransformer
    {
        OptionChecks.Within(nameof(heldOutFraction), heldOutFraction, 0.001, 0.999);
        LatentSpaceOptions options =
            trainer?.Options
            ?? throw new InvalidOperationException(
                "These positions are fitted already, so no cells can be held out from them."
            );
        return new HeldOutChain<TLast>(this, next, columns, options, heldOutFraction, options.Seed ?? host.Rand.Next());
    }

    private LatentPositionsTransformer Featurizer(LatentSpaceTransformer scorer, SchemaShape input) =>
        new(host, scorer.Binding, scorer.Model, SpecFor(input));

    private int[] Places(IEnumerable<string> names) =>
        [.. columns.Names.Index().Where(column => names.Contains(column.Item)).Select(column => column.Index)];

    /// <summary>A table of nodes has only one of the id columns, and gets the embedding of that.</summary>
    private FeatureSpec SpecFor(SchemaShape input)
    {
        if (spec is not { Features: LatentFeatures.Embedding, Places: null })
            return spec;
        string[] names = [.. input.Select(column => column.Name)];
        string? miscased = columns
            .Names.Except(names)
            .FirstOrDefault(name => names.Contains(name, StringComparer.OrdinalIgnoreCase));
        OptionChecks.Require(
            miscased is null,
            $"The id column '{miscased}' is spelled in another case here. Rename it, or leave it out with {nameof(Of)}."
        );
        OptionChecks.Require(
            Places(names).Length > 0,
            $"The table has none of the id columns {string.Join(", ", columns.Names)}. Give its ids one of those names, as CopyColumns does."
        );
        return spec with { Places = Places(names) };
    }

    private sealed class HeldOutChain<TLast>(
        LatentPositionsEstimator positions,
        IEstimator<TLast> next,
        NetworkColumns columns,
        LatentSpaceOptions options,
        double fraction,
        int seed
    ) : IEstimator<TransformerChain<TLast>>
        where TLast : class, ITransformer
    {
        public TransformerChain<TLast> Fit(IDataView input)
        {
            GetOutputSchema(MlNet.Shape(input.Schema));
            var split = LearnsOwnLabel(MlNet.Shape(input.Schema))
                ? new RowSplitter(input, columns, seed).Split(0, fraction)
                : new LinkSplitter(positions.host, input, columns, options, seed)
                    .Folds(1, fraction, null, TrainingRows.Hiding)
                    .Single();
            LatentPositionsTransformer first = positions.Fit(split.TrainSet);
            return new TransformerChain<TLast>(first, next.Fit(first.Transform(split.TestSet)));
        }

        public SchemaShape GetOutputSchema(SchemaShape inputSchema)
        {
            SchemaShape features = positions.GetOutputSchema(inputSchema);
            DataViewType label = columns.Values is null ? BooleanDataViewType.Instance : NumberDataViewType.Single;
            return next.GetOutputSchema(
                LearnsOwnLabel(inputSchema) ? features : features.With(MlNet.ScalarShape(columns.LabelName, label))
            );
        }

        /// <summary>Whether the next estimator is to learn something else than which cells are edges.</summary>
        private bool LearnsOwnLabel(SchemaShape input)
        {
            if (input.Any(column => column.Name == columns.LabelName) && !Labels.Applies(input, columns))
                return true;

            // An estimator tells which columns it reads only by refusing a schema without them.
            try
            {
                next.GetOutputSchema(
                    new(positions.GetOutputSchema(input).Where(column => column.Name != columns.LabelName))
                );
                return true;
            }
            catch (Exception error) when (error is ArgumentException or InvalidOperationException)
            {
                return false;
            }
        }
    }
}
