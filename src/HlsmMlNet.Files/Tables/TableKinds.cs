using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>What a table's ids stand for.</summary>
internal sealed class TableKinds(Roles roles, RowStore rows, string[] names, ReadingContext context)
{
    private readonly ReadingOptions options = context.Options;

    /// <summary>It takes a pass over the rows, which a table with the usual names is spared.</summary>
    private ColumnProfile Values => field ??= ColumnProfile.Of(rows);

    private bool HasTwoIds => names.Length == 2;

    private NetworkKind KindOfTwoSets => HasTwoIds ? NetworkKind.Bipartite : NetworkKind.General;

    /// <summary>A direction, a format's own columns or a name such as source would speak of one set of nodes.</summary>
    private bool MayHaveTwoSets =>
        options.Directed is null && !options.Surplus && roles.Table.Declared.Length == 0 && !names[0].IsAmong(Sources);

    public Decision<NetworkKind> Choose(bool areTriples)
    {
        if (roles.Table.Kind?.HasOwnTargets() == true && options.Kind?.HasOwnTargets() != false)
            return new(KindOfTwoSets, ReadingContext.Declared);
        if (options.Kind is { } asked)
            return new(HasTwoIds ? WithTwoIds(asked) : asked, ReadingContext.Asked);

        Decision<NetworkKind> oneSet = HasTwoIds ? new(NetworkKind.Pairs, "there are two ids") : OfThree();
        if (ReasonForTwoSets() is { } reason)
        {
            context.Note($"two sets of ids, since {reason} ({FileOption.Kind.Is(oneSet.Value)} makes them one)");
            return new(KindOfTwoSets, reason);
        }

        if (NamesSuggestTwoSets())
            context.Warn(
                $"'{names[0]}' and '{names[1]}' look like two sets of ids, but are read as one, in which equal ids are one node. To keep them apart, use {FileOption.Kind.Is(KindOfTwoSets)}."
            );
        else if (MayHaveTwoSets && !areTriples && roles.Table.Directed is null && !names.Take(2).Any(NamesPeer))
            WarnByValues();
        return oneSet;
    }

    private NetworkKind WithTwoIds(NetworkKind asked) =>
        asked switch
        {
            NetworkKind.General or NetworkKind.Bipartite => NetworkKind.Bipartite,
            NetworkKind.Multilayer or NetworkKind.Pairs => NetworkKind.Pairs,
            _ => throw context.Refusal($"a {asked.Adjective()} network needs a third id, and no column is to hold it"),
        };

    private Decision<NetworkKind> OfThree() =>
        Key(names[2]) == "node3" ? new(NetworkKind.Hypergraph, "the third column's name says so")
        : roles.HasTimes || names[2].IsAmong(Times) ? new(NetworkKind.Dynamic, "the third id is a time")
        : new(NetworkKind.Multilayer, "nothing says that the third id is a time or a node");

    private string? ReasonForTwoSets() =>
        !MayHaveTwoSets ? null
        : NameTwoSets(names[0], names[1]) ? "the columns' names say so"
        : HasTwoIds && IdSets.AreDisjoint(Values) ? "the two columns share no id"
        : null;

    /// <summary>Unlike node1_id and node2_id, or userID and friendID, the names of two sets have nothing in common.</summary>
    private bool NamesSuggestTwoSets()
    {
        (string one, string other) = (Key(names[0]), Key(names[1]));
        bool areAlike =
            one.AsSpan().CommonPrefixLength(other) >= 3
            || one.EndsWith(other, StringComparison.Ordinal)
            || other.EndsWith(one, StringComparison.Ordinal);
        bool nameOneSet =
            areAlike || names.Take(2).Any(NamesPeer) || names[0].IsAmong(Sources) || names[1].IsAmong(Targets);
        return NameTwoSets(names[0], names[1]) || (names.Take(2).All(EndsInId) && !nameOneSet && !ShareWords());
    }

    private bool ShareWords() => !IdSets.AreNumbers(Values) && Values.Overlap(0, 1) > 0;

    private void WarnByValues()
    {
        string? sign =
            IdSets.AreDisjoint(Values) ? "they share no id"
            : IdSets.AreNumberedApart(Values) ? "each is numbered from the start, to a different end"
            : HasWeightedLoops() ? "a number is paired with itself"
            : null;
        if (sign is not null)
            context.Warn(
                $"The first two ids are read as one set of nodes, but {sign}. If they are two sets, such as users and items, use {FileOption.Kind.Is(KindOfTwoSets)}."
            );
        else if (HasTwoIds && IdSets.AreNumbers(Values))
            context.Note($"one set of ids ({FileOption.Kind.Is(NetworkKind.Bipartite)} makes them two)");
    }

    /// <summary>User 1 may well rate item 1, but a weighted graph seldom has a loop.</summary>
    private bool HasWeightedLoops() =>
        HasTwoIds
        && rows.Weights is not null
        && IdSets.AreNumbers(Values)
        && Enumerable.Range(0, rows.Count).Any(row => rows[row][0] == rows[row][1]);
}
