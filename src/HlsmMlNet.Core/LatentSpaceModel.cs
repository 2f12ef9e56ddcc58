using System.Runtime.CompilerServices;
using HlsmMlNet.Embeddings;
using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;
using HlsmMlNet.Recommending;
using HlsmMlNet.Storage;
using HlsmMlNet.Structure;
using HlsmMlNet.Uncertainty;
using HlsmMlNet.Updates;

namespace HlsmMlNet;

/// <summary>
/// A fitted latent space model (a generalized Tucker decomposition, after Lyu, Xia and Zhang), addressed by the user's own ids. It has the same
/// methods for every shape of network, and <see cref="Supports"/> says which apply. It is immutable, and is safe to share between threads.
/// </summary>
public sealed partial class LatentSpaceModel
{
    private readonly Lazy<HigherOrderSvd> svd;
    private readonly Lazy<Matrix>[] directions;
    private readonly Lazy<LatentPositions>[] positions;
    private readonly Lazy<Embedding>[] embeddings;
    private readonly Lazy<ModelParts> parts;
    private readonly StoredModel? stored;

    internal LatentSpaceModel(Fitted fit, CellSet? edges, RowPriors? priors = null)
        : this(fit.Summary, fit.Vocabulary, edges is not null, new(new ModelParts(fit, edges, priors))) { }

    /// <summary>A model that stays on disk until something other than its summary, its ids or <see cref="Save"/> needs it.</summary>
    internal LatentSpaceModel(StoredModel stored)
        : this(stored.Summary, stored.Vocabulary, stored.HasEdges, new(() => Loaded(stored))) => this.stored = stored;

    private LatentSpaceModel(FitSummary summary, Vocabulary vocabulary, bool keepsEdges, Lazy<ModelParts> parts)
    {
        (Summary, Vocabulary, KeepsEdges, this.parts) = (summary, vocabulary, keepsEdges, parts);
        (svd, Details) = (new(() => new HigherOrderSvd(Fit)), new(this));
        Shape shape = vocabulary.Shape;
        directions = [.. shape.AllModes.Select(mode => new Lazy<Matrix>(() => Communities.Directions(Fit, mode)))];
        positions = new Lazy<LatentPositions>[shape.Order];
        Lazy<Embedder> embedder = new(() => new(Fit, Known.Edges, mode => PositionsOf(mode).Coordinates));
        embeddings = [.. shape.AllModes.Select(mode => new Lazy<Embedding>(() => embedder.Value.Of(mode)))];
        foreach (int mode in shape.AllModes)
        {
            positions[mode] = !shape.IsTuple
                ? new(() => Shown(svd.Value.Positions(mode), mode))
                : positions[shape.IdMode(mode)]
                    ?? new(() => Shown(TuplePositions.Of(Fit, mode, withOffsets: true), mode));
        }
    }

    /// <summary>What the fit read, what it chose and how it ended, with any warnings.</summary>
    public FitSummary Summary { get; }

    /// <summary>Lower-level access: the model's parameters, vectors for a vector database, degrees, and the degree-only baseline.</summary>
    public ModelDetails Details { get; }

    internal Vocabulary Vocabulary { get; }
    internal bool KeepsEdges { get; }
    internal EdgeValues? Values => Summary.Network.Values;
    internal bool IsHypergraph => Vocabulary.Kind == NetworkKind.Hypergraph;

    /// <summary>Whether this is the three-way model, whose cells can all be gone through.</summary>
    internal bool IsOfCells => Predictor.Scorer is CellScorer;

    internal bool IsInMemory => parts.IsValueCreated;
    internal Fitted Fit => parts.Value.Fit;
    internal Predictor Predictor => parts.Value.Predictor;
    internal Recommender Recommender => parts.Value.Recommender;
    internal VisitorFoldIn VisitorFoldIn => parts.Value.VisitorFoldIn;
    internal LaplacePosterior? Posterior => parts.Value.Posterior;
    internal CellSet? KnownEdges => parts.Value.Edges;
    internal HigherOrderSvd Svd => svd.Value;

    internal KnownRows Known =>
        parts.Value.Known
        ?? throw new InvalidOperationException(
            "The model was fitted without keeping its edges, so it can neither count them nor leave them out. Include the known edges."
        );

    /// <summary>Reads what <see cref="Save"/> wrote, from the stream's position to its end.</summary>
    /// <exception cref="InvalidDataException">The model is truncated, damaged or of a newer format.</exception>
    public static LatentSpaceModel Load(Stream stream)
    {
        var (fit, edges) = ModelFormat.Read(stream);
        return new LatentSpaceModel(fit, edges);
    }

    /// <summary>Writes the model in the engine's own format, which needs no ML.NET to read.</summary>
    public void Save(Stream stream)
    {
        if (stored is null)
            ModelFormat.Write(stream, Fit, KnownEdges);
        else
            stored.CopyTo(stream);
    }

    /// <summary>Whether this model supports a feature. A method that needs an unsupported feature throws an exception that says why.</summary>
    public bool Supports(ModelFeature feature) => FeatureTable.Obstacle(this, feature) is null;

    /// <summary>The ids of a mode: times in order, and others sorted.</summary>
    public IReadOnlyList<string> Ids(NetworkMode mode = NetworkMode.Nodes) =>
        Has(mode) ? Vocabulary[ModeOf(mode)].Ids : [];

    /// <summary>The ids of a column or a type of node, given its name.</summary>
    [OverloadResolutionPriority(-1)]
    public IReadOnlyList<string> Ids(string column) =>
        (NodesOfType(column) is { } nodes ? IdsOf(nodes) : Vocabulary[ModeOf(column)]).Ids;

    internal void Require(ModelFeature feature)
    {
        if (FeatureTable.Obstacle(this, feature) is { } obstacle)
            throw feature == ModelFeature.Export
                ? new NotSupportedException(obstacle)
                : new InvalidOperationException(obstacle);
    }

    internal void Require(bool holds, string need)
    {
        if (!holds)
            throw new InvalidOperationException(
                $"{need}, and this model is of a {Vocabulary.Kind.Adjective()} network."
            );
    }

    internal bool Has(NetworkMode mode) => mode != NetworkMode.Layers || !Vocabulary.Kind.HasTwoIds();

    /// <summary>The number of a mode. The one slice of a network of two ids is not the user's, and is never shown.</summary>
    internal int ModeOf(NetworkMode mode)
    {
        Require(Has(mode), "That needs layers");
        OptionChecks.Require(
            mode >= 0 && (int)mode < Vocabulary.Shape.Order,
            $"The mode is {mode}, but the model has only {Vocabulary.Shape.Order} columns."
        );
        return mode == NetworkMode.Layers ? Vocabulary.LayerMode : (int)mode;
    }

    internal int ModeOf(string column)
    {
        List<string> names = [.. Summary.Network.Columns];
        OptionChecks.Require(
            names.Count > 0,
            $"The model does not know its columns' names, so it cannot find '{column}'. Give a {nameof(NetworkMode)}, or load the model through ML.NET."
        );
        OptionChecks.Require(
            names.Contains(column),
            $"There is no id column '{column}'. They are: {string.Join(", ", names)}."
        );
        return names.IndexOf(column);
    }

    /// <summary>The nodes of a type, or null if there is no such type. Where a column has the same name, the type comes first.</summary>
    private int[]? NodesOfType(string name) =>
        Vocabulary.Shape.Types is { } types && types.Names.Find(name) is >= 0 and int type
            ? [.. Enumerable.Range(0, Vocabulary[0].Count).Where(node => types[node] == type)]
            : null;

    private IdTable IdsOf(int[] nodes) => new(Array.ConvertAll(nodes, node => Vocabulary[0][node]));

    /// <summary>This model, which also knows its columns' names if it was saved without them.</summary>
    internal LatentSpaceModel Named(IReadOnlyList<string> columns) =>
        Summary.Network.Columns.Count > 0
            ? this
            : new(
                Fit with
                {
                    Summary = Summary with { Network = Summary.Network with { Columns = columns } },
                },
                KnownEdges
            );

    private static ModelParts Loaded(StoredModel stored)
    {
        var (fit, edges) = stored.Load();
        return new(
            fit with
            {
                Vocabulary = stored.Vocabulary,
                Summary = stored.Summary,
                Threads = stored.Threads,
            },
            edges
        );
    }

    /// <summary>A checked row: an id for each column, or the distinct members of a hyperedge.</summary>
    private string[] Row(IReadOnlyList<string> ids)
    {
        if (IsHypergraph)
            return [.. ids.Where(node => node != "").Distinct()];
        if (ids.Count != Vocabulary.Columns)
            OptionChecks.Require(
                false,
                $"A row of this model has {Vocabulary.Columns} ids, but {ids.Count} are given."
            );
        return [.. ids];
    }
}
