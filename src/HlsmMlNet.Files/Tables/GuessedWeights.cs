using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>Finds the weights where neither an option nor the name "weight" says which column has them.</summary>
internal sealed class GuessedWeights(Roles roles, ReadingContext context)
{
    private const string ByNameAndNumbers = "its name and its numbers say so";

    private readonly Table table = roles.Table;
    private readonly ReadingOptions options = context.Options;

    /// <summary>Takes a free column, if more are free than the <paramref name="needed"/> ids.</summary>
    public void Take(int needed)
    {
        if (roles.IsOpen(Role.Weight) && roles.Free.Count > needed)
            TakeOnlyAmount(needed);
        if (roles.IsOpen(Role.Weight) && roles.Free.Count > needed)
            TakeAmountForModel();
    }

    /// <summary>To count rows beside a column of numbers would be wrong if those are the counts, and to fit them if they are not.</summary>
    public void RefuseUnusedCounts()
    {
        if (options.Values != EdgeValues.Counts || options.IgnoresWeights || !roles.IsOpen(Role.Weight))
            return;

        int[] numbers = [.. roles.Unused().Where(column => roles.Sample.IsNumeric(column) && !IsKeyOrTime(column))];
        if (numbers.Length > 0)
            throw context.Refusal(
                $"it is ambiguous whether each row counts 1, or the counts are in {table.Listed(numbers)}. Name their column with {FileOption.WeightColumn}, or count rows with {FileOption.WeightColumn.Is("none")}"
            );
    }

    private bool IsKeyOrTime(int column) =>
        roles.Kinds[column] == ColumnKind.RowKey || roles.Sample.IsTime(column) || table.NameOf(column).IsAmong(Times);

    private void TakeOnlyAmount(int needed)
    {
        bool isLastSpare =
            roles.Free.Count == needed + 1 || (table.Names is null && roles.Free.Count == roles.OpenIds.Length + 1);
        int[] amounts = [.. roles.Free.Where(roles.IsAmount)];
        bool wouldBeLayer = isLastSpare && roles.IsOpen(Role.Third) && options.Kind is null && !options.NeedsThirdId;
        if (options.NeedsWeights && (amounts.Length == 1 || isLastSpare))
        {
            int column = amounts is [int only] ? only : roles.Free[^1];
            roles.Give(Role.Weight, column, "a rule needs weights, and no other column can hold them");
        }
        else if (amounts is [int amount] && wouldBeLayer)
        {
            roles.Give(Role.Weight, amount, ByNameAndNumbers);
        }
    }

    /// <summary>A fit reads the one amount beside two ids, so more edges of its model do too. As labels, 1 and 0 also suit a model of likes and dislikes.</summary>
    private void TakeAmountForModel()
    {
        bool isForPairs = options is { AreEdgesOfModel: true, Network.Columns.Kind: var kind } && kind.HasTwoIds();
        if (!isForPairs || roles[Role.Label] is not null)
            return;

        bool IsAmount(int column) =>
            roles.IsAmount(column) || (NamesAmount(table.NameOf(column)) && roles.IsFlag(column));
        if (roles.Free.Where(IsAmount).ToArray() is not [int amount])
            return;

        bool isLabel = roles.IsFlag(amount) && !table.SampleOf(amount).Any(value => RowValues.IsMinusOne(value));
        if (isLabel && roles.IsOpen(Role.Label))
            roles.Give(Role.Label, amount, "its name and its values say so");
        else if (roles.IsAmount(amount))
            roles.Give(Role.Weight, amount, ByNameAndNumbers);
    }
}
