using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Selection;

/// <summary>
/// The hyperparameter search of a minibatch fit, which also runs the first half of that fit. Model structures, such as ranks, are compared by
/// short fits from scratch. Penalties are compared by branching from the half-finished fit, since a fit with a strong penalty starts slowly.
/// </summary>
internal sealed class MinibatchSearch(
    IValidationSplit split,
    MinibatchMoves moves,
    Func<Ranks, Parameters> start,
    Workers workers,
    EpochProgress progress
)
{
    /// <summary>The share of the learning rate at which the search leaves the fit.</summary>
    public const double Halfway = 0.6;

    // The budget for the search and the final fit together, in the units of Workload, is this times the square root of the number of edges.
    private const double BudgetPerRootEdge = 4.5e7;

    // A high rank gains more than further trials do, so the first setting is the largest whose fit alone takes this many budgets.
    private const double FirstShare = 1.5;

    // A change must lower the typical rank by the share Margin. A weaker penalty, which a short fit favours, and a larger
    // model, which costs time, need WideMargin. A paired core overfits less in a longer fit, so it may be behind by that much.
    private const double Margin = 0.004,
        WideMargin = 0.012;

    // Settings that all do no better than guessing cannot be told apart, however many are tried.
    private const double NearChance = 0.8;

    // A first trial that is this far behind another method will not catch up.
    private const double Hopeless = 1.1;

    // So many trials run side by side, unless the network is so large that one has work for all threads.
    private const int RoundSize = 4,
        MostEdgesSideBySide = 500_000;

    private readonly int epochs = split.UsualEpochs,
        trialEpochs = Math.Max(split.UsualEpochs / 4, 2),
        branchEpochs = Math.Max(split.UsualEpochs / 8, 1);
    private readonly double budget = BudgetPerRootEdge * Math.Sqrt(split.Edges);
    private readonly List<Attempt> path = [];
    private readonly Lock gate = new();
    private double spent;
    private int passes;

    /// <summary>The search ends after one trial if that is far from the typical rank <paramref name="toBeat"/>.</summary>
    public Choice Run(double toBeat)
    {
        Setting[] starts =
        [
            .. moves.StartingSettings().Where((setting, at) => at == 0 || split.FitsInMemory(setting.Ranks)),
        ];
        Choice best = new(starts.LastOrDefault(setting => Cost(setting, epochs) <= FirstShare * budget, starts[0]));
        if (double.IsFinite(toBeat))
            best = Round([best.Setting], best, Afresh);
        if (best.Criterion >= Hopeless * toBeat)
            return best with { Path = path, Passes = passes };
        Choice form = ChooseForm(best);
        best = ChoosePenalties(FirstHalf(form));

        // A penalty that had to grow fourfold is suppressing far more dimensions than the network has. The smallest model
        // then scores cells better, even if it ranks ids a little worse. For lists and whole sets, only the ranking matters.
        if (
            best.Setting.Penalty.ThreeWay >= 4 * form.Setting.Penalty.ThreeWay
            && starts[0].Ranks != form.Setting.Ranks
            && ChoosePenalties(FirstHalf(new(starts[0]))) is var smallest
        )
            best = smallest.Criterion < (moves.IsForRanking ? 1 : Hopeless) * best.Criterion ? smallest : best;
        return best with { Path = path, Passes = passes };
    }

    private Choice ChooseForm(Choice best)
    {
        while (best.Criterion < NearChance * split.ChanceRank)
        {
            // The paired core is always worth a trial where it applies. The others must leave enough for the rest of the fit.
            Setting leader = best.Setting;
            Setting[] own = best.Fit is null ? [leader] : [];
            double planned = spent + own.Sum(setting => Cost(setting, trialEpochs));
            List<Setting> others = [];
            foreach (
                Setting setting in New(moves.Forms(leader, split.Edges))
                    .Where(setting => split.FitsInMemory(setting.Ranks))
            )
            {
                bool isAffordable =
                    planned + Cost(setting, trialEpochs) + Math.Max(RestCost(setting), RestCost(leader)) <= budget;
                if (own.Length + others.Count < RoundSize && (isAffordable || Pairs(setting, leader)))
                {
                    others.Add(setting);
                    planned += Cost(setting, trialEpochs);
                }
            }
            if (others.Count == 0)
                break;
            best = Round([.. own, .. others], best, Afresh);
        }

        return best;
    }

    private Choice FirstHalf(Choice best)
    {
        int half = epochs / 2;
        progress.Begin("Fitting", Cost(best.Setting, half), RestCost(best.Setting) - Cost(best.Setting, half));
        var solver = new MinibatchSolver(split.Objective(best.Setting), best.Fit ?? start(best.Setting.Ranks), workers);
        solver.Anneal(half, () => progress.Report(solver, split.EpochCost(best.Setting.Ranks)), from: 1, to: Halfway);
        (spent, passes) = (spent + Cost(best.Setting, half), passes + half);
        return best with { Fit = solver.Point };
    }

    /// <summary>Each round has the leader as its control, and goes on from the last winner. The first round is always made.</summary>
    private Choice ChoosePenalties(Choice best)
    {
        List<Setting> tried = [best.Setting];
        for (
            bool goesOn = true;
            goesOn && moves.Penalties(best.Setting).Except(tried).Take(RoundSize - 1).ToArray() is [_, ..] others;

        )
        {
            Choice leader = best;
            best = Round(
                [leader.Setting, .. others],
                leader with
                {
                    Criterion = 0,
                },
                (setting, own) => Try(setting, leader.Fit!.Copy(), branchEpochs, Halfway, own)
            );
            tried.AddRange(others);
            bool canAfford =
                spent + (RoundSize * Cost(best.Setting, branchEpochs)) + Cost(best.Setting, epochs / 2) <= budget;
            goesOn = best.Criterion < NearChance * split.ChanceRank && (canAfford || best.Setting != leader.Setting);
        }

        return best;
    }

    private static bool Pairs(Setting next, Setting leader) => next.Ranks.PairedCore && !leader.Ranks.PairedCore;

    private IEnumerable<Setting> New(IEnumerable<Setting> settings) =>
        settings.Distinct().Where(setting => !path.Exists(attempt => attempt.Setting == setting));

    /// <summary>The best of some trials, and of the leader if it has a criterion.</summary>
    private Choice Round(Setting[] settings, Choice leader, Func<Setting, Workers, Choice> run)
    {
        progress.Begin(
            "Choosing ranks and penalties",
            settings.Sum(setting => Cost(setting, trialEpochs)),
            RestCost(leader.Setting)
        );
        Workers ofRound = split.Edges <= MostEdgesSideBySide ? workers : workers.AtMost(1),
            ofTrial = workers.SharedAmong(Math.Min(ofRound.Count, settings.Length));
        var trials = new Attempt[settings.Length];
        (Choice Choice, double Handicapped, int Place) best = (
            leader,
            leader.Criterion > 0 ? leader.Criterion : double.PositiveInfinity,
            -1
        );
        ofRound.For(
            settings.Length,
            (at, _) =>
            {
                Choice trial = run(settings[at], ofTrial);
                trials[at] = new(trial.Setting, trial.Criterion);

                // Only the best fit is kept, and a tie goes to the earlier setting, whichever ends first.
                double handicapped = trial.Criterion / (1 - MarginFor(trial.Setting, leader.Setting));
                lock (gate)
                    best =
                        (handicapped, at).CompareTo((best.Handicapped, best.Place)) < 0
                            ? (trial, handicapped, at)
                            : best;
            }
        );
        path.AddRange(trials);
        spent += settings.Sum(setting => Cost(setting, best.Choice.Passes));
        passes += settings.Length * best.Choice.Passes;
        return best.Choice;
    }

    private Choice Afresh(Setting setting, Workers own)
    {
        Parameters fresh;
        lock (gate)
            fresh = start(setting.Ranks);
        return Try(setting, fresh, trialEpochs, 1, own);
    }

    private Choice Try(Setting setting, Parameters from, int count, double rate, Workers own)
    {
        MinibatchSolver solver;
        lock (gate)
            solver = new(split.Objective(setting), from, own);
        void Report()
        {
            lock (gate)
                progress.Report(solver, split.EpochCost(setting.Ranks));
        }

        solver.Anneal(count, Report, rate);
        RankingMetrics metrics = split.Evaluate(solver.Point);
        lock (gate)
            progress.HeldOutMrr = Math.Max(progress.HeldOutMrr ?? 0, metrics.MeanReciprocalRank);
        return new(setting)
        {
            Fit = solver.Point,
            Criterion = metrics.TypicalRank,
            Passes = count,
        };
    }

    private double MarginFor(Setting next, Setting leader) =>
        next == leader ? 0
        : Pairs(next, leader) ? -WideMargin
        : next.Penalty.ThreeWay < leader.Penalty.ThreeWay || split.EpochCost(next.Ranks) > split.EpochCost(leader.Ranks)
            ? WideMargin
        : Margin;

    private double Cost(Setting setting, int count) =>
        (count * split.EpochCost(setting.Ranks)) + split.EvaluationCost(setting.Ranks);

    /// <summary>The whole fit, with one round of branches.</summary>
    private double RestCost(Setting setting) => Cost(setting, epochs + (RoundSize * branchEpochs));
}
