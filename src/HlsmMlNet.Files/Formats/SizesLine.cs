using System.Globalization;
using HlsmMlNet.Reading.Tables;

namespace HlsmMlNet.Reading.Formats;

/// <summary>Lists of numbered edges or hyperedges often start with how many there are, and of how many nodes. That line is no edge.</summary>
internal static class SizesLine
{
    /// <summary>The rows without the first, if it holds their sizes. Otherwise the same rows.</summary>
    public static RowStore Skip(RowStore rows, ReadingContext context)
    {
        if (rows.Count < 2 || context.Options.HasHeader is not null || Numbers(rows, 0) is not [_, _, ..] sizes)
            return rows;

        if (
            rows.IsRagged
            && sizes is [var edges, var nodes, (1 or 10 or 11) and var code]
            && rows.Count - 1 == edges + (code >= 10 ? nodes : 0)
        )
            return Weighted(rows, (int)edges, hasEdgeWeights: code != 10, context);

        if (
            sizes.Length > 4
            || !sizes.Contains(rows.Count - 1)
            || GreatestId(rows) is not { } greatest
            || !sizes.Any(size => size - greatest is 0 or 1)
        )
            return rows;

        bool isNoEdge = sizes.Max() > greatest;
        if (!isNoEdge && rows.Count <= ColumnProfile.FewestRows)
            return rows;

        string what = "first line is skipped, since it holds the numbers of edges and nodes";
        if (isNoEdge)
            context.Note($"the {what}");
        else
            context.Warn($"The {what}. If it is an edge, use {FileOption.HasHeader.Is(false)}.");
        context.Resolved = context.Resolved with { HasHeader = null };
        return rows.Keep(Enumerable.Range(1, rows.Count - 1));
    }

    /// <summary>In hMETIS's format a third number says that each hyperedge starts with its weight (1), that the nodes' weights follow (10), or both (11).</summary>
    private static RowStore Weighted(RowStore rows, int edges, bool hasEdgeWeights, ReadingContext context)
    {
        var hyperedges = new RowStore(ragged: true, context.Refusal) { Weights = hasEdgeWeights ? [] : null };
        foreach (int row in Enumerable.Range(1, edges))
        {
            if (hasEdgeWeights)
                hyperedges.Weights!.Add(
                    Number(rows.Id(row, 0))
                        ?? throw context.Refusal($"the weight '{rows.Id(row, 0)}' is not a whole number")
                );
            foreach (string member in rows.Members(row).Skip(hasEdgeWeights ? 1 : 0))
                hyperedges.AddMember(member);
            hyperedges.EndRow();
        }

        context.Note(
            $"the first line holds hMETIS's sizes{(hasEdgeWeights ? ", and each other starts with a weight" : "")}"
        );
        context.Count(rows.Count - 1 - edges, "weights of nodes are not used");
        return hyperedges;
    }

    private static long? GreatestId(RowStore rows)
    {
        long[] numbers = [.. rows.Ids.Ids.Select(id => id == "" ? 0 : Number(id) ?? -1)];
        if (numbers.Contains(-1))
            return null;

        long greatest = 0;
        for (int row = 1; row < rows.Count; row++)
        {
            foreach (int id in rows[row])
                greatest = Math.Max(greatest, numbers[id]);
        }

        return greatest;
    }

    private static long[]? Numbers(RowStore rows, int row)
    {
        long?[] numbers = [.. rows.Members(row).Where(id => id != "").Select(Number)];
        return numbers.Contains(null) ? null : [.. numbers.OfType<long>()];
    }

    private static long? Number(string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? number : null;
}
