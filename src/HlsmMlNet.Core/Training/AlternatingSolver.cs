using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Training;

/// <summary>
/// Alternating least squares for tuples, with a Newton step where the loss is not squared. A score is affine in the row of any one id, so each row
/// in turn is a ridge regression on that id's cells. Gradient steps stall on this product for hundreds of epochs.
/// </summary>
internal sealed class AlternatingSolver
{
    // An id with more cells than this is placed by an even sample of them.
    private const int MostOwnCells = 20_000;

    // Nodes share cells with each other, so they are updated in this many groups, one after another.
    private const int TurnsOfNodes = 16;

    private readonly Vocabulary vocabulary;
    private readonly WeightedCells data;
    private readonly Outcomes outcomes;
    private readonly Family family;
    private readonly RowWeights[]? attributes;
    private readonly Workers workers;
    private readonly double mean,
        noise;

    // For each mode with ids of its own: where each id stands among the indices of all cells.
    private readonly Dictionary<int, int[][]> occurrences;

    public AlternatingSolver(
        Vocabulary vocabulary,
        WeightedCells data,
        Family family,
        RowWeights[]? attributes,
        Workers workers
    )
    {
        (this.vocabulary, this.data, outcomes, this.family, this.attributes, this.workers) = (
            vocabulary,
            data,
            data.Outcomes,
            family,
            attributes,
            workers
        );
        Shape shape = vocabulary.Shape;
        double cells = outcomes.Weights.Sum(weight => (double)weight);
        mean = (outcomes.Total + 0.5) / (cells + 1);
        noise = Math.Sqrt(family.Information(mean) * cells * shape.Order / shape.OwnModes.Sum(shape.Size));
        occurrences = shape.OwnModes.ToDictionary(mode => mode, Occurrences);
    }

    /// <summary>Moves <paramref name="point"/> in place, by sweeps over all ids.</summary>
    public Solution Minimize(Parameters point, Penalty penalty, Stopping stopping)
    {
        // A penalty of 1 is a prior whose precision is this share of the sampling noise in an id's gradient. A little keeps an unpenalised row finite.
        const double Unit = 0.1,
            LeastPenalty = 0.001;
        double precision = Math.Max(penalty.ThreeWay, LeastPenalty) * Unit * noise;
        var scorer = new TupleScorer(new(point, vocabulary), []);
        float intercept = (float)family.Score(mean) - scorer.Factors.ScoreOfZeros;
        double Objective() =>
            new Calibration(1, intercept).Loss(data.Scores(scorer, workers), outcomes, family)
            + (precision * Vectors.Dot(point.Values, point.Values) / 2);

        List<double> trace = [Objective()];
        for (int sweep = 0; sweep < stopping.Iterations; sweep++)
        {
            foreach (int mode in vocabulary.Shape.OwnModes)
                MoveRows(point.Table(mode), mode, (scorer, intercept), penalty, precision);
            if (stopping.Record(trace, Objective()) && stopping.Tolerance > 0)
                return new(point, trace, StopReason.Converged);
        }

        return new(point, trace, StopReason.IterationLimit);
    }

    private int[][] Occurrences(int mode)
    {
        var (shape, indices) = (vocabulary.Shape, data.Cells.Indices);
        ILookup<int, int> byId = Enumerable
            .Range(0, indices.Length)
            .Where(at => shape.IdMode(at % shape.Order) == mode)
            .ToLookup(at => indices[at]);
        return [.. Enumerable.Range(0, shape.Size(mode)).Select(id => byId[id].ToArray())];
    }

    private void MoveRows(
        Matrix rows,
        int mode,
        (EdgeScorer Scorer, float Intercept) model,
        Penalty penalty,
        double precision
    )
    {
        Matrix? explained =
            penalty.Attributes > 0 ? attributes?[mode].Prior?.Explained(rows, penalty.Attributes) : null;
        double smoothness = vocabulary.IsTime(mode) ? penalty.Smoothness / 8 : 0;
        int turns = vocabulary.Shape.IdMode(1) == mode && mode == 0 ? TurnsOfNodes : 1;
        for (int turn = 0; turn < turns; turn++)
        {
            int[] ids = [.. Enumerable.Range(0, rows.Rows).Where(id => id % turns == turn)];
            float[][] moved = new float[ids.Length][];
            workers.For(
                ids.Length,
                (at, _) =>
                {
                    var (centre, weight) = Prior(rows, ids[at], explained, smoothness);
                    moved[at] = Step(occurrences[mode][ids[at]], [.. rows[ids[at]]], model, centre, weight * precision);
                }
            );
            foreach (var (id, row) in ids.Zip(moved))
                row.CopyTo(rows[id]);
        }
    }

    /// <summary>A row is drawn towards what its attributes explain, or else zero, and a time also towards its neighbours.</summary>
    private static (float[] Centre, double Weight) Prior(Matrix rows, int id, Matrix? explained, double smoothness)
    {
        float[] centre = explained is { } known ? [.. known[id]] : new float[rows.Columns];
        double weight = 1;
        foreach (int neighbour in (ReadOnlySpan<int>)[id - 1, id + 1])
        {
            if (smoothness == 0 || neighbour < 0 || neighbour == rows.Rows)
                continue;
            Vectors.AddScaled((float)smoothness, rows[neighbour], centre);
            weight += smoothness;
        }

        Vectors.Scale((float)(1 / weight), centre);
        return (centre, weight);
    }

    private float[] Step(
        int[] places,
        float[] row,
        (EdgeScorer Scorer, float Intercept) model,
        float[] centre,
        double precision
    )
    {
        int order = vocabulary.Shape.Order,
            count = Math.Min(places.Length, MostOwnCells);
        if (count == 0)
            return centre;
        var (features, baseline, cells) = (new Matrix(count, row.Length), new float[count], new int[count]);
        for (int at = 0; at < count; at++)
        {
            (cells[at], int place) = Math.DivRem(places[(long)at * places.Length / count], order);
            baseline[at] =
                model.Intercept
                + model.Scorer.Linearize(data.Cells[cells[at]], place, features[at])
                + (float)Vectors.Dot(features[at], centre);
        }

        var regression = new RidgeRegression(features.Transpose(), baseline, outcomes.At(cells), family);
        double[] precisions = [.. row.Select(_ => precision * count / places.Length)],
            start = [.. row.Zip(centre, (own, middle) => (double)own - middle)];
        return [.. regression.Fit(precisions, start, rounds: 1).Zip(centre, (own, middle) => (float)(own + middle))];
    }
}
