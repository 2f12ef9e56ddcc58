using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Training;

namespace HlsmMlNet.Updates;

/// <summary>
/// Adds later times to a finished fit. Each is placed by its edges among the nodes that have a position, and then each node that the
/// fit has not seen by all of its edges since it came.
/// </summary>
internal sealed class LaterTimes(FoldIn past)
{
    // A day may bring hundreds of nodes, and few edges of each.
    private const int CellsPerArrival = 5000;
    private const double LeastShareOfTime = 0.1;

    private readonly Vocabulary old = past.Fit.Vocabulary;

    public FoldIn Add(IReadOnlyList<ValuedEdge> rows)
    {
        past.Fit.RequireLater(rows);
        return AddFromLast(rows);
    }

    /// <summary>The same, but the rows may also be more of the last time.</summary>
    public FoldIn AddFromLast(IReadOnlyList<ValuedEdge> rows)
    {
        Vocabulary grown = past.WithIdsOf(rows);
        var added = new AddedRows(grown, past.Fit.Summary.Network, rows, _ => true);
        FoldIn next = Add(
            grown,
            added.Network,
            past.Fit.LastTimeIndex
                + (
                    added.Network.Where(cell => cell.K == past.Fit.LastTimeIndex)
                        is { Edges.Count: > 0 }
                            or { NonEdges.Count: > 0 }
                        ? 0
                        : 1
                )
        );
        return next with
        {
            Fit = next.Fit.WithWarnings([
                .. added.Warnings("of later times"),
                .. IdWarnings.OfNewIds(old, grown),
                .. grown.Times!.SpacingWarnings(old.Times!, grown[2]),
            ]),
        };
    }

    /// <summary>The same, for the times from <paramref name="first"/> on of a network that has all of the fit's ids.</summary>
    public FoldIn Add(Vocabulary grown, Network network, int first)
    {
        Network later = network.Where(cell => cell.K >= first);
        FoldIn next = past.Grown(grown, later);
        (next, CellSet ordinary) = Screened(next, later.Edges, first);
        later = later.With(later.Edges.WithValuesOf(ordinary).Values);

        bool[][] isNew =
        [
            .. Enumerable.Range(0, 2).Select(mode => Array.ConvertAll(grown.IndicesIn(old, mode), index => index < 0)),
        ];
        int[] times = [.. Enumerable.Range(first, grown[2].Count - first).Where(time => later.Edges.CountIn(time) > 0)];
        FoldInCells amongPlaced = new(cell => !isNew[0][cell.I] && !isNew[1][cell.J]);
        bool IsBegun(int time) => time == first && past.Fit.LastTime == grown[2][time];
        next.Place(later, 2, Array.FindAll(times, time => !IsBegun(time)), amongPlaced);

        // A further batch of a time has it placed again by all its edges, unless the batch is a small part of those.
        if (times.Any(IsBegun) && later.Edges.CountIn(first) >= LeastShareOfTime * next.Known?.CountIn(first))
            next.Place(KnownCells(next, later).Where(cell => cell.K == first), 2, [first], amongPlaced);

        next = next with
        {
            Fit = next.Fit with { Arrivals = [.. past.Fit.Arrivals, .. NewArrivals(grown, later.Edges)] },
        };
        PlaceArrivals(next, later, first);
        return next;
    }

    /// <summary>The new outliers, each with an ordinary value, and the fit that knows of them.</summary>
    private static (FoldIn Next, CellSet Ordinary) Screened(FoldIn next, CellSet later, int first)
    {
        var (fit, shape) = (next.Fit, next.Fit.Vocabulary.Shape);
        CellSet ordinary = fit is { Summary.Outliers: not null, Values: { } values }
            ? OutlierScreen.Find(shape, next.Known ?? later, values).InSlices(first, shape.Slices)
            : CellSet.Empty(shape.Slices);
        if (ordinary.Count == 0)
            return (next, ordinary);

        int before = fit.Summary.Outliers.GetValueOrDefault();
        FitSummary summary = fit.Summary with
        {
            Outliers = before + ordinary.Count,
            Warnings =
            [
                .. fit.Summary.Warnings.Except([OutlierScreen.Warning(before)]),
                OutlierScreen.Warning(before + ordinary.Count),
            ],
        };
        return (
            next with
            {
                Fit = fit with { Summary = summary, Outliers = fit.Outliers?.Union(ordinary.With(null)) },
            },
            ordinary
        );
    }

    private IEnumerable<Arrival> NewArrivals(Vocabulary grown, CellSet edges)
    {
        IEnumerable<(int Mode, int Index, int Time)> Ends(Cell cell) =>
            [(0, cell.I, cell.K), (grown.Shape.IdMode(1), cell.J, cell.K)];
        return edges
            .SelectMany(Ends)
            .DistinctBy(end => (end.Mode, end.Index))
            .Where(end => old.Find(end.Mode, grown[end.Mode][end.Index]) < 0)
            .Select(end => new Arrival(end.Mode, grown[end.Mode][end.Index], grown[2][end.Time]));
    }

    /// <summary>A model that keeps no edges has only the latest, so there a node stays where its first ones put it.</summary>
    private void PlaceArrivals(FoldIn next, Network later, int first)
    {
        var (fit, grown) = (next.Fit, next.Fit.Vocabulary);
        (int Mode, int Index, int Time)[] arrivals =
        [
            .. fit.Arrivals.Select(arrival =>
                (arrival.Mode, grown.Require(arrival.Mode, arrival.Id), grown.Require(2, arrival.Time))
            ),
        ];
        if (arrivals.Length == 0)
            return;

        int[][] since = [new int[grown.Shape.Rows], []];
        since[1] = grown.Shape.IdMode(1) == 0 ? since[0] : new int[grown.Shape.Columns];
        foreach (var (mode, index, time) in arrivals)
            since[mode][index] = time;

        Network cells = next.Known is null ? later : KnownCells(next, later);
        cells = cells.Where(cell => since[0][cell.I] > 0 || since[1][cell.J] > 0);
        bool AreBothThere(Cell cell) =>
            cell.K >= Math.Max(since[0][cell.I], since[1][cell.J]) && (next.Known is not null || cell.K >= first);
        foreach (var ofMode in arrivals.GroupBy(arrival => arrival.Mode))
        {
            int[] linked =
            [
                .. ofMode
                    .Where(node =>
                        later.HasEdge(node.Mode, node.Index) && (next.Known is not null || node.Time >= first)
                    )
                    .Select(node => node.Index),
            ];
            next.Place(
                cells,
                ofMode.Key,
                linked,
                new(AreBothThere, index => since[ofMode.Key][index], CellsPerArrival)
            );
        }
    }

    /// <summary>All cells that the grown model knows, without its outliers.</summary>
    private static Network KnownCells(FoldIn next, Network later)
    {
        var (fit, none) = (next.Fit, CellSet.Empty(later.Shape.Slices));
        Network all = later.NonEdges is null
            ? Network.Complete(later.Shape, next.Known!, fit.Unobserved ?? later.Unobserved)
            : Network.OnlyListed(later.Shape, next.Known!, fit.ListedNonEdges ?? later.NonEdges);
        return all.Hide(fit.Outliers ?? none);
    }
}
