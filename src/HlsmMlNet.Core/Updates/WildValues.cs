using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;
using MathNet.Numerics.Statistics;

namespace HlsmMlNet.Updates;

/// <summary>
/// Finds outliers among new real values: those so far from their expected values that they would distort a least-squares update.
/// </summary>
internal static class WildValues
{
    // An error is an outlier if it exceeds both this many standard deviations of the fitted values and this multiple
    // of its batch's 90th percentile error.
    private const double Deviations = 8,
        TimesUpperTenth = 4;
    private const int FewestForBatch = 20;

    public static Func<NewRow, bool> Among(NewRow[] rows, Fitted fit)
    {
        // A model of two or three ids has no count of outliers if it was told to keep them.
        if (fit.Family != Family.Gaussian || (fit.EdgeListTerms is null && fit.Summary.Outliers is null))
            return _ => false;
        var predictor = new Predictor(fit, edges: null);
        double Error(NewRow row) => Math.Abs(row.Value - predictor.Score(fit.Vocabulary.Find(row.Ids)));
        double[] errors = [.. rows.Select(Error).Where(double.IsFinite)];
        double bound = Math.Max(
            Deviations * fit.Scale.Unit,
            errors.Length < FewestForBatch ? 0 : TimesUpperTenth * errors.Quantile(0.9)
        );
        return row => Error(row) > bound;
    }
}
