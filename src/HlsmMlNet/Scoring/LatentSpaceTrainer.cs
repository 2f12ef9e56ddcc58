using System.Runtime.CompilerServices;
using HlsmMlNet.Attributes;
using HlsmMlNet.Buckets;
using HlsmMlNet.Columns;
using HlsmMlNet.Covariates;
using HlsmMlNet.Disk;
using HlsmMlNet.Fitting;
using HlsmMlNet.Interop;
using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

namespace HlsmMlNet;

/// <summary>Fits a latent space model to the rows of a network, for link prediction or to predict their values.</summary>
/// <remarks>
/// Without a label column each row is an edge. With one, a missing label marks the cell unobserved, and if any label is
/// false, only the listed cells are observed. The fitted transformer adds these columns:
/// <list type="table">
/// <item><term>Score</term><description>Single: the log-odds of an edge, or its probit.</description></item>
/// <item><term>Probability</term><description>Single: the probability of an edge.</description></item>
/// <item><term>PredictedLabel</term><description>Boolean: whether the probability is above the transformer's threshold, at first 0.5.</description></item>
/// <item><term>UnknownId</term><description>Boolean: whether the model has not seen one of the row's ids.</description></item>
/// </list>
/// With values it adds only Score, the expected value, and UnknownId.
/// </remarks>
public sealed partial class LatentSpaceTrainer : IEstimator<LatentSpaceTransformer>
{
    private readonly IHost host;
    private readonly int seed;
    private readonly AttributeColumns?[] attributes;
    private readonly Covariate[] covariates = [];

    internal LatentSpaceTrainer(IHostEnvironment environment, NetworkColumns columns, LatentSpaceOptions? options)
    {
        ArgumentNullException.ThrowIfNull(columns);
        (host, Columns) = (environment.Register("LatentSpace"), columns);
        Options = (options ?? new()) with { CheckHost = host.ThrowIfCancelled };
        attributes = new AttributeColumns?[Math.Max(columns.Names.Count, 3)];
        if (columns.AreTuples)
            EdgeListPlanning.CheckTuples(Options);
        columns.Check(Options);
        OptionChecks.CheckLink(Options.Link, columns.Values);
        if (columns.Values is { } values)
            OptionChecks.Check(Options, values);
        seed = Options.Seed ?? host.Rand.Next();
    }

    private LatentSpaceTrainer(LatentSpaceTrainer other, AttributeColumns?[] attributes, Covariate[] covariates) =>
        (host, seed, Columns, Options, this.attributes, this.covariates) = (
            other.host,
            other.seed,
            other.Columns,
            other.Options,
            attributes,
            covariates
        );

    internal NetworkColumns Columns { get; }

    internal LatentSpaceOptions Options { get; }

    internal int Seed => seed;

    /// <summary>
    /// Returns a trainer that uses side information: each id's position and offset are shrunk towards what its attributes predict. An
    /// id that has attributes and no edge is placed by them alone (cold start), and one without attributes gets the mean attributes.
    /// </summary>
    /// <param name="mode">Whose attributes they are.</param>
    /// <param name="table">A row for each id. It is read at every fit.</param>
    /// <param name="idColumnName">The id, spelled as in the network.</param>
    /// <param name="featureColumnName">A vector of Single, dense or sparse, with NaN for a missing value.</param>
    public LatentSpaceTrainer WithAttributes(
        NetworkMode mode,
        IDataView table,
        string idColumnName = "Id",
        string featureColumnName = "Features"
    ) => WithAttributes(mode, null, table, idColumnName, featureColumnName);

    private LatentSpaceTrainer WithAttributes(
        NetworkMode mode,
        string? type,
        IDataView table,
        string idColumnName,
        string featureColumnName
    )
    {
        BucketChecks.Refuse(Options, "attributes");
        int own = Columns.OwnMode(mode);
        OptionChecks.Require(
            attributes[own] is null || (type is not null && attributes[own]!.Type is not null),
            $"Attributes are given twice for one set of ids, here as {mode}. Join them in one table."
        );
        OptionChecks.Require(
            Options.Solver == Solver.Lbfgs,
            $"{(Options.Solver == Solver.LeastSquares ? "The least squares solver takes no attributes. Leave the solver to be chosen." : "Attributes enter through the penalty, and the projected gradient solver has none.")}"
        );
        AttributeColumns?[] more = [.. attributes];
        more[own] = new AttributeColumns(table, idColumnName, featureColumnName)
        {
            Type = type,
            Earlier = attributes[own],
        };
        return new LatentSpaceTrainer(this, more, covariates);
    }

    /// <summary>
    /// Adds attributes for a column, given its name. If nodes have types, name a type instead, whose table has its
    /// keys. Each type may have a table.
    /// </summary>
    [OverloadResolutionPriority(-1)]
    public LatentSpaceTrainer WithAttributes(
        string column,
        IDataView table,
        string idColumnName = "Id",
        string featureColumnName = "Features"
    ) =>
        Columns.Types is not null && !Columns.Names.Contains(column)
            ? WithAttributes(NetworkMode.Nodes, column, table, idColumnName, featureColumnName)
            : WithAttributes(Columns.ModeOf(column), table, idColumnName, featureColumnName);

    /// <summary>A trainer whose score also has a linear term for each covariate of pairs or cells. See <see cref="LatentSpaceModel.Effects"/>.</summary>
    /// <param name="pairs">
    /// A row for every observed pair, non-edges too: its two ids, perhaps a layer or a time, and a column of numbers for each covariate.
    /// The id columns are those that are named like the network's, or else the first two.
    /// </param>
    public LatentSpaceTrainer WithCovariates(IDataView pairs) => With(() => CovariateColumns.OfPairs(pairs, Columns));

    /// <summary>Adds covariates that are derived from attributes of the two nodes, such as having the same category.</summary>
    /// <param name="nodes">A row for each node.</param>
    /// <param name="idColumnName">The node's id.</param>
    /// <param name="terms">For each covariate, how it is made and from which column. It is named like "same:Country".</param>
    public LatentSpaceTrainer WithCovariates(
        IDataView nodes,
        string idColumnName,
        params (NodeTerm Term, string Column)[] terms
    ) => With(() => CovariateColumns.OfNodes(nodes, idColumnName, terms));

    /// <summary>Fits the model. Ranks and penalties that were not given are chosen on held-out cells, and then all cells are fitted.</summary>
    public LatentSpaceTransformer Fit(IDataView input) =>
        Options.Buckets is null ? Fit(input, (_, network) => Plan(network)) : FitInBuckets(input);

    /// <summary>Fits the model, choosing ranks and penalties on the <paramref name="validation"/> rows. Their cells are not fitted.</summary>
    public LatentSpaceTransformer Fit(IDataView input, IDataView validation)
    {
        BucketChecks.Refuse(Options, "validation rows");
        ColumnChecks.RequireTrainable(MlNet.Shape(validation.Schema), Columns);
        return Fit(
            input,
            (binding, network) =>
            {
                var (cells, skipped) = network.Lists is null
                    ? binding.ReadCells(validation, network.Vocabulary)
                    : binding.ReadLists(validation, network.Vocabulary);
                if (skipped > 0)
                    network = network.WithWarnings(
                        FormattableString.Invariant(
                            $"{skipped:N0} validation rows are not used: they have an id that the training rows lack, a node twice, or are a large set that is no edge."
                        )
                    );
                return Plan(network, cells);
            }
        );
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ColumnChecks.RequireTrainable(inputSchema, Columns);
        if (Columns.Values is not null)
            return inputSchema.With(
                MlNet.ScoreShape(ScoreMap.Score, NumberDataViewType.Single),
                MlNet.ScalarShape(ScoreMap.UnknownId, BooleanDataViewType.Instance)
            );
        return inputSchema.With(
            MlNet.ScoreShape(ScoreMap.PredictedLabel, BooleanDataViewType.Instance),
            MlNet.ScoreShape(ScoreMap.Score, NumberDataViewType.Single),
            MlNet.ScoreShape(ScoreMap.Probability, NumberDataViewType.Single, normalized: true),
            MlNet.ScalarShape(ScoreMap.UnknownId, BooleanDataViewType.Instance)
        );
    }

    /// <summary>Fits positions that become the features of a later estimator.</summary>
    internal LatentSpaceTransformer FitForFeatures(IDataView input) =>
        Options.Buckets is null && Labels.LeakInto(input.Schema, Columns) is { } leak
            ? Fit(input, (_, network) => Plan(network.WithWarnings(leak)))
            : Fit(input);

    /// <summary>Fits some of the rows of a <paramref name="whole"/> model, with its settings and on its axes.</summary>
    internal LatentSpaceModel FitLike(IDataView part, LatentSpaceModel whole)
    {
        // A part may have fewer ids than a given rank, which is then cut down.
        LatentSpaceOptions options = Options with
        {
            HyperedgeForm = whole.Summary.Network.HyperedgeForm ?? default,
            UnlistedCells = whole.Summary.Network.UnlistedCells,
            Rank = null,
            PairedCore = null,
            InitialPositions = null,
            KeepEdges = true,
        };
        Binding binding = Binding.Of(part, Columns);
        NamedNetwork network = binding.WithHistories(binding.Build(part, options), part);
        return LatentSpaceModel
            .Train(
                Planner.Like(Planner.Afresh(network, options, seed, null, ReadAttributes()), whole.Fit),
                keepsEdges: true
            )
            .OnAxesOf(whole);
    }

    private LatentSpaceTrainer With(Func<Covariate[]> read)
    {
        CovariatePlanning.Check(Options, Columns.Kind, Columns.AreTuples);
        OptionChecks.Require(Columns.Sequence is null, $"Covariates do not go with {Option.Sequence}.");
        Covariate[] all = [.. covariates, .. read()];
        string? twice = all.CountBy(covariate => covariate.Name).FirstOrDefault(name => name.Value > 1).Key;
        OptionChecks.Require(twice is null, $"The covariate '{twice}' is given twice.");
        return new(this, attributes, all);
    }

    private FitPlan Plan(NamedNetwork network, Fold? validation = null) =>
        covariates.Length == 0
            ? Planner.Afresh(network, Options, seed, validation, ReadAttributes())
            : CovariatePlanning.With(
                Planner.Afresh(
                    network,
                    CovariatePlanning.Exact(Options, network.Network),
                    seed,
                    validation,
                    ReadAttributes()
                ),
                new(covariates, [])
            );

    private AttributeRows?[] ReadAttributes() =>
        [.. attributes.Select((table, mode) => table?.Read(Columns.IsTime(mode)))];

    private LatentSpaceTransformer Fit(
        IDataView input,
        Func<Binding, NamedNetwork, FitPlan> plan,
        LatentSpaceOptions? rules = null,
        LatentSpaceModel? earlier = null
    )
    {
        Binding binding = Binding.Of(input, Columns);
        using IChannel channel = host.Start("Fitting");
        NamedNetwork network = binding.WithHistories(binding.ReadNetwork(input, rules ?? Options, channel), input);
        channel.Info(MessageSensitivity.None, network.Summary.ToString());
        var model = LatentSpaceModel.Train(plan(binding, network), (rules ?? Options).KeepEdges, earlier);
        return Announced(binding, model, network.Warnings, channel);
    }

    private LatentSpaceTransformer FitInBuckets(IDataView input)
    {
        Binding binding = Binding.Of(input, Columns);
        using IChannel channel = host.Start("Fitting");
        using var folder = new WorkFolder(Options.WorkFolder!);
        using var spool = new SpillList<SpooledRow>(folder.Path);
        SpooledNetwork network = binding.SpoolNetwork(input, Options, spool, channel);
        var model = new LatentSpaceModel(BucketFit.Run(network, folder, Options, seed));
        channel.Info(MessageSensitivity.None, model.Summary.Network.ToString());
        return Announced(binding, model, network.Warnings, channel);
    }

    private LatentSpaceTransformer Announced(
        Binding binding,
        LatentSpaceModel model,
        IEnumerable<string> told,
        IChannel channel
    )
    {
        foreach (string warning in model.Summary.Warnings.Except(told))
            channel.Warning(MessageSensitivity.Schema, "{0}", warning);
        channel.Info(MessageSensitivity.None, (model.Summary with { Warnings = [] }).ToString());
        return new LatentSpaceTransformer(host, binding, model);
    }
}
