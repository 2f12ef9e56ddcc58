using HlsmMlNet.Fitting;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;
using HlsmMlNet.Training;

namespace HlsmMlNet.Updates;

/// <summary>
/// Makes the forecast of tuples follow their level. A time's level is spread over its whole row, where it cannot be smoothed on its own. So the
/// times' totals are smoothed, and the forecast is shifted until its cells expect the next one.
/// </summary>
internal static class TupleLevel
{
    private const int Samples = 10_000;

    /// <summary>The fit with its shift, given its rows. One without times, or that keeps no rows, stays as it is.</summary>
    public static Fitted Follow(Fitted fit)
    {
        if (fit is not { Vocabulary.Times: not null, KnownLists: { } lists, Summary.Decay: { } decay })
            return fit;
        bool hasZeros = fit.Summary.Network.UnlistedCells == UnlistedCells.NonEdges;
        EdgeList rows = hasZeros
            ? fit.Scale.Apply(lists.Edges)
            : WeightedCells.OfListed(fit.Scale.Apply(lists.Edges), lists.NonEdges).Cells;
        var (shape, time) = (fit.Vocabulary.Shape, fit.Vocabulary.TimeMode);
        float[] levels =
        [
            .. rows.Totals(shape, time, ofValues: true)
                .Zip(rows.Totals(shape, time))
                .Where(own => own.Second > 0)
                .Select(own => (float)(hasZeros ? own.First : own.First / own.Second)),
        ];

        (int[] Cell, float Weight)[] cells = hasZeros
            ? AllCells(fit, rows)
            : [.. rows.Draw(Samples, 0).All.Select(row => (row, 1f / Math.Min(Samples, rows.Count)))];
        var predictor = new Predictor(fit with { ForecastShift = 0 }, CellSet.Empty(shape.Slices));
        float[] scores = new float[cells.Length];
        double origin = fit.Line.Intercept - (fit.ScoreUnit * fit.Calibration.Intercept);
        fit.Workers()
            .InRuns(cells.Length, at =>
                scores[at] = (float)(
                    (predictor.Score([.. cells[at].Cell[..^1], Vocabulary.Future]) - origin) / fit.ScoreUnit
                )
            );
        Calibration shift = PlattScaling.WithTotal(
            1,
            [.. scores.Zip(cells.Select(cell => cell.Weight))],
            ForecastWeights.NextLevel(levels, decay),
            fit.Family
        );
        return fit with { ForecastShift = shift.Intercept / fit.Calibration.Slope };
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
