using HlsmMlNet.Fitting;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Buckets;

/// <summary>The objective of a pair's edges, summed during its training pass. In the first round it is also measured before the pass.</summary>
internal readonly record struct PairLoss(double Before, double During);

/// <summary>
/// Trains one pair of buckets at a time, by the same loop as a fit in memory. It reads the files of a round and writes those of the
/// next, always with the same bytes, so a pair may be done twice, or by two workers at once.
/// </summary>
internal sealed class PairTrainer(WorkFiles files)
{
    private readonly BucketPlan plan = BucketPlan.Read(files);
    private float[] buffer = [];

    public Guid Fit => files.Fit;

    private BucketGrid Grid => plan.Grid;

    public void Train(PairTask task, Workers workers)
    {
        OptionChecks.Within("The round", task.Round, 0, plan.Rounds - 1);
        BucketPair[] pairs = Grid.Round(task.Round);
        OptionChecks.Within("The pair", task.Pair, 0, pairs.Length - 1);

        var fit = WindowFit.Read(files, Window.Of(Grid, pairs[task.Pair]), plan.Setting.Ranks, task.Round, ref buffer);
        BucketPair[] blocks = Grid.Blocks(pairs[task.Pair]);
        PairLoss loss = default;
        foreach (var (turn, block) in blocks.Index())
        {
            if (Objective(fit, block, task.Round) is not { } objective)
                continue;
            objective.Penalty.OffsetCentres = fit.Centres;
            var solver = new MinibatchSolver(objective, fit.Parameters, workers, fit.Sums);
            double before = task.Round == 0 ? solver.Trace[0] : 0;
            loss = new(loss.Before + before, loss.During + solver.Run(plan.PassOf(task.Round, turn, blocks.Length)));
        }

        fit.WriteBuckets(files, task.Round + 1);
        files.Write(
            WorkFiles.Result(task.Round + 1, task.Pair),
            file =>
            {
                file.Write(loss);
                fit.Shared().Write(file);
            }
        );
    }

    /// <summary>
    /// The objective of a block, or null if it has no edge. An end's negatives come from its own bucket alone, or the fit would
    /// learn to tell the two buckets apart.
    /// </summary>
    private IMinibatchObjective? Objective(WindowFit fit, BucketPair block, int round)
    {
        EdgeBlock cells = EdgeBlock.Read(files, block).In(plan.ValueScale);
        var (shape, layout, firstRows) = (Grid.ShapeOf(block), fit.Parameters.Layout, fit.Window.FirstRows(block));
        Network network = round < plan.RoundsAtFullRate ? cells.Training(shape) : cells.Whole(shape);
        if (network.Edges.Count == 0)
            return null;

        int seed = (int)new SplitMix((ulong)plan.Seed, block.Sources, block.Targets).NextBits();
        if (!shape.IsTuple)
        {
            var sampler = new NegativeSampler(network, MinibatchCosts.BatchSize(plan.Edges), seed)
            {
                FirstRows = firstRows,
            };
            int passes = Grid.Count * (shape.Symmetry == Grid.Shape.Symmetry ? 1 : Grid.Blocks(block).Length);
            return ThreeWayObjective.For(sampler, layout, plan.Setting.Penalty, plan.PenaltyScale, null, passes);
        }

        var (ids, negatives) = EdgeListCosts.BatchSize(shape, (long)shape.Order * plan.Edges);
        var tuples = new EdgeListSampler(shape, shape.Size, Grid.AsTuples(network.Edges), ids, negatives, seed)
        {
            FirstRows = firstRows,
        };
        DistinctColumns[] distinct = shape.HasLoops ? [] : [new(0, 1)];
        return EdgeListObjective.For(tuples, layout, plan.Setting.Penalty, null, distinct, plan.PenaltyScale);
    }
}
