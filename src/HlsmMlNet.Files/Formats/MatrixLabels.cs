using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>Which of a matrix's fields are names.</summary>
/// <param name="HasHeader">Whether the first line names the columns.</param>
/// <param name="HasRowNames">Whether the first field of each other line names its row.</param>
/// <param name="Columns">The columns' names, or their numbers from 1.</param>
internal sealed record MatrixLabels(bool HasHeader, bool HasRowNames, string[] Columns)
{
    /// <summary>Null unless the first lines have one length, and only numbers beside their names.</summary>
    public static MatrixLabels? Find(string[][] rows, bool? hasHeader)
    {
        string[] top = rows[0];
        int width = rows[^1].Length;
        if (rows.Skip(1).Any(row => row.Length != width) || width - top.Length is not (0 or 1))
            return null;

        // R leaves out the corner above the rows' names, and spreadsheets and pandas leave it empty.
        bool lacksCorner = top.Length < width;
        bool hasCorner = lacksCorner || (top[0] == "" && !top.Skip(1).Contains("")) || RepeatsFirstColumn(rows);
        bool isNamed = hasHeader
            ?? (hasCorner || !top.Skip(1).All(IsValue) || (top.Length > 3 && TableTop.AreColumnNumbers(top)));
        bool hasRowNames = (isNamed && hasCorner) || !rows.Skip(isNamed ? 1 : 0).All(row => IsValue(row[0]));
        if (lacksCorner && !isNamed)
            return null;
        int columns = width - (hasRowNames ? 1 : 0);
        string[] names = isNamed ? top[^columns..] : [.. Enumerable.Range(1, columns).Select(column => $"{column}")];
        var labels = new MatrixLabels(isNamed, hasRowNames, names);
        bool areDistinct =
            !names.Contains("")
            && names.Distinct().Count() == columns
            && labels.RowNames(rows).CountBy(name => name).All(name => name.Value == 1);
        return areDistinct && labels.Body(rows).All(row => row.All(IsValue)) ? labels : null;
    }

    public IEnumerable<string[]> Body(string[][] rows) =>
        rows.Skip(HasHeader ? 1 : 0).Select(row => row[^Columns.Length..]);

    public IEnumerable<string> RowNames(string[][] rows) =>
        HasRowNames ? rows.Skip(HasHeader ? 1 : 0).Select(row => row[0]) : [];

    /// <summary>As where numbered nodes stand under a corner such as "id".</summary>
    private static bool RepeatsFirstColumn(string[][] rows)
    {
        string[] names = rows[0][1..];
        return rows.Length > 2
            && !IsValue(rows[0][0])
            && rows.Skip(1).Select(row => row[0]).SequenceEqual(names.Take(rows.Length - 1));
    }

    /// <summary>Whether an early line has words that also start later lines, with mostly numbers below them.</summary>
    public static bool NameRowsAboveNumbers(string[][] rows)
    {
        const int LinesSearched = 4;
        bool IsHeader(int line)
        {
            string[][] below = rows[(line + 1)..];
            HashSet<string> firsts = new(below.SelectMany(row => row.Take(1)), StringComparer.OrdinalIgnoreCase);
            int[] named =
            [
                .. Enumerable
                    .Range(1, rows[line].Length - 1)
                    .Where(column => firsts.Contains(rows[line][column]) && !IsValue(rows[line][column])),
            ];
            return named.Length >= 2
                && 2 * below.Sum(row => named.Count(column => row[column] != "" && IsValue(row[column])))
                    > below.Length * named.Length;
        }

        return Enumerable.Range(0, Math.Min(rows.Length, LinesSearched)).Any(IsHeader);
    }

    /// <summary>Whether the columns are the first rows over again. R calls unnamed columns V1, V2 and so on, and makes a name such as "7 Oaks" X7.Oaks.</summary>
    public bool Repeat(IEnumerable<string> rowNames)
    {
        static string Bare(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();
        bool IsSame(string row, int column) =>
            row == Columns[column]
            || (row == $"{column + 1}" && Columns[column] == $"V{row}")
            || Bare(Columns[column]) == Bare(row)
            || Bare(Columns[column]) == $"X{Bare(row)}";
        return HasHeader
            && HasRowNames
            && rowNames.Count() <= Columns.Length
            && rowNames.Index().All(row => IsSame(row.Item, row.Index));
    }

    private static bool IsValue(string field) =>
        field is "0" or "1" || NumberColumn.IsPlaceholder(field) || NumberColumn.IsNumber(field);
}
