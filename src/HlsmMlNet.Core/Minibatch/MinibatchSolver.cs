using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>The training loop: Adagrad over batches. A step evaluates a few of them on any threads, and then moves just the rows that they touched.</summary>
internal sealed class MinibatchSolver
{
    // An epoch has at least this many steps, unless they would be too small to share out or too large for the cache.
    private const int WantedSteps = 64,
        FewestBatches = 4,
        MostBatches = 128;

    private readonly Workers workers;
    private readonly EvaluatedBatch[] step;
    private readonly RowUpdater[] updaters;
    private readonly float[][] squareSums;
    private readonly CoreUpdater? core;
    private readonly List<double> trace = [];
    private bool isWarmedUp;

    // The share of its squared gradients that a row keeps from one epoch to the next, as in RMSProp. Plain Adagrad slows down, and takes twice the epochs.
    private float memory = 0.2f;

    // An epoch of fewer batches forgets less, since a few gradients say little of their usual size.
    private const float BatchesToForget = 200;

    // Of the step under way, the batches that threads have claimed; and the loss of the epoch so far.
    private int claimed;
    private double loss;

    /// <summary>Gets ready to move <paramref name="start"/> in place.</summary>
    public MinibatchSolver(IMinibatchObjective objective, Parameters start, Workers workers, SquareSums? sums = null)
    {
        sums ??= new(start.Layout);
        (Objective, Point, this.workers) = (objective, start, workers);
        (squareSums, core) = (sums.Rows, objective.NewCoreUpdater(start, sums.Core));
        step = new EvaluatedBatch[Math.Clamp(objective.Batches / WantedSteps, FewestBatches, MostBatches) & ~3];

        int threads = Math.Min(workers.Count, step.Length);
        updaters =
        [
            .. Enumerable.Range(0, threads).Select(thread => new RowUpdater(thread, threads, start, squareSums, core)),
        ];
    }

    /// <summary>What is minimised. It may be changed for another of the same layout, such as one with more edges.</summary>
    public IMinibatchObjective Objective { get; set; }

    public Parameters Point { get; }

    /// <summary>From 0, where the steps shrink by themselves as in Adagrad, to 1, where only a falling rate shrinks them.</summary>
    /// <remarks>The plain model's factors have only each other to grow by, and large steps can lose them.</remarks>
    public float Forgetting => Point.Layout.Ranks.Plain ? 0 : Math.Min(1, Objective.Batches / BatchesToForget);

    /// <summary>The objective at the start, estimated from a few steps, and then as each epoch met it.</summary>
    public IReadOnlyList<double> Trace => trace.Count > 0 ? trace : [Estimate()];

    public int Epochs => Math.Max(trace.Count - 1, 0);

    /// <summary>Takes an epoch without moving, so that a start that is already good gets the short steps of a late fit.</summary>
    public void WarmUpAccumulators()
    {
        (isWarmedUp, memory) = (true, 1);
        trace.Add(RunEpoch(0, 0));
    }

    /// <summary>Runs an epoch in which the share of the learning rate goes from <paramref name="from"/> to <paramref name="to"/>.</summary>
    public void Epoch(double from = 1, double to = 1)
    {
        if (trace.Count == 0)
            trace.Add(Estimate());
        foreach (float[] sums in squareSums.Distinct())
            Vectors.Scale(MathF.Pow(memory, Forgetting), sums);
        trace.Add(RunEpoch(from, to));
        isWarmedUp = true;
    }

    /// <summary>Runs epochs in which the share of the learning rate falls, by default from all to none, which averages the noise of the steps away.</summary>
    public void Anneal(int epochs, Action afterEpoch, double from = 1, double to = 0)
    {
        for (int done = 0; done < epochs; done++)
        {
            Epoch(double.Lerp(from, to, (double)done / epochs), double.Lerp(from, to, (done + 1.0) / epochs));
            afterEpoch();
        }
    }

    /// <summary>Takes a pass of a schedule that the caller keeps, and returns the objective as it met it.</summary>
    public double Run(Pass pass)
    {
        Objective.BeginEpoch(Point, pass.Epoch);
        (claimed, loss) = (0, 0);
        workers.Together(updaters.Length, (team, thread) => TakeSteps(team, thread, pass));
        return loss / Objective.Visits;
    }

    private double Estimate()
    {
        var (spare, order) = (new RowUpdater(0, 1, Point, squareSums, core), BatchOrder(trace.Count));
        BatchGradient[] some =
        [
            .. Enumerable
                .Range(0, Math.Min(step.Length, Objective.Batches))
                .Select(place => spare.Evaluate(Objective, order[place], trace.Count).Result),
        ];
        return some.Sum(result => result.Loss) / some.Sum(result => result.Batch.Size) * Objective.Edges;
    }

    private Shuffle BatchOrder(int epoch) => new(Objective.Batches, SplitMix.Mix((ulong)epoch + 1));

    private double RunEpoch(double from, double to) => Run(new(trace.Count, (from, to), (isWarmedUp ? 1 : 0, 1)));

    /// <summary>One thread's part in all steps of an epoch. The barriers keep reading the rows apart from writing them.</summary>
    private void TakeSteps(ThreadTeam team, int thread, Pass pass)
    {
        var (batches, order) = (Objective.Batches, BatchOrder(pass.Epoch));
        for (int first = 0; first < batches; first += step.Length)
        {
            Span<EvaluatedBatch> results = step.AsSpan(0, Math.Min(step.Length, batches - first));
            for (int at = ClaimBatch(); at < results.Length; at = ClaimBatch())
                results[at] = updaters[thread].Evaluate(Objective, order[first + at], pass.Epoch);
            team.Barrier();

            if (thread == 0)
                CloseStep(results);
            double done = (double)first / batches;
            float rate = (float)(Objective.LearningRate * pass.RateAt(done)),
                coreRate = rate * pass.CoreShareAt(done);
            core?.MoveMixture(results, coreRate, team, thread);
            updaters[thread].Move(results, rate, coreRate);
            team.Barrier();
        }
    }

    private int ClaimBatch() => Interlocked.Increment(ref claimed) - 1;

    private void CloseStep(ReadOnlySpan<EvaluatedBatch> results)
    {
        foreach (var (result, _) in results)
            loss += result.Loss;
        claimed = 0;
    }
}
