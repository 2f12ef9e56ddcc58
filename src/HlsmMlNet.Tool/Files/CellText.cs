using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace HlsmMlNet.Tool.Files;

/// <summary>A typed value as a CSV file would spell it: 7.0 as 7, and a date in ISO 8601.</summary>
internal static class CellText
{
    public static string Of(object? value) =>
        value switch
        {
            DateTime date => date.ToString(
                date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF",
                CultureInfo.InvariantCulture
            ),
            DateOnly day => day.ToString("O", CultureInfo.InvariantCulture),
            TimeOnly time => time.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),

            // A decimal's trailing zeros say how it was stored, and nothing of its value.
            decimal number => number.ToString("0.############################", CultureInfo.InvariantCulture),
            double.NaN or float.NaN => "",
            double number when double.IsInteger(number) && Math.Abs(number) < 1e18 => number.ToString(
                "F0",
                CultureInfo.InvariantCulture
            ),
            byte[] bytes => OfBytes(bytes),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    /// <summary>Some writers store text as bytes. Other bytes, such as hashes, are spelled in hexadecimal, or different ids would merge.</summary>
    private static string OfBytes(byte[] bytes) =>
        Utf8.IsValid(bytes) && Encoding.UTF8.GetString(bytes) is var text && !text.Any(char.IsControl)
            ? text
            : "0x" + Convert.ToHexStringLower(bytes);
}
