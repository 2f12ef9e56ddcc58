using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>Rows are read as tuples only on request. This finds the tables that look like some, and spells the request.</summary>
internal static class TupleHints
{
    /// <summary>The readings as tuples that a table allows, as whole sets of options.</summary>
    public static IEnumerable<string> Readings(Roles roles, ReadingOptions options)
    {
        if (options.Fitted is not null || options.Kind is not null)
            yield break;
        if (AreQuadruples(roles))
            yield return FileOption.Reading(FileOption.Format.Is(NetworkFormat.Quadruples));
        foreach (int list in roles.Free.Where(column => roles.Kinds[column] == ColumnKind.List))
            yield return FileOption.Reading(FileOption.NodeColumns.Column(list));

        if ((NodeOptions(roles) ?? RelationFirst(roles)) is not { } nodes)
            yield break;
        if (nodes is [var members, _])
            yield return FileOption.Reading(members);
        yield return FileOption.Reading(nodes);
    }

    /// <summary>Notes the ids that a reading with three or fewer leaves out.</summary>
    public static void Note(Roles roles, ReadingContext context)
    {
        Table table = roles.Table;
        if (context.Options.Fitted is not null)
            return;
        int[] unused = [.. roles.Unused()];
        if (
            roles.Column(Role.Third) is { } third
            && unused.Select(other => LayerAndTime(table, [third, other])).OfType<string>().FirstOrDefault() is { } both
        )
            context.Note(both);
        else if (AreQuadruples(roles) && unused.Length > table.Width - 4)
            context.Note(
                $"{FileOption.Format.Is(NetworkFormat.Quadruples)} would read a head, a relation, a tail and a time"
            );
        else if ((OfNodes(roles, unused, context.Options) ?? OfSeparateIds(roles, unused, context.Options)) is { } hint)
            context.Note(hint);
    }

    /// <summary>How to read both of two columns, if one is named as a layer and the other as a time.</summary>
    public static string? LayerAndTime(Table table, int[] columns) =>
        Array.FindAll(columns, column => IsLayer(table, column)) is [int layer]
        && Array.FindAll(columns, column => table.NameOf(column).IsAmong(Times)) is [int time]
            ? $"{FileOption.LayerColumn.Column(layer)} with {FileOption.TimeColumn.Column(time)} would read both {table.Mention(layer)} and {table.Mention(time)}, as a dynamic multilayer network"
            : null;

    private static bool IsLayer(Table table, int column) =>
        table.NameOf(column).IsAmong(Layers) && Key(table.NameOf(column)) != "node3";

    private static string? OfNodes(Roles roles, int[] unused, ReadingOptions options)
    {
        int[] nodes = Nodes(roles);
        bool isAllRead = !nodes.Intersect(unused).Any();
        if (options.Kind == NetworkKind.Hypergraph)
            return isAllRead ? null : $"{FileOption.NodeColumns.Columns(nodes)} would read whole hyperedges";
        bool areTriples = unused.Length == 0 && Key(roles.Table.NameOf(roles.IdColumns[^1])) == "node3";
        return NodeOptions(roles) is { } ordered && !areTriples
            ? $"{string.Join<OptionName>(' ', ordered)} would read ordered tuples"
            : null;
    }

    /// <summary>Beside three sets of ids, further columns of words that recur may be more of them.</summary>
    private static string? OfSeparateIds(Roles roles, int[] unused, ReadingOptions options)
    {
        if (roles.IdColumns.Length < 3 || (options.Kind != NetworkKind.General && !roles.HasUsersAndItems))
            return null;
        int[] ids =
        [
            .. roles.IdColumns,
            .. unused.Where(column => MemberColumns.HoldsWords(roles, column) && !roles.Sample.IsUnique(column)),
        ];
        return ids.Length is > 3 and <= NetworkColumns.MostIds
            ? $"{FileOption.IdColumns.Columns(ids)} would read {ids.Length} sets of ids"
            : null;
    }

    /// <summary>As JF17K and FB-AUTO have them: a relation, which has the fewest values, and then three or more nodes.</summary>
    private static OptionName[]? RelationFirst(Roles roles)
    {
        int[] nodes = [.. roles.Free.Skip(1)];
        bool IsNode(int column) =>
            roles.Kinds.MayBeNode(column) && roles.Sample.Distinct(column) > roles.Sample.Distinct(0);
        return
            roles.Free is [0, ..]
            && roles.Kinds.MayBeNode(0)
            && nodes.Length is >= 3 and < NetworkColumns.MostIds
            && nodes.All(IsNode)
            ? [FileOption.NodeColumns.Columns(nodes), FileOption.LayerColumn.Column(0), FileOption.Directed.Is(true)]
            : null;
    }

    private static int[] Nodes(Roles roles) =>
        MemberColumns.Numbered(roles.Table) is [_, ..] numbered ? numbered : MemberColumns.Sharing(roles);

    private static OptionName[]? NodeOptions(Roles roles)
    {
        Table table = roles.Table;
        int[] nodes = Nodes(roles),
            layers =
            [.. Enumerable.Range(0, table.Width).Except(nodes).Where(column => IsLayer(table, column)).Take(1)];
        bool shareIds = nodes.Skip(1).Any(node => roles.Sample.Overlap(nodes[0], node) > 0);
        if (
            nodes.Length == 0
            || nodes.Length + layers.Length > NetworkColumns.MostIds
            || (layers.Length == 0 && !shareIds)
        )
            return null;
        return
        [
            FileOption.NodeColumns.Columns(nodes),
            .. layers.Select(FileOption.LayerColumn.Column),
            FileOption.Directed.Is(true),
        ];
    }

    /// <summary>The first and the third column share ids, the fourth may hold times, and a fifth is a constant.</summary>
    private static bool AreQuadruples(Roles roles)
    {
        ColumnProfile sample = roles.Sample;
        return roles.Table.Names is null
            && (roles.Table.Width == 4 || (roles.Table.Width == 5 && sample.Distinct(4) <= 1))
            && (sample.IsTime(3) || sample.IsWhole(3))
            && sample.Overlap(0, 2) > sample.Overlap(0, 1);
    }
}
