using System.Globalization;
using ExcelDataReader;

namespace HlsmMlNet.Tool.Files;

/// <summary>Parquet and Excel files as rows of text, which the library then decides about as it does for any CSV file.</summary>
internal static class TableFiles
{
    /// <summary>The rows and what they are of, or null if the file is of neither kind.</summary>
    public static (IEnumerable<string[]> Rows, string What)? Open(string path, string? sheet) =>
        Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".XLSX" or ".XLSM" => (Guarded(path, "an Excel workbook", Workbook(path, sheet)), "an Excel sheet"),
            _ when sheet is not null => throw new ArgumentException($"--sheet is given, but {path} is no .xlsx file."),
            ".PARQUET" or ".PQ" => (Guarded(path, "a Parquet file", ParquetRows.Of(path)), "Parquet"),
            _ => null,
        };

    /// <summary>A value as a CSV file would spell it: 7.0 as 7, and a date in ISO 8601.</summary>
    public static string Spell(object? value) =>
        value switch
        {
            DateTime date => date.ToString(
                date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF",
                CultureInfo.InvariantCulture
            ),
            DateOnly day => day.ToString("O", CultureInfo.InvariantCulture),
            double.NaN or float.NaN => "",
            double number when double.IsInteger(number) && Math.Abs(number) < 1e18 => number.ToString(
                "F0",
                CultureInfo.InvariantCulture
            ),
            byte[] bytes => System.Text.Encoding.UTF8.GetString(bytes),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    private static IEnumerable<string[]> Workbook(string path, string? sheet)
    {
        System.Text.Encoding.RegisterProvider(System.Text.CodePagesEncodingProvider.Instance);
        using FileStream stream = File.OpenRead(path);
        using IExcelDataReader book = ExcelReaderFactory.CreateOpenXmlReader(stream);
        string chosen = Choose(book, path, sheet);
        book.Reset();
        while (book.Name != chosen && book.NextResult()) { }
        while (book.Read())
            yield return [.. Enumerable.Range(0, book.FieldCount).Select(column => Spell(book.GetValue(column)))];
    }

    private static string Choose(IExcelDataReader book, string path, string? sheet)
    {
        List<string> filled = [];
        do filled.AddRange(book.FieldCount > 0 ? [book.Name] : []);
        while (book.NextResult());
        string[] fitting =
        [
            .. filled.Where(name => sheet is null || name.Equals(sheet, StringComparison.OrdinalIgnoreCase)),
        ];
        return fitting is [var only]
            ? only
            : throw new ArgumentException(
                $"{path} has {filled.Count} sheets with rows: '{string.Join("', '", filled)}'. Name one with --sheet.",
                nameof(sheet)
            );
    }

    /// <summary>The libraries answer a damaged file with exceptions of every type.</summary>
    private static IEnumerable<string[]> Guarded(string path, string what, IEnumerable<string[]> rows)
    {
        using IEnumerator<string[]> reader = rows.GetEnumerator();
        bool Next()
        {
            try
            {
                return reader.MoveNext();
            }
            catch (Exception error) when (error is not ArgumentException { ParamName: "sheet" })
            {
                throw new IOException(
                    $"{path} cannot be read as {what}: {error.GetBaseException().Message.TrimEnd('.')}.",
                    error
                );
            }
        }

        while (Next())
            yield return reader.Current;
    }
}
