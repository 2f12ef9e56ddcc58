using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>What a table's ids stand for.</summary>
internal static class TableKinds
{
    private const int FewestForSides = 20;

    public static Because<NetworkKind> Of(Table table, Roles roles, RowStore rows, string[] names, Findings findings)
    {
        if (table.Kind?.HasOwnTargets() == true && findings.Options.Kind?.HasOwnTargets() != false)
            return new(names.Length == 2 ? NetworkKind.Bipartite : NetworkKind.General, Findings.Declared);
        if (findings.Options.Kind is { } asked)
            return new(names.Length == 2 ? WithTwoIds(asked, findings) : asked, Findings.Asked);

        Because<NetworkKind> kind =
            names.Length == 2 ? OfTwo(roles, rows, names, findings.Options) : OfThree(roles, names[2]);
        if (kind.Value == NetworkKind.Bipartite)
            findings.Note($"two sets of ids, since {kind.Reason} (NetworkFileOptions.Kind = Pairs makes them one)");
        else if (MayBeTwoSets(names[0], names[1]))
            findings.Warn(
                $"'{names[0]}' and '{names[1]}' look like two sets of ids, but are read as one, in which equal ids are one node. To keep them apart, use NetworkFileOptions.Kind = {(names.Length == 2 ? "Bipartite" : "General")}."
            );
        return kind;
    }

    private static NetworkKind WithTwoIds(NetworkKind asked, Findings findings) =>
        asked switch
        {
            NetworkKind.General or NetworkKind.Bipartite => NetworkKind.Bipartite,
            NetworkKind.Multilayer or NetworkKind.Pairs => NetworkKind.Pairs,
            _ => throw findings.Refusal($"a {asked.Adjective()} network needs a third id, and no column is to hold it"),
        };

    private static Because<NetworkKind> OfTwo(Roles roles, RowStore rows, string[] names, NetworkFileOptions options)
    {
        bool mayHaveSides =
            options.Directed is null
            && !options.Surplus
            && roles.Table.Declared.Length == 0
            && !names[0].IsAmong(Sources);
        if (mayHaveSides && NameTwoSets(names[0], names[1]))
            return new(NetworkKind.Bipartite, "the columns' names say so");
        return mayHaveSides && rows.Count >= FewestForSides && Profile.Of(rows).Overlap(0, 1) == 0
            ? new(NetworkKind.Bipartite, "the two columns share no id")
            : new(NetworkKind.Pairs, "there are two ids");
    }

    private static Because<NetworkKind> OfThree(Roles roles, string third) =>
        Key(third) == "node3" ? new(NetworkKind.Hypergraph, "the third column's name says so")
        : roles.HasTimes || third.IsAmong(Times) ? new(NetworkKind.Dynamic, "the third id is a time")
        : new(NetworkKind.Multilayer, "nothing says that the third id is a time or a node");

    /// <summary>Unlike node1_id and node2_id, or followerId and followeeId, the names of two sets have little in common.</summary>
    private static bool MayBeTwoSets(string first, string second)
    {
        bool areIds =
            first.EndsWith("id", StringComparison.OrdinalIgnoreCase)
            && second.EndsWith("id", StringComparison.OrdinalIgnoreCase);
        (string one, string other) = (Key(first), Key(second));
        bool alike =
            one.AsSpan().CommonPrefixLength(other) >= 3
            || one.EndsWith(other, StringComparison.Ordinal)
            || other.EndsWith(one, StringComparison.Ordinal);
        return NameTwoSets(first, second) || (areIds && !alike && !first.IsAmong(Sources) && !second.IsAmong(Targets));
    }
}
