using System.Globalization;
using HlsmMlNet.Networks;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading;

/// <summary>Respells a time column as ISO 8601 dates or plain numbers, the only spellings that a model knows.</summary>
internal static class TimeSpellings
{
    private static readonly string[] Clocks =
    [
        "",
        " H:mm",
        " H:mm:ss.FFFFFFFK",
        " h:mm tt",
        " h:mm:ss tt",
        "'T'H:mm:ss.FFFFFFFK",
        " H:mm:ss 'UTC'",
        " H:mm:ss zzz",
    ];
    private static readonly string[] Months =
    [
        "MMM yyyy",
        "MMMM yyyy",
        "MMM-yyyy",
        "MMM-yy",
        "M/yyyy",
        "M.yyyy",
        "M-yyyy",
        "yyyy/M",
        "yyyy-M",
    ];

    private static readonly string[] Unambiguous =
    [
        "yyyy-M-d",
        "yyyy/M/d",
        "yyyy.M.d",
        "d MMM yyyy",
        "d MMMM yyyy",
        "d-MMM-yyyy",
        "d-MMM-yy",
        "d. MMMM yyyy",
        "MMM d, yyyy",
        "MMMM d, yyyy",
        "MMM d yyyy",
        "MMMM d yyyy",
        "ddd, d MMM yyyy",
        "dddd, MMMM d, yyyy",
        "dddd, d MMMM yyyy",
    ];

    /// <summary>Returns false, and changes nothing, if the last id column holds no times.</summary>
    public static bool Normalize(RowStore rows, string column, ReadingContext context)
    {
        var (path, options, last) = (context.Path, context.Options, rows.Width - 1);
        int[] distinct =
        [
            .. Enumerable
                .Range(0, rows.Count)
                .Select(row => rows[row][last])
                .Distinct()
                .Where(id => rows.Ids[id] != ""),
        ];

        // A word such as "unknown" must not keep the dates around it from being read.
        if (options.Kind is not null)
            distinct = Array.FindAll(distinct, id => rows.Ids[id].Any(char.IsAsciiDigit));
        string[] texts = Array.ConvertAll(distinct, id => rows.Ids[id]);
        Time?[] times = Array.ConvertAll(texts, text => Time.Parse(text, TimeBin.None));

        // "Nov-98" also reads as a word before a number, so such times still get their chance as dates.
        string[]? serial = SerialDates(times, texts, column, last, options);
        if (serial is null && options.DecimalComma != true && times.All(time => time?.Unit is "" or Time.DateUnit))
        {
            context.Decide(
                "time unit",
                times is [{ Unit: "" }, ..] ? NumberUnit(options) : "dates",
                "the times are spelled so"
            );
            return true;
        }

        if ((serial ?? Numbers(texts, path, options) ?? Dates(texts, path, options)) is not { } respelled)
            return times.All(time => time is not null && time.Value.Unit == times[0]?.Unit);

        Dictionary<int, int> renamed = distinct
            .Zip(respelled)
            .ToDictionary(pair => pair.First, pair => rows.Ids.Intern(pair.Second));
        for (int row = 0; row < rows.Count; row++)
            rows.Edit(row)[last] = renamed.GetValueOrDefault(rows[row][last], rows[row][last]);
        var (before, after) = texts
            .Zip(respelled)
            .FirstOrDefault(time => time.Item1 != time.Item2, (texts[0], respelled[0]));
        string example = $"the time '{before}' is read as {after}";
        context.Decide("time unit", serial is null ? "as spelled" : "Excel's serial dates", example);
        context.Note(serial is null ? example : $"{example}, as Excel counts days");
        return true;
    }

    private static string NumberUnit(ReadingOptions options) =>
        !options.TimeBin.Groups() ? "numbers, in their order" : "Unix time, in the unit that its size says";

    /// <summary>
    /// Excel counts days from 1900. As seconds such numbers would all fall on the first day of 1970, which nobody bins by day.
    /// By the hour they may be the seconds of one day, so then the column has to be named a date.
    /// </summary>
    private static string[]? SerialDates(Time?[] times, string[] texts, string column, int mode, ReadingOptions options)
    {
        const int Of1970 = 25_569,
            Of2100 = 73_051;
        bool wouldBeOneTime =
            options.TimeBin is TimeBin.Day or TimeBin.Week or TimeBin.Month
            || (options.TimeBin == TimeBin.Hour && column.Contains("date", StringComparison.OrdinalIgnoreCase));
        bool areKnownAsTheyAre = options.Network is var (_, knows) && texts.Take(5).Any(text => knows(mode, text));
        if (
            !wouldBeOneTime
            || areKnownAsTheyAre
            || times.Length == 0
            || !times.All(time => time is { Unit: "", Value: >= Of1970 and < Of2100 })
        )
            return null;
        return
        [
            .. times
                .Select(time => DateTime.FromOADate((double)time!.Value.Value))
                .Select(date => date.ToString(Time.DateFormat(date), CultureInfo.InvariantCulture)),
        ];
    }

    private static string[]? Numbers(string[] texts, string path, ReadingOptions options)
    {
        var numbers = new NumberColumn();
        return texts.Length > 0 && texts.All(text => numbers.TryAdd(text))
            ?
            [
                .. numbers
                    .Resolve(path, options.DecimalComma)
                    .Select(number => number.ToString(CultureInfo.InvariantCulture)),
            ]
            : null;
    }

    private static string[]? Dates(string[] texts, string path, ReadingOptions options)
    {
        if (Parse(texts, [.. Months]) is { } months)
            return Array.ConvertAll(months, month => month.ToString("yyyy-MM", CultureInfo.InvariantCulture));

        // Dots are written only where the day comes first.
        DateTime[]? In(params string[] orders) =>
            Parse(texts, [.. from day in Unambiguous.Concat(orders) from clock in Clocks select day + clock]);
        DateTime[]? dayFirst =
            options.DayFirst == false ? null : In("d/M/yyyy", "d-M-yyyy", "d.M.yyyy", "d/M/yy", "d.M.yy");
        DateTime[]? monthFirst = options.DayFirst == true ? null : In("M/d/yyyy", "M-d-yyyy", "M/d/yy");
        if (
            dayFirst is not null
            && monthFirst is not null
            && dayFirst.AsSpan().CommonPrefixLength(monthFirst) is var at
            && at < texts.Length
        )
            throw new InvalidDataException(
                $"{path}: the date '{texts[at]}' is ambiguous, and no other date settles it. Say which comes first with {FileOption.DayFirst.Is(true)} or {FileOption.DayFirst.Is(false)}."
            );
        return
            (dayFirst ?? monthFirst)
                ?.Select(date => date.ToString(Time.DateFormat(date), CultureInfo.InvariantCulture))
                .ToArray()
                is { Length: > 0 } dates
            ? dates
            : null;
    }

    private static DateTime[]? Parse(string[] texts, List<string> formats)
    {
        const DateTimeStyles Styles =
            DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal | DateTimeStyles.AllowInnerWhite;
        var dates = new DateTime[texts.Length];
        for (int at = 0; at < texts.Length; at++)
        {
            int found = formats.FindIndex(format =>
                DateTime.TryParseExact(texts[at], format, CultureInfo.InvariantCulture, Styles, out dates[at])
            );
            if (found < 0)
                return null;

            // A file keeps to one spelling, so the last one to fit is tried first.
            (formats[0], formats[found]) = (formats[found], formats[0]);
        }

        return texts.Length > 0 ? dates : null;
    }
}
