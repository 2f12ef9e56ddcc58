using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Anomalies;

/// <summary>The cells to test for anomalies: some of those that it was fitted to, or those of later times.</summary>
/// <param name="Vocabulary">The model's, with any later times.</param>
/// <param name="Listed">The cells that have a row, with their values.</param>
/// <param name="Slices">The layers or times to judge, ascending.</param>
/// <param name="IsZero">Whether a cell is an unlisted one that stands for a non-edge or a count of 0. Null where none does.</param>
internal sealed record CandidateCells(Vocabulary Vocabulary, CellSet Listed, int[] Slices, Func<Cell, bool>? IsZero)
{
    /// <summary>Whether they are of later times, which the fit has not seen.</summary>
    public bool AreNew { get; private init; }

    public IReadOnlyList<string> Warnings { get; private init; } = [];

    /// <summary>The fitted cells of a run of slices.</summary>
    public static CandidateCells Fitted(Fitted fit, CellSet edges, int first, int end)
    {
        var (shape, network) = (fit.Vocabulary.Shape, Network.Complete(fit.Vocabulary.Shape, edges));
        Presence? presence = fit.Vocabulary.Times is null ? null : new(shape, edges);

        // An id without any edge, such as one placed by its attributes, was never observed, so its unlisted cells are not zeros.
        bool WasThere(Cell cell) =>
            network.HasEdge(2, cell.K)
            && (presence?.HaveArrived(cell) ?? (network.HasEdge(0, cell.I) && network.HasEdge(1, cell.J)));
        return new(
            fit.Vocabulary,
            WithZeros(edges, fit.ListedNonEdges).InSlices(first, end),
            [.. Enumerable.Range(first, end - first)],
            fit.Unobserved is { } unobserved
                ? cell => !edges.Contains(cell) && !unobserved.Contains(cell) && WasThere(cell)
                : null
        );
    }

    /// <summary>The cells of the later times of some rows, among the nodes that the model knows.</summary>
    public static CandidateCells Later(Fitted fit, IReadOnlyList<ValuedEdge> rows)
    {
        OptionChecks.Require(rows.Count > 0, $"There are no new rows to judge.");
        fit.RequireLater(rows);
        Vocabulary grown = fit.Vocabulary.With(2, rows.Select(row => row.Layer));
        var added = new AddedRows(grown, fit.Summary.Network, rows, _ => true);
        if (added.AreAllLost)
            throw added.Refusal("to judge");

        Network network = added.Network;
        int[] times = [.. rows.Select(row => grown.Find(2, row.Layer)).Where(time => time >= 0).Distinct().Order()];
        return new(
            grown,
            WithZeros(network.Edges, network.NonEdges),
            times,
            network.NonEdges is null ? network.IsNonEdge : null
        )
        {
            AreNew = true,
            Warnings =
            [
                .. added.Warnings("to judge"),
                .. grown.Times!.SpacingWarnings(fit.Vocabulary.Times!, grown[2]),
            ],
        };
    }

    /// <summary>The cell by which the model scores one of these.</summary>
    public Cell Scored(Cell cell) => AreNew ? cell with { K = Vocabulary.AsFuture(cell.K) } : cell;

    private static CellSet WithZeros(CellSet edges, CellSet? nonEdges) =>
        nonEdges is null
            ? edges
            : edges
                .With(edges.Values ?? [.. Enumerable.Repeat(1f, edges.Count)])
                .Union(nonEdges.With(new float[nonEdges.Count]));
}
