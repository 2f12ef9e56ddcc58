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
        : this(environment, spec, trainer.Columns, trainer.FitForFeatures) => this.trainer = trainer;

    internal LatentPositionsEstimator(
        IHostEnvironment environment,
        FeatureSpec spec,
        NetworkColumns columns,
        Func<IDataView, LatentSpaceTransformer> fit
    )
    {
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

    /// <inheritdoc/>
    public LatentPositionsTransformer Fit(IDataView input)
    {
        LatentSpaceTransformer scorer = fit(input);
        return new LatentPositionsTransformer(host, scorer.Binding, scorer.Model, spec);
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        if (trainer is not null)
            ColumnChecks.RequireTrainable(inputSchema, columns);
        foreach (int mode in columns.IsVector ? [0] : spec.Modes(columns))
            ColumnChecks.RequireId(inputSchema, columns, mode);
        return inputSchema.With(MlNet.FeatureShape(spec.Output));
    }

    /// <summary>
    /// Like Append, but <paramref name="next"/> learns from cells that the positions were not fitted to. A classifier that
    /// learns from the same cells finds them too easy, and is overconfident on new ones. The input may be edges alone:
    /// <paramref name="next"/> gets the input's columns, the features and a Boolean label, or the values as Single. Added non-edges are missing in all but
    /// the id columns, so other columns make good features only where the input lists its non-edges.
    /// A label of the user's own is another matter: if the columns are <see cref="NetworkColumns.WithoutLabel"/>, or <paramref name="next"/> reads
    /// a label of another name, it gets the held-out rows as they are, and no non-edges.
    /// </summary>
    public IEstimator<TransformerChain<TLast>> AppendOnHeldOutCells<TLast>(
        IEstimator<TLast> next,
        double heldOutFraction = 0.2
    )
        where TLast : class, ITransformer
    {
        OptionChecks.Within(nameof(heldOutFraction), heldOutFraction, 0.001, 0.999);
        LatentSpaceOptions options = trainer?.Options
            ?? throw new InvalidOperationException(
                "These positions are fitted already, so no cells can be held out from them."
            );
        return new HeldOutChain<TLast>(this, next, columns, options, heldOutFraction, options.Seed ?? host.Rand.Next());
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
