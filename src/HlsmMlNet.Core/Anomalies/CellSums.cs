using MathNet.Numerics.Distributions;

namespace HlsmMlNet.Anomalies;

/// <summary>
/// A statistic, with its mean and variance under the null hypothesis that the model is right. Statistics of independent cells can be added.
/// </summary>
internal readonly record struct Statistic(double Value, double Mean, double Variance)
{
    public static Statistic operator +(Statistic left, Statistic right) =>
        new(left.Value + right.Value, left.Mean + right.Mean, left.Variance + right.Variance);

    /// <summary>Its distance from its mean, in standard deviations.</summary>
    public double Standardized => Variance > 0 ? (Value - Mean) / Math.Sqrt(Variance) : 0;

    /// <summary>The same for one that is never negative, and so is skewed like a Poisson count of its mean and variance.</summary>
    public double SignedRoot
    {
        get
        {
            if (!(Variance > 0 && Mean > 0))
                return 0;
            double halfDeviance = Mean - Value + (Value > 0 ? Value * Math.Log(Value / Mean) : 0);
            return Math.Sign(Value - Mean) * Math.Sqrt(Math.Max(2 * halfDeviance, 0) * Mean / Variance);
        }
    }
}

/// <summary>The sum of some cells' values, and the sum of their squared deviance residuals.</summary>
internal readonly record struct CellSums(Statistic Total, Statistic Misfit)
{
    // The moments of a Poisson count's deviance, at means of 2^−20, 2^−19.75 and so on up to 2^6, where they are those of a χ².
    private const int LeastPower = -20,
        GreatestPower = 6,
        StepsPerPower = 4;

    private static readonly (double Mean, double Variance)[] PoissonDeviances =
    [
        .. Enumerable
            .Range(0, ((GreatestPower - LeastPower) * StepsPerPower) + 1)
            .Select(step => DevianceMoments(Math.Pow(2, LeastPower + ((double)step / StepsPerPower)))),
    ];

    public static CellSums operator +(CellSums left, CellSums right) =>
        new(left.Total + right.Total, left.Misfit + right.Misfit);

    public static CellSums OfEdge(bool isEdge, double chance)
    {
        var (ofEdge, ofNonEdge) = (-2 * Math.Log(chance), -2 * double.LogP1(-chance));
        double variance = chance * (1 - chance),
            gap = ofEdge - ofNonEdge;
        return new(
            new(isEdge ? 1 : 0, chance, variance),
            new(isEdge ? ofEdge : ofNonEdge, ofNonEdge + (chance * gap), variance * gap * gap)
        );
    }

    public static CellSums OfReal(Statistic value, double deviation) => new(value, new(deviation * deviation, 1, 2));

    public static CellSums OfCount(Statistic count, double deviation)
    {
        // A count over its dispersion varies like a Poisson count. Below the table, the moments fall off with the mean.
        double rate = count.Mean * count.Mean / count.Variance,
            step = Math.Round((Math.Log2(rate) - LeastPower) * StepsPerPower),
            share = step < 0 ? Math.ScaleB(rate, -LeastPower) : 1;
        var (mean, variance) = PoissonDeviances[(int)Math.Clamp(step, 0, PoissonDeviances.Length - 1)];
        return new(count, new(deviation * deviation, share * mean, share * variance));
    }

    private static (double, double) DevianceMoments(double rate)
    {
        double Moment(int power) =>
            Enumerable
                .Range(0, 200)
                .Sum(count =>
                    Poisson.PMF(rate, count) * Math.Pow(new Statistic(count, rate, rate).SignedRoot, 2 * power)
                );
        return (Moment(1), Moment(2) - (Moment(1) * Moment(1)));
    }
}
