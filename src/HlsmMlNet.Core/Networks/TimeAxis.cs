using System.Globalization;

namespace HlsmMlNet.Networks;

/// <summary>The times of a dynamic network, in order.</summary>
internal sealed class TimeAxis
{
    private readonly decimal[] values;
    private readonly string unit;

    /// <summary>An axis over ids that are already binned, distinct and in order.</summary>
    public TimeAxis(IdTable ids, TimeBin bin)
    {
        Bin = bin;
        Time[] times = Read(ids, bin);
        (values, unit) = (Array.ConvertAll(times, time => time.Value), times[0].Unit);
    }

    public TimeBin Bin { get; }

    /// <summary>Bins and orders ids, and gives the new index of each. Of several spellings of one time, the first in id order stays.</summary>
    public static (IdTable Table, int[] Renamed) Order(IdTable ids, TimeBin bin)
    {
        Time[] times = Read(ids, bin);
        var groups = Enumerable
            .Range(0, ids.Count)
            .GroupBy(index => times[index])
            .OrderBy(group => group.Key.Value)
            .ToList();
        int[] renamed = new int[ids.Count];
        foreach (var (position, group) in groups.Index())
        {
            foreach (int index in group)
                renamed[index] = position;
        }

        var order = Comparer<string>.Create(IdTable.Compare);
        return (
            new IdTable([
                .. groups.Select(group =>
                    !bin.Groups() ? group.Select(index => ids[index]).Order(order).First() : group.Key.Name(bin)
                ),
            ]),
            renamed
        );
    }

    /// <summary>The index of the layer that holds a time, <see cref="Vocabulary.Future"/> or <see cref="Vocabulary.Unknown"/>.</summary>
    public int Find(ReadOnlySpan<char> id)
    {
        if (Time.Parse(id, Bin) is not { } time || time.Unit != unit)
            return Vocabulary.Unknown;
        int index = Array.BinarySearch(values, time.Value);
        return index >= 0 ? index
            : ~index == values.Length ? Vocabulary.Future
            : Vocabulary.Unknown;
    }

    /// <summary>If times are plain numbers: each whole one with its index, and the greatest whole number that is not in the future.</summary>
    public (IEnumerable<(decimal Time, int Index)> Whole, decimal Last)? Numbers =>
        unit == ""
            ? (
                values.Select((time, index) => (time, index)).Where(at => decimal.IsInteger(at.time)),
                decimal.Floor(values[^1])
            )
            : null;

    /// <summary>The cycles that these times could have: a day or a week, in hours for dates. Numbers may count days or hours.</summary>
    public int[] Cycles => unit == Time.DateUnit ? [24, 168] : [7, 24, 168];

    /// <summary>The place of each time in a cycle: its number, or its hours since a Monday's midnight, modulo the period.</summary>
    public int[] Phases(int period) => Array.ConvertAll(values, value => PhaseOf(value, period));

    public int Phase(int index, int period) => PhaseOf(values[index], period);

    public int Phase(ReadOnlySpan<char> id, int period) => PhaseOf(Time.Parse(id, Bin)!.Value.Value, period);

    /// <summary>The phase of the time that would follow a known one, after the shortest step that there has been.</summary>
    public int PhaseAfter(int index, int period) =>
        period == 1 ? 0 : PhaseOf(values[index] + Gaps().DefaultIfEmpty().Min(), period);

    /// <summary>The ids that would follow <paramref name="last"/> in its own spelling, such as the next numbers, days or weeks.</summary>
    public IEnumerable<string> Upcoming(string last, int count)
    {
        IEnumerable<string> ids =
            unit == Time.DateUnit ? Time.DatesAfter(last, new DateTime((long)values[^1])) : NumbersAfter(last);
        return ids.Take(count).Where(id => Find(id) == Vocabulary.Future);
    }

    /// <summary>A warning if the times that follow those of an <paramref name="earlier"/> axis are spaced unlike them.</summary>
    public IEnumerable<string> SpacingWarnings(TimeAxis earlier, IdTable ids)
    {
        const int FewestTimes = 4,
            LongerGap = 30;
        int known = earlier.values.Length;
        if (known < FewestTimes)
            yield break;
        decimal[] gaps = Gaps();
        var (least, most) = (gaps.Take(known - 1).Min(), gaps.Take(known - 1).Max());
        if (Array.FindIndex(gaps, known - 1, gap => gap < least / 2) is >= 0 and int near)
            yield return $"The times '{ids[near]}' and '{ids[near + 1]}' are much closer than any before, and each counts as a whole time. To group them, round them, or fit with a {Option.TimeBin} such as a day.";
        if (Array.FindIndex(gaps, known - 1, gap => gap / LongerGap > most) is >= 0 and int far)
            yield return $"The time '{ids[far + 1]}' is much further from '{ids[far]}' than any two before, and forecasts now start from it. Check that it is no slip.";
        else if (SkippedTimes(ids, from: known - 1) is { } skipped)
            yield return skipped;
    }

    /// <summary>A warning if times that are otherwise evenly spaced skip some, from one of them on.</summary>
    public string? SkippedTimes(IdTable ids, int from = 0)
    {
        // Months differ in length, and a week of working days is not evenly spaced.
        const decimal Longer = 1.5m;
        const int EvenForEachSkip = 6;
        decimal[] gaps = Gaps();
        decimal least = gaps.DefaultIfEmpty().Min();
        int[] skips = [.. Enumerable.Range(0, gaps.Length).Where(at => gaps[at] / Longer > least)];
        if (EvenForEachSkip * skips.Length > gaps.Length || skips.LastOrDefault(-1) < from)
            return null;
        return $"No row lies between the times '{ids[skips[^1]]}' and '{ids[skips[^1] + 1]}'. A time without a row is left out, so check that it was no outage.";
    }

    /// <summary>Whether a text is a time of the same kind as these.</summary>
    public bool CanRead(string id) => Time.Parse(id, Bin)?.Unit == unit;

    /// <summary>With as many digits as the last one has, so that week09 follows week08.</summary>
    private IEnumerable<string> NumbersAfter(string last)
    {
        string format = new('0', last[unit.Length..].TakeWhile(char.IsAsciiDigit).Count());
        for (decimal next = decimal.Floor(values[^1]) + 1; ; next++)
            yield return unit + next.ToString(format, CultureInfo.InvariantCulture);
    }

    private int PhaseOf(decimal value, int period)
    {
        // The first day of DateTime's calendar is a Monday.
        decimal steps = decimal.Floor(unit == Time.DateUnit ? value / TimeSpan.TicksPerHour : value);
        return (int)(((steps % period) + period) % period);
    }

    private decimal[] Gaps() => [.. values.Zip(values.Skip(1), (time, next) => next - time)];

    private static Time[] Read(IdTable ids, TimeBin bin)
    {
        var times = new Time[ids.Count];
        for (int index = 0; index < times.Length; index++)
        {
            times[index] =
                Time.Parse(ids[index], bin)
                ?? throw new InvalidDataException(
                    !bin.Groups()
                        ? $"The time '{ids[index]}' is neither a number nor an ISO 8601 date such as 2020-03-04. For layers without an order, use a multilayer network."
                        : $"The time '{ids[index]}' cannot be binned by {bin.ToString().ToLowerInvariant()}: it is neither an ISO 8601 date nor Unix time. If another column holds the times, name that one."
                );
            if (times[index].Unit != times[0].Unit)
                throw new InvalidDataException(
                    $"The times '{ids[0]}' and '{ids[index]}' cannot be put in one order: use numbers throughout, or dates throughout."
                );
        }

        return times;
    }
}
