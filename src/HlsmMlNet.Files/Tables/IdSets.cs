namespace HlsmMlNet.Reading.Tables;

/// <summary>Infers from the values of two columns whether they are one set of ids, or two such as users and items.</summary>
internal static class IdSets
{
    private const int FewestWithoutRepeats = 20;

    // One set that is numbered from the start ends at nearly the same number in both columns.
    private const double SameEnd = 0.9;

    /// <summary>They share no id, in more rows than chance would explain. Where ids recur within both, few rows will do.</summary>
    public static bool AreDisjoint(ColumnProfile values, int first = 0, int second = 1)
    {
        bool recur = Math.Max(values.Distinct(first), values.Distinct(second)) < values.Rows;
        return values.Rows >= (recur ? ColumnProfile.FewestRows : FewestWithoutRepeats)
            && values.Overlap(first, second) == 0;
    }

    /// <summary>Each counts from 0 or 1 with few gaps, and they end far apart, as the rows and columns of an oblong matrix do.</summary>
    public static bool AreNumberedApart(ColumnProfile values, int first = 0, int second = 1)
    {
        if (values.WholeRange(first) is not { } one || values.WholeRange(second) is not { } other)
            return false;
        return values.Rows >= ColumnProfile.FewestRows
            && one.Least <= 1
            && one.Least == other.Least
            && 2 * values.Distinct(first) > one.Greatest
            && 2 * values.Distinct(second) > other.Greatest
            && Math.Min(one.Greatest, other.Greatest) < SameEnd * Math.Max(one.Greatest, other.Greatest);
    }

    /// <summary>Numbers can be shared by chance, so they never show that there is one set.</summary>
    public static bool AreNumbers(ColumnProfile values, int first = 0, int second = 1) =>
        values.IsWhole(first) && values.IsWhole(second);
}
