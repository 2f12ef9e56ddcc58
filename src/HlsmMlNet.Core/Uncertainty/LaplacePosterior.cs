using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;

namespace HlsmMlNet.Uncertainty;

/// <summary>
/// The uncertainty of a model's scores, by a Laplace approximation of each id's row. Each row's posterior is computed on first use.
/// </summary>
internal sealed class LaplacePosterior
{
    // The approximation ignores the core's errors, and that the penalty shrinks extreme scores by more than the calibration undoes.
    // These two constants correct for that. They were tuned on simulations, and the benchmark `confidence` checks them on others.
    private const double Widening = 1.08,
        Shrinkage = 0.06;

    private readonly Fitted fit;
    private readonly Predictor predictor;
    private readonly Lazy<RowPosterior>[] tables;

    private LaplacePosterior(Fitted fit, Predictor predictor, Func<int, IRowInformation> information)
    {
        (this.fit, this.predictor) = (fit, predictor);
        tables =
        [
            .. fit.Vocabulary.Shape.AllModes.Select(table => new Lazy<RowPosterior>(() =>
                new(fit.Parameters.Table(table), information(table))
            )),
        ];
    }

    /// <summary>Null if the model does not say how much was seen of each id.</summary>
    public static LaplacePosterior? Of(Fitted fit, Predictor predictor, KnownRows? known) =>
        fit.Exposures is { } exposures ? new(fit, predictor, table => new PartnerInformation(fit, exposures, table))
        : known?.Edges is EdgeList edges
            ? new(fit, predictor, table => new EdgeInformation(fit, predictor.Scorer, edges, table))
        : null;

    public RowPosterior Rows(int mode) => tables[fit.Parameters.Layout.Modes[mode].Table].Value;

    /// <summary>What the id at one place of a row adds to the variance of its calibrated latent score, in the fit's own unit.</summary>
    public double Variance(int[] row, int place) => Variance(row, place, Weights(predictor.Scorer, row, place));

    /// <summary>The bounds, as the user gets scores, that reach so many standard errors to each side. They always hold the row's score.</summary>
    public (float Lower, float Upper) Interval(ReadOnlySpan<int> indices, double reach)
    {
        int[] row =
            indices.Length < 2
                ? [indices.IsEmpty ? Vocabulary.Unknown : indices[0], Vocabulary.Unknown]
                : [.. indices[..(fit.Vocabulary.Shape.IsMatrix ? 2 : ^0)]];
        float score = predictor.Score(row);
        double error = fit.Vocabulary.Shape.IsImpossible(row) ? 0 : StandardError(row),
            half = reach * Widening * error * (fit.IntervalFactor?.Value ?? 1),
            centre =
                score
                - (Math.Clamp(Skew(score / fit.ScoreUnit) * error * error / 2, -half / 2, half / 2) * fit.ScoreUnit);
        return (
            predictor.Output((float)(centre - (half * fit.ScoreUnit))),
            predictor.Output((float)(centre + (half * fit.ScoreUnit)))
        );
    }

    /// <summary>The penalty's share fades with the other errors, as the data grow.</summary>
    private double StandardError(int[] row)
    {
        double variance = row.Select((_, place) => Variance(row, place)).Sum() + JointVariance(row),
            distance =
                (predictor.Latent(row) - predictor.Latent(Array.ConvertAll(row, _ => Vocabulary.Unknown)))
                / fit.ScoreUnit;
        return Math.Sqrt(variance + (distance * distance * Math.Min(Shrinkage * Shrinkage, variance)));
    }

    /// <summary>
    /// The variance of the product of the two ends' errors. It matters where one is unknown, whose row is the average one: beside
    /// that, the other's error alone would hardly move the score.
    /// </summary>
    private double JointVariance(int[] row)
    {
        if (row is [>= 0, >= 0, ..])
            return 0;
        int unknown = row[0] < 0 ? 0 : 1,
            other = 1 - unknown;
        Matrix directions = Rows(unknown).Basis;
        int[] given = new OpenEdge(row, unknown).With(Vocabulary.Given);
        float[] constant = Weights(predictor.Scorer.WithGiven(new float[directions.Columns]), given, other);
        double sum = 0;
        for (int direction = 0; direction < directions.Rows; direction++)
        {
            float[] weights = Weights(predictor.Scorer.WithGiven([.. directions[direction]]), given, other);
            Vectors.AddScaled(-1, constant, weights);
            sum += Variance(row, other, weights);
        }
        return sum;
    }

    private static float[] Weights(EdgeScorer scorer, int[] row, int place)
    {
        float[] weights = new float[scorer.Rows.Layout.Modes[scorer.Shape.ModeAt(place)].Width];
        scorer.Linearize(row, place, weights);
        return weights;
    }

    private double Variance(int[] row, int place, float[] weights) =>
        Rows(fit.Vocabulary.Shape.ModeAt(place)).Variance(row[place], weights)
        * fit.Calibration.Slope
        * fit.Calibration.Slope;

    /// <summary>
    /// A calibrated score is that of the expected mean, which is off the expected score by half its variance times this:
    /// the second derivative of the mean over the first.
    /// </summary>
    private double Skew(double score) =>
        fit.Family switch
        {
            Family.Logit => 1 - (2 * fit.Family.Mean(score)),
            Family.Probit => -score,
            Family.CLogLog => 1 - Math.Exp(score),
            Family.Poisson or Family.Gamma => 1,
            _ => 0,
        };
}
