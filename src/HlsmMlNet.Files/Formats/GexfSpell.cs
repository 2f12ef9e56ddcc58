using System.Text.RegularExpressions;

namespace HlsmMlNet.Reading.Formats;

/// <summary>When a GEXF edge or value is present: an interval, or a time stamp, which starts and ends at once.</summary>
internal sealed partial record GexfSpell(GexfTime Start, GexfTime End, bool IsEndOpen = false)
{
    public bool IsInstant => !Start.IsNone && GexfTime.Order.Compare(Start, End) == 0;

    /// <summary>The spells that the current tag's attributes give.</summary>
    public static List<GexfSpell> Of(XmlWalk xml)
    {
        List<GexfSpell> spells = [.. Stamps(xml["timestamps"] ?? xml["timestamp"]), .. Intervals(xml["intervals"])];
        GexfTime start = GexfTime.Of(xml["start"] ?? xml["startopen"]),
            end = GexfTime.Of(xml["end"] ?? xml["endopen"]);
        if (!start.IsNone || !end.IsNone)
            spells.Add(new(start, end, IsEndOpen: xml["endopen"] is not null));
        return spells;
    }

    public bool Contains(GexfTime time) =>
        (Start.IsNone || GexfTime.Order.Compare(Start, time) <= 0)
        && (End.IsNone || GexfTime.Order.Compare(time, End) < (IsEndOpen ? 0 : 1));

    /// <summary>One time stamp, or a list such as &lt;[1, 2]&gt;.</summary>
    private static IEnumerable<GexfSpell> Stamps(string? text) =>
        text is null or "<empty>"
            ? []
            : text.Split([.. "<>[],;"])
                .Select(GexfTime.Of)
                .Where(time => !time.IsNone)
                .Select(time => new GexfSpell(time, time));

    /// <summary>A list such as &lt;[1, 2]; [4, 5)&gt;.</summary>
    private static IEnumerable<GexfSpell> Intervals(string? text) =>
        text is null
            ? []
            : Interval()
                .Matches(text)
                .Select(match => new GexfSpell(
                    GexfTime.Of(match.Groups["start"].Value),
                    GexfTime.Of(match.Groups["end"].Value),
                    IsEndOpen: match.Groups["close"].Value == ")"
                ));

    [GeneratedRegex(@"[\[(](?<start>[^,\[(]*),(?<end>[^\[(\])]*)(?<close>[\])])")]
    private static partial Regex Interval();
}
