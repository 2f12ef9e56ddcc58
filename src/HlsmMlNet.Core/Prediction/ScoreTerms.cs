using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;

namespace HlsmMlNet;

/// <summary>
/// A model's parameters for export, with shared parameters written out and the calibration already applied. With x, y
/// and z the rows of a cell's three ids, score = Bias + Σ Core[a, b, c]·x.Factor[a]·y.Factor[b]·z.Factor[c] + the three
/// offsets + the three products of pair rows. Each covariate adds its effect times its value. For counts, and under a
/// log link, the sum is the log of the expected value. With two ids, z is no part of it: the core has one slice, and
/// there are two offsets and at most one product of pair rows. Tuples have <see cref="Column(int, string)"/> and
/// <see cref="Repeat"/> in place of the core and the rows, and sets above three nodes <see cref="Hyperedge"/>.
/// </summary>
public sealed class ScoreTerms
{
    private readonly Fitted fit;
    private readonly Predictor predictor;

    internal ScoreTerms(Fitted fit, Predictor predictor) => (this.fit, this.predictor) = (fit, predictor);

    /// <summary>The constant term.</summary>
    public float Bias =>
        (predictor.Slope * fit.Parameters.Bias)
        + predictor.Intercept
        + (OnlySlice?.Offset ?? 0)
        - (float)(fit.Covariates?.Effects.Sum(effect => effect.Estimate * effect.Mean) ?? 0);

    private Fitted ThreeWay =>
        predictor.Scorer is TupleScorer
            ? throw new InvalidOperationException(
                "A model of tuples has no core and no pairwise terms. Its numbers are those of Column."
            )
            : fit;

    private TupleScorer Tuples =>
        predictor.Scorer as TupleScorer
        ?? throw new InvalidOperationException("That needs a model of tuples, or of four or more ids.");

    private IdTerms? OnlySlice => fit.Vocabulary.Kind.HasTwoIds() ? Row(2, 0) : null;

    /// <summary>The numbers of any time after the last: the known times' rows, weighted by <see cref="FitSummary.Decay"/>. Null without times.</summary>
    public IdTerms? Forecast => fit.Vocabulary.Times is null ? null : Later(Vocabulary.Future);

    /// <summary>
    /// The terms of future times. The empty key has those of <c>Forecast</c>. A model with a <see cref="FitSummary.Cycle"/> also has a key
    /// for each phase, from "0": a later time's number modulo the cycle, or for a date its hour of the day or of the week, from Monday.
    /// </summary>
    public IReadOnlyDictionary<string, IdTerms> Forecasts =>
        field ??= Forecast is not { } next
            ? []
            : Enumerable
                .Range(0, fit.Summary.Cycle ?? 0)
                .Select(phase => (FormattableString.Invariant($"{phase}"), Later(Vocabulary.FutureAt(phase))))
                .Prepend(("", next))
                .ToDictionary();

    private IdTerms Later(int index) =>
        fit.Vocabulary.Shape.IsTuple ? Column(fit.Vocabulary.TimeMode, index) : Row(2, index);

    /// <summary>The core of the three-way term.</summary>
    public float[,,] Core() => ThreeWay.Parameters.Core.ToArray(predictor.Slope * (OnlySlice?.Factor[0] ?? 1));

    /// <summary>
    /// The numbers of one id. An unknown id gets those of the average id, with which it is scored. In a hypergraph
    /// with pairs, the empty id gets those that complete a pair.
    /// </summary>
    public IdTerms Row(NetworkMode mode, string id) =>
        ThreeWay.Vocabulary.Kind.HasTwoIds() && mode == NetworkMode.Layers && OnlySlice is { } slice
            ? slice with
            {
                Factor = [1],
                Offset = 0,
            }
            : Row((int)mode, id == "" ? fit.Vocabulary.Dummy : fit.Vocabulary.Find((int)mode, id));

    /// <summary>
    /// The numbers of an id in a column of tuples, from 0. Its factor is complex: the real parts, then the imaginary parts.
    /// score = Bias + the offsets + the real part of Σᵣ ∏ Factor[r] + <see cref="Repeat"/> for each two columns that hold the same known node.
    /// </summary>
    public IdTerms Column(int column, string id) => Column(column, fit.Vocabulary.Find(RequireColumn(column), id));

    /// <summary>What a tuple's score gains where two of its columns hold the same node.</summary>
    public float Repeat(int column, int other) =>
        predictor.Slope * Tuples.RepeatTerm(RequireColumn(column), RequireColumn(other));

    /// <summary>
    /// The weights of a whole hyperedge of so many nodes, which all take their rows as <see cref="NetworkMode.Nodes"/>.
    /// score = Constant + Offsets · Σ offsets + Pairs · Σ over its pairs of the product that the first two ids of a triple have.
    /// </summary>
    public (float Constant, float Offsets, float Pairs) Hyperedge(int size)
    {
        OptionChecks.Within("The size", size, 2);
        return predictor.Scorer is SetScorer sets
            ? (
                predictor.Intercept + (predictor.Slope * sets.Constant(size)),
                sets.Scale(size),
                sets.Scale(size) * SetScorer.PairWeight(size)
            )
            : throw new InvalidOperationException("That needs a model of whole hyperedges.");
    }

    internal IdTerms Column(int column, int index)
    {
        float[] factor = new float[Tuples.Factors.Rank];
        Tuples.Factors.Factor(column, predictor.Row(column, index), factor);
        Vectors.Scale(column == 0 ? predictor.Slope : 1, factor);
        return new IdTerms(factor, predictor.Slope * Tuples.Offset(column, index), []);
    }

    /// <summary>The interaction matrix of a slice, row by row.</summary>
    internal float[] Interaction(int slice)
    {
        float[] weights = [.. Row(2, slice).Factor.Select(weight => predictor.Slope * weight)];
        return new Matrix(weights, 0, 1, weights.Length, weights.Length)
            .Times(fit.Parameters.Core.Slices)
            .Span.ToArray();
    }

    internal IdTerms Row(int mode, int index)
    {
        Layout layout = fit.Parameters.Layout;
        ModeLayout place = layout.Modes[mode];
        ReadOnlySpan<float> row = predictor.Row(mode, index);
        float[][] pairs =
        [
            [],
            [],
            [],
        ];
        foreach (int other in Layout.Others(mode))
        {
            pairs[other] = row[place.PairColumns(other)].ToArray();
            if (mode < other)
            {
                System.Numerics.Tensors.TensorPrimitives.Multiply(
                    pairs[other],
                    layout.Signs(mode, other),
                    pairs[other]
                );
                Vectors.Scale(predictor.Slope, pairs[other]);
            }
        }

        return new IdTerms(
            row[place.FactorColumns].ToArray(),
            layout.Ranks.Plain ? 0 : predictor.Slope * row[place.OffsetColumns][0],
            pairs
        );
    }

    private int RequireColumn(int column)
    {
        OptionChecks.Within("The column", column, 0, Tuples.Shape.Order - 1);
        return column;
    }
}

/// <summary>One id's numbers in <see cref="ScoreTerms"/>.</summary>
/// <param name="Factor">Its row of the three-way term.</param>
/// <param name="Offset">Its offset.</param>
/// <param name="Pairs">Indexed by the other <see cref="NetworkMode"/>: its row of the pairwise term with that mode. Its own mode's is empty.</param>
public sealed record IdTerms(IReadOnlyList<float> Factor, float Offset, IReadOnlyList<IReadOnlyList<float>> Pairs);
