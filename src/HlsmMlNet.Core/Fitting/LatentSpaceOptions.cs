using System.Text.Json.Serialization;
using HlsmMlNet.Networks;

namespace HlsmMlNet;

/// <summary>How a latent space model is fitted. What is left null is chosen from the data. The options go through System.Text.Json as they are.</summary>
public sealed record LatentSpaceOptions
{
    /// <summary>The ranks of the three-way term.</summary>
    public TuckerRank? Rank { get; init; }

    /// <summary>What to choose <see cref="Rank"/> for, when it is null.</summary>
    [JsonConverter(typeof(JsonStringEnumConverter<RankGoal>))]
    public RankGoal RankGoal { get; init; }

    /// <summary>
    /// The rank of the full model's pairwise terms. When null, it is the largest three-way rank; on a large sparse
    /// network it is chosen along with the rank or the penalty, and is otherwise at most 16.
    /// </summary>
    public int? PairwiseRank { get; init; }

    /// <summary>
    /// The strength of the nuclear-norm penalty. Its unit follows the network's size and density, so useful values run from
    /// about 0.3 to 10 on any network. At 0 the fit is plain maximum likelihood.
    /// </summary>
    public double? Penalty { get; init; }

    /// <summary>The strength of the penalty on the pairwise terms alone. When null, it follows <see cref="Penalty"/>.</summary>
    public double? PairwisePenalty { get; init; }

    /// <summary>
    /// How much the penalty weighs a change from one time to the next, in a dynamic network; 0 for not at all.
    /// When null, it is chosen along with the penalty, and is 0 if the penalty is given.
    /// </summary>
    public double? Smoothness { get; init; }

    /// <summary>Whether to fit the paper's model: the three-way term alone, without offsets or pairwise terms.</summary>
    public bool Plain { get; init; }

    /// <summary>
    /// Whether a node of a directed network has one three-way position as both source and target. When null, it is chosen
    /// along with the full model's rank, and is otherwise false; on a large sparse network it is chosen along with the rank or
    /// the penalty, and is otherwise true for the full model.
    /// </summary>
    public bool? SharedPositions { get; init; }

    /// <summary>
    /// Whether each layer of a large sparse network has an interaction matrix that joins only pairs of coordinates: 2r numbers in
    /// place of r², which lets layers of few edges afford a high rank. When null, it is chosen along with the rank or the
    /// penalty, and is otherwise false.
    /// </summary>
    public bool? PairedCore { get; init; }

    /// <summary>
    /// Whether the score also has terms from the known edges: the reverse edge, the pair in other layers, shared neighbours,
    /// short paths and, in time, histories. They help most on sparse networks and in forecasts. Such a model needs its edges
    /// to score, so it cannot go without <see cref="KeepEdges"/> or to ONNX.
    /// </summary>
    public bool Neighborhood { get; init; }

    /// <summary>The layer that matters, such as "buys". Ranks and penalties are then chosen by its held-out edges alone, and the other layers only help.</summary>
    public string? TargetRelation { get; init; }

    /// <summary>The link g. An edge has probability g(score / <see cref="LinkScale"/>).</summary>
    [JsonConverter(typeof(JsonStringEnumConverter<LinkFunction>))]
    public LinkFunction Link { get; init; }

    /// <summary>The scale σ of the link. It stretches the scores and leaves the probabilities as they are.</summary>
    public double LinkScale { get; init; } = 1;

    /// <summary>Whether (a, a, layer) is a cell of a multilayer or dynamic network. If not, such rows are skipped and counted.</summary>
    public bool SelfLoops { get; init; }

    /// <summary>What a cell that no row lists stands for.</summary>
    [JsonConverter(typeof(JsonStringEnumConverter<UnlistedCells>))]
    public UnlistedCells UnlistedCells { get; init; }

    /// <summary>How the times of a dynamic network are grouped into layers.</summary>
    [JsonConverter(typeof(JsonStringEnumConverter<TimeBin>))]
    public TimeBin TimeBin { get; init; }

    /// <summary>
    /// Whether hyperedges are fitted as whole sets or as triples. Give one if the data may change, since a single set of four members changes the
    /// automatic choice. Some fits need triples: the plain model, real values, an exact likelihood, a pairwise rank of 0, and a start that is given.
    /// </summary>
    [JsonConverter(typeof(JsonStringEnumConverter<HyperedgeForm>))]
    public HyperedgeForm HyperedgeForm { get; init; }

    /// <summary>
    /// In a fit of triples, hyperedges of up to this many nodes are split, and larger ones dropped: from 3 to 100, or 0 for the usual 10.
    /// Giving it asks for triples.
    /// </summary>
    public int LargestHyperedge { get; init; }

    /// <summary>
    /// Whether the likelihood samples the non-edges. When null, it does if there are more than 30 million cells and more
    /// than 500 cells for each edge.
    /// </summary>
    public bool? SampleNonEdges { get; init; }

    /// <summary>The solver.</summary>
    [JsonConverter(typeof(JsonStringEnumConverter<Solver>))]
    public Solver Solver { get; init; }

    /// <summary>The tuning parameters of <see cref="Solver.ProjectedGradient"/>.</summary>
    public ProjectedGradientOptions ProjectedGradient { get; init; } = new();

    /// <summary>How the factors start.</summary>
    [JsonConverter(typeof(JsonStringEnumConverter<StartMethod>))]
    public StartMethod Start { get; init; }

    /// <summary>The user's own starting factors, for any of the modes: a row for every id. They set those modes' ranks.</summary>
    public IReadOnlyDictionary<NetworkMode, IReadOnlyDictionary<string, float[]>>? InitialPositions { get; init; }

    /// <summary>
    /// The most iterations of the last fit. When null: 1,000; for a large sparse network from 2 to 96 epochs by its size; and for
    /// any other sampled likelihood from 20 to 300 passes.
    /// </summary>
    public int? MaximumIterations { get; init; }

    /// <summary>
    /// The fit has converged when an iteration lowers the objective by less than this share of it. When null: 1e-6, or 1e-5
    /// where settings were chosen, since that choice is less precise than the last digits. On a large sparse network it is
    /// the share by which held-out ranks must keep improving: 0.005 when null, and 0 to run all epochs.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>Whether the model remembers the edges, so that rankings can leave them out. Turn it off if the model must not reveal them.</summary>
    public bool KeepEdges { get; init; } = true;

    /// <summary>
    /// Whether every value is fitted as it is. Otherwise the few that stand far apart from all others are fitted as ordinary ones,
    /// with a warning, so that they cannot bend the model.
    /// </summary>
    public bool KeepOutliers { get; init; }

    /// <summary>The seed. When null, it comes from the ML.NET context.</summary>
    public int? Seed { get; init; }

    /// <summary>The number of threads, which never changes the model. When null, one for each core.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// For a network larger than memory: the number of buckets, up to 128, into which the nodes are divided. Two of them are in
    /// memory at a time. It needs a <see cref="WorkFolder"/>.
    /// </summary>
    public int? Buckets { get; init; }

    /// <summary>Where the <see cref="Buckets"/> and their checkpoints are kept. A fit that was stopped resumes from there.</summary>
    public string? WorkFolder { get; init; }

    /// <summary>Other processes that train the <see cref="Buckets"/>, which never changes the model. When null, this one does.</summary>
    [JsonIgnore]
    public BucketWorkers? Workers { get; init; }

    /// <summary>Hears of each iteration.</summary>
    [JsonIgnore]
    public IProgress<FitProgress>? Progress { get; init; }

    /// <summary>Stops the fit with an <see cref="OperationCanceledException"/>.</summary>
    [JsonIgnore]
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Throws once the ML.NET context has been cancelled.</summary>
    internal Action? CheckHost { get; init; }

    internal bool IsPlain => Plain || Solver == Solver.ProjectedGradient;

    internal bool NeedsTriples =>
        LargestHyperedge > 0
        || IsPlain
        || SampleNonEdges == false
        || Start == StartMethod.Hosvd
        || InitialPositions is { Count: > 0 }
        || PairwiseRank == 0;

    internal RowRules Rules(NetworkKind kind, bool directed, EdgeValues? values = null) =>
        new(
            kind,
            directed,
            SelfLoops,
            UnlistedCells,
            TimeBin,
            LargestHyperedge > 0 ? LargestHyperedge : 10,
            Values: values
        )
        {
            Hyperedges =
                HyperedgeForm == HyperedgeForm.Automatic && (NeedsTriples || values == EdgeValues.Real)
                    ? HyperedgeForm.Triples
                    : HyperedgeForm,
        };
}

/// <summary>What a rank that is not given is chosen for.</summary>
public enum RankGoal
{
    /// <summary>The best predictions on validation cells. The rank may be large, and the penalty does the rest.</summary>
    Prediction,

    /// <summary>The few dimensions that a person can interpret, by the Bayesian information criterion. For the plain model.</summary>
    Interpretation,
}

/// <summary>The method that minimises the objective.</summary>
public enum Solver
{
    /// <summary>Scaled L-BFGS. Where non-edges are sampled, small stochastic steps take its place.</summary>
    Lbfgs,

    /// <summary>The paper's Algorithm 1. It fits the plain model, without a penalty.</summary>
    ProjectedGradient,

    /// <summary>
    /// Weighted alternating least squares, for the edges of users and items. It is several times as fast as the others there. A default fit of a
    /// large sparse bipartite network takes it where it ranks held-out edges best.
    /// </summary>
    LeastSquares,
}
