using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>The second step: the ids that nothing states are guessed from the free columns, by the table's first records.</summary>
internal sealed class GuessedRoles(Roles roles, ReadingContext context)
{
    private const int NarrowestMatrix = 6;

    private readonly Table table = roles.Table;
    private readonly ColumnProfile sample = roles.Sample;
    private readonly NetworkFileOptions options = context.Options;

    /// <summary>The number of free columns that must still become ids.</summary>
    private int Needed => roles.OpenIds.Count(role => role != Role.Third || options.NeedsThirdId);

    private int Open => roles.OpenIds.Length;

    public void Choose()
    {
        // Of a format's attributes, only one with a usual name is taken for a layer.
        if (table.Declared.Length > 0 && roles.IsOpen(Role.Third) && !options.NeedsThirdId)
            roles.Close(Role.Third);
        RefuseMatrix();
        SetAsideKeysAndRemarks();
        if (roles.HasUsersAndItems)
            UserItemColumns.SetAsideOthers(roles, options);
        TakeWeight();
        TakeAmountForModel();
        SetAsideAmounts();
        TakeIdsInOrder();
        new FittedColumns(roles, options).Orient();
        RefuseUnusedNumbers();
    }

    private void SetAsideKeysAndRemarks()
    {
        SetAside(
            column => IsMostlyEmpty(column) || IsCalledIndex(column) || IsSpareFrameIndex(column) || IsRowKey(column),
            leaving: Needed
        );
        SetAside(column => table.Names?[column] == "" || LooksLikeIndex(column), leaving: Open);
    }

    private void SetAsideAmounts()
    {
        if (table.Names is not null && roles.Free.Count > Open)
            SetAside(
                column => roles.IsAmount(column) || sample.HasFractions(column),
                leaving: roles.IsOpen(Role.Source) ? Open : Needed
            );
    }

    private void TakeIdsInOrder()
    {
        if (roles.Free.Count < Needed)
            throw TooFew();
        if (Open > 0 && roles.Free.Count > Open && !TakesFirstColumns() && !FollowsUserAndItem())
            throw context.Refusal(
                $"it is ambiguous which of the columns {table.Listed(roles.Free)} hold the ids. {Suggestions.For(roles, options)}"
            );
        foreach (Role role in roles.OpenIds)
        {
            if (roles.Free is [int first, ..])
                roles.Give(role, first, "it is next in order", isGuess: true);
            else
                roles.Close(role);
        }
    }

    /// <summary>To count rows beside a column of numbers would be wrong if those are the counts, and to fit them if they are not.</summary>
    private void RefuseUnusedNumbers()
    {
        if (options.Values != EdgeValues.Counts || options.IgnoresWeights || !roles.IsOpen(Role.Weight))
            return;
        int[] numbers =
        [
            .. roles.Unused().Where(column => sample.Rows > 0 && sample.IsNumeric(column) && !IsKeyOrTime(column)),
        ];
        if (numbers.Length > 0)
            throw context.Refusal(
                $"it is ambiguous whether each row counts 1, or the counts are in {table.Listed(numbers)}. Name their column with {FileOption.WeightColumn}, or count rows with {FileOption.WeightColumn.Is("none")}"
            );
    }

    /// <summary>A column of occasional remarks is no id: taken for one, it would have most rows skipped.</summary>
    private bool IsMostlyEmpty(int column) =>
        2 * table.Sample.Count(row => row.ElementAtOrDefault(column) is null or "") > sample.Rows;

    private bool IsKeyOrTime(int column) =>
        IsCalledIndex(column) || IsRowKey(column) || sample.IsTime(column) || table.NameOf(column).IsAmong(Times);

    private bool IsRowKey(int column) => NamesRowKey(table.NameOf(column)) && sample.IsUnique(column);

    /// <summary>R and pandas leave their row names without a name.</summary>
    private bool IsCalledIndex(int column) =>
        (column == 0 && table.Names?[0] == "") || (table.NameOf(column).IsAmong(RowNumbers) && sample.CountsUp(column));

    /// <summary>In Parquet, pandas and Dask give an unnamed index these names. It holds ids only if the other columns have too few.</summary>
    private bool IsSpareFrameIndex(int column) =>
        table.NameOf(column) is "__index_level_0__" or "__null_dask_index__"
        && roles.Free.Count(other => other != column && !roles.IsAmount(other) && !sample.HasFractions(other))
            >= Needed;

    /// <summary>Without a header, numbers that count up before other numbers may as well be nodes.</summary>
    private bool LooksLikeIndex(int column) =>
        sample.Rows >= ColumnProfile.FewestRows
        && sample.CountsUp(column)
        && (table.Names is not null || (column == 0 && !sample.IsNumeric(1)));

    private void SetAside(Func<int, bool> isNoId, int leaving)
    {
        if (Open == 0)
            return;
        foreach (int column in roles.Free.Where(isNoId).ToList().TakeWhile(_ => roles.Free.Count > leaving))
            roles.SetAside(column);
    }

    private void TakeWeight()
    {
        if (!roles.IsOpen(Role.Weight) || roles.Free.Count <= Needed)
            return;
        bool isLastSpare = roles.Free.Count == Needed + 1 || (table.Names is null && roles.Free.Count == Open + 1);
        int[] amounts = [.. roles.Free.Where(roles.IsAmount)];
        bool wouldBeLayer = isLastSpare && roles.IsOpen(Role.Third) && options.Kind is null && !options.NeedsThirdId;
        if (options.NeedsWeights && (amounts.Length == 1 || isLastSpare))
        {
            int column = amounts is [int only] ? only : roles.Free[^1];
            roles.Give(Role.Weight, column, "a rule needs weights, and no other column can hold them");
        }
        else if (amounts is [int amount] && wouldBeLayer)
        {
            roles.Give(Role.Weight, amount, "its name and its numbers say so");
        }
    }

    /// <summary>A fit reads the one amount beside two ids, so more edges of its model do too. As labels, 1 and 0 also suit a model of likes and dislikes.</summary>
    private void TakeAmountForModel()
    {
        bool isForPairs = options is { MayLackRule: true, Network.Columns.Kind: var kind } && kind.HasTwoIds();
        if (!isForPairs || !roles.IsOpen(Role.Weight) || roles[Role.Label] is not null || roles.Free.Count <= Needed)
            return;
        bool IsAmount(int column) =>
            roles.IsAmount(column) || (NamesAmount(table.NameOf(column)) && roles.IsFlag(column));
        if (roles.Free.Where(IsAmount).ToArray() is not [int amount])
            return;
        bool isLabel = roles.IsFlag(amount) && !roles.SampleOf(amount).Any(value => RowValues.IsMinusOne(value));
        if (isLabel && roles.IsOpen(Role.Label))
            roles.Give(Role.Label, amount, "its name and its values say so");
        else if (roles.IsAmount(amount))
            roles.Give(Role.Weight, amount, "its name and its numbers say so");
    }

    /// <summary>Under a header, ids come first, unless a third id that was found elsewhere shows that they need not.</summary>
    private bool TakesFirstColumns() =>
        roles.AreNodesOpen
        && (
            table.Names is null
                ? Open == 2 && roles[Role.Third] is null
                : roles.Column(Role.Third) is not { } third || third > roles.Free[1]
        );

    /// <summary>As the tag does in user,item,tag,note.</summary>
    private bool FollowsUserAndItem() => roles.HasUsersAndItems && roles[Role.Source]!.Reason == StatedRoles.ByName;

    private void RefuseMatrix()
    {
        if (table.Width < NarrowestMatrix || !roles.AreNodesOpen)
            return;
        int[] inner = [.. Enumerable.Range(1, Math.Min(table.Width, 30) - 1)];
        int named = sample.Values(0).Intersect(table.Names ?? []).Count();
        bool isSquare = 2 * named > sample.Rows || sample.Rows == table.Width || sample.Rows == table.Width - 1;
        if (
            (isSquare && inner.All(sample.IsNumeric))
            || inner.All(column => sample.All(column, value => value is "0" or "1"))
        )
            throw context.Refusal(
                "this looks like an adjacency or incidence matrix, which is not read. Save it with a row for each edge"
            );
    }

    private InvalidDataException TooFew()
    {
        string wanted = options.NeedsThirdId
            ? "three id columns (a source, a target and a layer or time)"
            : "two id columns";
        return new(
            $"{context.Path} needs {wanted}, but its columns are: {table.Listed(Enumerable.Range(0, table.Width))}."
        );
    }
}
