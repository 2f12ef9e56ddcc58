using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>Two columns as the source and the target, and how much speaks for that.</summary>
/// <param name="Source">The source's column.</param>
/// <param name="Target">The target's column.</param>
/// <param name="Place">Points for being the first columns that may hold nodes.</param>
/// <param name="Evidence">Points for their names and values, which may be negative.</param>
internal sealed record NodePair(int Source, int Target, int Place, int Evidence)
{
    public int Points => Place + Evidence;

    public bool Has(int column) => column == Source || column == Target;
}

/// <summary>Ranks the ways to read a table's free columns as a source and a target.</summary>
internal sealed class Readings
{
    /// <summary>What names alone, or values alone, can give at most.</summary>
    public const int StrongEvidence = 3;

    // Ids nearly always come first, so being first outweighs all evidence for other columns. Evidence against the
    // first columns cancels most of that bonus.
    private const int FirstPlace = 8,
        DoubtfulFirstPlace = 1,
        RowKeyAsNode = -6,
        NestedIds = -7,
        ClearLead = 2;

    private const int MostColumns = 12;

    private readonly Roles roles;
    private readonly Table table;
    private readonly ColumnProfile sample;
    private readonly int[] candidates;

    /// <param name="roles">The roles so far.</param>
    /// <param name="idsComeFirst">Whether the table's layout gives reason to expect its ids in the first columns.</param>
    public Readings(Roles roles, bool idsComeFirst)
    {
        (this.roles, table, sample) = (roles, roles.Table, roles.Sample);
        int open = roles.OpenIds.Count(role => role != Role.Third);
        int[] likely = [.. roles.Free.Where(roles.Kinds.MayBeNode).Take(MostColumns)];
        candidates = likely.Length >= open ? likely : [.. roles.Free.Take(MostColumns)];

        (int Source, int Target)[] pairs = [.. Pairs()];
        int firstPlace = idsComeFirst && !SkipsMeasure(pairs[0]) ? FirstPlace : DoubtfulFirstPlace;
        Ranked =
        [
            .. pairs
                .Select(
                    (pair, rank) =>
                        new NodePair(
                            pair.Source,
                            pair.Target,
                            rank == 0 ? firstPlace : 0,
                            Evidence(pair.Source, pair.Target)
                        )
                )
                .OrderByDescending(pair => pair.Points),
        ];
    }

    /// <summary>The likeliest first.</summary>
    public NodePair[] Ranked { get; }

    /// <summary>The likeliest pair, if no other comes close.</summary>
    public NodePair? Outstanding =>
        Ranked is [var best, .. var others]
        && (best.Place == FirstPlace || best.Points >= ClearLead || others is [])
        && others.All(other => best.Points - other.Points >= ClearLead)
            ? best
            : null;

    public bool NameUserAndItem(NodePair pair) => NameUserAndItem(pair.Source, pair.Target);

    /// <summary>In the order of the file.</summary>
    private IEnumerable<(int, int)> Pairs() =>
        from source in ColumnsFor(Role.Source)
        from target in ColumnsFor(Role.Target)
        where roles.AreNodesOpen ? source < target : source != target
        select (source, target);

    private int[] ColumnsFor(Role role) => roles.Column(role) is { } column ? [column] : candidates;

    /// <summary>Fractions before the nodes may be ids such as 0704.0001, unless the nodes share theirs.</summary>
    private bool SkipsMeasure((int Source, int Target) pair) =>
        roles.AreNodesOpen
        && sample.Overlap(pair.Source, pair.Target) == 0
        && roles.Free.Any(column => column < pair.Target && column != pair.Source && roles.Kinds.IsMeasure(column));

    private int Evidence(int source, int target)
    {
        double overlap = sample.Overlap(source, target);
        int ofValues =
            overlap == 0 ? (sample.AreSpelledAlike(source, target) ? 2 : Against(source, target))
            : IdSets.AreNumbers(sample, source, target) ? (overlap >= ColumnProfile.ClearlyMore ? 2 : 0)
            : (overlap >= IdValues.SomeOverlap ? 3 : 2);
        int ofNames =
            NameUserAndItem(source, target) ? 3
            : NameOneSet(table.NameOf(source), table.NameOf(target)) ? 2
            : 0;
        int ofTimes = -((int[])[source, target]).Count(sample.IsTime);
        return ofValues + ofNames + ofTimes;
    }

    /// <summary>Two columns that share no id make a poor network if one of them merely groups or numbers the rows.</summary>
    private int Against(int source, int target)
    {
        bool hasOtherIds = candidates.Any(column => column != source && column != target);
        if (!hasOtherIds || !roles.AreNodesOpen)
            return 0;

        // With a third id, sessions or orders beside their customers are still a network.
        bool hasBetterUse = !roles.IsOpen(Role.Third) || Pairs().Any(pair => NameUserAndItem(pair.Item1, pair.Item2));
        bool Nests(int inner, int outer) => sample.Distinct(outer) > 1 && roles.Determines(inner, outer);
        if (hasBetterUse && (Nests(source, target) || Nests(target, source)))
            return NestedIds;

        return candidates.Length > roles.OpenIds.Length && sample.IsUnique(source) ? RowKeyAsNode : 0;
    }

    private bool NameUserAndItem(int first, int second) =>
        (table.NameOf(first).IsAmong(Users) && NamesItem(table.NameOf(second)))
        || (table.NameOf(second).IsAmong(Users) && NamesItem(table.NameOf(first)));
}
