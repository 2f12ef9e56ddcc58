using System.Text.Json;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Attributes;

/// <summary>Turns the records of a file of attributes into vectors, by a recipe that is learned from them or comes from a model.</summary>
internal static class AttributeReader
{
    // A column in which at least this share of the values are numbers was meant to hold nothing else.
    private const double MostlyNumbers = 0.9;

    public static AttributeVectors Read(AttributeRecords records, string? recipe)
    {
        AttributeColumn[] columns = recipe is null
            ? [.. records.Names.Select((_, place) => Learn(records, place))]
            : JsonSerializer.Deserialize(recipe, RecipeJson.Default.AttributeColumnArray)!;

        List<(int Slot, float Value)>[] rows = [.. records.Rows.Select(_ => new List<(int, float)>())];
        int width = 0;
        foreach (AttributeColumn column in columns)
        {
            foreach (var (row, entries) in Encode(records, column).Index())
                rows[row].AddRange(entries.Select(entry => (width + entry.Slot, entry.Value)));
            width += column.Width;
        }

        int missing = rows.Sum(row => row.Count(entry => float.IsNaN(entry.Value)));
        string kinds = string.Join(", ", columns.Select(column => column.Describe())),
            description = FormattableString.Invariant($"{rows.Length:N0} ids with attributes{records.Notes}: {kinds}.");
        if (missing > 0)
            description += FormattableString.Invariant($" Missing numbers, which count as the mean: {missing:N0}.");
        if (records.Rows.FindAll(row => row.Values.All(value => value == "")) is [var first, ..] bare)
            description += FormattableString.Invariant(
                $" Ids without any value: {bare.Count:N0}, such as '{first.Id}'."
            );
        return new(
            [.. records.Rows.Select(row => row.Id)],
            rows,
            Math.Max(width, 1),
            recipe ?? JsonSerializer.Serialize(columns, RecipeJson.Default.AttributeColumnArray),
            description
        );
    }

    private static AttributeColumn Learn(AttributeRecords records, int place)
    {
        string[] values = records.Column(place);
        AttributeColumn column = AttributeColumn.Learn(records.Names[place], values);
        return column.Kind != AttributeKind.Number && IsMostlyNumbers(values)
            ? new AttributeColumn(column.Name, AttributeKind.Number, [], [])
            : column;
    }

    /// <summary>Whether a column of numbers has other values in it. Fractions are no categories, so fewer of those show it.</summary>
    private static bool IsMostlyNumbers(string[] values)
    {
        string[] given = Array.FindAll(values, value => !NumberColumn.IsPlaceholder(value)),
            numbers = Array.FindAll(given, NumberColumn.IsNumber);
        int fractions = numbers.Distinct().Count(number => number.AsSpan().ContainsAny('.', ','));
        return numbers.Length < given.Length
            && (numbers.Length >= MostlyNumbers * given.Length || 2 * fractions > given.Length);
    }

    private static IEnumerable<(int Slot, float Value)[]> Encode(AttributeRecords records, AttributeColumn column)
    {
        int place = Array.IndexOf(records.Names, column.Name);
        if (place < 0)
            throw new InvalidDataException(
                $"{records.Path} has no column '{column.Name}', which the model was fitted to. Add it, if need be empty."
            );
        if (column.Kind != AttributeKind.Number)
            return records.Column(place).Select(column.Encode);

        var numbers = new NumberColumn();
        foreach (var (line, _, values) in records.Rows.Where(row => !numbers.TryAddOrMiss(row.Values[place])))
        {
            throw new InvalidDataException(
                $"{records.Path}, line {line}: '{values[place]}' is not a number like the others of '{column.Name}'. Leave a missing value empty."
            );
        }

        if (numbers.Ambiguous is { } ambiguous)
            throw new InvalidDataException(
                $"{records.Path}: the number '{ambiguous}' of '{column.Name}' is ambiguous, and no other settles it. Write the column with decimal points and no thousands separators."
            );
        return numbers.Resolve(records.Path, null).Select(number => new[] { (0, (float)number) });
    }
}
