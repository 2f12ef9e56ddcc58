using System.Text.Json.Serialization;
using HlsmMlNet.Networks;

namespace HlsmMlNet;

/// <summary>
/// How a latent space model is fitted. Options that are left null are chosen from the data. System.Text.Json can
/// serialise the options without any setup.
/// </summary>
public sealed record LatentSpaceOptions
{
    /// <summary>The Tucker ranks: the number of latent dimensions of each mode in the three-way term.</summary>
    public TuckerRank? Rank { get; init; }

    /// <summary>What to choose <see cref="Rank"/> for, when it is null.</summary>
    [JsonConverter(typeof(JsonStringEnumConverter<RankGoal>))]
    public RankGoal RankGoal { get; init; }

    /// <summary>
    /// The rank of the full model's pairwise terms. When null, it is the largest three-way rank. On a large sparse
    /// network, null means that it is searched for if the rank or the penalty is, and is otherwise at most 16.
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
    /// How strongly a change from one time to the next is penalised in a dynamic network; 0 turns this off. When
    /// null, it is searched for along with the penalty, or is 0 if the penalty is given.
    /// </summary>
    public double? Smoothness { get; init; }

    /// <summary>
    /// Whether to fit the plain model of Lyu, Xia and Zhang, which is the three-way (Tucker) term alone. The default,
    /// the full model, adds an offset for each id and pairwise terms.
    /// </summary>
    public bool Plain { get; init; }

    /// <summary>
    /// Whether a node of a directed network has one three-way position as both source and target. When null, it is
    /// searched for if the full model's rank is, and is otherwise false. On a large sparse network, it is searched
    /// for if the rank or the penalty is, and is otherwise true for the full model.
    /// </summary>
    public bool? SharedPositions { get; init; }

    /// <summary>
    /// Whether, in a large sparse network, each layer's interaction matrix couples each coordinate only with itself and
    /// one partner, as in ComplEx (Trouillon et al. 2016). That takes 2r parameters in place of r², so layers with few
    /// edges can have a high rank. When null, it is searched for if the rank or the penalty is, and is otherwise false.
    /// </summary>
    public bool? PairedCore { get; init; }

    /// <summary>
    /// Whether the score also has terms that are counted from the known edges: the reverse edge, the same pair in other layers,
    /// common neighbours, short paths and, with times, each pair's history. They help most on sparse networks and in forecasts.
    /// Such a model needs its edges to score, so it requires <see cref="KeepEdges"/> and cannot be exported to ONNX.
    /// </summary>
    public bool Neighborhood { get; init; }

    /// <summary>
    /// The layer to be predicted, such as "buys". Ranks and penalties are then chosen on its held-out edges alone,
    /// and the other layers serve as side information.
    /// </summary>
    public string? TargetRelation { get; init; }

    /// <summary>The link g. An edge has probability g(score / <see cref="LinkScale"/>).</summary>
    [JsonConverter(typeof(JsonStringEnumConverter<LinkFunction>))]
    public LinkFunction Link { get; init; }

    /// <summary>The scale σ of the link. It stretches the scores and leaves the probabilities as they are.</summary>
    public double LinkScale { get; init; } = 1;

    /// <summary>Whether (a, a, layer) is a cell of a multilayer or dynamic network. If not, such rows are skipped and counted.</summary>
    public bool SelfLoops { get; init; }

    /// <summary>How to treat a cell that has no row: as a non-edge, or as unobserved.</summary>
    [JsonConverter(typeof(JsonStringEnumConverter<UnlistedCells>))]
    public UnlistedCells UnlistedCells { get; init; }

    /// <summary>How the times of a dynamic network are grouped into layers.</summary>
    [JsonConverter(typeof(JsonStringEnumConverter<TimeBin>))]
    public TimeBin TimeBin { get; init; }

    /// <summary>
    /// Whether hyperedges are fitted as whole sets or as triples. Set it if the data may change, since a single
    /// hyperedge of four members changes the automatic choice. Some fits need triples: the plain model, real values,
    /// an exact likelihood, a pairwise rank of 0, and a start that is given.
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

    /// <summary>How the factors are initialised.</summary>
    [JsonConverter(typeof(JsonStringEnumConverter<StartMethod>))]
    public StartMethod Start { get; init; }

    /// <summary>The user's own starting factors, for any of the modes: a row for every id. They set those modes' ranks.</summary>
    public IReadOnlyDictionary<NetworkMode, IReadOnlyDictionary<string, float[]>>? InitialPositions { get; init; }

    /// <summary>
    /// The maximum number of iterations of the final fit. When null, it is 1,000. A large sparse network instead gets
    /// 2 to 96 epochs, depending on its size, and any other fit that samples non-edges gets 20 to 300 passes.
    /// </summary>
    public int? MaximumIterations { get; init; }

    /// <summary>
    /// The fit has converged when an iteration lowers the objective by less than this share of it. When null: 1e-6, or 3e-5 where settings
    /// were chosen, since that choice is less precise than the last digits. For tuples that are dense or have real values it is 2e-4. On a
    /// large sparse network it is the share by which held-out ranks must keep improving: 0.005 when null, and 0 to run all epochs.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>Whether the model remembers the edges, so that rankings can leave them out. Turn it off if the model must not reveal them.</summary>
    public bool KeepEdges { get; init; } = true;

    /// <summary>
    /// Whether outliers are fitted as they are. By default, the few values that lie far from all others are replaced
    /// by their expected values, with a warning, so that they cannot distort the model.
    /// </summary>
    public bool KeepOutliers { get; init; }

    /// <summary>The seed. When null, it comes from the ML.NET context.</summary>
    public int? Seed { get; init; }

    /// <summary>The number of threads. The fitted model is the same for any number. When null, there is one for each core.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// For a network larger than memory: the number of buckets, up to 128, into which the nodes are divided. Two of them are in
    /// memory at a time. It needs a <see cref="WorkFolder"/>.
    /// </summary>
    public int? Buckets { get; init; }

    /// <summary>Where the <see cref="Buckets"/> and their checkpoints are kept. A fit that was stopped resumes from there.</summary>
    public string? WorkFolder { get; init; }

    /// <summary>
    /// Other processes that train the <see cref="Buckets"/>. The fitted model is the same with or without them. When
    /// null, this process trains them.
    /// </summary>
    [JsonIgnore]
    public BucketWorkers? Workers { get; init; }

    /// <summary>Receives a report after each iteration.</summary>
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

/// <summary>The goal by which the rank is chosen when none is given.</summary>
public enum RankGoal
{
    /// <summary>The best predictions on validation cells. The rank may be large, since the penalty prevents overfitting.</summary>
    Prediction,

    /// <summary>The few dimensions that a person can interpret, by the Bayesian information criterion. For the plain model.</summary>
    Interpretation,
}

/// <summary>The method that minimises the objective.</summary>
public enum Solver
{
    /// <summary>
    /// L-BFGS (Liu and Nocedal 1989) with diagonal scaling. Where non-edges are sampled, stochastic gradient descent
    /// (Adam or AdaGrad) is used instead.
    /// </summary>
    Lbfgs,

    /// <summary>Projected gradient descent: Algorithm 1 of Lyu, Xia and Zhang. It fits the plain model, without a penalty.</summary>
    ProjectedGradient,

    /// <summary>
    /// Implicit ALS: weighted alternating least squares (Hu, Koren and Volinsky 2008), for the edges of users and items. On those it is several
    /// times as fast as the other solvers. A default fit of a large sparse bipartite network chooses it if it ranks held-out edges best.
    /// </summary>
    LeastSquares,
}
