using HlsmMlNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HlsmMlNet.Structure;

/// <summary>
/// Splits time into regimes by penalised dynamic programming (optimal partitioning, Jackson et al. 2005). Each
/// change point has a penalty, set so that a series with no change gets a false one about once in 1,000. The
/// noise variance is the sampling variance, or larger if the data are overdispersed.
/// </summary>
internal sealed class Segmenter
{
    private const int MostRounds = 10,
        MostOpenSegments = 200;
    private const double FalseAlarms = 0.001;

    // The directions were fitted to the same edges, which makes noise look larger along them.
    private const double Optimism = 1.3;

    // The median of a χ² variable with one degree of freedom.
    private const double MedianSquare = 0.4549;

    private readonly Matrix values,
        precisions;
    private readonly double[] noise;

    private Segmenter(TimeStatistics statistics)
    {
        (values, precisions) = statistics;
        noise =
        [
            .. Enumerable
                .Range(0, values.Columns)
                .Select(direction =>
                    Math.Max(
                        1,
                        Enumerable
                            .Range(1, Times - 1)
                            .Select(time => Contrast(time - 1, time, time + 1, direction))
                            .Median()
                            / MedianSquare
                            / UpperBoundFactor((Times - 1) / 3.0)
                    )
                ),
        ];
    }

    private int Times => values.Rows;

    /// <summary>The first time of each regime after the first, and the size of the change in standard errors.</summary>
    public static IReadOnlyList<(int Time, double Strength)> Changes(TimeStatistics statistics) =>
        statistics.Values.Rows < 2 ? [] : new Segmenter(statistics).Run();

    /// <summary>The χ² statistic that a cut must reach, among so many times.</summary>
    public static double Price(int freedom, int times) =>
        Optimism * ChiSquared.InvCDF(freedom, 1 - (FalseAlarms / times));

    /// <summary>
    /// The factor by which a variance estimate can exceed the truth by chance. An overestimate would hide a change,
    /// and the hidden change would inflate the next estimate.
    /// </summary>
    private static double UpperBoundFactor(double freedom) => ChiSquared.InvCDF(freedom, 0.95) / freedom;

    private List<(int, double)> Run()
    {
        double price = Price(values.Columns, Times);
        List<int> bounds = [];
        for (int round = 0; round < MostRounds; round++)
        {
            List<int> before = bounds;
            bounds = Segment(price);
            int freedom = Times - (bounds.Count - 1);
            if (bounds.SequenceEqual(before) || freedom == 0)
                break;
            for (int direction = 0; direction < noise.Length; direction++)
                noise[direction] = Math.Max(
                    1,
                    bounds.Zip(bounds.Skip(1), (first, end) => Sums(first, end, direction).Scatter).Sum()
                        / freedom
                        / UpperBoundFactor(freedom)
                );
        }

        return
        [
            .. Enumerable
                .Range(1, bounds.Count - 2)
                .Select(at =>
                    (
                        bounds[at],
                        Math.Sqrt(
                            noise
                                .Select(
                                    (variance, direction) =>
                                        Contrast(bounds[at - 1], bounds[at], bounds[at + 1], direction) / variance
                                )
                                .Sum()
                        )
                    )
                ),
        ];
    }

    /// <summary>The bounds, from 0 to the end, of the segments with the least scatter plus price. Only the likeliest starts of the last one are kept.</summary>
    private List<int> Segment(double price)
    {
        double[] best = new double[Times + 1],
            costs = new double[Times];
        int[] starts = new int[Times + 1];
        List<(int First, Moments[] Sums)> open = [];
        for (int time = 0; time < Times; time++)
        {
            open.Add((time, new Moments[noise.Length]));
            foreach (var (first, sums) in open)
            {
                costs[first] = best[first] + price;
                for (int direction = 0; direction < sums.Length; direction++)
                    costs[first] +=
                        (
                            sums[direction] = sums[direction].With(values[time, direction], precisions[time, direction])
                        ).Scatter / noise[direction];
            }

            starts[time + 1] = open.MinBy(segment => costs[segment.First]).First;
            best[time + 1] = costs[starts[time + 1]];
            if (open.Count > MostOpenSegments)
                open.Remove(open.SkipLast(MostOpenSegments / 2).MaxBy(segment => costs[segment.First]));
        }

        List<int> bounds = [Times];
        while (bounds[0] > 0)
            bounds.Insert(0, starts[bounds[0]]);
        return bounds;
    }

    /// <summary>The squared difference between two neighbouring segments' means, over its sampling variance.</summary>
    private double Contrast(int first, int middle, int end, int direction)
    {
        Moments before = Sums(first, middle, direction),
            after = Sums(middle, end, direction);
        return Math.Pow(before.Mean - after.Mean, 2) / ((1 / before.Weight) + (1 / after.Weight));
    }

    private Moments Sums(int first, int end, int direction) =>
        Enumerable
            .Range(first, end - first)
            .Aggregate(
                default(Moments),
                (sums, time) => sums.With(values[time, direction], precisions[time, direction])
            );

    private readonly record struct Moments(double Weight, double Mean, double Scatter)
    {
        public Moments With(double value, double weight)
        {
            double gap = value - Mean,
                share = weight / (Weight + weight);
            return new Moments(Weight + weight, Mean + (share * gap), Scatter + (Weight * share * gap * gap));
        }
    }
}
