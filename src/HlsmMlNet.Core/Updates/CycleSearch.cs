using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;

namespace HlsmMlNet.Updates;

/// <summary>
/// Looks for a daily or weekly cycle. It follows the network's total and the scores of some typical cells through time, and
/// forecasts each of some later times from those before it, with and without seasons.
/// </summary>
internal static class CycleSearch
{
    private const int TypicalCells = 100,
        FewestTests = 7,
        MostTests = 60;

    // A cycle must cut the squared error of the forecasts to this share of that of no cycle, or of a shorter one.
    private const double ErrorShare = 0.75;

    private static readonly double[] Decays = [1, 0.8, 0.5, 0];

    /// <summary>The period, or null if none helps.</summary>
    public static int? Run(Fitted fit, IRowSet edges)
    {
        TimeAxis axis = fit.Vocabulary.Times!;
        Lazy<Matrix> series = new(() => Series(fit, edges));
        int best = 1;
        foreach (int period in axis.Cycles)
        {
            int[] phases = axis.Phases(period),
                tests = TestTimes(phases);
            if (tests.Length < FewestTests)
                continue;
            double before = Error(series.Value, axis.Phases(best), best, tests);
            best = Error(series.Value, phases, period, tests) < ErrorShare * before ? period : best;
        }

        return best > 1 ? best : null;
    }

    /// <summary>Some times of the second half whose phase has been seen before. There are none unless the whole cycle has come round again.</summary>
    private static int[] TestTimes(int[] phases)
    {
        int distinct = phases.Distinct().Count();
        if (distinct < 2 || phases.Length < 2 * distinct)
            return [];
        int[] times =
        [
            .. Enumerable
                .Range(0, phases.Length)
                .Skip(phases.Length / 2)
                .Where(time => Array.IndexOf(phases, phases[time]) < time),
        ];
        new Random(0).Shuffle(times);
        return [.. times.Take(MostTests)];
    }

    /// <summary>A row for each time. Its first number is the log of its total, which weighs as much as all the scores after it.</summary>
    private static Matrix Series(Fitted fit, IRowSet edges)
    {
        int[][] cells = [.. edges.Draw(TypicalCells, 0).Rows.Select(edge => edge.Row)];
        EdgeScorer scorer = fit.Scorer(new IdRows(fit.Parameters, fit.Vocabulary));
        double[] totals = new double[fit.Vocabulary[fit.Vocabulary.TimeMode].Count];
        if (fit.Summary.Network.UnlistedCells == UnlistedCells.NonEdges)
            edges.ForEach((row, value) => totals[row[^1]] += value / fit.Scale.Unit);
        double weight = fit.Calibration.Slope / Math.Sqrt(cells.Length);
        return Matrix.Of(
            totals.Length,
            1 + cells.Length,
            (time, at) => at == 0 ? double.LogP1(totals[time]) : weight * scorer.Score([.. cells[at - 1][..^1], time])
        );
    }

    /// <summary>The squared error of the forecasts of the test times, under the best decay.</summary>
    private static double Error(Matrix series, int[] phases, int period, int[] tests)
    {
        double[] errors = new double[Decays.Length];
        foreach (int time in tests)
        {
            var seasons = new Seasons(series.RowRange(0, time), phases, period);
            foreach (var (at, decay) in Decays.Index())
            {
                float[] miss = seasons.At(
                    phases[time],
                    ForecastWeights.Row(ForecastWeights.Weights(time, time, decay), seasons.Adjusted)
                );
                Vectors.AddScaled(-1, series[time], miss);
                errors[at] += Vectors.Dot(miss, miss);
            }
        }

        return errors.Min();
    }
}
