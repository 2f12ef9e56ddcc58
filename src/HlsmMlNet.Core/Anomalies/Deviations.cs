using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Prediction;

namespace HlsmMlNet.Anomalies;

/// <summary>Measures how far single outcomes are from their expected values. Safe to share between threads.</summary>
internal class Deviations(Fitted fit, Predictor predictor, bool areForecasts)
{
    private const double Level = 0.9;

    // The leverage is only an estimate, and the leave-one-out correction diverges as it nears 1, so it is capped.
    private const double MostLeverage = 0.5;

    /// <summary>Null for edges and non-edges.</summary>
    public Intervals? Intervals { get; } =
        fit.Values is null ? null : new(areForecasts ? fit with { Spread = fit.ForecastSpread ?? fit.Spread } : fit);

    protected Fitted Fit => fit;
    protected Predictor Predictor => predictor;

    /// <summary>The probability of an edge or the expected value, kept off 0 and 1 so that every outcome has a finite deviance.</summary>
    public double Mean(float score) =>
        fit.Values is null
            ? Math.Clamp(fit.Family.Mean(score / fit.LinkScale), 1e-15, 1 - 1e-15)
            : predictor.Output(score);

    public double Deviation(double value, double mean) =>
        Intervals?.Deviation(value, mean)
        ?? (value > 0 ? Math.Sqrt(-2 * Math.Log(mean)) : -Math.Sqrt(-2 * double.LogP1(-mean)));

    /// <summary>An edge or a non-edge gets no tail probability here, since that depends on all the others.</summary>
    public ObservedCell Describe(string[] ids, float value, double mean)
    {
        const double Tail = (1 - Level) / 2;
        var (lower, upper) = Intervals?.Around(mean, Level) ?? (mean > 1 - Tail ? 1 : 0, mean < Tail ? 0 : 1);
        return new(Edge.Of(ids), value, (float)mean, (float)lower, (float)upper, (float)Deviation(value, mean))
        {
            Ids = ids,
            TailProbability = Intervals?.Tail(value, mean) ?? double.NaN,
        };
    }

    /// <summary>
    /// The approximate leave-one-out correction: how far a fitted row has moved its own score, estimated by one Newton step. Each of
    /// its ids gives slope·v / (1 − leverage), where v is the id's part of the score's variance, and the leverage is v·information.
    /// </summary>
    public float Pull(float value, float score, IEnumerable<double> variances)
    {
        double Scaled(double own) => (own - fit.Scale.Origin) / fit.Scale.Unit;
        double mean = Math.Max(Scaled(Mean(score)), fit.Family == Family.Gaussian ? double.MinValue : 1e-15),
            information = fit.Information(mean),
            slope = (Scaled(value) - mean) * information / fit.Family.Steepness(mean);
        return (float)(slope * variances.Sum(variance => WithoutRow(variance, information)) * fit.ScoreUnit);
    }

    protected static double WithoutRow(double variance, double information)
    {
        double leverage = Math.Min(variance * information, MostLeverage);
        return leverage / (1 - leverage) / information;
    }
}
