namespace HlsmMlNet.Reading.Tables;

/// <summary>Finds which two of three guessed ids are the nodes, and puts them first.</summary>
internal sealed class IdOrderCheck(IdValues ids, Roles roles, ReadingContext context)
{
    private const int RowsLookedUp = 5;

    private readonly RowStore rows = ids.Rows;
    private readonly ColumnProfile values = ids.Profile;
    private readonly ReadingOptions options = context.Options;

    public IdOrder Apply()
    {
        var (order, reason) = Choose();
        if (order != IdOrder.AsWritten)
            Reorder(order, reason);
        return order;
    }

    private Decision<IdOrder> Choose()
    {
        if (options.Format == NetworkFormat.Triples)
            return new(IdOrder.AsTriples, "triples are a head, a relation and a tail");
        if (options.Network is var (_, knows))
            return new(IdOrder.All.MaxBy(order => KnownRows(order, knows))!, "the network knows the ids in this order");
        return new(ByValues(), "the source and the target are the columns that share ids");
    }

    private void Reorder(IdOrder order, string reason)
    {
        int[] columns = roles.IdColumns;
        foreach (var (role, place) in Roles.Ids.Zip(order.Places))
            roles.Move(role, columns[place], reason);
        for (int row = 0; row < rows.Count; row++)
        {
            Span<int> cell = rows.Edit(row);
            (cell[0], cell[1], cell[2]) = (cell[order.Source], cell[order.Target], cell[order.Third]);
        }
    }

    private int KnownRows(IdOrder order, Func<int, string, bool> knows) =>
        Enumerable
            .Range(0, Math.Min(rows.Count, RowsLookedUp))
            .Count(row => order.Places.Index().All(place => knows(place.Index, rows.Id(row, place.Item))));

    private IdOrder ByValues()
    {
        if (IdOrder.All.FirstOrDefault(EndsInTimeOrFraction) is { } byThird)
            return byThird;
        if (ids.IsConstant(0) && !ids.IsConstant(1) && !ids.IsConstant(2))
            return IdOrder.ThirdFirst;

        if (NodeOverlap(IdOrder.AsWritten) > 1 - ColumnProfile.ClearlyMore)
            return IdOrder.AsWritten;

        // Words are shared only by columns of the same things. Numbers are shared by chance too, so they decide nothing.
        bool areNumbers = rows.Count == 0 || rows.Members(0).All(id => id.All(char.IsAsciiDigit));
        if (!areNumbers && EndsInRatings())
            return IdOrder.AsWritten;
        if (!areNumbers && IdOrder.All.FirstOrDefault(SharesOnlyNodes) is { } byWords)
            return byWords;

        IdOrder best = IdOrder.All.MaxBy(NodeOverlap)!;
        bool isClearlyBetter = NodeOverlap(best) >= NodeOverlap(IdOrder.AsWritten) + ColumnProfile.ClearlyMore;
        if (values.Rows < ColumnProfile.FewestRows || !isClearlyBetter)
            return IdOrder.AsWritten;
        return areNumbers ? throw Ambiguity(best) : best;
    }

    private double NodeOverlap(IdOrder order) => values.Overlap(order.Source, order.Target);

    private bool EndsInTimeOrFraction(IdOrder order) =>
        ids.IsTimeOrFraction(order.Third) && (order == IdOrder.AsWritten || NodeOverlap(order) > 0);

    private bool EndsInRatings() =>
        values.Rows >= ColumnProfile.FewestRows && values.IsRatingScale(2) && ids.NoPairRepeats();

    private bool SharesOnlyNodes(IdOrder order) =>
        NodeOverlap(order) > 0
        && values.Overlap(order.Source, order.Third) == 0
        && values.Overlap(order.Target, order.Third) == 0;

    private InvalidDataException Ambiguity(IdOrder best)
    {
        int[] columns = roles.IdColumns;
        string Spell(IdOrder order, bool isTime = false) =>
            Suggestions.Spell(
                columns[order.Source],
                columns[order.Target],
                columns[order.Third],
                isTime,
                options.Directed is null
            );
        List<string> readings = [Spell(best), Spell(IdOrder.AsWritten)];
        if (best == IdOrder.ThirdFirst)
            readings.Insert(0, Spell(best, isTime: true));

        if (best == IdOrder.AsTriples && options is { Format: null, Directed: null })
            readings.Add(FileOption.Reading(FileOption.Format.Is(NetworkFormat.Triples)));
        if (options.Kind is null && !options.NeedsThirdId && ids.NoPairRepeats())
            readings.Add(Suggestions.SpellBipartite(columns[0], columns[1], columns[2]));

        string source = roles.Table.Mention(columns[best.Source]),
            target = roles.Table.Mention(columns[best.Target]);
        return context.Refusal(
            $"{source} and {target} share more ids than the first two do, so it is ambiguous which are the nodes. {Suggestions.Choice([.. readings])}"
        );
    }
}
