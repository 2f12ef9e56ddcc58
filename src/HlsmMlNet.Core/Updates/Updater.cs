using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using static System.FormattableString;

namespace HlsmMlNet.Updates;

/// <summary>Gives a fit any new rows. It sorts out those that the model cannot take, and sends the others to the update of its shape.</summary>
internal sealed class Updater(FoldIn past, RowPriors priors)
{
    // A model of triples splits a hyperedge of up to this many nodes, as its fit did by default.
    private const int LargestSplit = 10;

    private readonly Vocabulary vocabulary = past.Fit.Vocabulary;
    private readonly NetworkSummary reading = past.Fit.Summary.Network;
    private readonly Dictionary<string, int> leftOut = [];

    private bool IsHypergraph => vocabulary.Kind == NetworkKind.Hypergraph;

    public FoldIn Apply(IEnumerable<(IReadOnlyList<string> Ids, float Value)> given)
    {
        (string[] Ids, float Value)[] all = [.. given.Select(Checked)],
            rows = Array.FindAll(all, IsUsable);
        string[] warnings =
            leftOut.Count == 0
                ? []
                :
                [
                    Invariant(
                        $"{leftOut.Values.Sum():N0} of the {all.Length:N0} new rows were left out: {string.Join("; ", leftOut.Select(cause => Invariant($"{cause.Value:N0} {cause.Key}")))}."
                    ),
                ];

        RequireOwnOrder(rows);

        // A row that says "no edge" where that is assumed anyway is no news, and no loss either.
        rows = Array.FindAll(rows, row =>
            reading.Values.LabelOf(row.Value) == Label.Edge || reading.UnlistedCells == UnlistedCells.Unobserved
        );
        FoldIn next =
            rows.Length == 0 ? past
            : past.Fit.EdgeListTerms is null ? WithCells([.. rows.SelectMany(Cells)])
            : ListUpdate.Apply(past, rows);
        return next with { Fit = next.Fit.WithWarnings(warnings) };
    }

    private (string[] Ids, float Value) Checked((IReadOnlyList<string> Ids, float Value) row, int index)
    {
        int columns = vocabulary.Kind.HasTwoIds() ? 2 : vocabulary.Shape.Order;
        if (!IsHypergraph && row.Ids.Count != columns)
            throw new ArgumentException(
                Invariant($"A row of this model has {columns} ids, but row {index + 1} has {row.Ids.Count}.")
            );

        if (AddedRows.Fault(reading, row.Value) is { } fault)
            throw new InvalidDataException(Invariant($"The value in row {index + 1} is {row.Value}, {fault}."));

        if (vocabulary.Times is { } times && row.Ids[^1] is { Length: > 0 } time && !times.CanRead(time))
            throw new InvalidDataException(
                Invariant(
                    $"The time '{time}' in row {index + 1} cannot be read like the model's. Spell it like '{vocabulary[vocabulary.TimeMode].Ids[^1]}'."
                )
            );

        return (
            IsHypergraph ? [.. row.Ids.Where(id => !string.IsNullOrEmpty(id)).Distinct()] : [.. row.Ids],
            row.Value
        );
    }

    /// <summary>Swapped columns would add every item as a user, and every user as an item.</summary>
    private void RequireOwnOrder((string[] Ids, float Value)[] rows)
    {
        bool HasKnownEnd(int first) =>
            rows.Any(row => vocabulary.Find(0, row.Ids[first]) >= 0 || vocabulary.Find(1, row.Ids[1 - first]) >= 0);
        OptionChecks.Require(
            HasKnownEnd(0) || !HasKnownEnd(1),
            $"None of the {rows.Length:N0} new rows has a known id in its first two columns, but some would if those were swapped. Check the order of the columns."
        );
    }

    private bool IsUsable((string[] Ids, float Value) row)
    {
        if (Obstacle(row.Ids, reading.Values.LabelOf(row.Value)) is not { } cause)
            return true;

        leftOut[cause] = leftOut.GetValueOrDefault(cause) + 1;
        return false;
    }

    private string? Obstacle(string[] ids, Label label)
    {
        Shape shape = vocabulary.Shape;
        bool isOfTriples = IsHypergraph && !past.Fit.IsOfWholeSets,
            hasNoLoops = !IsHypergraph && !shape.HasLoops && vocabulary.Kind != NetworkKind.Tuples,
            canLoseEdges = reading.UnlistedCells == UnlistedCells.Unobserved && past.Fit.EdgeListTerms is null;
        return ids.Any(string.IsNullOrEmpty) ? "with an empty id"
            : label == Label.Unobserved ? "without a label or a value"
            : IsHypergraph && ids.Length < 2 ? "with fewer than two members"
            : isOfTriples
            && (ids.Length > (label == Label.Edge ? LargestSplit : 3) || (ids.Length == 2 && vocabulary.Dummy < 0))
                ? "of a size that this model of triples does not have"
            : hasNoLoops && ids[0] == ids[1] ? "with a node twice"
            : label == Label.NonEdge && reading.Values is null && !canLoseEdges && IsKnownEdge(ids)
                ? "that deny a known edge, which only a new fit can remove"
            : null;
    }

    private bool IsKnownEdge(string[] ids)
    {
        int[] edge = vocabulary.Find(ids);
        vocabulary.Shape.Canonicalize(edge);
        return edge.Min() >= 0
            && (
                past.Fit.KnownLists?.Edges.Contains(edge)
                ?? Hyperedges
                    .Triples(edge, IsHypergraph ? vocabulary.Dummy : 0)
                    .All(cell => past.Known?.Contains(cell) == true)
            );
    }

    private static IEnumerable<ValuedEdge> Cells((string[] Ids, float Value) row) =>
        Hyperedges
            .Triples([.. Enumerable.Range(0, row.Ids.Length)], dummy: -1)
            .Select(cell => new ValuedEdge(
                row.Ids[cell.I],
                row.Ids[cell.J],
                cell.K < 0 ? "" : row.Ids[cell.K],
                row.Value
            ));

    /// <summary>The last time and later ones are placed as wholes, and nodes that arrive in them have no past.</summary>
    private FoldIn WithCells(ValuedEdge[] cells)
    {
        int last = vocabulary.Times is null ? 0 : past.Fit.LastTimeIndex;
        bool IsCurrent(ValuedEdge cell) =>
            vocabulary.Times is not null
            && vocabulary.Find(2, cell.Layer) is var time
            && (time == Vocabulary.Future || time >= last);
        ILookup<bool, ValuedEdge> byTime = cells.ToLookup(IsCurrent);
        FoldIn next = byTime[false].Any() ? CellUpdate.Apply(past, priors, [.. byTime[false]]) : past;
        return byTime[true].Any() ? new LaterTimes(next).AddFromLast([.. byTime[true]]) : next;
    }
}
