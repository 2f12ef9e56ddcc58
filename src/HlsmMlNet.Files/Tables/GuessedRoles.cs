using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>
/// The second step of assigning roles: guesses the id columns that no option, format or name states, by the
/// reading that best suits the columns' kinds.
/// </summary>
internal sealed class GuessedRoles(Roles roles, ReadingContext context)
{
    private const string InOrder = "it is next in order";

    private readonly Table table = roles.Table;
    private readonly ColumnProfile sample = roles.Sample;
    private readonly ColumnKinds kinds = roles.Kinds;
    private readonly ReadingOptions options = context.Options;

    /// <summary>The number of free columns that must still become ids.</summary>
    private int Needed => roles.OpenIds.Count(role => role != Role.Third || options.NeedsThirdId);

    private int Open => roles.OpenIds.Length;

    public void Choose()
    {
        // Of a format's attributes, only one with a usual name is taken for a layer.
        if (table.Declared.Length > 0 && roles.IsOpen(Role.Third) && !options.NeedsThirdId)
            roles.Close(Role.Third);

        SetAsideKeysAndRemarks();
        if (roles.HasUsersAndItems)
            UserItemColumns.SetAsideOthers(roles, options);
        var weights = new GuessedWeights(roles, context);
        weights.Take(Needed);
        SetAsideMeasures();
        TakeIds();
        new FittedColumns(roles, options).Orient();
        weights.RefuseUnusedCounts();
    }

    private void SetAsideKeysAndRemarks()
    {
        SetAside(
            column => kinds[column] is ColumnKind.Sparse or ColumnKind.RowKey || IsSpareFrameIndex(column),
            leaving: Needed
        );
        SetAside(
            column => table.Names?[column] == "" || LooksLikeIndex(column) || kinds[column] is ColumnKind.Constant,
            leaving: Open
        );
    }

    /// <summary>One column of fractions after two ids holds their weights. Of several, none is likelier to than the others.</summary>
    private void SetAsideMeasures()
    {
        bool areSeveral =
            Enumerable.Range(0, Math.Min(table.Width, ColumnProfile.MostColumns)).Count(kinds.IsMeasure) > 1;
        if (table.Names is not null && (roles.Free.Count > Open || areSeveral))
            SetAside(kinds.IsMeasure, leaving: Needed);
    }

    private void TakeIds()
    {
        if (roles.Free.Count < Needed)
            throw TooFew();

        if (Open == 0)
            return;

        // Triples, and rows for a network, have their order checked once they are read.
        bool isOrderGiven =
            options.Format == NetworkFormat.Triples
            || options.Kind == NetworkKind.Hypergraph
            || (options.Network is not null && roles.Free.Count <= Open);
        bool idsComeFirst = IdsComeFirst();
        if (idsComeFirst && (isOrderGiven || roles.OpenIds is [Role.Third]))
        {
            TakeInOrder();
            return;
        }

        var readings = new Readings(roles, idsComeFirst);
        if (
            readings.Outstanding is not { } nodes
            || (!idsComeFirst && !(roles.AreNodesOpen && nodes.Evidence > Readings.StrongEvidence))
        )
            throw context.Refusal(Suggestions.ForAmbiguity(roles, readings, options));

        Take(nodes, readings);
    }

    private void TakeInOrder()
    {
        foreach (Role role in roles.OpenIds)
        {
            if (roles.Free is [int first, ..])
                roles.Give(role, first, InOrder, isGuess: true);
            else
                roles.Close(role);
        }
    }

    private void Take(NodePair nodes, Readings readings)
    {
        int[] leading = [.. roles.Free.Take(Open)];
        bool areNamed = nodes.Place == 0 && readings.NameUserAndItem(nodes);
        foreach (
            var (role, column) in Roles
                .Ids.Zip([nodes.Source, nodes.Target])
                .Where(node => roles.IsOpen(node.First))
                .ToList()
        )
        {
            string reason =
                areNamed ? StatedRoles.ByName
                : column == roles.Free[0] ? InOrder
                : "the columns before it hold no nodes";
            roles.Give(role, column, reason, isGuess: !areNamed);
        }

        roles.HasUsersAndItems |= areNamed;
        if (areNamed && table.NameOf(nodes.Target).IsAmong(Users))
            roles.SwapNodes(StatedRoles.ByName);

        // A third id stands beside the nodes, so it is the one leading column that they leave.
        int[] others = Array.FindAll(leading, column => !nodes.Has(column));
        if (
            roles.IsOpen(Role.Third)
            && (options.NeedsThirdId || (others.Length == 1 && !areNamed && MayBeThird(others[0], nodes)))
        )
            roles.Give(Role.Third, others[0], InOrder, isGuess: true);
        else if (roles.IsOpen(Role.Third))
            roles.Close(Role.Third);

        if (nodes.Evidence <= 0 && Array.Find(readings.Ranked, IsStrongRival) is { } rival)
            context.Warn(
                $"The first columns are read as the ids, but {table.Mention(rival.Source)} and {table.Mention(rival.Target)} look more like the nodes. If they are, name them with {FileOption.SourceColumn.Column(rival.Source)} and {FileOption.TargetColumn.Column(rival.Target)}."
            );
    }

    private bool MayBeThird(int column, NodePair nodes) =>
        kinds[column] != ColumnKind.Clock
        && (column > nodes.Target || !(sample.IsUnique(column) && kinds.MayBeNode(column)));

    private bool IsStrongRival(NodePair pair) =>
        pair.Evidence >= Readings.StrongEvidence && !roles.IdColumns.Intersect([pair.Source, pair.Target]).Any();

    /// <summary>Under a header, ids come first, unless a third id that was found elsewhere shows that they need not.</summary>
    private bool IdsComeFirst()
    {
        if (roles.Free.Count <= Open || options.Format == NetworkFormat.Triples)
            return true;

        // As the tag does in user,item,tag,note.
        if (roles.HasUsersAndItems && roles[Role.Source]!.Reason == StatedRoles.ByName)
            return true;

        return roles.AreNodesOpen
            && (
                table.Names is null
                    ? Open == 2 && roles[Role.Third] is null
                    : roles.Column(Role.Third) is not { } third
                        || third > roles.Free[1]
                        || roles.Free.Count(kinds.MayBeNode) == 2
            );
    }

    /// <summary>In Parquet, pandas and Dask give an unnamed index these names. It holds ids only if the other columns have too few.</summary>
    private bool IsSpareFrameIndex(int column) =>
        table.NameOf(column) is "__index_level_0__" or "__null_dask_index__"
        && roles.Free.Count(other => other != column && !kinds.IsMeasure(other)) >= Needed;

    /// <summary>Without a header, numbers that count up before other numbers may as well be nodes.</summary>
    private bool LooksLikeIndex(int column) =>
        sample.Rows >= ColumnProfile.FewestRows
        && sample.CountsUp(column)
        && (table.Names is not null || (column == 0 && !sample.IsNumeric(1)));

    private void SetAside(Func<int, bool> isNoId, int leaving)
    {
        if (Open == 0)
            return;

        foreach (int column in roles.Free.Where(isNoId).ToList().TakeWhile(_ => roles.Free.Count > leaving))
            roles.SetAside(column);
    }

    private InvalidDataException TooFew()
    {
        string wanted = options.NeedsThirdId
            ? "three id columns (a source, a target and a layer or time)"
            : "two id columns";
        return new(
            $"{context.Path} needs {wanted}, but its columns are: {table.Listed(Enumerable.Range(0, table.Width))}."
        );
    }
}
