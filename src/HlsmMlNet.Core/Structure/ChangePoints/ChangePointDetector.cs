using HlsmMlNet.Fitting;
using HlsmMlNet.FullBatch;
using HlsmMlNet.Losses;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Structure;

/// <summary>Finds change points, with a penalty that is set automatically in place of a threshold.</summary>
internal static class ChangePointDetector
{
    private const int FewestDirections = 4,
        TimesPerDirection = 5,
        Iterations = 100;
    private const int EdgesPerGroup = 100,
        FewestGroups = 100;
    private const double Strength = 2.5;

    // In the units of Workload. If a pass costs more than this, a second fit would add noticeable time.
    private const double AffordablePass = 5e7;

    private const double MostListedCells = 5e6;

    /// <summary>The change points of a fit to the cells of <paramref name="problem"/>. Only a dynamic network has any.</summary>
    public static ChangePoint[] Detect(Problem? problem, Fitted fit)
    {
        if (problem is null || fit.Vocabulary.Kind != NetworkKind.Dynamic)
            return [];
        problem = fit.Summary.Contests && fit.Family.IsBinary() ? problem.Under(Family.Logit) : problem;
        (problem, int span) = fit.Summary.Contests ? WithGroupedTimes(problem) : (problem, 1);
        Network network = problem.Network;
        bool hasZeros = fit.Summary.Network.UnlistedCells == UnlistedCells.NonEdges;
        IReadOnlyList<(int Time, double Strength)> changes =
            hasZeros && new Presence(network.Shape, network.Edges) is { HasTurnover: true } presence
                ? Pruned(AmongPresentNodes(problem, fit, presence), network.Shape.Slices)
                : Segmenter.Changes(TimeStatistics.Of(problem, Directions(problem, fit, mayBeOwn: true), fit.Spread));
        return [.. changes.Select(change => new ChangePoint(fit.Vocabulary[2][change.Time * span], change.Strength))];
    }

    /// <summary>
    /// A time with only a few edges carries little signal and has far from normal noise, yet costs a minibatch fit as
    /// much as one with many. So where there are many such times, neighbouring ones are merged for the search.
    /// </summary>
    private static (Problem Problem, int Span) WithGroupedTimes(Problem problem)
    {
        var (shape, edges) = (problem.Network.Shape, problem.Network.Edges);
        int span = shape.Slices / Math.Max(edges.Count / EdgesPerGroup, FewestGroups);
        if (span < 2)
            return (problem, 1);

        // A shorter last group would look quieter, so the times that are left over are not searched.
        int groups = shape.Slices / span;
        edges = edges.InSlices(0, groups * span);
        CellSet grouped = CellSet.Sort(
            [.. edges.Select(cell => cell with { K = cell.K / span })],
            groups,
            edges.Values
        );
        return (problem.Part(Network.Complete(shape with { Slices = groups }, grouped)), span);
    }

    /// <summary>
    /// A fit spends directions on the noise of the times that have most nodes, which would pass for changes. So the directions come from
    /// one half of the pairs, and the other is tested. What that fit must not see is unobserved, if those cells are few enough to list.
    /// </summary>
    private static PairStatistics AmongPresentNodes(Problem problem, Fitted fit, Presence presence)
    {
        var (network, shape) = (problem.Network, problem.Network.Shape);
        static bool IsTested(Cell cell) => new SplitMix(1, cell.I, cell.J).Next(2) == 0;
        Network Among(Func<Cell, bool> keep) => Network.Complete(shape, network.Edges.Where(keep), network.Unobserved);
        Network fitted =
            shape.Cells <= MostListedCells
                ? network.Hide(
                    CellSet.Of(shape.All().Where(cell => IsTested(cell) || !presence.AreThere(cell)), shape.Slices)
                )
                : Among(cell => !IsTested(cell));
        return new(
            Among(IsTested),
            presence,
            fitted.Edges.Count == 0 ? fit.Parameters : Directions(problem.Part(fitted), fit, mayBeOwn: false)
        );
    }

    /// <summary>The fit whose derivatives by a time's row say in which directions to look.</summary>
    private static Parameters Directions(Problem problem, Fitted fit, bool mayBeOwn) =>
        fit.Summary.Contests
            ? AuxiliaryMinibatchFit(problem)
            : AuxiliaryFit(problem, fit.Parameters, fit.Setting.Penalty, mayBeOwn);

    /// <summary>
    /// After a change, pairs that came at different times have different means, and that can pass for further changes. So each cut
    /// must also hold between its two regimes alone, and the weakest goes until all do.
    /// </summary>
    private static List<(int Time, double Strength)> Pruned(PairStatistics pairs, int times)
    {
        List<int> bounds = [0, .. Segmenter.Changes(pairs.ByTime()).Select(change => change.Time), times];
        Dictionary<(int, int, int), (double Statistic, int Freedom)> known = [];
        (int Time, double Strength, double Share) Test(int at)
        {
            var (first, middle, end) = (bounds[at - 1], bounds[at], bounds[at + 1]);
            if (!known.TryGetValue((first, middle, end), out var test))
                known[(first, middle, end)] = test = pairs.Contrast(first, middle, end);
            return (middle, Math.Sqrt(test.Statistic), test.Statistic / Segmenter.Price(test.Freedom, times));
        }

        IEnumerable<(int Time, double Strength, double Share)> Cuts() =>
            Enumerable.Range(1, bounds.Count - 2).Select(Test);
        while (bounds.Count > 2 && Cuts().MinBy(cut => cut.Share) is { Share: < 1 } weakest)
            bounds.Remove(weakest.Time);
        return [.. Cuts().Select(cut => (cut.Time, cut.Strength))];
    }

    /// <summary>Ranks with a direction for every regime that so many times could hold.</summary>
    private static Ranks AuxiliaryRanks(Shape shape)
    {
        int timeRank = Math.Clamp(shape.Slices / TimesPerDirection, FewestDirections, TimeStatistics.MostDirections),
            nodeRank = (2 * timeRank) + 4;
        return new Ranks(nodeRank, nodeRank, timeRank, nodeRank).Within(shape);
    }

    /// <summary>
    /// A fit of low rank has no direction left for a short regime. One with little penalty spends its spare directions on
    /// the noise of single times, which would pass for changes. Either way, an auxiliary fit of higher rank and penalty takes its place.
    /// </summary>
    private static Parameters AuxiliaryFit(Problem problem, Parameters fit, Penalty penalty, bool mayBeOwn)
    {
        Ranks own = fit.Layout.Ranks,
            wanted = AuxiliaryRanks(fit.Layout.Shape);
        Ranks ranks = own with
        {
            First = Math.Max(own.First, wanted.First),
            Second = Math.Max(own.Second, wanted.Second),
            Third = Math.Max(own.Third, wanted.Third),
        };
        bool suffices = ranks == own && penalty.ThreeWay >= Strength / 2;
        bool isAffordable = Workload.Pass(problem.Coverage, new Layout(fit.Layout.Shape, ranks)) < AffordablePass;
        if (mayBeOwn && (suffices || !isAffordable))
            return fit;
        ranks = isAffordable ? ranks : own;

        // Near even odds the plain model needs no rank for the mean, and has fewer ways to fit noise.
        if (problem.Marginals.Family.IsBinary() && problem.Network.Density is > 0.2 and < 0.8)
            ranks = ranks with { Pairwise = null };
        var auxiliary = new Setting(ranks, new Penalty(Strength, Strength));
        Parameters start = problem.Prepare(SpectralStart.Create(problem, ranks), auxiliary, Restart.RevivingNoise);
        return problem.Solve(start, auxiliary.Penalty, new Stopping(Iterations, 1e-5)).Parameters;
    }

    /// <summary>A fit by minibatches gives each time a matrix of its own, so it never suffices. The scores of this one are log-odds, or logs of counts.</summary>
    private static Parameters AuxiliaryMinibatchFit(Problem problem)
    {
        Network network = problem.Network;
        Ranks ranks = AuxiliaryRanks(network.Shape) with
        {
            SharedPositions = network.Shape.Symmetry == Symmetry.Directed,
        };
        NegativeSampler sampler = MinibatchCosts.Sampler(network, problem.Seed);
        var objective = ThreeWayObjective.For(sampler, problem.Marginals, new(ranks, new Penalty(Strength, Strength)));
        int epochs = MinibatchCosts.Epochs(network.Edges.Count);
        Matrix[]? pooled = Diffusion.Run(objective.Layout, network.Edges, epochs, problem.Workers, problem.Seed);
        Parameters fit = MinibatchStart.Fresh(objective.Layout, null, pooled, problem.Workers, problem.Seed);
        new MinibatchSolver(objective, fit, problem.Workers).Anneal(epochs, () => { });
        var calibrator = new InterceptCalibrator(sampler, null, fit, problem.Marginals.Family, problem.Workers);
        calibrator.Apply(calibrator.AtFaceValue);
        return fit;
    }
}
