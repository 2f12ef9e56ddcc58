using System.Globalization;

namespace HlsmMlNet.Networks;

/// <summary>A point in time: a number, perhaps after a word as in "week 3", or the ticks of a date. Only times of one unit compare.</summary>
internal readonly record struct Time(decimal Value, string Unit)
{
    public const string DateUnit = "\0date";

    // As seconds this is after the year 5000, and as milliseconds in 1973.
    private const decimal FinerUnit = 100_000_000_000,
        FirstUnixSecond = -62_135_596_800;

    private static readonly string[] IsoFormats =
    [
        "yyyy-MM-dd",
        "yyyy-MM",
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd'T'HH:mmK",
        "yyyy-MM-dd HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd HH:mmK",
        "yyyy-M-d",
    ];

    /// <summary>The id of a date: ISO 8601, without the time at midnight.</summary>
    public static string DateFormat(DateTime date) =>
        date.TimeOfDay == TimeSpan.Zero ? IsoFormats[0] : "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF";

    /// <summary>Reads an id as a time and moves it to the start of its bin. Null if it is no time, or none that can be binned.</summary>
    public static Time? Parse(ReadOnlySpan<char> id, TimeBin bin)
    {
        CultureInfo invariant = CultureInfo.InvariantCulture;

        // As Unix seconds, 20200304 would be in 1970.
        if (
            bin.Groups()
            && id.Length == 8
            && DateTime.TryParseExact(id, "yyyyMMdd", invariant, DateTimeStyles.None, out DateTime compact)
        )
            return Binned(compact, bin);
        if (decimal.TryParse(id, NumberStyles.Float, invariant, out decimal number))
            return !bin.Groups() ? new Time(number, "") : OfUnixTime(number, bin);

        if (
            DateTime.TryParseExact(
                id,
                IsoFormats,
                invariant,
                DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal,
                out DateTime date
            )
        )
            return Binned(date, bin);
        if (
            id is [_, _, _, _, '-', 'W' or 'Q', _, ..]
            && int.TryParse(id[..4], NumberStyles.None, invariant, out int year)
            && year is > 0 and < 9999
            && int.TryParse(id[6..], NumberStyles.None, invariant, out int part)
            && part >= 1
            && part <= (id[5] == 'W' ? 53 : 4)
        )
        {
            return Binned(
                id[5] == 'W' ? ISOWeek.ToDateTime(year, part, DayOfWeek.Monday) : new DateTime(year, (3 * part) - 2, 1),
                bin
            );
        }

        int digits = id.IndexOfAnyInRange('0', '9');
        return !bin.Groups() && digits > 0 && decimal.TryParse(id[digits..], NumberStyles.None, invariant, out number)
            ? new Time(number, id[..digits].ToString())
            : null;
    }

    /// <summary>The weeks, quarters, months, days or hours after a date, whichever its id is spelled as.</summary>
    public static IEnumerable<string> DatesAfter(string id, DateTime date)
    {
        CultureInfo invariant = CultureInfo.InvariantCulture;
        string Day(DateTime day) => day.ToString("yyyy-MM-dd", invariant);
        (Func<DateTime, DateTime> Next, Func<DateTime, string> Spell) unit = id switch
        {
            [_, _, _, _, _, 'W', .. var digits] => (
                week => week.AddDays(7),
                week =>
                    $"{ISOWeek.GetYear(week):D4}-W{ISOWeek.GetWeekOfYear(week).ToString(digits.Length > 1 ? "00" : "0", invariant)}"
            ),
            [_, _, _, _, _, 'Q', ..] => (
                quarter => quarter.AddMonths(3),
                quarter => $"{quarter.Year:D4}-Q{(quarter.Month + 2) / 3}"
            ),
            { Length: 7 } => (month => month.AddMonths(1), month => Day(month)[..7]),
            { Length: <= 10 } => (day => day.AddDays(1), Day),
            _ => (hour => hour.AddHours(1), hour => $"{Day(hour)}{id[10]}{hour.Hour:D2}{id[13..]}"),
        };

        // An hour is counted on in its own time zone.
        if (
            id.Length > 13
            && DateTime.TryParseExact(
                id.Remove(10, 1)[..12],
                "yyyy-MM-ddHH",
                invariant,
                DateTimeStyles.None,
                out DateTime local
            )
        )
            date = local;
        while (date.Year < DateTime.MaxValue.Year)
            yield return unit.Spell(date = unit.Next(date));
    }

    /// <summary>The id of a binned time.</summary>
    public string Name(TimeBin bin) =>
        new DateTime((long)Value).ToString(
            bin switch
            {
                TimeBin.Hour => "yyyy-MM-dd'T'HH:mm",
                TimeBin.Month => "yyyy-MM",
                _ => "yyyy-MM-dd",
            },
            CultureInfo.InvariantCulture
        );

    /// <summary>A number of seconds, or of milli-, micro- or nanoseconds, whichever its size says.</summary>
    private static Time? OfUnixTime(decimal number, TimeBin bin)
    {
        for (int units = 0; units < 3 && Math.Abs(number) >= FinerUnit; units++)
            number /= 1000;
        return number is >= FirstUnixSecond and < FinerUnit
            ? Binned(DateTime.UnixEpoch.AddSeconds((double)Math.Floor(number)), bin)
            : null;
    }

    private static Time Binned(DateTime date, TimeBin bin) =>
        new(
            (
                bin switch
                {
                    TimeBin.Hour => date.Date.AddHours(date.Hour),
                    TimeBin.Day => date.Date,
                    TimeBin.Week => date.Date.AddDays(-(((int)date.DayOfWeek + 6) % 7)),
                    TimeBin.Month => date.Date.AddDays(1 - date.Day),
                    _ => date,
                }
            ).Ticks,
            DateUnit
        );
}
