using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Training;

namespace HlsmMlNet.Updates;

/// <summary>Adds whole hyperedges or tuples to a model, and moves the rows of their ids.</summary>
internal static class ListUpdate
{
    // An id other than a node or a user occurs in many updates, so its row moves only if the new edges are at least this share of its edges.
    private const double LeastShare = 0.2;

    /// <param name="past">The model.</param>
    /// <param name="rows">Possible edges, each with a value.</param>
    public static FoldIn Apply(FoldIn past, NewRow[] rows)
    {
        Vocabulary old = past.Fit.Vocabulary,
            grown = old.WithIdsOf(rows);
        EdgeListBuilder edges = new(past.Fit.Values),
            nonEdges = new(false);
        foreach (var (ids, value) in rows)
        {
            int[] indices = grown.Find(ids);
            grown.Shape.Canonicalize(indices);
            (past.Fit.Values.LabelOf(value) == Label.Edge ? edges : nonEdges).Add(indices, value);
        }

        EdgeList? seen = past.Fit.KnownLists?.Edges.Renamed(grown.Shape, old.IndicesIn(grown));
        EdgeList added = past.Fit.Values is null ? edges.Build().Except(seen ?? EdgeList.Empty) : edges.Build();
        CellSet small = grown.Shape.IsTuple ? CellSet.Empty(grown.Shape.Slices) : Hyperedges.Small(added, grown);
        FoldIn next = past.Grown(grown, Network.Complete(grown.Shape, small), added);
        Fitted fit = next.Fit.WithWarnings([
            .. IdWarnings.OfNewIds(old, grown),
            .. WithoutAnchor(old, rows),
            .. grown.Times?.SpacingWarnings(old.Times!, grown[grown.TimeMode]) ?? [],
        ]);
        EdgeList denied = nonEdges.Build();
        Move(fit, old, seen is null ? null : fit.Scale.Apply(seen), fit.Scale.Apply(added), denied);
        if (fit.Summary.Network.UnlistedCells == UnlistedCells.Unobserved)
            fit = WithListed(fit, past.Fit.Summary.Network, denied);
        return next with { Fit = TupleLevel.Follow(fit) };
    }

    /// <summary>A score is a product of its ids' rows, so one new id can be placed by the others, but two that meet only each other cannot.</summary>
    private static string[] WithoutAnchor(Vocabulary old, NewRow[] rows)
    {
        int loose = rows.Select(row =>
                row.Ids.Zip(old.Find(row.Ids))
                    .Index()
                    .Where(id => id.Item.Second == Vocabulary.Unknown)
                    .Select(id => (old.Shape.IdModeAt(id.Index), id.Item.First))
                    .ToArray()
            )
            .SelectMany(fresh => fresh.Select(id => (Id: id, IsAlone: fresh.Length == 1)))
            .GroupBy(one => one.Id)
            .Count(id => !id.Any(one => one.IsAlone));
        return loose == 0
            ? []
            :
            [
                FormattableString.Invariant(
                    $"{loose:N0} new ids occur only together with other new ids, so they are placed roughly, and their rows may score low until a refit."
                ),
            ];
    }

    /// <summary>Where unlisted cells are unobserved, the new rows are all that has been observed since.</summary>
    private static Fitted WithListed(Fitted fit, NetworkSummary before, EdgeList denied)
    {
        double observed = before.ObservedCells + fit.Summary.Network.Edges - before.Edges + denied.Count;
        return fit with
        {
            KnownLists = fit.KnownLists is { } lists ? lists with { NonEdges = lists.NonEdges.Union(denied) } : null,
            Summary = fit.Summary with { Network = fit.Summary.Network with { ObservedCells = observed } },
        };
    }

    /// <summary>New ids go first, since the known ones would otherwise move towards rows that are still the average.</summary>
    private static void Move(Fitted fit, Vocabulary old, EdgeList? seen, EdgeList news, EdgeList nonEdges)
    {
        Vocabulary grown = fit.Vocabulary;
        IListPlacer placer = fit.Summary.Contests
            ? new ListPlacer(fit, seen, news)
            : new PointwisePlacer(
                fit,
                seen,
                WeightedCells.OfListed(news, nonEdges).Cells,
                (mode, id) => old.Find(mode, grown[mode][id]) < 0
            );
        Shape shape = grown.Shape;
        foreach (int mode in shape.OwnModes)
            placer.Move(mode, grown.NewSince(old, mode), fresh: true);

        foreach (int mode in shape.OwnModes)
        {
            double[] Degrees(EdgeList? edges) =>
                (edges ?? EdgeList.Empty).Degrees(
                    grown[mode].Count,
                    place => shape.IdMode(shape.ModeAt(place)) == mode
                );
            var (before, now) = (Degrees(seen), Degrees(news));
            IEnumerable<int> moving = Enumerable
                .Range(0, now.Length)
                .Where(id => now[id] > 0 && (mode == 0 || now[id] >= LeastShare * before[id]));
            placer.Move(mode, [.. moving.Except(grown.NewSince(old, mode))], fresh: false);
        }
    }
}
