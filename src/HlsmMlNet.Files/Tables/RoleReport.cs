using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>Tells the user which column got which role: as decisions, as notes, and as options that read the table alike.</summary>
internal sealed class RoleReport(Table table, Roles roles, ReadingContext context)
{
    private const int MostListed = 8;

    public void Write()
    {
        RecordDecisions();
        NoteUsedColumns();
        NoteUnusedColumns();
        NoteUnusedTimes();
        WarnOfLists();
        if (roles.Shape is null)
            TupleHints.Note(roles, context);
        context.Resolved = WithIds(context.Resolved) with
        {
            LabelColumn = AsOption(Role.Label) ?? context.Options.LabelColumn,
            WeightColumn = AsOption(Role.Weight) ?? context.Options.WeightColumn,
        };
    }

    private ReadingOptions WithIds(ReadingOptions options) =>
        roles.Shape?.Spell(options, Array.ConvertAll(roles.IdColumns, AsOption))
        ?? options with
        {
            SourceColumn = AsOption(Role.Source),
            TargetColumn = AsOption(Role.Target),
            LayerColumn = AsOption(Role.Third) ?? StatedRoles.None,
            TimeColumn = options.Format == NetworkFormat.Quadruples ? StatedRoles.None : null,
        };

    private void RecordDecisions()
    {
        foreach (var (subject, id) in (roles.Shape?.Names ?? []).Zip(roles.IdAssignments))
            context.Decide(subject, table.Mention(id.Column), id.Reason);
        foreach (Role role in (Role[])[.. roles.Shape is null ? Roles.Ids : [], Role.Label, Role.Weight])
        {
            string subject = role == Role.Third ? "third id" : StatedRoles.RoleName(role);
            if (roles[role] is { } assignment)
                context.Decide(subject, table.Mention(assignment.Column), assignment.Reason);
        }
    }

    private void NoteUsedColumns()
    {
        string From(Role role, string what) =>
            roles.Column(role) is { } column ? $", {what} from {table.Mention(column)}" : "";
        string[] ids = Array.ConvertAll(roles.IdColumns, table.Mention);
        string header = table.Names is null ? "no header; " : "",
            values = From(Role.Label, "labels") + From(Role.Weight, "weights");
        string listed = ids is [var only] ? only : $"{string.Join(", ", ids[..^1])} and {ids[^1]}";
        context.NoteFirst($"{header}ids from {listed}{values}");
    }

    private void NoteUnusedColumns()
    {
        string[] unused = [.. roles.Unused().Select(table.Mention)];
        string more = unused.Length > MostListed ? $" and {unused.Length - MostListed} more" : "";
        if (unused.Length > 0)
            context.Note($"not used: {string.Join(", ", unused.Take(MostListed))}{more}");
    }

    private void NoteUnusedTimes()
    {
        bool mayWantThird = roles.IdColumns.Length == 2 && context.Options is { Kind: null, LayerColumn: null };
        if (!mayWantThird || roles.Unused().Where(roles.HoldsTimes).ToArray() is not [int time, ..])
            return;
        string bin = roles.Sample.IsTime(time) ? $" with {FileOption.TimeBin.Is(TimeBin.Month)}" : "";
        context.Note($"{FileOption.TimeColumn.Column(time)}{bin} would read {table.Mention(time)} as times");
    }

    private void WarnOfLists()
    {
        if (context.Options.Fitted is not null || roles.Shape is not null)
            return;

        int[] nodes = roles.IdColumns[..2];
        HashSet<string> ids = [.. nodes.SelectMany(table.SampleOf)];
        bool ListsIds(string cell) =>
            cell.StartsWith("[\"", StringComparison.Ordinal)
            || (
                cell.AsSpan().ContainsAny(';', '|', ',')
                && CellLists.Of([cell]).Split(cell) is { Length: > 1 } members
                && members.All(ids.Contains)
            );
        foreach (
            int column in nodes.Where(column =>
                roles.Kinds[column] == ColumnKind.List || table.SampleOf(column).Any(ListsIds)
            )
        )
            context.Warn(
                $"Each cell of {table.Mention(column)} is read as one id, but some look like lists. Give each member a row of its own, or read each cell as a hyperedge with {FileOption.NodeColumns.Column(column)}."
            );
    }

    private string? AsOption(Role role) => roles.Column(role) is { } column ? AsOption(column) : null;

    /// <summary>A column's name, or its number if it has none or shares it with another.</summary>
    private string AsOption(int column)
    {
        string name = table.NameOf(column);
        bool splitsList = roles.Shape is not null && name.Contains(',');
        return name != "" && !splitsList && table.Names!.Count(other => Same(name, other)) == 1
            ? name
            : $"{column + 1}";
    }
}
