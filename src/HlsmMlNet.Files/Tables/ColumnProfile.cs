using System.Globalization;
using System.Text.RegularExpressions;
using HlsmMlNet.Disk;
using HlsmMlNet.Networks;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Tables;

/// <summary>What the values of some columns look like, and how many they share. Empty values do not count.</summary>
internal sealed partial class ColumnProfile
{
    /// <summary>With fewer rows than this, a pattern may well be chance.</summary>
    public const int FewestRows = 8;

    /// <summary>A pair of columns whose overlap is this much above that of another is the likelier to hold the nodes.</summary>
    public const double ClearlyMore = 0.3;

    /// <summary>Later columns are not profiled.</summary>
    public const int MostColumns = 32;

    // 1985 to 2065. Smaller numbers are more often ids than times.
    private const double FirstSecond = 5e8,
        LastSecond = 3e9;

    private readonly IdTable ids;
    private readonly Dictionary<int, (long, long)?> wholeRanges = [];

    // For each id, a bit for each column in which it occurs.
    private readonly uint[] columnsOf;

    private ColumnProfile(IdTable ids, SpillList<int> cells, int width, int skipped = 0)
    {
        (this.ids, columnsOf, Rows) = (ids, new uint[ids.Count], (int)(cells.Length / width) - skipped);
        for (long first = width * skipped; first < cells.Length; first += width)
        {
            ReadOnlySpan<int> row = cells.Slice(first, width);
            for (int column = 0; column < width; column++)
                columnsOf[row[column]] |= 1u << column;
        }

        if (ids.Find("") is >= 0 and int empty)
            columnsOf[empty] = 0;
    }

    public int Rows { get; }

    /// <summary>Of the places of all rows after the <paramref name="skipped"/> ones.</summary>
    public static ColumnProfile Of(RowStore rows, int skipped = 0) => new(rows.Ids, rows.All, rows.Width, skipped);

    public static ColumnProfile Of(IReadOnlyList<string[]> records, int width)
    {
        var ids = new IdTable();
        width = Math.Clamp(width, 1, MostColumns);
        SpillList<int> cells =
        [
            .. from record in records
            from column in Enumerable.Range(0, width)
            select ids.Intern(record.ElementAtOrDefault(column)),
        ];
        return new(ids, cells, width);
    }

    public bool Has(int column, int id) => (columnsOf[id] & Bit(column)) != 0;

    public IEnumerable<string> Values(int column) =>
        Enumerable.Range(0, ids.Count).Where(id => (columnsOf[id] & Bit(column)) != 0).Select(id => ids[id]);

    public int Distinct(int column) => CountIn(Bit(column));

    public bool IsEmpty(int column) => column < MostColumns && !Values(column).Any();

    public bool All(int column, Func<string, bool> holds) => Values(column).Any() && Values(column).All(holds);

    /// <summary>Whether it has numbers, and beside them nothing but the likes of NA.</summary>
    public bool IsNumeric(int column) =>
        All(column, value => Number(value) is not null || NumberColumn.IsPlaceholder(value))
        && Values(column).Any(value => Number(value) is not null);

    public bool IsWhole(int column) => WholeRange(column) is not null;

    /// <summary>Whether each of enough rows has a value of its own.</summary>
    public bool IsUnique(int column) => Rows >= FewestRows && Distinct(column) == Rows;

    /// <summary>Whether it has only whole numbers up to 10, and several of them.</summary>
    public bool IsRatingScale(int column) => WholeRange(column) is { Greatest: <= 10 } && Distinct(column) > 1;

    /// <summary>The least and the greatest of its values, if all are whole numbers from 0 up.</summary>
    public (long Least, long Greatest)? WholeRange(int column) =>
        wholeRanges.TryGetValue(column, out var range) ? range : wholeRanges[column] = MeasureWholeRange(column);

    /// <summary>A number such as 6.0 is no fraction: it is what a data frame makes of an id.</summary>
    public bool HasFractions(int column) =>
        Values(column).Any(value => value.AsSpan().ContainsAny('.', ',') && Number(value) % 1 is not (0 or null))
        && IsNumeric(column);

    public bool IsWithin(int column, double least, double greatest) =>
        All(column, value => Number(value) is not { } number || (number >= least && number <= greatest));

    public bool IsTime(int column) => All(column, IsUnixTime) || All(column, IsDate);

    public static bool IsDate(string value) => Date().IsMatch(value);

    /// <summary>Whether it has each number from its first on once, as row numbers do.</summary>
    public bool CountsUp(int column) =>
        Rows > 2
        && Distinct(column) == Rows
        && IsNumeric(column)
        && Values(column).Max(Number) - Values(column).Min(Number) == Rows - 1;

    /// <summary>Of the values that either column has, the share that both have.</summary>
    public double Overlap(int first, int second)
    {
        int both = CountIn(Bit(first) | Bit(second));
        return both == 0 ? 0 : (double)both / (Distinct(first) + Distinct(second) - both);
    }

    /// <summary>Whether both hold nothing but numbers after the same letters, as e12 and e7 are.</summary>
    public bool AreSpelledAlike(int first, int second) =>
        Values(first).Concat(Values(second)).Select(Pattern).Distinct().Take(2).ToArray() is [var only]
        && only.Any(char.IsLetter)
        && only.Contains('0');

    public static string Pattern(string value) => Digits().Replace(value, "0");

    private static uint Bit(int column) => column < MostColumns ? 1u << column : 0;

    private static double? Number(string value) =>
        double.TryParse(value.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number)
            ? number
            : null;

    private static bool IsUnixTime(string value)
    {
        double number = Number(value) ?? 0;
        for (int units = 0; units < 3 && number > LastSecond; units++)
            number /= 1000;
        return number is >= FirstSecond and <= LastSecond;
    }

    [GeneratedRegex(
        @"^(\d{4}-\d\d|(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d)([ T]\d.*)?)$"
    )]
    private static partial Regex Date();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private (long, long)? MeasureWholeRange(int column)
    {
        (long least, long greatest) = (long.MaxValue, -1);
        foreach (string value in Values(column))
        {
            if (!long.TryParse(value, NumberStyles.None, CultureInfo.InvariantCulture, out long number))
                return null;
            (least, greatest) = (Math.Min(least, number), Math.Max(greatest, number));
        }

        return greatest < 0 ? null : (least, greatest);
    }

    private int CountIn(uint columns)
    {
        int count = 0;
        foreach (uint places in columnsOf)
            count += columns != 0 && (places & columns) == columns ? 1 : 0;
        return count;
    }
}
