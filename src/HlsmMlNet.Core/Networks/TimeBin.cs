namespace HlsmMlNet;

/// <summary>The span of time that makes one layer of a dynamic network. Numbers are binned as dates such as 20200304, or else as Unix seconds.</summary>
public enum TimeBin
{
    /// <summary>Each distinct time is a layer.</summary>
    None,

    /// <summary>An hour.</summary>
    Hour,

    /// <summary>A day.</summary>
    Day,

    /// <summary>A week, from Monday.</summary>
    Week,

    /// <summary>A calendar month.</summary>
    Month,

    /// <summary>Like <see cref="None"/>, but it also makes the last column of a general network a time, as NetworkColumns.WithTime does.</summary>
    Exact,
}

internal static class TimeBins
{
    /// <summary>Whether times are read as dates and put together.</summary>
    public static bool Groups(this TimeBin bin) => bin is not (TimeBin.None or TimeBin.Exact);
}
