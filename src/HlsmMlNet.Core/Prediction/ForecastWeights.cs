using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Prediction;

/// <summary>A future time is a weighted mean of the known ones (exponential smoothing), plus its season if the times have a cycle.</summary>
internal static class ForecastWeights
{
    // The last LevelTimes times decide whether the level gets a decay of its own, which must cut the squared error to LevelErrorShare.
    private const int LevelTimes = 32;
    private const double LevelErrorShare = 0.8;

    private static readonly double[] LevelDecays = [0.9, 0.7, 0.5, 0.25, 0];

    /// <summary>Some rows, with those of the times after the last.</summary>
    public static IdRows WithForecasts(IdRows rows, Fitted fit)
    {
        var (vocabulary, horizon, cycle) = (fit.Vocabulary, Horizon(fit), fit.Vocabulary.Cycle);
        Matrix times = fit.Parameters.Table(vocabulary.TimeMode).RowRange(0, horizon);
        var seasons = new Seasons(times, vocabulary.Times!.Phases(cycle), cycle);
        float[] usual = fit is { TracksLevel: true, Summary.Decay: { } decay }
            ? NextRow(seasons.Adjusted, fit.Parameters.Layout, decay)
            : Row(Weights(fit)[..horizon], seasons.Adjusted);
        float[] At(int phase)
        {
            float[] row = seasons.At(phase, usual);
            if (fit.ForecastShifts is { } shifts)
                row.AsSpan(fit.Parameters.Layout.Modes[^1].OffsetColumns)[0] += (float)shifts[phase];
            return row;
        }

        return rows.WithFuture(
            At(vocabulary.Times.PhaseAfter(horizon - 1, cycle)),
            [.. Enumerable.Range(0, cycle).Select(At)]
        );
    }

    /// <summary>The next of some levels, by exponential smoothing with the forecast's decay, or with one of their own if that is clearly better.</summary>
    public static double NextLevel(float[] levels, double decay) =>
        OwnLevel(levels, decay) ?? Smoothed(levels, decay).Next;

    /// <summary>The row that follows some rows of times. A network can get busier and keep its structure, so the offset is smoothed on its own.</summary>
    public static float[] NextRow(Matrix times, Layout layout, double decay)
    {
        float[] row = Row(Weights(times.Rows, times.Rows, decay), times);
        if (layout.Ranks.Plain)
            return row;
        float[] levels = [.. layout.Modes[2].Offset(times).Copy().Span];
        if (OwnLevel(levels, decay) is { } level)
            row.AsSpan(layout.Modes[2].OffsetColumns)[0] = (float)level;
        return row;
    }

    /// <summary>The weight of each time in a model's forecasts. Without a decay, those of the latest regime are equal.</summary>
    public static float[] Weights(Fitted fit)
    {
        int times = fit.Vocabulary[fit.Vocabulary.TimeMode].Count;
        if (fit.Summary.Decay is { } decay)
            return Weights(times, Horizon(fit), decay);
        int first = fit.ChangePoints is [.., var change] ? fit.Vocabulary.Require(2, change.Time) : 0;
        return [.. Enumerable.Range(0, times).Select(time => time < first ? 0 : 1f / (times - first))];
    }

    /// <summary>Weights that fade by <paramref name="decay"/> with each step back from the time before the horizon, and sum to 1.</summary>
    public static float[] Weights(int times, int horizon, double decay)
    {
        double[] weights =
        [
            .. Enumerable.Range(0, times).Select(time => time < horizon ? Math.Pow(decay, horizon - 1 - time) : 0),
        ];
        double total = weights.Sum();
        return Array.ConvertAll(weights, weight => weight < 1e-9 ? 0 : (float)(weight / total));
    }

    public static float[] Row(float[] weights, Matrix rows) =>
        new Matrix(weights, 0, 1, weights.Length, weights.Length)
            .Times(rows.RowRange(0, weights.Length))
            .Span.ToArray();

    private static double? OwnLevel(float[] levels, double decay)
    {
        var own = Smoothed(levels, LevelDecays.MinBy(tried => Smoothed(levels, tried).Error));
        return own.Error < LevelErrorShare * Smoothed(levels, decay).Error ? own.Next : null;
    }

    /// <summary>The number of times up to the last that had an edge.</summary>
    public static int Horizon(Fitted fit) =>
        fit.LastTime is { } last
            ? fit.Vocabulary.Require(fit.Vocabulary.TimeMode, last) + 1
            : fit.Vocabulary[fit.Vocabulary.TimeMode].Count;

    /// <summary>Exponential smoothing: the forecast of the next level, and the squared error that the last ones were forecast with.</summary>
    private static (double Next, double Error) Smoothed(float[] levels, double decay)
    {
        var (sum, weight, error) = (0.0, 0.0, 0.0);
        foreach (var (time, level) in levels.Index())
        {
            if (time >= Math.Max(levels.Length - LevelTimes, 1))
                error += Math.Pow(level - (sum / weight), 2);
            (sum, weight) = ((decay * sum) + level, (decay * weight) + 1);
        }

        return (sum / weight, error);
    }
}
