using HlsmMlNet.Contests;
using HlsmMlNet.Fitting;
using HlsmMlNet.Links;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Objectives;
using HlsmMlNet.Selection;
using HlsmMlNet.Solvers;
using HlsmMlNet.Starts;

namespace HlsmMlNet.Analysis.Regimes;

/// <summary>Finds change points without a threshold.</summary>
internal static class ChangeDetector
{
    private const int FewestDirections = 4,
        TimesPerDirection = 5,
        Iterations = 100;
    private const double Strength = 2.5;

    // In the units of Workload. Above this cost of a pass, a second fit would be felt.
    private const double AffordablePass = 5e7;

    /// <summary>The change points of a fit to the cells of <paramref name="problem"/>. Only a dynamic network has any.</summary>
    public static ChangePoint[] Detect(Problem problem, Fitted fit)
    {
        if (fit.Vocabulary.Kind != NetworkKind.Dynamic)
            return [];
        problem = fit.Summary.Contests && fit.Family == Family.Probit ? problem.Under(Family.Logit) : problem;
        Parameters firm = fit.Summary.Contests
            ? FirmContestFit(problem)
            : FirmFit(problem, fit.Parameters, fit.Setting.Penalty);
        TimeStatistics statistics = TimeStatistics.Of(problem, firm, fit.Spread);
        return
        [
            .. Segmenter
                .Changes(statistics)
                .Select(change => new ChangePoint(fit.Vocabulary[2][change.Time], change.Strength)),
        ];
    }

    /// <summary>Ranks with a direction for every regime that so many times could hold.</summary>
    private static Ranks RoomFor(Shape shape)
    {
        int timeRank = Math.Clamp(shape.Slices / TimesPerDirection, FewestDirections, TimeStatistics.MostDirections),
            nodeRank = (2 * timeRank) + 4;
        return new Ranks(nodeRank, nodeRank, timeRank, nodeRank).Within(shape);
    }

    /// <summary>
    /// A fit of low rank has no direction left for a short regime. One with little penalty spends its spare directions on
    /// the noise of single times, which would pass for changes. Either way, a roomy and firm fit takes its place.
    /// </summary>
    private static Parameters FirmFit(Problem problem, Parameters fit, Penalty penalty)
    {
        Ranks own = fit.Layout.Ranks,
            room = RoomFor(fit.Layout.Shape);
        Ranks roomy = own with
        {
            First = Math.Max(own.First, room.First),
            Second = Math.Max(own.Second, room.Second),
            Third = Math.Max(own.Third, room.Third),
        };
        bool suffices = roomy == own && penalty.ThreeWay >= Strength / 2;
        if (suffices || Workload.Pass(problem.Coverage, new Layout(fit.Layout.Shape, roomy)) >= AffordablePass)
            return fit;

        // Near even odds the plain model needs no rank for the mean, and has fewer ways to fit noise.
        if (problem.Margins.Family.IsBinary() && problem.Network.Density is > 0.2 and < 0.8)
            roomy = roomy with { Pairwise = null };
        var firm = new Setting(roomy, new Penalty(Strength, Strength));
        Parameters start = problem.Prepare(SpectralStart.Create(problem, roomy), firm, Restart.Revive);
        return problem.Solve(start, firm.Penalty, new Stopping(Iterations, 1e-5)).Parameters;
    }

    /// <summary>A fit by contests gives each time a matrix of its own, so it never suffices. The scores of this one are log-odds, or logs of counts.</summary>
    private static Parameters FirmContestFit(Problem problem)
    {
        Network network = problem.Network;
        Ranks ranks = RoomFor(network.Shape) with { SharedPositions = network.Shape.Symmetry == Symmetry.Directed };
        Dealer dealer = ContestCosts.Dealer(network, problem.Seed);
        var objective = new ContestObjective(dealer, problem.Margins, new(ranks, new Penalty(Strength, Strength)));
        int epochs = ContestCosts.Epochs(network);
        Matrix[]? pooled = Diffusion.Run(objective.Layout, network.Edges, epochs, problem.Workers, problem.Seed);
        Parameters fit = ContestStart.Fresh(objective.Layout, null, pooled, problem.Workers, problem.Seed);
        new SmallSteps(objective, fit, problem.Workers).Anneal(epochs, () => { });
        var leveller = new Leveller(dealer, null, fit, problem.Margins.Family, problem.Workers);
        leveller.Apply(leveller.AtFaceValue);
        return fit;
    }
}
