using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Neighborhood;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Prediction;

/// <summary>
/// Final scores: calibrated, at the link's scale, the same for every order of a cell, and defined for every id.
/// An unknown id is the average member of its mode, and a future time is its <see cref="ForecastWeights"/>.
/// </summary>
internal sealed class Predictor
{
    /// <summary>The log of about the largest Single.</summary>
    public const float LargestLog = 88;

    private readonly Fitted fit;
    private readonly Shape shape;
    private readonly IdRows rows;
    private readonly float[] futureInteraction;
    private readonly Scorer? scorer;
    private readonly Lazy<CooccurrenceStack?> cooccurrences;

    public Predictor(Fitted fit, CellSet? edges)
    {
        (this.fit, shape, rows) = (fit, fit.Vocabulary.Shape, new IdRows(fit.Parameters, fit.Vocabulary));
        if (fit.Vocabulary.Times is not null)
            rows = rows.WithFuture(ForecastWeights.FutureRow(fit));
        scorer = shape.IsTuple ? null : new Scorer(fit.Parameters);
        futureInteraction =
            scorer is not null && fit.Vocabulary.Times is not null ? scorer.Interaction(rows.Future) : [];
        Stacker = fit.Stacks is { } stacks && edges is not null ? new Stacker(fit, stacks, edges) : null;
        EdgeScorer = fit.EdgeListTerms?.Scorer(rows);
        cooccurrences = new(() =>
            fit.KnownLists is { } known ? fit.EdgeListTerms?.Stack(fit.Vocabulary, known.Edges) : null
        );
        (Slope, Intercept) = ((float)fit.Line.Slope, (float)fit.Line.Intercept);
    }

    /// <summary>The three-way scores before <see cref="Slope"/> and <see cref="Intercept"/>.</summary>
    public Scorer Scorer => scorer ?? throw new InvalidOperationException("Tuples have no three-way score.");

    /// <summary>The same for whole hyperedges or tuples, if the model is of those.</summary>
    public EdgeScorer? EdgeScorer { get; }

    /// <summary>Their neighbourhood terms, if the score has them. The edges are indexed on first use.</summary>
    public CooccurrenceStack? Cooccurrences => cooccurrences.Value;

    /// <summary>The neighbourhood terms, if the score has them.</summary>
    public Stacker? Stacker { get; }

    public float Slope { get; }

    public float Intercept { get; }

    /// <summary>The score of a row that repeats a node where that makes no cell. The fit never saw one, so its own score means nothing.</summary>
    public float ImpossibleScore => fit.Values == EdgeValues.Real ? Intercept : (float)(-30 * fit.LinkScale);

    public ReadOnlySpan<float> Row(int mode, int index) => rows[mode, index];

    /// <summary>The score of a row's indices, which may be put in another order: a cell, a tuple or, in a hypergraph, a set.</summary>
    public float Score(Span<int> edge)
    {
        if (shape.IsImpossible(edge))
            return ImpossibleScore;
        return shape.IsTuple ? ScoreWhole(edge)
            : shape.Symmetry == Symmetry.Hypergraph ? ScoreSet(edge)
            : Score(new Cell(edge[0], edge[1], edge.Length > 2 ? edge[2] : 0));
    }

    public float Score(Cell cell)
    {
        cell = shape.Canonical(cell);
        if (IsImpossible(cell))
            return ImpossibleScore;
        return Stacker?.Score(cell, Latent(cell)) ?? (Latent(cell) + CooccurrenceTerms(cell));
    }

    /// <summary>What the neighbourhood terms of whole hyperedges add to a pair or a triple.</summary>
    public float CooccurrenceTerms(Cell cell)
    {
        if (fit.EdgeListTerms?.Weights is null)
            return 0;
        ReadOnlySpan<int> members = [cell.I, cell.J, cell.K];
        return Slope * Cooccurrences!.Score(cell.K == fit.Vocabulary.Dummy ? members[..2] : members);
    }

    /// <summary>Whether a row, in its canonical order, repeats a known node where that makes no cell.</summary>
    public bool IsImpossible(Cell cell) =>
        cell.J >= 0 && ((cell.I == cell.J && !shape.HasLoops) || (cell.J == cell.K && shape.SymmetricModes == 3));

    /// <summary>The score of a cell before any neighbourhood terms.</summary>
    public float Latent(Cell cell)
    {
        var (i, j, k) = cell;
        float score =
            k == Vocabulary.Future
                ? Scorer.Score(Row(0, i), Row(1, j), rows.Future, futureInteraction)
                : Scorer.Score(Row(0, i), Row(1, j), Row(2, k), k);
        return (Slope * score) + Intercept;
    }

    /// <summary>
    /// The weights that the latent score puts on any row of mode 0 or 1, given that of the other, and after them its constant.
    /// </summary>
    public void QueryVector(int mode, ReadOnlySpan<float> other, int slice, Span<float> vector)
    {
        vector[^1] = Scorer.Linearize(mode, other, Row(2, slice), slice, vector[..^1]);
        Vectors.Scale(Slope, vector);
        vector[^1] += Intercept;
    }

    /// <summary>How far a score from a matrix product may be from the single one: far above the rounding of either.</summary>
    public float Slack(float score) => 1e-3f * (Math.Abs(score) + (10 * Slope));

    /// <summary>A score as the user gets it. That of a count is its log until here.</summary>
    public float Output(float score) =>
        fit.Values == EdgeValues.Counts ? MathF.Exp(Math.Min(score, LargestLog)) : score;

    public float Probability(float score) => (float)fit.Family.Mean(score / fit.LinkScale);

    /// <summary>The score of a set of nodes, which are sorted in place: a pair is padded, and a set that was not fitted whole gets the mean over its triples.</summary>
    private float ScoreSet(Span<int> members)
    {
        members.Sort();
        int size = members.Length;
        if (size <= 3)
            return Score(
                new Cell(
                    size > 0 ? members[0] : Vocabulary.Unknown,
                    size > 1 ? members[1] : Vocabulary.Unknown,
                    size > 2 ? members[2] : fit.Vocabulary.Dummy
                )
            );

        if (EdgeScorer is not null)
            return ScoreWhole(members);
        if (Stacker is not null)
            return Hyperedges.SomeTriples(members.ToArray(), fit.Vocabulary.Dummy).Average(Score);

        // A score is affine in each row, so the sum over all ordered triples is that of the mean row. Those with repeats are taken out.
        float[] mean = new float[rows.Layout.Modes[0].Width];
        foreach (int member in members)
            Vectors.AddScaled(1f / size, Row(0, member), mean);
        double sum = Math.Pow(size, 3) * Scorer.Score(mean, mean, mean, -1);
        foreach (int member in members)
        {
            ReadOnlySpan<float> row = Row(0, member);
            sum += (2.0 * Scorer.Score(row, row, row, member)) - (3.0 * size * Scorer.Score(row, mean, row, member));
        }

        return (Slope * (float)(sum / size / (size - 1) / (size - 2))) + Intercept;
    }

    private float ScoreWhole(Span<int> edge)
    {
        shape.Canonicalize(edge);
        float terms = Cooccurrences is { } stack ? EdgeScorer!.Scale(edge.Length) * stack.Score(edge) : 0;
        return (Slope * (EdgeScorer!.Score(edge) + terms)) + Intercept;
    }

    /// <summary>The threads for work on many cells.</summary>
    public Workers Workers(CancellationToken cancellation = default) => fit.Workers(cancellation);
}
