using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>Matches a table's columns to those of the network or the model that its rows are for: by name, and then by role.</summary>
internal sealed class FittedColumns(Roles roles, ReadingOptions options)
{
    private const string SameName = "the network has a column of that name",
        LikeName = "its name is like that of the network's column";

    private readonly Table table = roles.Table;
    private readonly NetworkColumns? fitted = options.Fitted;

    /// <summary>More rows of a network have its ids wherever their names are.</summary>
    public void TakeIds()
    {
        if (options.Network is not null && Match() is { } columns)
            Give(columns);
    }

    /// <summary>A network that continues a fit is read like any other, unless the model's names come in another order.</summary>
    public void TakeReorderedIds()
    {
        if (options.Network is not null || Match() is not { } columns || columns.SequenceEqual(columns.Order()))
            return;
        Give(columns);
        roles.HasTimes |= fitted!.Kind == NetworkKind.Dynamic;
    }

    /// <summary>The network's labels and weights are in the same columns, if the table has them.</summary>
    public void TakeValues()
    {
        if (options.Inherited is not { } inherited || table.Width <= fitted!.Names.Count)
            return;
        TakeValue(Role.Label, inherited.LabelColumn);
        TakeValue(Role.Weight, inherited.WeightColumn);
        if (inherited.WeightColumn == StatedRoles.None && roles.IsOpen(Role.Weight))
            roles.Close(Role.Weight);
    }

    /// <summary>Swaps a source and a target that were found by their places, where their names speak for the other order.</summary>
    public void Orient()
    {
        if (
            fitted is not { IsVector: false, AreTuples: false }
            || table.Declared.Length > 0
            || (options.SourceColumn ?? options.TargetColumn) is not null
            || roles.IdColumns is not [int source, int target, ..]
        )
            return;
        int Fit(int column, int place) => Likeness(table.NameOf(column), fitted.Names[place]);

        // In one set of nodes, a name such as user may stand at either end.
        bool isTelling = fitted.Kind.HasOwnTargets() || Math.Min(Fit(source, 1), Fit(target, 0)) > 0;
        if (isTelling && Fit(source, 1) + Fit(target, 0) > Fit(source, 0) + Fit(target, 1))
            roles.SwapNodes(LikeName);
    }

    /// <summary>The free column that is most like each of the network's, if all have one of their own.</summary>
    private int[]? Match()
    {
        if (fitted is not { IsVector: false, AreTuples: false })
            return null;
        int[] columns = [.. fitted.Names.Select(Likest).OfType<int>().Distinct()];
        return columns.Length == fitted.Names.Count ? columns : null;
    }

    private int? Likest(string name)
    {
        if (table.Find(name) is { } same)
            return roles.Free.Contains(same) ? same : null;
        ILookup<int, int> columns = roles.Free.ToLookup(column => Likeness(table.NameOf(column), name));
        int best = columns.Select(group => group.Key).DefaultIfEmpty().Max();
        return best > 0 && columns[best].ToArray() is [int only] ? only : null;
    }

    private void Give(int[] columns)
    {
        foreach (var (at, column) in columns.Index().Where(column => roles.IsOpen((Role)column.Index)))
            roles.Give((Role)at, column, Same(table.NameOf(column), fitted!.Names[at]) ? SameName : LikeName);
    }

    private void TakeValue(Role role, string? name)
    {
        int? found =
            name is null ? null
            : table.Names is null ? Number(name) - 1
            : table.Find(name);
        if (found is { } column && roles.IsOpen(role) && roles.Free.Contains(column))
            roles.Give(role, column, "the network has them in that column");
    }
}
