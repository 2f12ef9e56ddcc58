using HlsmMlNet.LeastSquares;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Selection;
using HlsmMlNet.Training;

namespace HlsmMlNet.Fitting;

/// <summary>
/// Fits users and items by implicit ALS (Hu, Koren and Volinsky 2008). It is validated and calibrated as a fit by
/// minibatches is, on the same held-out edges.
/// </summary>
internal sealed class LeastSquaresTrainer(FitPlan plan, Network whole, ThreeWayTask task) : ITrainer
{
    // More sweeps overfit: the training loss falls, and the held-out edges rank worse.
    private const int Sweeps = 4,
        SweepsFromTrial = 2;
    private const int FirstRank = 64,
        MostRank = 256;

    // A higher rank costs time and memory, so it must lower the typical rank by this share.
    private const double GrowthMargin = 0.012;

    private readonly List<Attempt> path = [];
    private LeastSquaresSolver? ofTraining;
    private double? heldOutMrr;
    private int passes,
        sweepsDone;

    private LeastSquaresSolver OfTraining => ofTraining ??= new(task.Validation.Training, plan.Workers);

    /// <summary>Each trial goes on from the best so far, and a move is repeated while it pays.</summary>
    public Choice Select()
    {
        SearchSpace space = plan.Space;
        Setting first = SettingOf(space.RankIsOpen ? FirstRank : space.First.Ranks.First, space.First.Penalty.ThreeWay);
        if (plan.Search == Search.None)
            return new(first);
        Choice best = Try(first, null);
        bool Walk(Func<Setting, Setting?> move, double margin)
        {
            Choice before = best;
            while (
                move(best.Setting) is { } next
                && !path.Exists(attempt => attempt.Setting == next)
                && Try(next, best.Fit) is var trial
                && trial.Criterion < best.Criterion * (1 - margin)
            )
                best = trial;
            return best != before;
        }

        Walk(DoubleRank, GrowthMargin);
        if (Walk(setting => ScalePenalty(setting, 2), 0) || Walk(setting => ScalePenalty(setting, 0.5), GrowthMargin))
            Walk(DoubleRank, GrowthMargin);
        (sweepsDone, heldOutMrr) = (Sweeps - 1, best.HeldOutMrr);
        return best with { Path = path };
    }

    public Parameters Start(Choice choice) =>
        choice.Fit ?? (plan.Earlier is { } earlier ? task.Reindexed(earlier) : new(LayoutOf(SettingOf(0, 0))));

    /// <summary>The held-out edges calibrate the fit, and then join its last sweep.</summary>
    public Solution Train(Setting setting, Parameters start)
    {
        var rows = new LeastSquaresRows(whole.Shape, setting.Ranks.First, start, plan.Workers, plan.Seed);
        List<double> trace = [];
        int sweeps = Math.Max((plan.Iterations ?? Sweeps) - sweepsDone, 1);
        if (plan.Earlier is null)
        {
            trace.AddRange(Run(OfTraining, rows, setting, task.HasEdgesToPutBack ? sweeps - 1 : sweeps, "Fitting"));
            if (task.HasEdgesToPutBack)
                task.LearnFromHeldOut(trace.Count == 0 && sweepsDone > 0 ? start : rows.ToModel(LayoutOf(setting)));
        }

        ofTraining = null;
        if (trace.Count < sweeps)
            trace.AddRange(Run(new(whole, plan.Workers), rows, setting, sweeps - trace.Count, "Fitting"));
        Parameters fit = rows.ToModel(LayoutOf(setting));
        fit.RoundRows();
        return new(fit, [trace[0], .. trace], StopReason.ScheduleCompleted);
    }

    public Choice Calibrate(Choice choice, Parameters fit) =>
        task.Calibrate(choice, fit) with
        {
            Passes = choice.Passes + passes,
            HeldOutMrr = heldOutMrr,
            IsLeastSquares = true,
        };

    private Choice Try(Setting setting, Parameters? from)
    {
        var rows = new LeastSquaresRows(whole.Shape, setting.Ranks.First, from, plan.Workers, plan.Seed);
        Run(OfTraining, rows, setting, from is null ? Sweeps - 1 : SweepsFromTrial, "Choosing ranks and penalties");
        Parameters fit = rows.ToModel(LayoutOf(setting));
        RankingMetrics metrics = task.Split.Evaluate(fit);
        path.Add(new(setting, metrics.TypicalRank, IsLeastSquares: true));
        return new(setting)
        {
            Fit = fit,
            Criterion = metrics.TypicalRank,
            HeldOutMrr = metrics.MeanReciprocalRank,
        };
    }

    private double[] Run(LeastSquaresSolver solver, LeastSquaresRows rows, Setting setting, int sweeps, string stage)
    {
        double[] losses = new double[sweeps];
        for (int sweep = 0; sweep < sweeps; sweep++, passes++)
        {
            losses[sweep] = solver.Sweep(rows, setting.Penalty.ThreeWay);
            plan.Progress?.Report(new(stage, sweep + 1, losses[sweep], (sweep + 1.0) / sweeps));
        }

        return losses;
    }

    private Setting? DoubleRank(Setting setting) =>
        plan.Space.RankIsOpen
        && setting.Ranks.First < MostRank
        && SettingOf(2 * setting.Ranks.First, setting.Penalty.ThreeWay) is var next
        && MemoryEstimate.Fits(whole, next.Ranks, Method.LeastSquares)
            ? next
            : null;

    private Setting? ScalePenalty(Setting setting, double factor) =>
        plan.Space.PenaltyIsOpen && Penalty.Scaled(setting.Penalty.ThreeWay, factor) is { } value
            ? SettingOf(setting.Ranks.First, value)
            : null;

    private Setting SettingOf(int rank, double penalty)
    {
        rank = Math.Min(rank, Math.Min(whole.Shape.Rows, whole.Shape.Columns));
        return new(new(rank, rank, 1, Pairwise: 0, PairedCore: rank % 2 == 0), new(penalty, penalty));
    }

    private Layout LayoutOf(Setting setting) => new(whole.Shape, setting.Ranks);
}
