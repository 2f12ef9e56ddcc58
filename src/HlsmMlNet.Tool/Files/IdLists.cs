using System.Globalization;
using HlsmMlNet.Reading.Text;
using Microsoft.VisualBasic.FileIO;

namespace HlsmMlNet.Tool.Files;

/// <summary>Reads files of users or items for a model: an id on each line, or first in each row of a table, perhaps below a header.</summary>
internal sealed class IdLists(LatentSpaceTransformer scorer, Terminal terminal)
{
    private const int MostNamed = 3;

    public string[]? Users(string? path) => Ids(path, NetworkMode.Nodes);

    public string[]? Items(string? path) => Ids(path, NetworkMode.Targets);

    /// <summary>An item without a number is a click, unless the model is of real values.</summary>
    public KeyValuePair<string, float>[] Visitor(string path)
    {
        float ValueOf(Row row) =>
            row.Fields switch
            {
                [_] when scorer.Columns.Values != EdgeValues.Real => 1,
                [_, var text]
                    when float.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out float value) =>
                    value,
                _ => throw new InvalidDataException(
                    $"{path}, line {row.Line}: expected an item and after a comma its number{(scorer.Columns.Values == EdgeValues.Real ? "" : ", or an item alone")}."
                ),
            };
        return [.. Read(path, NetworkMode.Targets).Select(row => KeyValuePair.Create(row.Fields[0], ValueOf(row)))];
    }

    private static IEnumerable<Row> Rows(string path)
    {
        if (!File.Exists(path))
            throw new FileNotFoundException($"There is no file {path}. Give a file with an id on each line.");
        string first = File.ReadLines(path).FirstOrDefault() ?? "";
        using var parser = new TextFieldParser(path)
        {
            Delimiters = [((string[])[",", "\t", ";"]).MaxBy(delimiter => first.Split(delimiter).Length)!],
        };
        while (!parser.EndOfData)
        {
            long line = parser.LineNumber;
            string[] fields = Fields(parser, path);
            yield return new(line, [fields[0][FormulaGuard.LengthIn(fields[0])..], .. fields[1..]]);
        }
    }

    private static string[] Fields(TextFieldParser parser, string path)
    {
        try
        {
            return parser.ReadFields()!;
        }
        catch (MalformedLineException error)
        {
            throw new InvalidDataException($"{path}, line {error.LineNumber}: a quote is out of place.");
        }
    }

    private string[]? Ids(string? path, NetworkMode mode)
    {
        if (path is null)
            return null;
        Row[] rows = Read(path, mode);
        if (rows.Any(row => row.Fields.Length > 1))
            terminal.Warn($"{path} has several columns, and only the first is read. Quote an id that holds a comma.");
        return [.. rows.Select(row => row.Fields[0])];
    }

    private Row[] Read(string path, NetworkMode mode)
    {
        bool IsUnknown(Row row) => scorer.Model.Details.IndexOf(mode, row.Fields[0]) < 0;
        string noun = mode == NetworkMode.Nodes ? "user" : "item";
        string[] headers = [scorer.Columns.Names[(int)mode], "id", noun, $"{noun}s", $"{noun}id", $"{noun}_id"];
        Row[] rows = [.. Rows(path)];
        if (
            rows is [var top, ..]
            && IsUnknown(top)
            && headers.Contains(top.Fields[0], StringComparer.OrdinalIgnoreCase)
        )
            rows = rows[1..];

        string[] unknown = [.. rows.Where(IsUnknown).Select(row => row.Fields[0]).Distinct()];
        if (unknown.Length > 0)
            terminal.Warn(
                $"{unknown.Length:N0} of the {noun}s in {path} are unknown to the model, such as '{string.Join("', '", unknown.Take(MostNamed))}'."
            );
        return rows;
    }

    private sealed record Row(long Line, string[] Fields);
}
