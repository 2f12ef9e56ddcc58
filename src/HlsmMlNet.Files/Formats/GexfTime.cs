using HlsmMlNet.Networks;

namespace HlsmMlNet.Reading.Formats;

/// <summary>A time as a GEXF file spells it, or empty for none. Times compare by their values, so 2000.0 is 2000.</summary>
internal readonly record struct GexfTime(string Text, decimal? Value)
{
    /// <summary>No time at all comes first.</summary>
    public static readonly Comparer<GexfTime> Order = Comparer<GexfTime>.Create(
        (left, right) =>
            (left.Value, right.Value) is ({ } one, { } other)
                ? one.CompareTo(other)
                : string.CompareOrdinal(left.Text, right.Text)
    );

    public static readonly GexfTime None = new("", null);

    public bool IsNone => Text == "";

    public static GexfTime Of(string? text) =>
        text is null || text.Trim().TrimStart('-', '+').ToUpperInvariant() is "" or "INF" or "INFINITY"
            ? None
            : new(text.Trim(), Time.Parse(text.Trim(), TimeBin.None)?.Value);
}
