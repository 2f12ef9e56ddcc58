using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Training;

namespace HlsmMlNet.Prediction;

/// <summary>The degree-only baseline: it has an offset for each id, and no positions.</summary>
internal static class DegreeModel
{
    public static Fitted Of(Fitted fit, IRowSet edges)
    {
        Shape shape = fit.Vocabulary.Shape;
        var parameters = new Parameters(
            new Layout(shape, shape.IsTuple ? Ranks.OfTuples(0) : new Ranks(1, 1, 1, Pairwise: 0))
        );
        Calibration line = Calibration.None;
        if (fit.Values == EdgeValues.Real)
            line = FitOffsets(fit, edges, parameters);
        else if (edges is CellRows { Cells: var cells })
            new Marginals(Network.Complete(shape, fit.Scale.Apply(cells), fit.Unobserved), fit.Family).SetOffsets(
                parameters
            );
        else
            line = SetLogDegrees(fit.Scale.Apply((EdgeList)edges), parameters);
        SetLevels? levels = fit.EdgeListTerms?.Levels is null
            ? null
            : SetLevels.Of(new IdRows(parameters, fit.Vocabulary));
        FitSummary summary = new()
        {
            Network = fit.Summary.Network,
            Rank = TuckerRank.Of(parameters.Layout.Ranks),
            PairwiseRank = 0,
            Objectives = [double.NaN],
            Decay = fit.Summary.Decay,
            Cycle = fit.Summary.Cycle,
            Seed = fit.Summary.Seed,
        };
        return fit with
        {
            Parameters = parameters,
            Calibration = levels is null ? line : Calibration.None,
            ForecastShifts = null,
            Covariates = null,
            Sequences = null,
            IntervalFactor = null,
            Stacks = null,
            Exposures = null,
            EdgeListTerms = edges is CellRows ? null : new(levels, [], null),
            Summary = summary,
        };
    }

    /// <summary>An id's offset is the log of its share of the edges, or of their counts, as if the ids of an edge were drawn one by one.</summary>
    private static Calibration SetLogDegrees(EdgeList edges, Parameters parameters)
    {
        Shape shape = parameters.Layout.Shape;
        foreach (int mode in shape.AllModes.Select(shape.ModeAt).Distinct())
        {
            double[] totals = edges.Totals(shape, mode, ofValues: true);
            double all = totals.Sum() + (0.5 * totals.Length);
            foreach (var (id, total) in totals.Index())
                parameters.Offset(mode)[id, 0] = (float)Math.Log((total + 0.5) / all);
        }

        return new(1, Math.Log(edges.Total * shape.Orders));
    }

    /// <summary>Least squares, by moving each mode's offsets in turn towards the mean of what their cells have left.</summary>
    private static Calibration FitOffsets(Fitted fit, IRowSet rows, Parameters parameters)
    {
        const int Rounds = 20;
        double Linked(float value) => fit.Family.Score((value - fit.Scale.Origin) / fit.Scale.Unit);
        var (shape, level) = (fit.Vocabulary.Shape, new Calibration(1, rows.Values!.Average(Linked)));
        Numerics.Matrix[] offsets = [.. shape.AllModes.Select(parameters.Offset)];
        double Residual(ReadOnlySpan<int> row, float value)
        {
            double rest = Linked(value) - level.Intercept;
            for (int place = 0; place < row.Length; place++)
                rest -= offsets[place][row[place], 0];
            return rest;
        }

        int[] modes = [0, .. Enumerable.Range(0, fit.Vocabulary.Columns).Skip(shape.SymmetricModes)];
        foreach (int mode in Enumerable.Repeat(modes, Rounds).SelectMany(round => round))
        {
            int ends = mode == 0 ? shape.SymmetricModes : 1;
            var left = new (double Sum, int Count)[shape.Size(mode)];
            rows.ForEach(
                (row, value) =>
                {
                    double rest = Residual(row, value);
                    foreach (int id in row[mode..Math.Min(mode + ends, row.Length)])
                        left[id] = (left[id].Sum + rest, left[id].Count + 1);
                }
            );
            foreach (var (id, (sum, count)) in left.Index())
                offsets[mode][id, 0] += (float)((sum - offsets[mode][id, 0]) / (count + 1) / ends);
        }
        // The mean of the amounts exceeds the exponential of their mean log (Jensen's inequality), so the intercept is corrected.
        return fit.Family == Family.Gamma
            ? new(1, level.Intercept + Math.Log(rows.Rows.Average(one => Math.Exp(Residual(one.Row, one.Value)))))
            : level;
    }
}
