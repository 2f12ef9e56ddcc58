using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HlsmMlNet;

/// <summary>The AUC and the ROC curve of link prediction, over repeated splits.</summary>
public sealed class RepeatedLinkPrediction
{
    private const double Confidence = 0.999;

    internal RepeatedLinkPrediction(IReadOnlyList<ScoreCurve> runs)
    {
        Aucs = [.. runs.Select(run => run.Auc)];

        // The spread is estimated from the same few runs, so the band is Student's and not the normal one.
        double reach = StudentT.InvCDF(0, 1, runs.Count - 1, (1 + Confidence) / 2);
        Roc =
        [
            .. Enumerable
                .Range(0, 101)
                .Select(step =>
                {
                    double rate = step / 100.0;
                    var (mean, deviation) = runs.Select(run =>
                            run.Points.Last(point => point.FalsePositiveRate <= rate).Recall
                        )
                        .MeanStandardDeviation();
                    double margin = reach * deviation / Math.Sqrt(runs.Count);
                    return new RocBandPoint(rate, mean, Math.Max(0, mean - margin), Math.Min(1, mean + margin));
                }),
        ];
    }

    /// <summary>The AUC of each repeat.</summary>
    public IReadOnlyList<double> Aucs { get; }

    /// <summary>Their mean.</summary>
    public double MeanAuc => Aucs.Mean();

    /// <summary>Their standard deviation.</summary>
    public double AucDeviation => Aucs.StandardDeviation();

    /// <summary>The mean ROC curve with its 99.9% confidence band, at false positive rates 0, 0.01, …, 1.</summary>
    public IReadOnlyList<RocBandPoint> Roc { get; }
}

/// <summary>A point of a mean ROC curve.</summary>
/// <param name="FalsePositiveRate">The false positive rate.</param>
/// <param name="TruePositiveRate">The mean true positive rate there.</param>
/// <param name="Lower">The lower end of its confidence interval.</param>
/// <param name="Upper">The upper end of its confidence interval.</param>
public sealed record RocBandPoint(double FalsePositiveRate, double TruePositiveRate, double Lower, double Upper);
