using HlsmMlNet.Checks;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Structure;

namespace HlsmMlNet;

// Does the model fit, how much does a covariate matter, and what changed?
public sealed partial class LatentSpaceModel
{
    /// <summary>
    /// A network drawn from the model, over the cells that it was fitted to. Each row has its value, which is 1 for
    /// an edge. Where only listed cells were observed, the non-edges among them come too, with the value 0. The cost
    /// grows with the number of edges, and the same seed always gives the same network.
    /// </summary>
    public IReadOnlyList<(IReadOnlyList<string> Ids, float Value)> Sample(int seed = 0)
    {
        Require(ModelFeature.Sampling);
        IRowSet drawn = new NetworkSampler(Fit, KnownEdges).Draw(seed, Fit.Workers());
        IEnumerable<int[]> nonEdges =
            NetworkSampler
                .ListedCells(Fit, KnownEdges)
                ?.Rows.Select(cell => cell.Row)
                .Where(row => !drawn.Contains(row))
            ?? [];
        return
        [
            .. drawn
                .Rows.Concat(nonEdges.Select(row => (Row: row, Value: 0f)))
                .Select(own => ((IReadOnlyList<string>)[.. Vocabulary.Names(own.Row)], own.Value)),
        ];
    }

    /// <summary>
    /// A goodness-of-fit check. It compares the observed network with networks drawn from the model, on the spread of degrees,
    /// reciprocity, triangles and other statistics that apply. It refits a few of the draws, so it takes somewhat longer than the fit did.
    /// </summary>
    public IReadOnlyList<CheckedStatistic> CheckFit(int seed = 0, CancellationToken cancellationToken = default)
    {
        Require(ModelFeature.FitCheck);
        return new FitChecker(Fit, KnownEdges, seed, Fit.Workers(cancellationToken)).Run();
    }

    /// <summary>The effect of each covariate on the score, with a standard error that allows for the positions.</summary>
    public IReadOnlyList<Effect> Effects()
    {
        Require(ModelFeature.Effects);
        return [.. Fit.Covariates!.Effects];
    }

    /// <summary>What changed at a time, such as a change point: it compares the times before with those from it on, up to the nearest change points.</summary>
    public NetworkChange WhatChanged(string time)
    {
        Require(ModelFeature.Movements);
        IReadOnlyList<string> times = Vocabulary[Vocabulary.TimeMode].Ids;
        int at = FittedTime(time);
        OptionChecks.Require(at > 0, $"'{time}' is the first time, so there is none before it to compare with.");
        int[] bounds = [0, .. ChangePoints().Select(change => FittedTime(change.Time)), times.Count];
        return WhatChanged(
            new(times[bounds.Last(bound => bound < at)], times[at - 1]),
            new(times[at], times[bounds.First(bound => bound > at) - 1])
        );
    }

    /// <summary>The nodes that moved most from one span of time to another, and the pairs of communities that gained or lost edges.</summary>
    public NetworkChange WhatChanged(TimeRange before, TimeRange after)
    {
        Require(ModelFeature.Movements);
        var (first, second) = (Indices(before), Indices(after));
        if (first.Start.Value < second.End.Value && second.Start.Value < first.End.Value)
            throw new ArgumentException(
                $"The spans {before.First}..{before.Last} and {after.First}..{after.Last} overlap, which would hide a change. Give spans that share no time."
            );
        Movement[] movers =
        [
            .. parts
                .Value.Paths.Distances(Known.Edges, first, second)
                .Select((distance, node) => new Movement(Vocabulary[0][node], (float)distance))
                .OrderByDescending(mover => mover.Distance),
        ];
        return new(
            before,
            after,
            movers,
            GroupChanges.Between(
                Fit,
                Known.Edges,
                parts.Value.Communities(0, ClustersOf),
                parts.Value.Communities(Vocabulary.Shape.IdMode(1), ClustersOf),
                first,
                second
            )
        );
    }

    /// <summary>A node's path through time: its place at each time, in two dimensions that all nodes share.</summary>
    /// <exception cref="KeyNotFoundException">The node is unknown.</exception>
    public IReadOnlyList<TimedPosition> Trajectory(string id)
    {
        Require(ModelFeature.Movements);
        int node = Vocabulary.Require(0, id);
        return
        [
            .. Vocabulary[Vocabulary.TimeMode]
                .Ids.Select((time, at) => new TimedPosition(time, parts.Value.Paths.Position(node, at))),
        ];
    }

    private Range Indices(TimeRange range)
    {
        var (first, last) = FittedTimes(new() { From = range.First, To = range.Last });
        return first..(last + 1);
    }
}
