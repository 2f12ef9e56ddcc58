using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Prediction;

/// <summary>A future time is a weighted mean of the known ones.</summary>
internal static class ForecastWeights
{
    // So many of the last times tell whether the level needs a decay of its own, which must cut its squared error to this share.
    private const int LevelTimes = 32;
    private const double LevelErrorShare = 0.8;

    private static readonly double[] LevelDecays = [0.9, 0.7, 0.5, 0.25, 0];

    /// <summary>The table row of any time after the last.</summary>
    public static float[] FutureRow(Fitted fit)
    {
        if (fit is { TracksLevel: true, Summary.Decay: { } decay })
            return FutureRow(fit.Parameters, Horizon(fit), decay);
        float[] row = Row(Weights(fit), fit.Parameters.Table(fit.Vocabulary.TimeMode));
        if (fit.ForecastShift != 0)
            row.AsSpan(fit.Parameters.Layout.Modes[^1].OffsetColumns)[0] += (float)fit.ForecastShift;
        return row;
    }

    /// <summary>The next of some levels, by exponential smoothing with the forecast's decay, or with one of their own if that is clearly better.</summary>
    public static double NextLevel(float[] levels, double decay) =>
        OwnLevel(levels, decay) ?? Smoothed(levels, decay).Next;

    /// <summary>
    /// The same for the times before a horizon. A network can get busier and keep its structure, so the offset is smoothed on its own.
    /// </summary>
    public static float[] FutureRow(Parameters fit, int horizon, double decay)
    {
        Matrix times = fit.Table(2);
        float[] row = Row(Weights(times.Rows, horizon, decay), times);
        if (fit.Layout.Ranks.Plain)
            return row;

        float[] levels = [.. Enumerable.Range(0, horizon).Select(time => fit.Offset(2)[time, 0])];
        if (OwnLevel(levels, decay) is { } level)
            row.AsSpan(fit.Layout.Modes[2].OffsetColumns)[0] = (float)level;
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

    private static int Horizon(Fitted fit) =>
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
