using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>The first step of assigning roles: those that are stated explicitly. Options come first, then the format, then names.</summary>
internal sealed class StatedRoles
{
    public const string None = "none",
        ByName = "its name says so";

    private readonly Table table;
    private readonly ReadingContext context;
    private readonly ReadingOptions options;
    private readonly Roles roles;

    private StatedRoles(Table table, ReadingContext context) =>
        (this.table, this.context, options, roles) = (table, context, context.Options, new(table, context));

    public static Roles Of(Table table, ReadingContext context, TupleShape? shape = null)
    {
        var stated = new StatedRoles(table, context);
        foreach (int column in stated.roles.Sides.All)
            stated.roles.SetAside(column);
        var fitted = new FittedColumns(stated.roles, context.Options);
        if (shape is not null)
            stated.roles.GiveTuple(shape, new TupleColumns(table, shape, context).Find());
        stated.TakeAsked();
        fitted.TakeIds();
        stated.TakeDeclared();
        if (shape is null)
            stated.TakeNamedIds(fitted);
        fitted.TakeValues();
        stated.TakeNamedValues();
        return stated.roles;
    }

    /// <summary>The option that names a role's column.</summary>
    public static OptionName OptionOf(Role role) =>
        role switch
        {
            Role.Source => FileOption.SourceColumn,
            Role.Target => FileOption.TargetColumn,
            Role.Label => FileOption.LabelColumn,
            Role.Weight => FileOption.WeightColumn,
            _ => FileOption.LayerColumn,
        };

    private void TakeAsked()
    {
        foreach (
            var (role, name) in options.AskedColumns.Where(column => roles.Shape is null || column.Role >= Role.Label)
        )
        {
            // A column that is really named none can still be asked for by that name.
            if (role >= Role.Third && Same(name, None) && table.Find(name) is null)
                roles.Close(role);
            else if (role < Role.Label || !MayLack(role, name))
                roles.Give(role, Resolve(name), ReadingContext.Asked);
        }

        roles.HasTimes = options.TimeColumn is not null || options.TimeBin != TimeBin.None;
        if (options.Kind?.HasTwoIds() != true)
            return;
        if (roles[Role.Third] is not null && options.Network is null)
            throw context.Refusal(
                $"a third id column is named, but a {options.Kind.Value.Adjective()} network has two. For three, use {FileOption.Kind.Is((options.Kind == NetworkKind.Pairs ? NetworkKind.Multilayer : NetworkKind.General))}"
            );
        roles.Close(Role.Third);
    }

    /// <summary>More rows of a network may come without its label and weight columns.</summary>
    private bool MayLack(Role role, string name) =>
        options.Network is var (columns, _)
        && (
            table.Width == (roles.Shape?.Width ?? (columns.Kind.HasTwoIds() ? 2 : 3))
            || (role == Role.Weight && Number(name) is null && table.Find(name) is null)
        );

    private void TakeDeclared()
    {
        foreach (var (column, declared) in table.Declared.Take(table.Width).Index())
        {
            if (declared is { } role && roles.IsOpen(role) && roles.Free.Contains(column))
                roles.Give(role, column, ReadingContext.Declared);
        }
    }

    private void TakeNamedIds(FittedColumns fitted)
    {
        TakeNamed(Role.Source, Sources);
        TakeNamed(Role.Target, Targets);
        UserItemColumns.Assign(roles, context);
        fitted.TakeReorderedIds();
        if (options.Kind is not null || roles.HasTimes)
            TakeNamed(Role.Third, options.Kind == NetworkKind.Dynamic || roles.HasTimes ? Times : Layers);
        TakeNamed(Role.Third, [.. Layers, .. Times]);

        // Beside s or h, a t is a target or a tail.
        if (table.Names?.Any(name => Key(name) is "s" or "h") == false && options.Kind != NetworkKind.Hypergraph)
            roles.HasTimes |= TakeNamed(
                Role.Third,
                ShortTimes,
                column => roles.Sample.IsNumeric(column) || roles.Sample.IsTime(column)
            );
    }

    private void TakeNamedValues()
    {
        ColumnProfile sample = roles.Sample;
        bool isGephis = TakeNamed(Role.Direction, ["type"], column => sample.All(column, RowValues.IsDirection));

        // Where ids are short, a column of words is one of them, whatever its name. Gephi's and a graph format's labels are captions.
        bool IsSpare() => roles.Free.Count > roles.OpenIds.Length;
        bool isDeclared = table.Declared.Length > 0,
            needsAll = options.Network is not null && roles.OpenIds.Length == 3 && !IsSpare();
        if (needsAll)
            return;
        TakeNamed(
            Role.Weight,
            Weights,
            column => isDeclared || IsSpare() || sample.IsNumeric(column) || sample.IsEmpty(column)
        );
        if (roles.Free.Count(column => table.NameOf(column).IsAmong(EdgeWeights)) == 1)
            TakeNamed(Role.Weight, EdgeWeights, sample.IsNumeric);
        if (!isDeclared)
            TakeNamed(
                Role.Label,
                Labels,
                column => (IsSpare() && !isGephis) || sample.Values(column).All(RowValues.IsLabel)
            );

        // A column whose role was turned off must not be taken for an id instead.
        foreach (
            int column in roles.Free.Where(column => table.NameOf(column).IsAmong([.. Labels, .. Weights])).ToList()
        )
        {
            bool denied = !roles.IsOpen(table.NameOf(column).IsAmong(Labels) ? Role.Label : Role.Weight);
            if (denied || isGephis)
                roles.SetAside(column);
        }
    }

    private bool TakeNamed(Role role, string[] usual, Func<int, bool>? valuesAgree = null)
    {
        int[] named = roles.IsOpen(role)
            ?
            [
                .. roles.Free.Where(column =>
                    table.NameOf(column).IsAmong(usual) && valuesAgree?.Invoke(column) != false
                ),
            ]
            : [];
        if (named.Length > 1)
            throw context.Refusal(
                $"it is ambiguous which of the columns {table.Listed(named)} is the {RoleName(role)}. Name it with {OptionOf(role)}{(role == Role.Third ? $", or use {FileOption.LayerColumn.Is(None)}" : "")}{OrBoth(named)}"
            );
        if (named is [int only])
            roles.Give(role, only, ByName);
        return named.Length == 1;
    }

    private string OrBoth(int[] columns) =>
        options.Fitted is null && TupleHints.LayerAndTime(table, columns) is { } both ? $"; {both}" : "";

    public static string RoleName(Role role) => role == Role.Third ? "layer" : role.ToString().ToLowerInvariant();

    private int Resolve(string name) =>
        table.Resolve(CountsSingleColons() && Number(name) is { } number ? $"{(number + 1) / 2}" : name, context.Path);

    /// <summary>Commands may number the fields of a :: file as 1, 3, 5, 7, with an empty column between the two colons.</summary>
    private bool CountsSingleColons()
    {
        int[] numbers = [.. options.AskedColumns.Select(column => Number(column.Name)).OfType<int>()];
        bool numbersBothEnds =
            Number(options.SourceColumn ?? "") is not null && Number(options.TargetColumn ?? "") is not null;
        return table.HasDoubleColons
            && numbers.All(int.IsOddInteger)
            && (numbersBothEnds || numbers.Any(number => number > table.Width));
    }
}
