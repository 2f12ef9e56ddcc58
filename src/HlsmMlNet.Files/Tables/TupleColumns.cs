using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>Finds the column of each id of a <see cref="TupleShape"/>: by the options, by its name, and last by its place.</summary>
internal sealed class TupleColumns(Table table, TupleShape shape, ReadingContext context)
{
    private readonly ReadingOptions options = context.Options;
    private readonly Assignment?[] found = new Assignment?[shape.Width];

    private IReadOnlyList<string> Names => options.Fitted is { AreTuples: true } fitted ? fitted.Names : shape.Names;

    private int[] Open => [.. Enumerable.Range(0, shape.Width).Where(place => found[place] is null)];

    private IEnumerable<int> Free =>
        Enumerable.Range(0, table.Width).Except(found.OfType<Assignment>().Select(id => id.Column));

    public Assignment[] Find()
    {
        if (options.Inherited is { } inherited)
            TakeInherited(inherited);
        else
            TakeAsked(options.AskedIds, ReadingContext.Asked);
        if (shape.AreSets && Open.Length > 0)
            return MemberColumns.Of(table, options);
        foreach (int likeness in (int[])[3, 2, 1])
            TakeNamed(likeness);
        if (Open.Length > 0)
            TakeInOrder();
        return [.. found.OfType<Assignment>()];
    }

    /// <summary>The options were written for the network's own file, so they count only where this one has other names, and such columns.</summary>
    private void TakeInherited(ReadingOptions inherited)
    {
        bool Has(string? name) => name is not null && (table.Find(name) is not null || Number(name) <= table.Width);
        bool Suits(string?[] asked) => asked.Length == shape.Width && asked.All(Has);
        if (
            !Names.All(name => table.Find(name) is not null)
            && Array.Find([options.AskedIds, inherited.AskedIds], Suits) is { } columns
        )
            TakeAsked(columns, "the network has them in that column");
    }

    private void TakeAsked(string?[] asked, string reason)
    {
        if (asked.All(name => name is null))
            return;
        if (asked.Length != shape.Width || asked.Contains(StatedRoles.None))
            throw context.Refusal(
                $"the columns that are named do not match the ids {string.Join(", ", Names)}. {Remedy()}"
            );
        foreach (var (place, name) in asked.Index().Where(column => column.Item is not null))
            found[place] = new(table.Resolve(name!, context.Path), reason);
    }

    private void TakeNamed(int likeness)
    {
        foreach (int place in Open)
        {
            // Among the usual names, node3 is a layer. Here it is a node.
            bool IsLike(int column) =>
                Likeness(table.NameOf(column), Names[place]) == likeness
                && (likeness > 1 || (Key(Names[place]) != "node3" && Key(table.NameOf(column)) != "node3"));
            if (Free.Where(IsLike).ToArray() is [int only])
                found[place] = new(only, StatedRoles.ByName);
        }
    }

    private void TakeInOrder()
    {
        int[] open = Open,
            free = [.. Free.Where(MayBeId)];
        bool areFirst = table.Names is null && open.Length == shape.Width;
        if (table.Width < shape.Width)
            throw context.Refusal(
                $"it has {table.Width} columns, and each row needs the {shape.Width} ids {string.Join(", ", Names)}. Add those that are missing"
            );
        if (free.Length < open.Length || (free.Length > open.Length && !areFirst))
            throw context.Refusal(
                $"it needs the ids {string.Join(", ", Names)}, and it is not clear which of its columns {table.Listed(Enumerable.Range(0, table.Width))} hold {string.Join(", ", open.Select(place => Names[place]))}. {Remedy()}"
            );
        free = free[..open.Length];
        int[] columns = open.Length == shape.Width ? LikelierOrder(free) : free;
        foreach (var (place, column) in open.Zip(columns))
            found[place] = new(
                column,
                columns == free ? "it is next in order" : "the network knows its ids in that role"
            );
    }

    private bool MayBeId(int column) =>
        !table.NameOf(column).IsAmong([.. Labels, .. Weights])
        && !(column == 0 && table.Names?[0] == "")
        && !options.AskedColumns.Any(asked =>
            asked.Role >= Role.Label && (table.Find(asked.Name) ?? Number(asked.Name) - 1) == column
        );

    /// <summary>Knowledge graphs are published with the relation after the head, or before the nodes. The known ids tell whether this one is.</summary>
    private int[] LikelierOrder(int[] written)
    {
        int[]? published =
            shape.Kind.Value == NetworkKind.DynamicMultilayer ? [written[0], written[2], written[1], written[3]]
            : shape.HasRelation ? [.. written[1..], written[0]]
            : null;
        if (published is null || options.Knows is not { } knows)
            return written;
        int Known(int[] columns) =>
            table
                .Sample.Take(MemberColumns.RowsLookedUp)
                .Sum(row => columns.Index().Count(id => knows(id.Index, row.ElementAtOrDefault(id.Item) ?? "")));
        int lead = Known(published) - Known(written);
        if (lead == 0)
            context.Warn(
                $"The columns are read as {string.Join(", ", Names)}, but their ids suit another order as well. {Remedy()}."
            );
        return lead > 0 ? published : written;
    }

    private string Remedy() =>
        shape.Kind.Value switch
        {
            NetworkKind.DynamicMultilayer =>
                $"Name them with {FileOption.SourceColumn}, {FileOption.TargetColumn}, {FileOption.LayerColumn} and {FileOption.TimeColumn}",
            NetworkKind.General => $"Name them with {FileOption.IdColumns}",
            _ =>
                $"Name them with {FileOption.NodeColumns}{(shape.HasRelation ? $" and {FileOption.LayerColumn}" : "")}",
        };
}
