using HlsmMlNet.Fitting;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;
using HlsmMlNet.Training;

namespace HlsmMlNet.Updates;

/// <summary>
/// Makes the forecast of tuples track the overall volume of edges. A time's volume is encoded across its whole
/// row, where it cannot be smoothed on its own. So the times' totals are smoothed, and the forecast is shifted
/// until its expected total equals the smoothed total for the next time.
/// </summary>
internal static class TupleLevel
{
    private const int Samples = 10_000;

    /// <summary>The fit with its shifts, given its rows. One without times, or that keeps no rows, stays as it is.</summary>
    public static Fitted Follow(Fitted fit)
    {
        if (fit is not { Vocabulary.Times: not null, KnownLists: { } lists, Summary.Decay: { } decay })
            return fit;
        bool hasZeros = fit.Summary.Network.UnlistedCells == UnlistedCells.NonEdges;
        EdgeList rows = hasZeros
            ? fit.Scale.Apply(lists.Edges)
            : WeightedCells.OfListed(fit.Scale.Apply(lists.Edges), lists.NonEdges).Cells;
        var (shape, time) = (fit.Vocabulary.Shape, fit.Vocabulary.TimeMode);
        var (cycle, phases) = (fit.Vocabulary.Cycle, fit.Vocabulary.Times.Phases(fit.Vocabulary.Cycle));
        (int Phase, double Level)[] levels =
        [
            .. rows.Totals(shape, time, ofValues: true)
                .Zip(rows.Totals(shape, time), phases)
                .Where(own => own.Second > 0)
                .Select(own => (own.Third, hasZeros ? own.First : own.First / own.Second)),
        ];

        (int[] Cell, float Weight)[] cells = hasZeros
            ? AllCells(fit, rows)
            : [.. rows.Draw(Samples, 0).All.Select(row => (row, 1f / Math.Min(Samples, rows.Count)))];
        var predictor = new Predictor(fit with { ForecastShifts = null }, CellSet.Empty(shape.Slices));
        double origin = fit.Line.Intercept - (fit.ScoreUnit * fit.Calibration.Intercept);
        double Shift(int future, double wanted)
        {
            var scored = new (float Score, float Weight)[cells.Length];
            fit.Workers()
                .InRuns(
                    cells.Length,
                    at =>
                        scored[at] = (
                            (float)((predictor.Score([.. cells[at].Cell[..^1], future]) - origin) / fit.ScoreUnit),
                            cells[at].Weight
                        )
                );
            return PlattScaling.WithTotal(1, scored, wanted, fit.Family).Intercept / fit.Calibration.Slope;
        }

        Dictionary<int, double> shifts = NextLevels(levels, decay, multiplies: hasZeros)
            .ToDictionary(next => next.Phase, next => Shift(Vocabulary.FutureAt(next.Phase), next.Level));
        return fit with
        {
            ForecastShifts =
            [
                .. Enumerable.Range(0, cycle).Select(phase => shifts.GetValueOrDefault(phase, shifts.Values.Average())),
            ],
        };
    }

    /// <summary>The forecast of the level for each phase that has been seen. The seasons of totals are factors, and those of means are terms.</summary>
    private static IEnumerable<(int Phase, double Level)> NextLevels(
        (int Phase, double Level)[] levels,
        double decay,
        bool multiplies
    )
    {
        Dictionary<int, double> means = levels
            .GroupBy(own => own.Phase)
            .ToDictionary(same => same.Key, same => same.Average(own => own.Level));
        double overall = means.Values.Average();
        double Move(double level, double from, double to) => multiplies ? level * to / from : level + to - from;
        double next = ForecastWeights.NextLevel(
            [.. levels.Select(own => (float)Move(own.Level, means[own.Phase], overall))],
            decay
        );
        return means.Select(mean => (mean.Key, Move(next, overall, mean.Value)));
    }

    /// <summary>A weighted sample of the cells of one time: those that have been an edge at any, and the others.</summary>
    private static (int[] Cell, float Weight)[] AllCells(Fitted fit, EdgeList edges)
    {
        Shape oneTime = fit.Vocabulary.Shape.Resized(mode =>
            fit.Vocabulary.IsTime(mode) ? 1 : fit.Vocabulary.Shape.Size(mode)
        );

        // The time is the last index, so the edges of one cell are neighbours.
        EdgeList first = edges.With(null).Where(at => at == 0 || !edges[at][..^1].SequenceEqual(edges[at - 1][..^1]));
        EdgeList ever = first.Renamed(
            oneTime,
            [
                .. oneTime.AllModes.Select(mode =>
                    Enumerable
                        .Range(0, fit.Vocabulary.Shape.Size(mode))
                        .Select(index => Math.Min(index, oneTime.Size(mode) - 1))
                        .ToArray()
                ),
            ]
        );
        EdgeList some = ever.Draw(Samples, 0);
        return
        [
            .. some.All.Select(cell => (cell, (float)ever.Count / some.Count)),
            .. new TupleNonEdgeSampler(oneTime, ever, 0).Draw(
                2 * Samples,
                cell => !ever.Contains(cell),
                0,
                fit.Workers()
            ),
        ];
    }
}
