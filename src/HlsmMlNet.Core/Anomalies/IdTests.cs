using HlsmMlNet.Networks;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace HlsmMlNet.Anomalies;

/// <summary>Tests each id of a mode for two anomalies: a total that is too high or too low, and rows that fit the model badly.</summary>
internal static class IdTests
{
    // With fewer ids, their usual spread cannot be estimated well enough to separate it from an anomaly.
    private const int FewestForSpread = 10;

    // The median absolute value of a standard normal variable.
    private const double MedianSize = 0.6745;

    /// <summary>The ids from the most surprising, given the sums of each index.</summary>
    public static ObservedId[] Find(
        Vocabulary vocabulary,
        int mode,
        CellSums[] sums,
        EdgeValues? values,
        SurpriseOptions options
    )
    {
        (int Index, CellSums Sums)[] ids =
        [
            .. sums.Take(vocabulary[mode].Count).Index().Where(id => id.Item.Total.Variance > 0),
        ];

        // Times are not rescaled by their common spread, or many anomalous days, as in a long outage, would mask each other.
        double[] Widened(Func<CellSums, double> deviation, bool isCentred) =>
            BeyondMost([.. ids.Select(id => deviation(id.Sums))], isCentred, applies: !vocabulary.IsTime(mode));
        double[] totals = Widened(
                own => values == EdgeValues.Real ? own.Total.Standardized : own.Total.SignedRoot,
                isCentred: false
            ),
            misfits = Widened(own => own.Misfit.SignedRoot, isCentred: true);
        ObservedId Describe((int Index, CellSums Sums) id, int at)
        {
            // A Bonferroni correction for three tests: a total that is too high, one that is too low, and a poor fit.
            double deviation = Math.Max(Math.Abs(totals[at]), misfits[at]),
                tail = Math.Min(3 * SpecialFunctions.Erfc(deviation / Constants.Sqrt2) / 2, 1);
            return new(vocabulary[mode][id.Index], id.Sums.Total.Value, id.Sums.Total.Mean, deviation, tail);
        }
        return
        [
            .. ids.Select(Describe)
                .Where(id => options.Passes(id.TailProbability))
                .OrderByDescending(id => id.Deviation)
                .Take(options.Most),
        ];
    }

    /// <summary>
    /// Real ids vary from day to day more than independent cells would. So the deviations are rescaled by their
    /// median spread, and only an id that deviates more than most counts as surprising.
    /// </summary>
    private static double[] BeyondMost(double[] deviations, bool isCentred, bool applies)
    {
        if (!applies || deviations.Length < FewestForSpread)
            return deviations;
        double centre = isCentred ? Math.Max(deviations.Median(), 0) : 0,
            spread = Math.Max(deviations.Select(deviation => Math.Abs(deviation - centre)).Median() / MedianSize, 1);
        return Array.ConvertAll(deviations, deviation => (deviation - centre) / spread);
    }
}
