namespace HlsmMlNet.Reading.Tables;

/// <summary>The three ids of all rows, for the role checks. A place is that of an id as it was read, before any reordering.</summary>
internal sealed class IdValues(RowStore rows)
{
    /// <summary>Two columns of nodes share at least this much of their ids.</summary>
    public const double SomeOverlap = 0.1;

    private const int MostPairsChecked = 200_000;

    public RowStore Rows => rows;

    public ColumnProfile Profile { get; } = ColumnProfile.Of(rows);

    /// <summary>Times and fractions can be ids too, but then another column has them as well.</summary>
    public bool IsTimeOrFraction(int place) =>
        (Profile.IsTime(place) || Profile.HasFractions(place))
        && Enumerable.Range(0, 3).All(other => other == place || Profile.Overlap(place, other) < SomeOverlap);

    public bool IsConstant(int place) => Profile.Rows >= ColumnProfile.FewestRows && Profile.Distinct(place) == 1;

    /// <summary>Of the source and the target as they stand now. In a long file, only the rows of every few sources are checked.</summary>
    public bool NoPairRepeats()
    {
        HashSet<(int, int)> seen = [];
        int step = 1 + (rows.Count / MostPairsChecked);
        return Enumerable
            .Range(0, rows.Count)
            .Where(row => rows[row][0] % step == 0)
            .All(row => seen.Add((rows[row][0], rows[row][1])));
    }
}
