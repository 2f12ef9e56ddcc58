using System.Globalization;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Reading.Tables;

/// <summary>The spellings of labels and directions.</summary>
internal static class RowValues
{
    public static bool IsLabel(string text) => LabelOf(text) is not null || IsMinusOne(text);

    /// <summary>The negative label of SVMs and factorization machines.</summary>
    public static bool IsMinusOne(ReadOnlySpan<char> text) => text is "-1" or "-1.0" or "-1,0" or "−1";

    public static bool IsDirection(string text) => IsOneWay(text) is not null;

    public static Label? LabelOf(ReadOnlySpan<char> text)
    {
        Span<char> lower = stackalloc char[8];
        return (text.ToLowerInvariant(lower) is >= 0 and int length ? lower[..length] : text) switch
        {
            "1" or "true" or "yes" or "t" or "y" => Label.Edge,
            "0" or "false" or "no" or "f" or "n" => Label.NonEdge,
            "" or "na" or "n/a" or "nan" or "null" or "?" => Label.Unobserved,
            _ when double.TryParse(text.ToString().Replace(',', '.'), CultureInfo.InvariantCulture, out double number)
                    && number is 0 or 1 => (Label)number,
            _ => null,
        };
    }

    public static bool? IsOneWay(ReadOnlySpan<char> text) =>
        text.Equals(Table.OneWay, StringComparison.OrdinalIgnoreCase) ? true
        : text.IsEmpty
        || text.Equals(Table.BothWays, StringComparison.OrdinalIgnoreCase)
        || text.Equals("mutual", StringComparison.OrdinalIgnoreCase)
            ? false
        : null;
}
