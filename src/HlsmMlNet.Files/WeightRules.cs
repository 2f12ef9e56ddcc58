using System.Globalization;
using System.Runtime.InteropServices;
using HlsmMlNet.Disk;

namespace HlsmMlNet.Reading;

/// <summary>Turns weighted rows into edges, or into values.</summary>
internal static class WeightRules
{
    /// <summary>Refuses a rule that the rows' ids give no meaning to.</summary>
    public static void CheckRule(Parsed parsed, ReadingContext context)
    {
        if (parsed.Shape is not { Kind.Value: not NetworkKind.DynamicMultilayer } shape)
            return;
        if (context.Options.Surplus)
            throw context.Refusal(
                $"{FileOption.Surplus} compares a source with a target, which the rows of a {shape.Kind.Value.Adjective()} network do not have"
            );
        if (shape.AreSets && context.Options.Threshold is not null)
            throw context.Refusal($"its rows are hyperedges, to which {FileOption.Threshold} does not apply");
    }

    /// <summary>The rows that are left, and those that a threshold drops although their weight is not 0, such as low ratings.</summary>
    public static (RowStore Edges, RowStore? BelowThreshold) Apply(RowStore rows, ReadingContext context)
    {
        ReadingOptions options = context.Options;
        if (rows.Labels is null && options.LostColumn(options.Inherited?.LabelColumn, options.LabelColumn) is { } label)
            context.Warn(
                $"The model's own file had labels in the column '{label}', which this one lacks, so every row is read as an edge. If the labels have another name, give it with {FileOption.LabelColumn}."
            );
        if (rows.Weights is not { } weights)
            return (WithoutWeights(rows, context), null);
        if (options.MayLackRule && weights.Any(weight => weight is not (0 or 1 or double.NaN)))
            context.Warn(
                $"Every row whose weight is not 0 is read as an edge. If the model was fitted with {FileOption.Threshold} or {FileOption.Surplus}, give that again."
            );

        // A row that says "non-edge" or "unobserved" says so whatever its weight.
        bool IsWeighed(int row) => rows.Labels?[row] is null or Networks.Label.Edge;
        var (isEdge, others) = Rule(rows, weights, options);
        IEnumerable<int> all = Enumerable.Range(0, rows.Count);
        int missing = all.Count(row => IsWeighed(row) && double.IsNaN(weights[row]));
        rows.Weights = null;
        RowStore edges = rows.Keep(all.Where(row => !IsWeighed(row) || (!double.IsNaN(weights[row]) && isEdge(row))));
        if (edges.Count == 0 && rows.Count > 0 && options is { Network: null, Threshold: { } threshold })
            throw context.Refusal(
                FormattableString.Invariant(
                    $"no weight reaches the {FileOption.Threshold} of {threshold}, so there are no edges. The largest is {weights.Max()}"
                )
            );

        context.Count(missing, "rows with an empty weight skipped");
        context.Count(rows.Count - edges.Count - missing, $"rows {others} are no edges");
        if (options.Threshold is null && !options.Surplus)
            context.Count(
                weights.Count(weight => weight < 0),
                $"rows of negative weight are edges too ({FileOption.Threshold} drops them)"
            );
        bool IsBelow(int row) => IsWeighed(row) && weights[row] is not (0 or double.NaN) && !isEdge(row);
        return (edges, options.Threshold is null ? null : rows.Keep(all.Where(IsBelow)));
    }

    /// <summary>Gives every row a value, in place of its weight and its label. More rows of a network may come without any.</summary>
    public static RowStore KeepAsValues(RowStore rows, ReadingContext context)
    {
        ReadingOptions options = context.Options;
        if (rows.Weights is null && options.NeedsWeights)
            return options.Network is null ? throw NoWeights(context) : rows;
        float ValueOf(int row) =>
            rows.Labels?[row] switch
            {
                Networks.Label.NonEdge => 0,
                Networks.Label.Unobserved => float.NaN,
                _ => (float)(rows.Weights?[row] ?? 1),
            };

        var values = SpillList.Of(Enumerable.Range(0, rows.Count).Select(ValueOf), rows.Folder);
        if (
            rows.Weights is null
            && options.LostColumn(options.Inherited?.WeightColumn, options.WeightColumn) is { } counts
        )
            context.Warn(
                $"The model's own file had counts in the column '{counts}', which this one lacks, so each row counts 1. If the counts have another name, give it with {FileOption.WeightColumn}."
            );
        else if (rows.Weights is null)
            context.Note("each row counts 1");
        context.Count(values.Count(float.IsNaN), "rows without a value are unobserved");
        (rows.Values, rows.Weights, rows.Labels) = (values, null, null);
        return rows;
    }

    /// <summary>More rows of a network may be edges already.</summary>
    private static RowStore WithoutWeights(RowStore rows, ReadingContext context)
    {
        ReadingOptions options = context.Options;
        if (options.NeedsWeights && options.Network is null)
            throw NoWeights(context);
        if (options.NeedsWeights && options.ModelColumns is not null)
            context.Warn(
                $"No column of weights was found, so no weight drops a row. Name it with {FileOption.WeightColumn}."
            );
        return rows;
    }

    private static InvalidDataException NoWeights(ReadingContext context) =>
        new($"{context.Path} has no weight column. Name one with {FileOption.WeightColumn}.");

    /// <summary>Which rows are edges, and what to call the others.</summary>
    private static (Func<int, bool> IsEdge, string Others) Rule(
        RowStore rows,
        SpillList<double> weights,
        ReadingOptions options
    )
    {
        if (options.Threshold is null && !options.Surplus)
            return (row => weights[row] != 0, "of weight 0");

        // The ids after the first two count as one.
        var slices = new Networks.IdTable();
        int Slice(int row) =>
            rows.Width == 3 ? rows[row][2] : slices.Intern(MemoryMarshal.Cast<int, char>(rows[row][2..]));
        (int, int, int) Cell(int row, int from) => (rows[row][from], rows[row][1 - from], Slice(row));
        Dictionary<(int, int, int), double> totals = [];
        foreach (int row in Enumerable.Range(0, rows.Count).Where(row => !double.IsNaN(weights[row])))
            CollectionsMarshal.GetValueRefOrAddDefault(totals, Cell(row, 0), out _) += weights[row];
        return options.Threshold is { } least
            ? (
                row => totals[Cell(row, 0)] >= least,
                string.Create(CultureInfo.InvariantCulture, $"below the threshold of {least}")
            )
            : (row => totals[Cell(row, 0)] > totals.GetValueOrDefault(Cell(row, 1)), "without a surplus");
    }
}
