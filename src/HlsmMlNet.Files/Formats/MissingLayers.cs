using System.Globalization;
using HlsmMlNet.Reading.Tables;

namespace HlsmMlNet.Reading.Formats;

/// <summary>A graph format may give a relation or a time to only some edges. The others are edges still, and must not vanish.</summary>
internal static class MissingLayers
{
    public const string Unnamed = "(none)";

    public static Parsed Settle(Parsed parsed, Table table, ReadingContext context)
    {
        if (
            table.DefaultLayer is { } layer
            && parsed.Names is [_, _, var column, ..]
            && parsed.Shape is null or { Kind.Value: NetworkKind.DynamicMultilayer }
            && parsed.Kind.Value != NetworkKind.Hypergraph
        )
            Fill(parsed, column, layer(), context);
        return parsed;
    }

    /// <summary>Puts the edges without a layer into one of their own. No time can be made up, so those without one get a warning.</summary>
    private static void Fill(Parsed parsed, string column, string layer, ReadingContext context)
    {
        RowStore rows = parsed.Rows;
        int empty = rows.Ids.Find("");
        int[] missing = [.. Enumerable.Range(0, rows.Count).Where(row => rows[row][2] == empty)];
        if (missing.Length == 0 || (missing.Length == rows.Count && !IsKnown(layer, context.Options)))
            return;

        string count = missing.Length.ToString("N0", CultureInfo.InvariantCulture);
        if (parsed.Shape is null && HoldsTimes(parsed, column, context.Options))
        {
            context.Warn(
                $"{count} edges have no '{column}', and are skipped. To keep them, leave the times out with {FileOption.LayerColumn.Is("none")}."
            );
            return;
        }

        int id = rows.Ids.Intern(layer);
        foreach (int row in missing)
            rows.Edit(row)[2] = id;
        if (layer == Unnamed)
            context.Warn(
                $"{count} edges have no '{column}', and are put in the layer '{layer}'. For a graph without layers, use {FileOption.LayerColumn.Is("none")}."
            );
    }

    private static bool IsKnown(string layer, ReadingOptions options) =>
        options.Network is var (_, knows) && knows(2, layer);

    private static bool HoldsTimes(Parsed parsed, string column, ReadingOptions options) =>
        parsed.Kind.Value.HasTimes(options.TimeBin)
        || options.TimeColumn is not null
        || column.IsAmong(ColumnNames.Times);
}
