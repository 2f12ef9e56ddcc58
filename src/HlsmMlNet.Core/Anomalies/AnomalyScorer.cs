using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;
using HlsmMlNet.Uncertainty;

namespace HlsmMlNet.Anomalies;

/// <summary>
/// Scores the cells of a three-way model as anomalies. Without a <paramref name="posterior"/> there is no
/// leave-one-out correction, so a fitted cell is compared with a score that it has itself influenced.
/// </summary>
internal sealed class AnomalyScorer(Fitted fit, Predictor predictor, LaplacePosterior? posterior, CandidateCells cells)
    : Deviations(fit, predictor, cells.AreNew)
{
    private EdgeTails? edgeTails;

    /// <summary>The probability of an edge, or the expected value.</summary>
    public double Expected(Cell cell) => Mean(Predictor.Score(cells.Scored(cell)));

    public ObservedCell Describe(Cell cell, float value)
    {
        var (score, row) = (Predictor.Score(cells.Scored(cell)), cells.Vocabulary.RowOf(cell));
        if (posterior is not null && !cells.AreNew && Fit.Outliers?.Contains(cell) != true)
            score -= Pull(value, score, row.Select((_, place) => posterior.Variance(row, place)));
        double mean = Mean(score);
        ObservedCell judged = Describe([.. cells.Vocabulary.Names(row)], value, mean);
        return Intervals is not null
            ? judged
            : judged with
            {
                TailProbability = (edgeTails ??= new(cells, Expected)).Of(value > 0 ? mean : 1 - mean),
            };
    }
}
