using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>Where every row is read as an edge, points out a column that may say which rows are non-edges.</summary>
internal static class ValueWarnings
{
    public static void Check(Roles roles, ReadingContext context)
    {
        ReadingOptions options = context.Options;
        if (options.IgnoresWeights || roles[Role.Label] is not null || roles[Role.Weight] is not null)
            return;
        int[] unused = [.. roles.Unused()];
        if (options.LabelColumn is null && unused.Where(roles.HasFalseFlags).ToArray() is [int flag, ..])
            context.Warn(
                $"Every row is read as an edge, and {roles.Table.Mention(flag)} is not used. If it says which rows are edges, use {FileOption.LabelColumn.Column(flag)}."
            );
        else if (
            options is { MayLackRule: true, WeightColumn: null }
            && Array.FindAll(unused, column => MayHoldWeights(roles, column)) is [int weight, ..]
        )
            context.Warn(
                $"Every row is read as an edge, and {roles.Table.Mention(weight)} is not used. If the model was fitted with {FileOption.WeightColumn.Column(weight)} and {FileOption.Threshold} or {FileOption.Surplus}, give those again."
            );
    }

    /// <summary>A similarity of 0 is no edge, but a sale with a discount of 0 is one, and the values cannot tell which these are.</summary>
    public static void CheckZeros(Roles roles, RowStore rows, ReadingContext context)
    {
        if (
            context.Options is not { NeedsWeights: false, Values: null, Network: null }
            || roles[Role.Weight] is not { } weight
            || weight.Reason is ReadingContext.Declared or StatedRoles.ByName
        )
            return;

        if (roles.Sample.HasFractions(weight.Column) && rows.Weights!.Count(value => value == 0) is > 0 and int zeros)
            context.Warn(
                FormattableString.Invariant(
                    $"{roles.Table.Mention(weight.Column)} is taken for weights, so the {zeros:N0} rows in which it is 0 are no edges. If they are edges, use {FileOption.WeightColumn.Is(StatedRoles.None)} and {FileOption.LayerColumn.Is(StatedRoles.None)}."
                )
            );
    }

    private static bool MayHoldWeights(Roles roles, int column)
    {
        string name = roles.Table.NameOf(column);
        bool isKey = name.IsAmong(RowNumbers) || EndsInId(name) || (column == 0 && name == "");
        return roles.Table.SampleOf(column).Any(value => value != "1")
            && (roles.IsAmount(column) || (roles.Sample.IsNumeric(column) && !isKey && !roles.HoldsTimes(column)));
    }
}
