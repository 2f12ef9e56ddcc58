using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.FullBatch;

/// <summary>
/// The sum of the blocks of some plans. Threads take a wave of blocks in any order, but the results are added in the
/// plans' order, so the sum has the same bits at every thread count.
/// </summary>
internal sealed class NegativeLogLikelihood
{
    // Interaction matrices are made for a group of slices at a time, within this many floats.
    private const int GroupFloats = 1 << 22;

    // A wave's results should stay in the last-level cache. Below the second figure, one thread adds them faster.
    private const int WaveFloats = 1 << 20,
        SharedMergeFloats = 1 << 16;

    private readonly IReadOnlyList<IBlockPlan> plans;
    private readonly Layout layout;
    private readonly Family family;
    private readonly Workers workers;
    private readonly int slicesPerBlock,
        waveLength;
    private readonly BlockEvaluator?[] evaluators;
    private readonly List<(IBlockPlan Plan, Job Job)> wave = [];
    private readonly List<BlockResult> results = [];
    private readonly Matrix interactions,
        interactionGradient;

    public NegativeLogLikelihood(IReadOnlyList<IBlockPlan> plans, Layout layout, Family family, Workers workers)
    {
        (this.plans, this.layout, this.family, this.workers) = (plans, layout, family, workers);
        slicesPerBlock = plans.Max(plan => plan.SlicesPerBlock);
        int area = layout.Ranks.First * layout.Ranks.Second;
        int group = Math.Min(layout.Shape.Slices, Math.Max(1, GroupFloats / area / slicesPerBlock) * slicesPerBlock);
        (interactions, interactionGradient) = (new Matrix(group, area), new Matrix(group, area));
        int resultFloats = (Block.MaxSide * (layout.Modes[0].Width + layout.Modes[1].Width)) + (slicesPerBlock * area);
        waveLength = Math.Max(16 * workers.Count, Math.Min(WaveFloats / resultFloats, 512));
        evaluators = new BlockEvaluator[workers.Count];
    }

    /// <summary>How many times <see cref="Evaluate"/> has run.</summary>
    public int Passes { get; private set; }

    /// <summary>The part of the loss that no parameter changes.</summary>
    public double Constant { get; init; }

    /// <summary>As <see cref="Network.FixedScores"/>.</summary>
    public CellSet? FixedScores { get; init; }

    /// <summary>Which sample the sampling plans draw.</summary>
    public int Draw { get; set; }

    /// <summary>The blocks that count: every Parts-th, from the one at Part. The parts add up to a pass.</summary>
    public (int Part, int Parts) Share { get; set; } = (0, 1);

    /// <summary>Returns the loss, and overwrites <paramref name="gradient"/>.</summary>
    public double Evaluate(Parameters at, Parameters gradient)
    {
        Passes += Share.Part == 0 ? 1 : 0;
        Array.Clear(gradient.Values);
        double loss = Constant / Share.Parts;
        for (int first = 0; first < layout.Shape.Slices; first += interactions.Rows)
            loss += EvaluateGroup(at, gradient, first, Math.Min(interactions.Rows, layout.Shape.Slices - first));

        // Every cell has the bias, and one offset for each of the modes that share the last table.
        Matrix offsets = gradient.Offset(2);
        if (!offsets.IsEmpty)
            gradient.Bias = offsets.MeanRow()[0] * offsets.Rows / (layout.Shape.SymmetricModes == 3 ? 3 : 1);
        gradient.Core.Symmetrize(layout.Shape.SymmetricModes);
        return loss;
    }

    private double EvaluateGroup(Parameters at, Parameters gradient, int first, int count)
    {
        // Cₖ = C ×₃ wₖ.
        Matrix w = at.Factor(2).RowRange(first, count),
            core = at.Core.Slices,
            slopes = interactionGradient.RowRange(0, count);
        long work = (long)count * core.Rows * core.Columns;
        Products.InBands(
            workers,
            count,
            work,
            (top, rows) => Products.Set(w.RowRange(top, rows), core, interactions.RowRange(top, rows))
        );
        slopes.Clear();

        double loss = 0;
        foreach (IBlockPlan plan in plans)
        {
            int turn = first + Draw;
            for (int slice = first; slice < first + count; slice += plan.SlicesPerBlock)
            {
                for (int part = 0, parts = plan.Parts(slice); part < parts; part++)
                {
                    if (turn++ % Share.Parts == Share.Part)
                        wave.Add((plan, new Job(slice, Math.Min(plan.SlicesPerBlock, first + count - slice), part)));
                    if (wave.Count == waveLength)
                        RunWave(at, gradient, first, ref loss);
                }
            }
        }

        RunWave(at, gradient, first, ref loss);
        Matrix wGradient = gradient.Factor(2).RowRange(first, count),
            coreGradient = gradient.Core.Slices;
        Products.InBands(
            workers,
            count,
            work,
            (top, rows) => Products.AddDots(slopes.RowRange(top, rows), core, wGradient.RowRange(top, rows))
        );
        Products.InBands(
            workers,
            core.Rows,
            work,
            (top, rows) => Products.AddTransposed(w.ColumnRange(top, rows), slopes, coreGradient.RowRange(top, rows))
        );
        return loss;
    }

    private void RunWave(Parameters at, Parameters gradient, int firstSlice, ref double loss)
    {
        while (results.Count < wave.Count)
            results.Add(new BlockResult(layout, slicesPerBlock));
        workers.For(
            wave.Count,
            (index, worker) =>
            {
                var (plan, job) = wave[index];
                BlockResult result = results[index];
                result.Block.Job = job;
                plan.Fill(job, Draw, result.Block);
                BlockEvaluator evaluator = evaluators[worker] ??= new BlockEvaluator(
                    layout,
                    family,
                    slicesPerBlock,
                    FixedScores
                );
                evaluator.Evaluate(at, interactions.RowRange(job.Slice - firstSlice, job.Slices), result);
            }
        );

        long floats = 0;
        for (int index = 0; index < wave.Count; index++)
        {
            loss += results[index].Loss;
            floats += results[index].Gradient(0).Span.Length + results[index].Gradient(1).Span.Length;
        }

        int owners = floats < SharedMergeFloats ? 1 : workers.Count;
        workers.For(
            owners,
            (owner, _) =>
            {
                for (int index = 0; index < wave.Count; index++)
                    results[index].AddTo(gradient, interactionGradient, firstSlice, owner, owners);
            }
        );
        wave.Clear();
    }
}
