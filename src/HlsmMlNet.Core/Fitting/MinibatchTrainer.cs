using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Selection;
using HlsmMlNet.Training;

namespace HlsmMlNet.Fitting;

/// <summary>
/// Fits by sampled softmax. The setting, the early stop and the calibration are chosen on held-out edges, which are
/// then added for the last epochs. A warm start holds out no edges, since the earlier fit may have seen any of them.
/// </summary>
internal sealed class MinibatchTrainer(FitPlan plan, IMinibatchTask task) : ITrainer
{
    private const string Stage = "Fitting";

    private readonly EpochProgress progress = new(plan.Progress);
    private int passes;

    /// <summary>What is left of a fit after a search.</summary>
    private (StopReason Reason, int EpochsLeft, double Rate) SecondHalf =>
        (StopReason.ScheduleCompleted, Math.Max((task.UsualEpochs + 1) / 2, 2), MinibatchSearch.Halfway);

    public Choice Select() => Select(toBeat: double.PositiveInfinity);

    /// <summary>The search ends early if it falls far short of another method's typical rank.</summary>
    public Choice Select(double toBeat) =>
        plan.Search == Search.None
            ? new Choice(plan.Space.First)
            : new MinibatchSearch(task.Split, task.Moves, task.FreshStart, plan.Workers, progress).Run(toBeat);

    public Parameters Start(Choice choice) =>
        plan.Earlier is { } earlier
            ? task.CarryOver(earlier, choice.Setting.Ranks)
            : choice.Fit ?? task.FreshStart(choice.Setting.Ranks);

    public Solution Train(Setting setting, Parameters start)
    {
        var solver = new MinibatchSolver(
            plan.Earlier is null ? task.Split.Objective(setting) : task.WholeObjective(setting),
            start,
            plan.Workers
        );
        double epochCost = plan.Earlier is null ? task.Split.EpochCost(setting.Ranks) : 1;
        var (reason, epochsLeft, rate) =
            plan.Earlier is not null ? WarmUp(solver)
            : plan.Search == Search.None || plan.HasStoppingRule ? RunWatched(solver, epochCost)
            : SecondHalf;
        if (task.HasEdgesToPutBack)
        {
            // The calibration must be estimated now, before the held-out edges are added to the fit.
            task.LearnFromHeldOut(solver.Point);
            solver.Objective = task.WholeObjective(setting);
        }

        progress.Begin(Stage, epochsLeft * epochCost);
        solver.Anneal(epochsLeft, () => progress.Report(solver, epochCost), rate);
        solver.Point.RoundRows();
        passes += solver.Epochs;
        return new Solution(solver.Point, solver.Trace, reason);
    }

    public Choice Calibrate(Choice choice, Parameters fit) =>
        task.Calibrate(choice, fit) with
        {
            Passes = choice.Passes + passes,
            HeldOutMrr = progress.HeldOutMrr,
        };

    /// <summary>
    /// Trains until early stopping ends it. Returns the number of epochs still to run, and the share of the learning rate at which they start.
    /// </summary>
    private (StopReason Reason, int EpochsLeft, double Rate) RunWatched(MinibatchSolver solver, double epochCost)
    {
        var (usual, rate) =
            plan.Search == Search.None ? (task.UsualEpochs, 1) : (SecondHalf.EpochsLeft, SecondHalf.Rate);
        int most = plan.Iterations ?? usual,
            watched = most - EarlyStopping.Annealed(most);
        progress.HeldOutMrr = null;
        progress.Begin(Stage, most * epochCost);
        void AfterEpoch(RankingMetrics? metrics)
        {
            progress.HeldOutMrr = metrics?.MeanReciprocalRank ?? progress.HeldOutMrr;
            progress.Report(solver, epochCost);
        }

        bool converged = EarlyStopping.Run(solver, task.Split, most, rate, plan.Tolerance, AfterEpoch);

        // A fit that stops early shortens both of its parts alike.
        int whole = solver.Epochs == watched ? most : (int)((long)solver.Epochs * most / watched);
        return (
            converged ? StopReason.Converged : StopReason.IterationLimit,
            EarlyStopping.Annealed(whole),
            rate * EarlyStopping.RateAfter(solver, solver.Epochs, most)
        );
    }

    private (StopReason Reason, int EpochsLeft, double Rate) WarmUp(MinibatchSolver solver)
    {
        solver.WarmUpAccumulators();
        passes++;
        return (StopReason.ScheduleCompleted, plan.Iterations ?? Math.Max(2 * task.UsualEpochs / 3, 1), 1);
    }
}
