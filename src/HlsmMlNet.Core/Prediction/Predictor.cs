using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Prediction;

/// <summary>
/// Final scores: calibrated, at the link's scale, the same for every order of a row, and defined for every id.
/// An unknown id is the average member of its mode, and a future time is its <see cref="ForecastWeights"/>.
/// </summary>
internal sealed class Predictor
{
    /// <summary>The log of about the largest Single.</summary>
    public const float LargestLog = 88;

    private readonly Fitted fit;
    private readonly Shape shape;
    private readonly bool hasLogLink;

    // The fast path of single cells.
    private readonly CellScorer? cellScorer;
    private readonly Stacker? stacker;
    private readonly CovariateEvidence? covariates;

    /// <summary>Without the <paramref name="edges"/>, the scores have no neighbourhood terms.</summary>
    public Predictor(Fitted fit, CellSet? edges)
    {
        (this.fit, shape, Slope, Intercept) = (
            fit,
            fit.Vocabulary.Shape,
            (float)fit.Line.Slope,
            (float)fit.Line.Intercept
        );
        hasLogLink = fit.Family.HasLogLink();
        var rows = new IdRows(fit.Parameters, fit.Vocabulary);
        Scorer = fit.Scorer(fit.Vocabulary.Times is null ? rows : ForecastWeights.WithForecasts(rows, fit));
        cellScorer = Scorer as CellScorer;
        HasOffsetsAlone =
            fit.Covariates is null
            && fit is { Stacks: null, EdgeListTerms.Weights: null } or { Stacks: null, EdgeListTerms: null }
            && fit.Parameters.Layout.Ranks.Pairwise == 0
            && (
                shape.IsTuple ? fit.Parameters.Layout.Ranks.First == 0 : !fit.Parameters.Core.Span.ContainsAnyExcept(0)
            );
        stacker = fit.Stacks is { } stacks && edges is not null ? new(fit, stacks, edges, this) : null;
        Order = fit.Sequences is { } sequences && edges is not null ? new(sequences, fit.Summary.Neighborhood) : null;
        covariates = fit.Covariates is { } terms ? new(terms, fit.Vocabulary) : null;
        Evidence =
            covariates is not null || edges is null
                ? covariates
                : (Evidence?)stacker ?? CooccurrenceEvidence.Of(fit, this);
    }

    /// <summary>The latent scores, before <see cref="Slope"/> and <see cref="Intercept"/>.</summary>
    public EdgeScorer Scorer { get; }

    /// <summary>The neighbourhood terms or the covariates, if the score has either.</summary>
    public Evidence? Evidence { get; }

    /// <summary>What each user's latest items add, after all else, if the model knows their order.</summary>
    public OrderEvidence? Order { get; }

    /// <summary>Whether the positions add nothing to the scores, as in the baseline of degrees.</summary>
    public bool HasOffsetsAlone { get; }

    public float Slope { get; }
    public float Intercept { get; }

    /// <summary>The score of a row that repeats a node where that makes no cell. The fit never saw one, so its own score means nothing.</summary>
    public float ImpossibleScore => fit.Family == Family.Gaussian ? Intercept : (float)(-30 * fit.LinkScale);

    public ReadOnlySpan<float> Row(int mode, int index) => Scorer.Rows[mode, index];

    /// <summary>The score of a row, whose indices are put in their stored order. The average node makes a set of one up to a pair.</summary>
    public float Score(Span<int> edge)
    {
        if (edge.Length < 2)
            return Score([Vocabulary.Unknown, edge.IsEmpty ? Vocabulary.Unknown : edge[0]]);
        if (cellScorer is not null && edge.Length <= 3)
            return Score(fit.Vocabulary.CellOf(edge));
        if (shape.IsImpossible(edge))
            return ImpossibleScore;
        shape.Canonicalize(edge);
        return Evidence?.Score(edge, Latent(edge)) ?? Latent(edge);
    }

    public float Score(Cell cell)
    {
        if (cellScorer is null)
            return Score(fit.Vocabulary.RowOf(cell));
        var (i, j, k) = cell = shape.Canonical(cell);
        if (
            (j >= 0 && ((i == j && !shape.HasLoops) || (j == k && shape.SymmetricModes == 3)))
            || shape.Types?.Allows(cell) == false
        )
            return ImpossibleScore;
        float latent = (Slope * cellScorer.Score(cell)) + Intercept;
        float score = stacker?.Score(cell, latent) ?? (latent + (covariates?.Sum(cell) ?? 0));
        return Order?.Score(cell, score) ?? score;
    }

    /// <summary>The score of a row before any neighbourhood terms.</summary>
    public float Latent(ReadOnlySpan<int> edge) => (Slope * Scorer.Score(edge)) + Intercept;

    /// <summary>
    /// Writes the weights that the latent score puts on the row in a query's open place, and after them its constant.
    /// A <paramref name="visitor"/>'s row takes the first place.
    /// </summary>
    public void QueryVector(OpenEdge query, float[]? visitor, Span<float> vector)
    {
        vector[^1] = visitor is null
            ? Scorer.Linearize(query.Indices, query.Place, vector[..^1])
            : Scorer
                .WithGiven(visitor)
                .Linearize([Vocabulary.Given, .. query.Indices.AsSpan(1)], query.Place, vector[..^1]);
        Vectors.Scale(Slope, vector);
        vector[^1] += Intercept;
    }

    /// <summary>How far a score from a matrix product may be from the single one: well above the rounding of either. The neighbourhood terms of many cells are approximations.</summary>
    public float Slack(float score) =>
        (Evidence is null && Order is null ? 1e-5f : 1e-3f) * (Math.Abs(score) + (10 * Slope));

    /// <summary>A score as the user gets it. That of a count is its log until here.</summary>
    public float Output(float score) => hasLogLink ? MathF.Exp(Math.Min(score, LargestLog)) : score;

    /// <summary>The probability of an edge, or NaN in a model of values.</summary>
    public float Probability(float score) =>
        fit.Values is null ? (float)fit.Family.Mean(score / fit.LinkScale) : float.NaN;

    public ScoredId Named(int mode, (int Id, float Score) entry) =>
        new(fit.Vocabulary[mode][entry.Id], Output(entry.Score), Probability(entry.Score));

    /// <summary>The threads for work on many cells.</summary>
    public Workers Workers(CancellationToken cancellation = default) => fit.Workers(cancellation);
}
