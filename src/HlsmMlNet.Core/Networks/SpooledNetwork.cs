using System.Runtime.CompilerServices;
using HlsmMlNet.Disk;

namespace HlsmMlNet.Networks;

/// <summary>
/// A row whose ids are numbered in the order of their first appearance. Its value is 0 for a non-edge and NaN for an unobserved cell.
/// </summary>
internal readonly record struct SpooledRow(Cell Cell, int Time, float Value)
{
    public static SpooledRow Of(Cell cell, int time, Label label, float value) =>
        new(
            cell,
            time,
            label switch
            {
                Label.Edge => value,
                Label.NonEdge => 0,
                _ => float.NaN,
            }
        );
}

/// <summary>A network whose ids are in memory, and whose rows wait on disk, unsorted and with their repeats.</summary>
/// <param name="Vocabulary">The ids, in order.</param>
/// <param name="Renamed">For each mode, the index in the vocabulary of each index in the rows.</param>
/// <param name="Rows">The rows that were not skipped.</param>
/// <param name="Rules">How they were read.</param>
/// <param name="Summary">All but the sizes.</param>
internal sealed record SpooledNetwork(
    Vocabulary Vocabulary,
    int[][] Renamed,
    SpillList<SpooledRow> Rows,
    RowRules Rules,
    NetworkSummary Summary
)
{
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The cells that users rated too low to be edges.</summary>
    public CellSet? Declined { get; init; }

    /// <summary>Visits each row under the vocabulary's indices, with its ends in the order in which a cell is stored.</summary>
    public void ForEach(Action<SpooledRow> visit)
    {
        var page = new SpooledRow[SpillList<SpooledRow>.PageLength];
        for (long first = 0; first < Rows.Length; first += page.Length)
        {
            Span<SpooledRow> rows = page.AsSpan(0, (int)Math.Min(page.Length, Rows.Length - first));
            Rename(Rows.Slice(first, rows.Length), rows);
            foreach (SpooledRow row in rows)
                visit(row with { Cell = Vocabulary.Shape.Canonical(row.Cell) });
        }
    }

    /// <summary>A loop of its own, without a branch, in which the look-ups wait for memory side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rename(ReadOnlySpan<SpooledRow> rows, Span<SpooledRow> renamed)
    {
        var (sources, targets, layers, times) = (
            Renamed[0],
            Renamed[1],
            Renamed[2],
            Renamed.ElementAtOrDefault(3) ?? [0]
        );
        for (int at = 0; at < rows.Length; at++)
        {
            var ((i, j, k), time, value) = rows[at];
            renamed[at] = new(new(sources[i], targets[j], layers[k]), times[time], value);
        }
    }
}
