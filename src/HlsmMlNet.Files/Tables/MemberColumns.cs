using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>Finds the columns of a table that hold one set of nodes, where no option names them.</summary>
internal static class MemberColumns
{
    // A network that came from a file takes a pass over its rows to tell whether it knows an id.
    public const int RowsLookedUp = 30;

    /// <summary>Three or more columns such as entity1, entity2 and entity3, or none.</summary>
    public static int[] Numbered(Table table) =>
        (
            from column in Enumerable.Range(0, table.Width)
            let name = table.NameOf(column)
            let stem = name.TrimEnd([.. "0123456789"])
            where stem != name && Key(stem) is not ("" or "column" or "v" or "x") && !NamesAmount(stem)
            group column by stem into alike
            where alike.Count() >= 3
            select alike.ToArray()
        ).FirstOrDefault([]);

    /// <summary>Three or more columns that share many ids, or none. Numbers, flags and dates are shared by chance, so they do not count.</summary>
    public static int[] Sharing(Roles roles)
    {
        ColumnProfile sample = roles.Sample;
        int[] words = [.. Enumerable.Range(0, roles.Table.Width).Where(column => HoldsWords(roles, column))];
        return words
            .Select(first => Array.FindAll(words, other => sample.Overlap(first, other) > ColumnProfile.ClearlyMore))
            .FirstOrDefault(alike => alike.Length >= 3, []);
    }

    /// <summary>In more rows of a hypergraph: the numbered columns, or else those whose values are mostly its nodes.</summary>
    public static Assignment[] Of(Table table, ReadingOptions options)
    {
        if (Numbered(table) is [_, ..] numbered)
            return [.. numbered.Select(column => new Assignment(column, StatedRoles.ByName))];
        if (table.Width <= 3 || table.Declared.Length > 0 || options.Knows is not { } knows)
            return [];
        return
        [
            .. from column in Enumerable.Range(0, table.Width)
            where !IsNamedOtherwise(table, column, options) && HoldsKnownNodes(table, column, knows)
            select new Assignment(column, "the network knows its ids"),
        ];
    }

    public static bool HoldsWords(Roles roles, int column) =>
        !roles.Sample.IsEmpty(column)
        && !roles.Sample.IsNumeric(column)
        && !roles.Sample.IsTime(column)
        && !roles.IsFlag(column);

    /// <summary>Where the nodes are numbers, a count or a row's number is a known id too.</summary>
    private static bool IsNamedOtherwise(Table table, int column, ReadingOptions options)
    {
        string name = table.NameOf(column);
        return (table.Names is not null && Key(name) is "" or "id" or "index" or "row" or "size")
            || name.IsAmong([.. Labels, .. Weights, .. Times, .. ColumnNames.Hyperedges])
            || NamesAmount(name)
            || options.AskedColumns.Any(asked => (table.Find(asked.Name) ?? Number(asked.Name) - 1) == column);
    }

    private static bool HoldsKnownNodes(Table table, int column, Func<int, string, bool> knows)
    {
        string[] ids =
        [
            .. table
                .Sample.Select(row => row.ElementAtOrDefault(column) ?? "")
                .Where(id => id != "")
                .Take(RowsLookedUp),
        ];
        return 2 * ids.Count(id => knows(0, id)) > ids.Length;
    }
}
