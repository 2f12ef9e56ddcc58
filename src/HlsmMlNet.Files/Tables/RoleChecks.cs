namespace HlsmMlNet.Reading.Tables;

/// <summary>The last step: the values of the whole file confirm the guessed ids, change them, or show that they cannot be guessed.</summary>
internal sealed class RoleChecks(IdValues ids, Roles roles, ReadingContext context)
{
    private readonly Table table = roles.Table;
    private readonly ReadingOptions options = context.Options;
    private readonly ColumnProfile values = ids.Profile;
    private IdOrder order = IdOrder.AsWritten;

    /// <summary>Whether the rows turned out to be a head, a relation and a tail.</summary>
    public bool AreTriples => order == IdOrder.AsTriples && !ids.IsTimeOrFraction(order.Third);

    public void Apply()
    {
        if (options.Kind == NetworkKind.Hypergraph)
            return;
        if (Roles.Ids.All(roles.IsGuess) && options.Kind != NetworkKind.General)
            order = new IdOrderCheck(ids, roles, context).Apply();
        if (options.Network is not null)
            return;
        RequireNodes(Role.Source, order.Source);
        RequireNodes(Role.Target, order.Target);
        WarnOfUniqueSources();
        if (roles.IsGuess(Role.Third))
            new ThirdIdCheck(ids, order, roles, context).Apply();
    }

    private void RequireNodes(Role role, int place)
    {
        if (!roles.IsGuess(role) || values.Rows < ColumnProfile.FewestRows)
            return;

        string column = table.Mention(roles.Column(role)!.Value);
        InvalidDataException Refusal(string what) =>
            context.Refusal(
                $"{column} would be the {StatedRoles.RoleName(role)}, but it holds {what}. {Suggestions.Choice()}{Suggestions.Route(roles)}"
            );
        if (ids.IsConstant(place) && roles.Free.Any(roles.Kinds.MayBeNode))
            throw Refusal("one value");
        if (!ids.IsTimeOrFraction(place))
            return;
        if (values.HasFractions(place))
            throw Refusal("fractions");
        context.Warn(
            $"The {StatedRoles.RoleName(role)}, {column}, looks like times. If it is no id, name the columns with {FileOption.SourceColumn}, {FileOption.TargetColumn} and {FileOption.TimeColumn}."
        );
    }

    /// <summary>A first column that is new in every row, with ids enough after it, is likelier a key or the head of a list than a node.</summary>
    private void WarnOfUniqueSources()
    {
        if (order != IdOrder.AsWritten || !roles.IsGuess(Role.Source) || !values.IsUnique(0))
            return;
        string cause = $"Each row has a source of its own, so {table.Mention(roles.Column(Role.Source)!.Value)} may";
        bool IsLikeTarget(int column) => roles.Sample.Overlap(1, column) >= IdValues.SomeOverlap;
        bool hasOtherIds = roles.IsGuess(Role.Third) || roles.Free.Count > 0;
        if (table.Names is null && roles.Free.Count > 0 && roles.Free.All(IsLikeTarget))
            context.Warn(
                $"{cause} start an adjacency list. If so, use {FileOption.Format.Is(NetworkFormat.AdjacencyList)}."
            );
        else if (hasOtherIds && values.Overlap(0, 1) == 0 && !values.IsUnique(1))
            context.Warn(
                $"{cause} be a row key. If so, name the ids with {FileOption.SourceColumn} and {FileOption.TargetColumn}."
            );
    }
}
