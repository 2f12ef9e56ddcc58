using HlsmMlNet.Reading.Formats;
using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>Decides what a table's columns mean, and reads it.</summary>
internal static class TableReader
{
    public static Parsed Read(Table table, ReadingContext context)
    {
        TupleShape? shape = TupleShape.Of(table, context);
        if (shape is null && Incidences.TryRead(table, context) is { } hyperedges)
            return hyperedges;

        Roles roles = StatedRoles.Of(table, context, shape);
        new GuessedRoles(roles, context).Choose();
        RowStore rows = RecordReader.Read(roles, context);
        if (table.PossibleHeader is not null)
            (rows, table) = SettleHeader(rows, table, context);
        if (table.Names is null && roles[Role.Third] is null && shape is null && !roles.Sides.All.Any())
            rows = SizesLine.Skip(rows, context);
        if (shape is null && roles[Role.Third] is not null && !context.Options.NeedsThirdId && rows.HasNoThirdId())
            roles.Close(Role.Third);

        bool areTriples = false;
        if (Roles.Ids.Any(roles.IsGuess) && !roles.Sides.All.Any())
        {
            var checks = new RoleChecks(new IdValues(rows), roles, context);
            checks.Apply();
            areTriples = checks.AreTriples;
        }

        ValueWarnings.Check(roles, context);
        ValueWarnings.CheckZeros(roles, rows, context);
        new RoleReport(table, roles, context).Write();
        string[] names = Array.ConvertAll(roles.IdColumns, table.NameOf);
        Decision<NetworkKind> kind =
            shape?.Kind
            ?? WithOneSetOfNodes(new TableKinds(roles, rows, names, context).Choose(areTriples), roles, context);
        bool hasHeads =
            areTriples || Key(names[0]) is "head" or "subject" || context.Options.Format == NetworkFormat.Quadruples;
        return new Parsed(shape?.AreSets == true ? AsHyperedges(rows, shape, context) : rows, table.Format, kind)
        {
            Names = names,
            Shape = shape,
            Sides = roles.Sides.NamesIn(table),
            Direction =
                DirectionOf(table, rows, hasHeads)
                ?? (
                    roles.Sides.SourceType is null
                        ? null
                        : new(true, "a relation points from its source's type to its target's")
                ),
        };
    }

    /// <summary>Nodes with types are one set, however separate the two columns look.</summary>
    private static Decision<NetworkKind> WithOneSetOfNodes(
        Decision<NetworkKind> kind,
        Roles roles,
        ReadingContext context
    ) =>
        roles.Sides.SourceType is null || context.Options.Kind is not null || kind is (NetworkKind.Dynamic, _)
            ? kind
            : new(
                roles[Role.Third] is null ? NetworkKind.Pairs
                    : roles.HasTimes ? NetworkKind.Dynamic
                    : NetworkKind.Multilayer,
                "the nodes have types"
            );

    private static RowStore AsHyperedges(RowStore rows, TupleShape shape, ReadingContext context)
    {
        if (!shape.AreLists)
            return rows.AsSets();

        CellLists lists = CellLists.Of([.. rows.Ids.Ids]);
        context.Note($"each cell is a hyperedge, split {lists.Where}");
        return rows.AsLists(lists.Split);
    }

    private static (RowStore, Table) SettleHeader(RowStore rows, Table table, ReadingContext context)
    {
        ColumnProfile later = ColumnProfile.Of(rows, skipped: Math.Min(rows.Count, 1));
        bool isHeader = rows.Count > 0 && !Enumerable.Range(0, 3).Any(place => Recurs(rows[0][place], place, later));
        context.Decide(
            "header",
            isHeader ? "yes" : "no",
            isHeader ? "none of the first line's fields occurs again" : "the first line's fields occur again"
        );
        context.Resolved = context.Resolved with { HasHeader = isHeader };
        if (!isHeader)
            return (rows, table);
        context.Note(
            $"the first line is taken as a header, since none of its fields occurs again ({FileOption.HasHeader.Is(false)} keeps it as a row)"
        );
        return (rows.Keep(Enumerable.Range(1, rows.Count - 1)), table with { Names = table.PossibleHeader });
    }

    /// <summary>In person,friend,type, "friend" may be a type too. That is another set of ids, so it does not count.</summary>
    private static bool Recurs(int id, int place, ColumnProfile later)
    {
        bool canTellSetsApart = later.Rows >= ColumnProfile.FewestRows && !later.IsEmpty(2);
        bool IsSameSet(int other) => other == place || !canTellSetsApart || later.Overlap(place, other) > 0;
        return Enumerable.Range(0, 3).Any(other => later.Has(other, id) && IsSameSet(other));
    }

    private static Decision<bool>? DirectionOf(Table table, RowStore rows, bool areTriples) =>
        rows.OneWay is { Count: > 0 } oneWay ? new(oneWay.Contains(true), ReadingContext.Declared)
        : table.Directed is { } declared ? new(declared, ReadingContext.Declared)
        : areTriples ? new(true, "a head points to its tail")
        : null;
}
