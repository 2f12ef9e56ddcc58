using System.Globalization;
using HlsmMlNet.Disk;

namespace HlsmMlNet.Reading.Text;

/// <summary>Numbers that may have a decimal point or a decimal comma. Both readings are kept until the whole column tells which.</summary>
/// <remarks>With a <paramref name="folder"/>, they are kept on disk.</remarks>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design",
    "CA1001",
    Justification = "The lists are handed on, or close when they are collected."
)]
internal sealed class NumberColumn(string? folder = null)
{
    private const string Spacers = " \u00A0\u202F'’";

    private static readonly NumberFormatInfo CommaFormat = new()
    {
        NumberDecimalSeparator = ",",
        NumberGroupSeparator = ".",
    };

    private static readonly string[] Placeholders =
    [
        "NA",
        "N/A",
        "N.A.",
        "NaN",
        "<NA>",
        "#N/A",
        "null",
        "None",
        "nil",
        "missing",
        "unknown",
        "?",
        ".",
        "..",
        "-",
        "--",
        "–",
        "—",
    ];

    private SpillList<double>? withPoint = new(folder),
        withComma = new(folder);
    private string? firstWithComma;

    public bool HasNumbers { get; private set; }

    /// <summary>A number such as 1,234, if no other tells what its comma is.</summary>
    public string? Ambiguous => withPoint is not null && withComma is not null ? firstWithComma : null;

    /// <summary>The number that was added last, in a reading that still fits.</summary>
    public double Latest => (withPoint ?? withComma)![^1];

    public static bool IsMissing(ReadOnlySpan<char> text) =>
        text is "" or "NA" or "NaN" or "nan" or "NULL" or "null" or @"\N" or "#N/A" or "N/A";

    /// <summary>Whether a text stands for a missing value when it is among numbers. Elsewhere "none" or "-" may be a value.</summary>
    public static bool IsPlaceholder(string text) =>
        IsMissing(text) || Placeholders.Contains(text, StringComparer.OrdinalIgnoreCase);

    public static bool IsNumber(string text) => new NumberColumn().TryAdd(text);

    /// <summary>Like <see cref="TryAdd"/>, but a missing value is NaN.</summary>
    public bool TryAddOrMiss(ReadOnlySpan<char> text)
    {
        if (!IsMissing(text))
            return TryAdd(text) || (IsPlaceholder(text.ToString()) && TryAddOrMiss(""));
        withPoint?.Add(double.NaN);
        withComma?.Add(double.NaN);
        return true;
    }

    /// <summary>False if the text is no number in any reading that still fits the column.</summary>
    public bool TryAdd(ReadOnlySpan<char> text)
    {
        // Spaces and apostrophes only ever group digits.
        text = text.ContainsAny(Spacers) ? string.Concat(text.ToString().Split([.. Spacers])) : text;
        double? point = withPoint is null ? null : Parse(text, '.', ',', NumberFormatInfo.InvariantInfo);
        double? comma =
            withComma is null ? null
            : text.ContainsAny('.', ',') || withPoint is null ? Parse(text, ',', '.', CommaFormat)
            : point;
        if (point is null && comma is null)
            return false;

        HasNumbers = true;
        firstWithComma ??= text.Contains(',') ? text.ToString() : null;
        (withPoint, withComma) = (point is null ? null : withPoint, comma is null ? null : withComma);
        withPoint?.Add(point.GetValueOrDefault());
        withComma?.Add(comma.GetValueOrDefault());
        return true;
    }

    public SpillList<double> Resolve(string path, bool? decimalComma)
    {
        if (decimalComma is null && Ambiguous is not null)
            throw new InvalidDataException(
                $"{path}: the number '{firstWithComma}' is ambiguous, and no other number settles it. Say what its comma is with {FileOption.DecimalComma.Is(true)} or {FileOption.DecimalComma.Is(false)}."
            );
        return (
            decimalComma switch
            {
                true => withComma,
                false => withPoint,
                null => withPoint ?? withComma,
            }
        )
            ?? throw new InvalidDataException(
                $"{path}: not all numbers can be read with a decimal {(decimalComma == true ? "comma" : "point")}, as {FileOption.DecimalComma} asks."
            );
    }

    private static double? Parse(ReadOnlySpan<char> text, char mark, char group, NumberFormatInfo format)
    {
        // The framework takes a group separator anywhere. Only before whole groups of three is it one.
        ReadOnlySpan<char> whole = (text.IndexOf(mark) is >= 0 and int end ? text[..end] : text).TrimStart("+-");
        if (whole.IndexOf(group) is >= 0 and int first)
        {
            if (first is 0 or > 3 || whole[0] == '0' || (whole.Length - first) % 4 != 0)
                return null;
            for (int at = first; at < whole.Length; at++)
            {
                if ((whole[at] == group) != ((at - first) % 4 == 0))
                    return null;
            }
        }

        return
            double.TryParse(text, NumberStyles.Float | NumberStyles.AllowThousands, format, out double value)
            && double.IsFinite(value)
            ? value
            : null;
    }
}
