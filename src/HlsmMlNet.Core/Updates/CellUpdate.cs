using HlsmMlNet.Model;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Updates;

/// <summary>Adds cells of known times or layers to a three-way model, and moves the rows of their ids.</summary>
internal static class CellUpdate
{
    /// <param name="past">The model.</param>
    /// <param name="priors">Its own.</param>
    /// <param name="rows">Possible cells, each with a value.</param>
    public static FoldIn Apply(FoldIn past, RowPriors priors, IReadOnlyList<ValuedEdge> rows)
    {
        Vocabulary old = past.Fit.Vocabulary,
            grown = past.WithIdsOf(rows);
        NetworkSummary reading = past.Fit.Summary.Network;
        if (grown != old)
        {
            past = past.Grown(grown, new AddedRows(grown, reading, [], _ => true).Network);
            past = past with { Fit = past.Fit.WithWarnings(IdWarnings.OfNewIds(old, grown)) };
            priors = new(past.Fit);
        }

        var (fit, known) = past;
        var added = new AddedRows(grown, reading, rows, _ => true);
        CellSet edges = fit.Values is null && known is not null
                ? added.Network.Edges.Where(cell => !known.Contains(cell))
                : added.Network.Edges,
            nonEdges = added.ListedNonEdges.Where(cell => fit.ListedNonEdges?.Contains(cell) != true);
        CellSet scaled = fit.Scale.Apply(edges);
        News[] news =
        [
            .. scaled.Select((cell, at) => new News(cell, scaled.ValueAt(at))),
            .. nonEdges.Select(cell => new News(cell, 0)),
        ];

        CellSet[] seen = [.. ((CellSet?[])[known, fit.ListedNonEdges]).OfType<CellSet>()];
        Parameters moved = new CellPlacer(fit, seen, priors, (mode, id) =>
            grown != old && old.Find(mode, grown[mode][id]) < 0
        ).Move(news);
        return Recorded(past with { Fit = fit with { Parameters = moved } }, edges, nonEdges);
    }

    /// <summary>The model that also knows the cells. What they say of a cell replaces what was known, but counts add up.</summary>
    private static FoldIn Recorded(FoldIn past, CellSet edges, CellSet nonEdges)
    {
        var (fit, known) = past;
        CellSet all = edges.With(null).Union(nonEdges);
        CellSet? allKnown =
                (fit.Values == EdgeValues.Real ? known?.Except(edges) : known?.Except(nonEdges))?.Union(edges),
            allNonEdges = fit.ListedNonEdges?.Except(edges).Union(nonEdges),
            unobserved = fit.Unobserved?.Except(all);

        NetworkSummary before = fit.Summary.Network;
        bool hasZeros = before.UnlistedCells == UnlistedCells.NonEdges;
        int unseen = all.Count(cell => known?.Contains(cell) != true && fit.ListedNonEdges?.Contains(cell) != true);
        NetworkSummary after = before with
        {
            Edges = allKnown?.Count ?? before.Edges + edges.Count,
            ObservedCells =
                before.ObservedCells + (hasZeros ? (fit.Unobserved?.Count - unobserved?.Count ?? 0) : unseen),
        };
        fit = fit with
        {
            Summary = fit.Summary with { Network = after },
            ListedNonEdges = allNonEdges,
            Unobserved = unobserved,
            Outliers = fit.Outliers?.Except(all),
            Exposures = fit.Exposures is { } exposures
                ? Exposures.ByMode(fit.Vocabulary.Shape, mode =>
                    With(exposures[mode], mode, fit.Vocabulary.Shape, edges, hasZeros ? null : all)
                )
                : null,
        };
        return new(fit, allKnown);
    }

    private static Exposures With(Exposures old, int mode, Shape shape, CellSet edges, CellSet? listed)
    {
        var next = new Exposures([.. old.Cells], [.. old.Edges]);
        int[] roles = mode < shape.SymmetricModes ? [.. Enumerable.Range(0, shape.SymmetricModes)] : [mode];
        foreach (int id in edges.SelectMany(cell => roles.Select(role => cell[role])))
        {
            next.Edges[id]++;

            // An id that was new, or known by its attributes alone, has now been seen in all its cells.
            if (listed is null && next.Cells[id] == 0)
                next.Cells[id] = (float)shape.CellsOfAnId(mode);
        }

        foreach (int id in listed?.SelectMany(cell => roles.Select(role => cell[role])) ?? [])
            next.Cells[id]++;
        return next;
    }
}
