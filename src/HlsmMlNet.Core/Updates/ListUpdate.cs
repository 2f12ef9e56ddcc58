using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Updates;

/// <summary>Adds whole hyperedges or tuples to a model, and moves the rows of their ids.</summary>
internal static class ListUpdate
{
    // An id other than a node or a user is met by many updates, so it moves only if the news are this share of its edges.
    private const double LeastShare = 0.2;

    /// <param name="past">The model.</param>
    /// <param name="rows">Possible edges, each with a value.</param>
    public static FoldIn Apply(FoldIn past, NewRow[] rows)
    {
        Vocabulary old = past.Fit.Vocabulary,
            grown = old.WithIdsOf(rows);
        EdgeListBuilder edges = new(past.Fit.Values is not null),
            nonEdges = new(false);
        foreach (var (ids, value) in rows)
        {
            int[] indices = grown.Find(ids);
            grown.Shape.Canonicalize(indices);
            (value > 0 ? edges : nonEdges).Add(indices, value);
        }

        EdgeList? seen = past.Fit.KnownLists?.Edges.Renamed(grown.Shape, old.IndicesIn(grown));
        EdgeList added = past.Fit.Values is null ? edges.Build().Except(seen ?? EdgeList.Empty) : edges.Build();
        CellSet small = grown.Shape.IsTuple ? CellSet.Empty(grown.Shape.Slices) : Hyperedges.Small(added, grown);
        FoldIn next = past.Grown(grown, Network.Complete(grown.Shape, small), added);
        Fitted fit = next.Fit.WithWarnings([
            .. IdWarnings.OfNewIds(old, grown),
            .. grown.Times?.SpacingWarnings(old.Times!, grown[grown.TimeMode]) ?? [],
        ]);
        Move(fit, old, seen is null ? null : fit.Scale.Apply(seen), fit.Scale.Apply(added));

        bool listsNonEdges = fit.Summary.Network.UnlistedCells == UnlistedCells.Unobserved;
        return next with
        {
            Fit = fit with
            {
                KnownLists =
                    listsNonEdges && fit.KnownLists is { } lists
                        ? lists with
                        {
                            NonEdges = lists.NonEdges.Union(nonEdges.Build()),
                        }
                        : fit.KnownLists,
            },
        };
    }

    /// <summary>New ids go first, since the known ones would otherwise move towards rows that are still the average.</summary>
    private static void Move(Fitted fit, Vocabulary old, EdgeList? seen, EdgeList news)
    {
        var (grown, placer) = (fit.Vocabulary, new ListPlacer(fit, seen, news));
        Shape shape = grown.Shape;
        foreach (int mode in shape.OwnModes)
            placer.Move(mode, grown.NewSince(old, mode), fresh: true);

        foreach (int mode in shape.OwnModes)
        {
            double[] Degrees(EdgeList? edges) =>
                (edges ?? EdgeList.Empty).Degrees(grown[mode].Count, place =>
                    shape.IdMode(shape.ModeAt(place)) == mode
                );
            var (before, now) = (Degrees(seen), Degrees(news));
            IEnumerable<int> moving = Enumerable
                .Range(0, now.Length)
                .Where(id => now[id] > 0 && (mode == 0 || now[id] >= LeastShare * before[id]));
            placer.Move(mode, [.. moving.Except(grown.NewSince(old, mode))], fresh: false);
        }
    }
}
