using System.Globalization;
using HlsmMlNet.Reading.Text;
using Microsoft.VisualBasic.FileIO;

namespace HlsmMlNet.Tool.Files;

/// <summary>Small side tables: a header, and then an id and its values on each line.</summary>
internal static class IdTables
{
    public static Dictionary<string, string> Groups(string path) => Read(path, (values, _) => values[0]);

    public static Dictionary<string, float[]> Positions(string path) =>
        Read(
            path,
            (values, where) =>
                Array.ConvertAll(
                    values,
                    value =>
                        float.TryParse(value, CultureInfo.InvariantCulture, out float number)
                            ? number
                            : throw new InvalidDataException($"{where}: '{value}' is not a number.")
                )
        );

    public static string[] Header(string path)
    {
        string header = File.ReadLines(path).FirstOrDefault() ?? "";
        return [.. header.Split(Delimiter(header)).Select(name => name.Trim('"', ' '))];
    }

    private static string Delimiter(string header) =>
        ((string[])[",", "\t", ";"]).MaxBy(delimiter => header.Split(delimiter).Length)!;

    private static Dictionary<string, T> Read<T>(string path, Func<string[], string, T> convert)
    {
        using var parser = new TextFieldParser(path)
        {
            Delimiters = [Delimiter(File.ReadLines(path).FirstOrDefault() ?? "")],
        };
        Dictionary<string, T> table = [];
        try
        {
            for (parser.ReadFields(); !parser.EndOfData;)
            {
                string where = $"{path}, line {parser.LineNumber}";
                if (parser.ReadFields() is not [var id, _, ..] fields)
                    throw new InvalidDataException($"{where}: expected an id and at least one value.");
                var (key, value) = (id[FormulaGuard.LengthIn(id)..], convert(fields[1..], where));
                if (
                    !table.TryAdd(key, value)
                    && !System.Collections.StructuralComparisons.StructuralEqualityComparer.Equals(table[key], value)
                )
                    throw new InvalidDataException(
                        $"{where}: the id '{key}' has another value on an earlier line. The ids must be the first column, with one line for each."
                    );
            }
        }
        catch (MalformedLineException error)
        {
            throw new InvalidDataException($"{path}, line {error.LineNumber}: a quote is out of place.");
        }

        return table;
    }
}
