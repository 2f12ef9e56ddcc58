namespace HlsmMlNet.Reading.Tables;

/// <summary>A column in a role. A guess rests on nothing but the column's place, so the values may overrule it.</summary>
internal sealed record Assignment(int Column, string Reason, bool IsGuess = false);

/// <summary>Which column of a table holds what, as far as it has been decided.</summary>
internal sealed class Roles(Table table, ReadingContext context)
{
    public static readonly Role[] Ids = [Role.Source, Role.Target, Role.Third];

    private readonly Dictionary<Role, Assignment> given = [];
    private readonly List<Assignment> later = [];
    private readonly HashSet<Role> closed = [];
    private readonly List<int> free = [.. Enumerable.Range(0, table.Width)];

    public Table Table => table;

    /// <summary>The profile of the table's first records.</summary>
    public ColumnProfile Sample { get; } = ColumnProfile.Of(table.Sample, table.Width);

    public SideColumns Sides { get; } = SideColumns.Of(table, context);

    public ColumnKinds Kinds => field ??= new(table, Sample);

    /// <summary>The columns that have no role and have not been set aside.</summary>
    public IReadOnlyList<int> Free => free;

    /// <summary>Whether the third id has been found to be a time by something other than its column's name.</summary>
    public bool HasTimes { get; set; }

    /// <summary>Whether the first two ids were found by names such as user and item.</summary>
    public bool HasUsersAndItems { get; set; }

    public bool AreNodesOpen => IsOpen(Role.Source) && IsOpen(Role.Target);

    public Role[] OpenIds => Array.FindAll(Ids, IsOpen);

    /// <summary>What the ids stand for, if the rows are tuples. Their first three have the roles of <see cref="Ids"/>.</summary>
    public TupleShape? Shape { get; private set; }

    public Assignment[] IdAssignments => [.. Ids.Select(role => this[role]).OfType<Assignment>(), .. later];

    public int[] IdColumns => Array.ConvertAll(IdAssignments, id => id.Column);

    public Assignment? this[Role role] => given.GetValueOrDefault(role);

    public int? Column(Role role) => this[role]?.Column;

    public bool IsOpen(Role role) => !given.ContainsKey(role) && !closed.Contains(role);

    public bool IsGuess(Role role) => this[role]?.IsGuess == true;

    public void Give(Role role, int column, string reason, bool isGuess = false)
    {
        Take(column);
        given[role] = new(column, reason, isGuess);
    }

    public void GiveTuple(TupleShape shape, Assignment[] ids)
    {
        Shape = shape;
        Array.ForEach(Ids[Math.Min(ids.Length, Ids.Length)..], Close);
        foreach (var (place, id) in ids.Index())
        {
            Take(id.Column);
            if (place < Ids.Length)
                given[Ids[place]] = id;
            else
                later.Add(id);
        }
    }

    /// <summary>Changes a guess, and says why.</summary>
    public void Move(Role role, int column, string reason) => given[role] = new(column, reason, IsGuess: true);

    public void SwapNodes(string reason) =>
        (given[Role.Source], given[Role.Target]) = (
            new(given[Role.Target].Column, reason),
            new(given[Role.Source].Column, reason)
        );

    /// <summary>Says that no column has this role.</summary>
    public void Close(Role role)
    {
        given.Remove(role);
        closed.Add(role);
    }

    public void SetAside(int column) => free.Remove(column);

    public bool IsAmount(int column) => Kinds.IsNamedAmount(column);

    /// <summary>Whether each value of one column, of which enough recur, always comes with the same value of another.</summary>
    public bool Determines(int column, int other) =>
        Sample.Rows - Sample.Distinct(column) >= ColumnProfile.FewestRows
        && table.SampleOf(column).Zip(table.SampleOf(other)).Distinct().Count() == Sample.Distinct(column);

    /// <summary>A column of nothing but 1 and 0, true and false or the like.</summary>
    public bool IsFlag(int column) =>
        table.SampleOf(column).All(RowValues.IsLabel)
        && table.SampleOf(column).Any(value => RowValues.LabelOf(value) != Networks.Label.Unobserved);

    /// <summary>A flag that, as a label, would make some row no edge.</summary>
    public bool HasFalseFlags(int column) =>
        IsFlag(column)
        && table.SampleOf(column).Any(value => value != "" && RowValues.LabelOf(value) != Networks.Label.Edge);

    /// <summary>Dates and Unix times, or numbers under a name such as start.</summary>
    public bool HoldsTimes(int column) =>
        Sample.IsTime(column) || (Sample.IsNumeric(column) && ColumnNames.NamesTime(table.NameOf(column)));

    /// <summary>The columns that are not read, apart from those that have neither a name nor a value.</summary>
    public IEnumerable<int> Unused() =>
        Enumerable
            .Range(0, table.Width)
            .Except(given.Values.Concat(later).Select(role => role.Column))
            .Except(Sides.All)
            .Where(column => table.Sample.Count == 0 || !Sample.IsEmpty(column));

    private void Take(int column)
    {
        if (!free.Remove(column))
            throw context.Refusal($"the column {table.Listed([column])} is named for two roles");
    }
}
