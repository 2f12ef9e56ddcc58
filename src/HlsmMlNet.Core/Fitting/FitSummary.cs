using System.Globalization;
using System.Text.Json.Serialization;
using HlsmMlNet.Selection;

namespace HlsmMlNet;

/// <summary>What a fit read, what it chose and how it ended.</summary>
public sealed record FitSummary
{
    /// <summary>The network.</summary>
    public required NetworkSummary Network { get; init; }

    /// <summary>The ranks of the three-way term.</summary>
    public TuckerRank Rank { get; init; }

    /// <summary>The rank of the pairwise terms; null for the plain model. A model of whole hyperedges has no other rank.</summary>
    public int? PairwiseRank { get; init; }

    /// <summary>Whether a directed network's nodes have one three-way position as both source and target.</summary>
    public bool SharedPositions { get; init; }

    /// <summary>Whether each layer's interaction matrix joins only pairs of coordinates. See <see cref="LatentSpaceOptions.PairedCore"/>.</summary>
    public bool PairedCore { get; init; }

    /// <summary>The penalty on the three-way term.</summary>
    public double Penalty { get; init; }

    /// <summary>The penalty on the pairwise terms.</summary>
    public double PairwisePenalty { get; init; }

    /// <summary>The smoothness over time.</summary>
    public double Smoothness { get; init; }

    /// <summary>How much of the positions and offsets the attributes may explain; 0 without attributes, or where they did not help.</summary>
    public double AttributeStrength { get; init; }

    /// <summary>The number of ids that had attributes and no edge, and were placed by their attributes alone (cold start).</summary>
    public int PlacedIds { get; init; }

    /// <summary>Whether the score has neighbourhood terms. See <see cref="LatentSpaceOptions.Neighborhood"/>.</summary>
    public bool Neighborhood { get; init; }

    /// <summary>
    /// The decay of a forecast's exponential smoothing: each time weighs this much relative to the next one. At 0 only the last time counts, and
    /// at 1 all count equally. It is null without times, and in models before format version 3, which forecast the mean of the latest regime.
    /// </summary>
    public double? Decay { get; init; }

    /// <summary>The period of the daily or weekly cycle that forecasts follow, if backtests showed one: in hours for dates, and otherwise in the times' own unit.</summary>
    public int? Cycle { get; init; }

    /// <summary>
    /// If the rows had a sequence: how much each step of a user's history weighs relative to the next one. It is 1 if
    /// the order did not help, in which case the order is not used.
    /// </summary>
    public double? OrderDecay { get; init; }

    /// <summary>The bound δ on the nodes' rows, if <see cref="Solver.ProjectedGradient"/> had to choose one.</summary>
    public double? Incoherence { get; init; }

    /// <summary>
    /// The dispersion of the values. For counts, it is the variance-to-mean ratio of a held-out count of average size, which is 1 for Poisson
    /// counts. For real values, it is the variance of the errors, divided by the squared mean under a log link. Otherwise it is null.
    /// </summary>
    public double? Dispersion { get; init; }

    /// <summary>
    /// The number of outliers that were replaced by their expected values for the fit; null if the fit did not look
    /// for outliers. See <see cref="LatentSpaceOptions.KeepOutliers"/>.
    /// </summary>
    public int? Outliers { get; init; }

    /// <summary>The settings that were tried, in order. Empty if all were given.</summary>
    public IReadOnlyList<PathStep> Path { get; init; } = [];

    /// <summary>The solver that was asked for, or least squares where the fit chose that.</summary>
    public Solver Solver { get; init; }

    /// <summary>Whether non-edges were sampled, in which case objectives are estimates.</summary>
    public bool SampledNonEdges { get; init; }

    /// <summary>
    /// Whether the fit was by minibatches of sampled softmax, as that of a large sparse network is. Its iterations are then epochs,
    /// and its objective is the softmax loss.
    /// </summary>
    public bool Contests { get; init; }

    /// <summary>For minibatches: the mean reciprocal rank of held-out edges before the last epochs. See <see cref="FitProgress.HeldOutMrr"/>.</summary>
    public double? HeldOutMrr { get; init; }

    /// <summary>The penalised negative log-likelihood at the start of the last fit and after each of its iterations.</summary>
    public required IReadOnlyList<double> Objectives { get; init; }

    /// <summary>The penalised negative log-likelihood at the end.</summary>
    [JsonIgnore]
    public double Objective => Objectives[^1];

    /// <summary>The iterations of the last fit.</summary>
    [JsonIgnore]
    public int Iterations => Objectives.Count - 1;

    /// <summary>The number of passes over the cells, including those for initialisation and for the hyperparameter search.</summary>
    public int Passes { get; init; }

    /// <summary>Why the last fit stopped.</summary>
    public StopReason StopReason { get; init; }

    /// <summary>Warnings that the rows may have been misinterpreted. Each says how to fix the problem.</summary>
    public IReadOnlyList<string> Warnings
    {
        // A model of format version 1 has none, and is read with null.
        get => field ?? [];
        init;
    }

    /// <summary>The seed.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// The time of the fit, without reading the rows. It is not saved, so that the same seed always gives the same file; a loaded model has 0.
    /// </summary>
    [JsonIgnore]
    public double Seconds { get; init; }

    /// <summary>In a fit in buckets: the rounds that an earlier run had done, and that this one did not repeat. It is not saved.</summary>
    [JsonIgnore]
    public int ResumedRounds { get; init; }

    /// <summary>The settings and why the fit stopped, in a sentence or two, followed by any warnings.</summary>
    public override string ToString() => string.Join(" Warning: ", [Describe(), .. Warnings]);

    private string Describe()
    {
        CultureInfo invariant = CultureInfo.InvariantCulture;
        bool hasOneTerm =
            Network.Kind.HasTwoIds() || Network.Sizes is not null || Network.LargestWholeHyperedge is not null;
        string rank =
            !hasOneTerm ? $"{Rank}"
            : PairwiseRank > 0 ? $"{PairwiseRank}"
            : Rank.First == Rank.Second ? $"{Rank.First}"
            : $"{Rank.First},{Rank.Second}";
        string model = string.Create(
            invariant,
            $"{(PairwiseRank is null ? "Plain" : "Full")} model, rank {rank}, penalty {Penalty:G3}"
        );
        model +=
            PairwiseRank is null || hasOneTerm
                ? ""
                : string.Create(invariant, $"; pairwise rank {PairwiseRank}, penalty {PairwisePenalty:G3}");
        string ending = StopReason switch
        {
            StopReason.Converged => "Converged",
            StopReason.NoDescent => "No step could lower the objective",
            StopReason.IterationLimit => "Stopped at the iteration limit",
            _ => Solver == Solver.LeastSquares ? "Completed its sweeps" : "Completed the sampled schedule",
        };
        model += SharedPositions ? "; shared positions" : "";
        model +=
            Solver == Solver.LeastSquares ? "; least squares"
            : PairedCore ? "; paired core"
            : "";
        model += Smoothness > 0 ? string.Create(invariant, $"; smoothness {Smoothness:G3}") : "";
        model +=
            AttributeStrength > 0 ? string.Create(invariant, $"; attributes at strength {AttributeStrength:G3}") : "";
        model += Dispersion is { } dispersion ? string.Create(invariant, $"; dispersion {dispersion:G3}") : "";
        model += Incoherence is { } bound ? string.Create(invariant, $"; δ = {bound:G3}") : "";
        model += Cycle is { } cycle ? $"; a {(cycle == 24 ? "daily" : "weekly")} cycle" : "";
        model += OrderDecay is { } fading
            ? fading < 1
                ? string.Create(invariant, $"; order counts, fading by {fading:G2} a step")
                : "; order does not help"
            : "";
        model += Neighborhood ? "; neighbourhood terms" : "";
        model += Path.Count > 0 ? $" (the best of {Path.Count} settings tried)" : "";
        return Contests
            ? $"{model}. {EpochsEnding()}"
            : string.Create(
                invariant,
                $"{model}. {ending} after {Iterations} iteration{(Iterations == 1 ? "" : "s")}, at objective {Objective:N1}."
            );
    }

    private string EpochsEnding()
    {
        string quality = HeldOutMrr is { } mrr
            ? string.Create(CultureInfo.InvariantCulture, $", at a held-out MRR of {mrr:F3}")
            : "";
        return StopReason switch
        {
            StopReason.Converged => $"Stopped improving within {Iterations} epochs{quality}.",
            StopReason.IterationLimit =>
                $"Stopped after {Iterations} epochs while still improving{quality}. Raise {Option.MaximumIterations} to give it more.",
            _ => $"Completed {Iterations} epochs{quality}.",
        };
    }
}

/// <summary>One setting that the hyperparameter search tried.</summary>
/// <param name="Rank">The ranks of the three-way term.</param>
/// <param name="SharedPositions">Whether sources and targets shared their positions.</param>
/// <param name="Penalty">The penalty on the three-way term.</param>
/// <param name="PairwisePenalty">The penalty on the pairwise terms.</param>
/// <param name="Smoothness">The smoothness over time.</param>
/// <param name="Criterion">
/// The mean log-loss of validation cells, or half the mean deviance of their scaled values; for minibatches, the typical rank of validation edges; or the BIC where ranks are
/// chosen for interpretation. Lower is better.
/// </param>
public sealed record PathStep(
    TuckerRank Rank,
    bool SharedPositions,
    double Penalty,
    double PairwisePenalty,
    double Smoothness,
    double Criterion
)
{
    /// <summary>The rank of the pairwise terms; null for the plain model, and in models of format version 1.</summary>
    public int? PairwiseRank { get; init; }

    /// <summary>The strength of the attributes.</summary>
    public double AttributeStrength { get; init; }

    /// <summary>Whether the core was paired.</summary>
    public bool PairedCore { get; init; }

    /// <summary>Whether the trial was by <see cref="Solver.LeastSquares"/>, whose penalty has a scale of its own.</summary>
    public bool IsLeastSquares { get; init; }

    internal static PathStep Of(Attempt attempt)
    {
        var (ranks, penalty) = attempt.Setting;
        return new(
            TuckerRank.Of(ranks),
            ranks.SharedPositions,
            penalty.ThreeWay,
            penalty.Pairwise,
            penalty.Smoothness,
            attempt.Criterion
        )
        {
            PairwiseRank = ranks.Pairwise,
            IsLeastSquares = attempt.IsLeastSquares,
            PairedCore = ranks.PairedCore,
            AttributeStrength = penalty.Attributes,
        };
    }
}
