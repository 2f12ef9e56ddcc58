namespace HlsmMlNet.Reading.Tables;

/// <summary>Finds whether a guessed third id is a layer, a time, or no id but a weight.</summary>
internal sealed class ThirdIdCheck(IdValues ids, IdOrder order, Roles roles, ReadingContext context)
{
    // In fewer rows of one set of nodes, it may well be chance that no pair repeats.
    private const int FewestForWeights = 30;

    private readonly ColumnProfile values = ids.Profile;
    private readonly ReadingOptions options = context.Options;
    private readonly int column = roles.Column(Role.Third)!.Value;

    private string Name => roles.Table.Mention(column);

    public void Apply()
    {
        int place = order.Third;
        bool isTimeOrFraction = ids.IsTimeOrFraction(place),
            mayBeWeight = roles.IsOpen(Role.Weight) && !options.NeedsThirdId;
        if (isTimeOrFraction && values.IsTime(place))
        {
            roles.HasTimes = true;
            roles.Move(Role.Third, column, "its values are times");
        }
        else if (isTimeOrFraction && mayBeWeight && options.Kind is null)
        {
            TurnIntoWeights("holds fractions", $"{FileOption.TimeColumn.Column(column)} reads it as times");
        }
        else if (options.Kind is null && !options.NeedsThirdId && IsFiller(place))
        {
            ids.Rows.ClearThird();
            roles.Close(Role.Third);
            context.Note(
                $"{Name} has one value, so it is no layer ({FileOption.LayerColumn.Column(column)} makes it one)"
            );
        }
        else if (MayBeLabels())
        {
            context.Warn(
                $"{Name} is read as a layer, but it holds only flags. If it says which rows are edges, use {FileOption.LabelColumn.Column(column)}."
            );
        }
        else if (mayBeWeight && values.Distinct(place) > 1 && values.IsNumeric(place) && ids.NoPairRepeats())
        {
            CheckOneNumberForEachPair();
        }
    }

    /// <summary>A 1 in every row is how a list of edges fills its column of weights. A named layer may be the only one so far.</summary>
    private bool IsFiller(int place) =>
        ids.IsConstant(place)
        && (
            values.All(place, value => value is "1" or "1.0")
            || IdSets.AreDisjoint(values, order.Source, order.Target)
            || roles.Free.Any(roles.Kinds.MayBeNode)
        );

    /// <summary>Layers are often numbered 0 and 1, so numbers need a header, and a user and an item or no pair in both.</summary>
    private bool MayBeLabels() =>
        roles.IsOpen(Role.Label)
        && !options.NeedsThirdId
        && roles.IsFlag(column)
        && (
            !values.IsNumeric(order.Third)
            || (
                roles.Table.Names is not null
                && values.Distinct(order.Third) == 2
                && (roles.HasUsersAndItems || ids.NoPairRepeats())
            )
        );

    /// <summary>Between two sets of ids such numbers are ratings or counts. A 0 may as well be the first layer.</summary>
    private void CheckOneNumberForEachPair()
    {
        bool isAsWritten = order == IdOrder.AsWritten,
            areDisjoint = isAsWritten && IdSets.AreDisjoint(values),
            seemTwoSets = areDisjoint || roles.HasUsersAndItems || (isAsWritten && IdSets.AreNumberedApart(values)),
            isNothingStated = roles.Table.Names is null && options is { Kind: null, Directed: null };
        if (areDisjoint && isNothingStated && values.WholeRange(2) is { Least: > 0 })
            TurnIntoWeights("has one number for each pair", $"{FileOption.LayerColumn.Column(column)} makes it one");
        else if (ids.Rows.Count >= (seemTwoSets ? ColumnProfile.FewestRows : FewestForWeights))
            WarnOfWeights();
    }

    private void TurnIntoWeights(string sign, string remedy)
    {
        ids.Rows.TurnThirdIntoWeights(context);
        roles.Close(Role.Third);
        roles.Move(Role.Weight, column, $"it {sign}");
        context.Note($"{Name} {sign}, so it is no layer ({remedy})");
    }

    private void WarnOfWeights()
    {
        bool mayBeTwoSets = roles.IsGuess(Role.Source) && IdSets.AreNumbers(values);
        string andKind = mayBeTwoSets
            ? $", and for users and items {FileOption.Kind.Is(NetworkKind.Bipartite)} too"
            : "";
        context.Warn(
            $"No pair occurs in two layers, so the numbers in {Name} may be weights. If so, use {FileOption.WeightColumn.Column(column)}{andKind}."
        );
    }
}
