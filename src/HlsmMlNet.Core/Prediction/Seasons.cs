using HlsmMlNet.Numerics;

namespace HlsmMlNet.Prediction;

/// <summary>
/// An additive seasonal decomposition of a series of rows. The season of a phase is how far the mean of its times is from that of all phases.
/// With a period of 1, every season is zero.
/// </summary>
internal sealed class Seasons
{
    private readonly Matrix seasons;

    /// <param name="series">A row for each time that may be learned from.</param>
    /// <param name="phases">The phase of each of those times.</param>
    /// <param name="period">The number of phases. One that no time has gets a season of zero.</param>
    public Seasons(Matrix series, int[] phases, int period)
    {
        seasons = new(period, series.Columns);
        Adjusted = period == 1 ? series : series.Copy();
        if (period == 1)
            return;

        Dictionary<int, float[]> means = Enumerable
            .Range(0, series.Rows)
            .GroupBy(time => phases[time])
            .ToDictionary(times => times.Key, times => series.Gather([.. times]).MeanRow());
        foreach (var (phase, mean) in means)
            mean.CopyTo(seasons[phase]);
        float[] overall = seasons.Gather([.. means.Keys]).MeanRow();
        foreach (int phase in means.Keys)
            Vectors.AddScaled(-1, overall, seasons[phase]);
        for (int time = 0; time < series.Rows; time++)
            Vectors.AddScaled(-1, seasons[phases[time]], Adjusted[time]);
    }

    /// <summary>The series without its seasons.</summary>
    public Matrix Adjusted { get; }

    /// <summary>A forecast of the adjusted series, with the season of a phase put back.</summary>
    public float[] At(int phase, float[] adjusted)
    {
        float[] row = [.. adjusted];
        Vectors.AddScaled(1, seasons[phase], row);
        return row;
    }
}
