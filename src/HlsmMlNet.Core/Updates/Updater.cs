using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Sequences;

namespace HlsmMlNet.Updates;

/// <summary>
/// Updates a fit with new rows. It filters out those that the model cannot use, and passes the rest to the update for the model's shape.
/// </summary>
internal sealed class Updater(FoldIn past, RowPriors priors)
{
    // A model of triples splits a hyperedge of up to this many nodes, as its fit did by default.
    private const int LargestSplit = 10;

    private readonly Vocabulary vocabulary = past.Fit.Vocabulary;
    private readonly NetworkSummary reading = past.Fit.Summary.Network;
    private readonly bool isOfCells = past.Fit.EdgeListTerms is null;

    private int LastTime => past.Fit.LastTimeIndex;

    /// <summary>In a model with a sequence, each row has its one of the <paramref name="times"/>, or else comes after all others of its user.</summary>
    public FoldIn Apply(
        IEnumerable<(IReadOnlyList<string> Ids, float Value)> given,
        IReadOnlyList<double>? times = null
    )
    {
        NewRow[] all = [.. given.Select((row, at) => NewRow.Of(row.Ids, row.Value, at, vocabulary, reading))];
        Func<NewRow, bool> isWild = WildValues.Among(all, past.Fit);
        string? WildValue(NewRow row) =>
            isWild(row) && !(isOfCells && IsCurrent(row.Ids[^1]))
                ? "with a value so far from the expected one that it would bend the model (correct those, or refit with them)"
                : null;
        var (rows, warnings) = NewRow.Sift(all, row => Obstacle(row) ?? WildValue(row));
        RequireOwnOrder(rows);

        // A row labelled as a non-edge changes nothing where unlisted cells are non-edges already, so it is dropped without a warning.
        rows = Array.FindAll(
            rows,
            row => reading.Values.LabelOf(row.Value) == Label.Edge || reading.UnlistedCells == UnlistedCells.Unobserved
        );
        FoldIn next =
            rows.Length == 0 ? past
            : isOfCells ? WithCells([.. rows.SelectMany(Cells)])
            : ListUpdate.Apply(past, rows);
        Vocabulary grown = next.Fit.Vocabulary;
        IEnumerable<(int, int, double?)> events =
            from row in all.Index()
            where row.Item.Value > 0 && Obstacle(row.Item) is null
            select (grown.Find(0, row.Item.Ids[0]), grown.Find(1, row.Item.Ids[1]), times?[row.Index]);
        SequenceTerms? sequences = next.Fit.Sequences is { } own
            ? own with
            {
                Histories = own.Histories.With(events),
            }
            : null;
        if (sequences is not null && times is null && events.CountBy(one => one.Item1).Any(user => user.Value > 1))
            warnings =
            [
                .. warnings,
                "The new rows have no column for the model's sequence, so they count as their users' latest, in the order given. Name that column as in the fit.",
            ];
        return next with { Fit = next.Fit.WithWarnings(warnings) with { Sequences = sequences } };
    }

    /// <summary>Swapped columns would add every item as a user, and every user as an item.</summary>
    private void RequireOwnOrder(NewRow[] rows)
    {
        bool HasKnownEnd(int first) =>
            rows.Any(row => vocabulary.Find(0, row.Ids[first]) >= 0 || vocabulary.Find(1, row.Ids[1 - first]) >= 0);
        OptionChecks.Require(
            HasKnownEnd(0) || !HasKnownEnd(1),
            $"None of the {rows.Length:N0} new rows has a known id in its first two columns, but some would if those were swapped. Check the order of the columns."
        );
    }

    private string? Obstacle(NewRow row)
    {
        var (size, label) = (row.Ids.Length, reading.Values.LabelOf(row.Value));
        bool canLoseEdges = reading.UnlistedCells == UnlistedCells.Unobserved && isOfCells,
            hasNoSuchSize =
                reading.HyperedgeForm == HyperedgeForm.Triples
                && (size > (label == Label.Edge ? LargestSplit : 3) || (size == 2 && vocabulary.Dummy < 0)),
            deniesEdge = label == Label.NonEdge && reading.Values is null && !canLoseEdges && IsKnownEdge(row.Ids);
        return row.Obstacle(vocabulary.Shape)
            ?? (
                HasOtherTypes(row.Ids)
                    ? "of a relation, or between types, that the fit did not have (spell ids as TYPE:KEY, such as user:7, or refit with them)"
                : hasNoSuchSize ? "of a size that this model of triples does not have"
                : deniesEdge ? "that deny a known edge, which only a new fit can remove"
                : null
            );
    }

    private bool HasOtherTypes(string[] ids)
    {
        int slice = vocabulary.Kind == NetworkKind.Multilayer ? vocabulary.Find(2, ids[2]) : 0;
        return vocabulary.Shape.Types is { } types && (slice < 0 || !types.Allows(ids[0], ids[1], slice));
    }

    private bool IsKnownEdge(string[] ids) => past.Fit.Known(past.Known)?.HasEdge(vocabulary.Find(ids)) == true;

    private static IEnumerable<ValuedEdge> Cells(NewRow row) =>
        Hyperedges
            .Triples([.. Enumerable.Range(0, row.Ids.Length)], dummy: -1)
            .Select(cell => new ValuedEdge(
                row.Ids[cell.I],
                row.Ids[cell.J],
                cell.K < 0 ? "" : row.Ids[cell.K],
                row.Value
            ));

    private bool IsCurrent(string time) =>
        vocabulary.Times is not null
        && vocabulary.Find(2, time) is var index
        && (Vocabulary.IsFuture(index) || index >= LastTime);

    /// <summary>The last time and later ones are screened and placed as wholes, and nodes that arrive in them have no past.</summary>
    private FoldIn WithCells(ValuedEdge[] cells)
    {
        ILookup<bool, ValuedEdge> byTime = cells.ToLookup(cell => IsCurrent(cell.Layer));
        FoldIn next = byTime[false].Any() ? CellUpdate.Apply(past, priors, [.. byTime[false]]) : past;
        return byTime[true].Any() ? new LaterTimes(next).AddFromLast([.. byTime[true]]) : next;
    }
}
