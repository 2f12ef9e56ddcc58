using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;
using HlsmMlNet.Recommending;
using HlsmMlNet.Storage;
using HlsmMlNet.Structure;
using HlsmMlNet.Uncertainty;

namespace HlsmMlNet;

/// <summary>A fitted latent space model, addressed by the user's own ids. It never changes, and is safe to share between threads.</summary>
public sealed partial class LatentSpaceModel
{
    private readonly Lazy<HigherOrderSvd> svd;
    private readonly Lazy<Numerics.Matrix>[] directions;
    private readonly Lazy<LatentPositions>[] positions;
    private readonly Lazy<(float, float)> valueRange;
    private readonly Lazy<ModelParts> parts;
    private readonly StoredModel? stored;

    internal LatentSpaceModel(Fitted fit, CellSet? edges, Updates.RowPriors? priors = null)
        : this(fit.Summary, fit.Vocabulary, edges is not null, new(new ModelParts(fit, edges, priors))) { }

    /// <summary>A model that stays on disk until something other than its summary, its ids or <see cref="Save"/> needs it.</summary>
    internal LatentSpaceModel(StoredModel stored)
        : this(stored.Summary, stored.Vocabulary, stored.HasEdges, new(() => Loaded(stored))) => this.stored = stored;

    private LatentSpaceModel(FitSummary summary, Vocabulary vocabulary, bool hasEdges, Lazy<ModelParts> parts)
    {
        (Summary, Vocabulary, HasEdges, this.parts) = (summary, vocabulary, hasEdges, parts);
        (svd, valueRange) = (new(() => new HigherOrderSvd(Fit)), new(FindValueRange));
        Shape shape = vocabulary.Shape;
        directions =
        [
            .. shape.AllModes.Select(mode => new Lazy<Numerics.Matrix>(() => Communities.Directions(Fit, mode))),
        ];
        positions = new Lazy<LatentPositions>[shape.Order];
        foreach (int mode in shape.AllModes)
        {
            positions[mode] = !shape.IsTuple
                ? new(() => Shown(svd.Value.Positions(mode), mode))
                : positions[shape.IdMode(mode)]
                    ?? new(() => Shown(TuplePositions.Of(Fit, mode, withOffsets: true), mode));
        }
    }

    /// <summary>What the fit read, what it chose and how it ended.</summary>
    public FitSummary Summary { get; }

    /// <summary>The link function.</summary>
    public LinkFunction Link => Fit.Link;

    /// <summary>The scale of the link.</summary>
    public double LinkScale => Fit.LinkScale;

    /// <summary>The numbers from which any score can be rebuilt.</summary>
    /// <exception cref="NotSupportedException">The score has neighbourhood terms, which need the edges.</exception>
    public ScoreTerms Terms =>
        !Summary.Neighborhood
            ? new(Fit, Predictor)
            : throw new NotSupportedException(
                $"{Option.Neighborhood} terms are counted from the edges, so this model cannot be written as tables of numbers or as ONNX. Fit one without them for that."
            );

    internal Fitted Fit => parts.Value.Fit;

    internal Predictor Predictor => parts.Value.Predictor;

    internal Recommender Recommender => parts.Value.Recommender;

    internal CellSet? KnownEdges => parts.Value.Edges;

    internal bool IsInMemory => parts.IsValueCreated;

    private Ranker Ranker => parts.Value.Ranker;

    private VisitorFoldIn VisitorFoldIn => parts.Value.VisitorFoldIn;

    private LaplacePosterior? Posterior => parts.Value.Posterior;

    internal LatentPositions PositionsOf(int mode) => positions[mode].Value;

    internal Vocabulary Vocabulary { get; }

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

    /// <summary>How the times were grouped.</summary>
    public TimeBin TimeBin => Vocabulary.Times?.Bin ?? TimeBin.None;

    /// <summary>The ids of a mode: times in order, and others sorted.</summary>
    public IReadOnlyList<string> Ids(NetworkMode mode = NetworkMode.Nodes) =>
        Has(mode) ? Vocabulary[Existing(mode)].Ids : [];

    /// <summary>The place of an id among <see cref="Ids"/>, or −1. A time is found under any spelling, and by its bin.</summary>
    public int IndexOf(NetworkMode mode, string id) =>
        Has(mode) ? Math.Max(Vocabulary.Find(Existing(mode), id), -1) : -1;

    /// <summary>The score of a cell, which for a model of values is the expected value. An unknown id scores as the average member of its mode, and a future time is forecast.</summary>
    public float Score(string source, string target, string layer) =>
        Vocabulary.Shape.IsTuple || IsHypergraph
            ? Score([source, target, layer])
            : Predictor.Output(Predictor.Score(Vocabulary.Find(new Edge(source, target, layer))));

    /// <summary>The score of a pair, in a network of two ids or in a hypergraph.</summary>
    public float Score(string source, string target) => Score(source, target, IsHypergraph ? "" : NoLayer());

    /// <summary>The parts that add up to a cell's score: how busy its ids are, their positions, and any neighbourhood terms that are not zero. For counts they add up to its log.</summary>
    public IReadOnlyList<ScorePart> Explain(Edge cell) =>
        Vocabulary.Shape.IsTuple
            ? ExplainRow(cell.Source, cell.Target, cell.Layer)
            : new Explainer(Fit, Predictor).Explain(cell);

    /// <summary>The probability of an edge at a score.</summary>
    public float Probability(float score) =>
        Fit.Values is null
            ? Predictor.Probability(score)
            : throw new InvalidOperationException(
                "A model of values has no probabilities: its score is the expected value."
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

    private bool Has(NetworkMode mode) => mode != NetworkMode.Layers || !Vocabulary.Kind.HasTwoIds();

    /// <summary>The number of a mode. The one slice of a network of two ids is not the user's, and is never shown.</summary>
    private int Existing(NetworkMode mode)
    {
        Require(Has(mode), "That needs layers");
        OptionChecks.Require(
            mode >= 0 && (int)mode < Vocabulary.Shape.Order,
            $"The mode is {mode}, but the model has only {Vocabulary.Shape.Order} columns."
        );
        return mode == NetworkMode.Layers ? Vocabulary.LayerMode : (int)mode;
    }

    /// <summary>Refuses what takes or gives three ids, or needs the core, for a model of tuples.</summary>
    private void RequireThreeWay(string what, string remedy)
    {
        if (Vocabulary.Shape.IsTuple)
            throw new InvalidOperationException($"{what} does not apply to tuples or to four or more ids. {remedy}.");
    }

    private string NoLayer()
    {
        RequireThreeWay("A query of two ids", "Give an id for each column");
        Require(Vocabulary.Kind.HasTwoIds(), "A query without a layer needs a network of two ids");
        return "";
    }

    private void Require(bool holds, string need)
    {
        if (!holds)
            throw new InvalidOperationException(
                $"{need}, and this model is of a {Vocabulary.Kind.Adjective()} network."
            );
    }
}
