using HlsmMlNet.Model;
using HlsmMlNet.Objectives;
using HlsmMlNet.Solvers;

namespace HlsmMlNet.Selection;

/// <summary>
/// Chooses the open parts of a sparse network's setting, by short fits of a third of the last one's epochs. Each starts
/// afresh: a fit that has grown from a lower rank stays behind one that began at the higher.
/// </summary>
internal sealed class ContestSearch
{
    // The work of the search and the last fit together, in the units of Workload, for each root of the number of edges.
    private const double BudgetPerRootEdge = 1.55e8;
    private const int FewestTrialEpochs = 3,
        FewestTrials = 4;

    // The first setting is the largest for which a trial takes at most this share of the budget.
    private const double TrialShare = 0.13;

    // A change must lower the typical rank by this share of it, and one that costs much more time by more.
    private const double Margin = 0.004,
        GrowthMargin = 0.012,
        Costlier = 1.2;

    // A short fit has less time to overfit than the last one, so it flatters a weaker penalty.
    private const double WeakeningMargin = 0.01;

    // Settings that all do no better than guessing cannot be told apart, however many are tried.
    private const int MostGuesses = 2;
    private const double NearChance = 0.8;

    private readonly Problem whole;
    private readonly Arena arena;
    private readonly ContestMoves moves;
    private readonly Func<Ranks, Parameters> start;
    private readonly EpochGauge gauge;
    private readonly int lastEpochs,
        trialEpochs;
    private readonly List<Attempt> path = [];
    private readonly double budget;
    private double spent;
    private Attempt best;

    private ContestSearch(
        Problem whole,
        Arena arena,
        SearchSpace space,
        Func<Ranks, Parameters> start,
        EpochGauge gauge
    )
    {
        (this.whole, this.arena, this.start, this.gauge) = (whole, arena, start, gauge);
        lastEpochs = ContestCosts.Epochs(whole.Network);
        trialEpochs = Math.Min(lastEpochs, Math.Max((lastEpochs + 1) / 3, FewestTrialEpochs));
        moves = new ContestMoves(space, whole.Network.Shape);
        budget = BudgetPerRootEdge * Math.Sqrt(whole.Network.Edges.Count);
        Setting[] openings = [.. moves.Openings().Where((setting, at) => at == 0 || Fits(setting))];
        Setting first = openings.LastOrDefault(setting => TrialCost(setting) <= TrialShare * budget, openings[0]);
        budget = Math.Max(budget, (FewestTrials * TrialCost(first)) + LastCost(first));
        best = Try(first, first);
    }

    public static Choice Run(
        Problem whole,
        Arena arena,
        SearchSpace space,
        Func<Ranks, Parameters> start,
        EpochGauge gauge
    ) => new ContestSearch(whole, arena, space, start, gauge).Run();

    private Choice Run()
    {
        // What has been tried is not tried again, so this ends when a whole round finds nothing new.
        for (int before = 0; path.Count > before;)
        {
            before = path.Count;
            foreach (Func<Setting, Setting?>[] alternatives in moves.InOrder())
                _ = alternatives.Any(Walk);
        }

        return new Choice(best.Setting) { Path = path, Passes = path.Count * trialEpochs };
    }

    /// <summary>Repeats a move while it pays and can be afforded, and says whether it paid at all.</summary>
    private bool Walk(Func<Setting, Setting?> move)
    {
        bool moved = false;
        while (move(best.Setting) is { } next && IsWorthTrying(next))
        {
            Attempt attempt = Try(next, best.Setting);
            if (!(attempt.Criterion < best.Criterion * (1 - MarginFor(next))))
                break;
            (best, moved) = (attempt, true);
        }

        return moved;
    }

    private double MarginFor(Setting next)
    {
        if (TrialCost(next) > Costlier * TrialCost(best.Setting))
            return GrowthMargin;
        bool weakens = next.Ranks == best.Setting.Ranks && next.Penalty.ThreeWay < best.Setting.Penalty.ThreeWay;
        return weakens ? WeakeningMargin : Margin;
    }

    private bool IsWorthTrying(Setting setting) =>
        (path.Count < MostGuesses || best.Criterion < NearChance * arena.Judge.ChanceRank)
        && !path.Exists(attempt => attempt.Setting == setting)
        && Fits(setting)
        && spent + TrialCost(setting) + Math.Max(LastCost(setting), LastCost(best.Setting)) <= budget;

    private bool Fits(Setting setting) => Footprint.Fits(whole.Network, setting.Ranks, Method.Contests);

    private double TrialCost(Setting setting) =>
        (trialEpochs * arena.EpochCost(setting.Ranks)) + arena.VerdictCost(setting.Ranks);

    private double LastCost(Setting setting) =>
        (lastEpochs * arena.EpochCost(setting.Ranks)) + (WatchedFit.Verdicts * arena.VerdictCost(setting.Ranks));

    private Attempt Try(Setting setting, Setting leader)
    {
        gauge.Begin("Choosing ranks and penalties", budget - spent - LastCost(leader), LastCost(leader));
        double epochCost = arena.EpochCost(setting.Ranks);
        var solver = new SmallSteps(arena.Objective(setting), start(setting.Ranks), whole.Workers);
        while (solver.Epochs < trialEpochs - WatchedFit.Annealed(trialEpochs))
        {
            solver.Epoch();
            gauge.Report(solver, epochCost);
        }

        solver.Anneal(trialEpochs - solver.Epochs, () => gauge.Report(solver, epochCost));
        Verdict verdict = arena.Judge.Judge(solver.Point);
        gauge.HeldOutMrr = Math.Max(gauge.HeldOutMrr ?? 0, verdict.MeanReciprocalRank);
        spent += TrialCost(setting);
        path.Add(new Attempt(setting, verdict.TypicalRank));
        return path[^1];
    }
}
