using System.Runtime.CompilerServices;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>A batch that has been evaluated, and the thread that did it.</summary>
internal readonly record struct EvaluatedBatch(BatchGradient Result, int Thread);

/// <summary>
/// One thread's share of a step. A row that only one batch touched is moved by the thread that evaluated it, whose cache has it.
/// Any other row has one owner, which moves it in the batches' order. So the result is bit-identical for any number of threads.
/// </summary>
internal sealed class RowUpdater(int thread, int threads, Parameters point, float[][] squareSums, CoreUpdater? core)
{
    private const int HashBits = 17;

    private readonly List<BatchGradient> buffers = [];

    // By hash: the ids that the step has at all, and those that it has more than once.
    private readonly ulong[] seen = new ulong[1 << (HashBits - 6)],
        repeated = new ulong[1 << (HashBits - 6)];
    private readonly bool slicesAreNodes = core is not null && point.Layout.Modes[2].Table == 0;
    private (IMinibatchObjective Objective, SampledSoftmax Softmax)? current;
    private int used;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public EvaluatedBatch Evaluate(IMinibatchObjective objective, int batch, int epoch)
    {
        if (current?.Objective != objective)
        {
            current = (objective, new SampledSoftmax(objective.NewEncoder(), objective.Layout));
            buffers.Clear();
        }

        if (used == buffers.Count)
            buffers.Add(objective.NewGradient());
        BatchGradient result = buffers[used++];
        current.Value.Softmax.Evaluate(point, batch, epoch, result);
        foreach (BatchIds side in result.Batch.Sides)
        {
            float[] sums = squareSums[side.Mode];
            foreach (int id in side.Ids)
                Prefetch.Item(ref sums[id]);
        }

        return new(result, thread);
    }

    /// <summary>Moves this thread's rows, and frees its buffers for the next step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(ReadOnlySpan<EvaluatedBatch> step, float rate, float coreRate)
    {
        used = 0;
        FindRepeats(step);
        foreach (EvaluatedBatch batch in step)
        {
            for (int side = 0; side < batch.Result.Batch.Sides.Length; side++)
                MoveRows(batch, side, rate);

            var (result, slice) = (batch.Result, batch.Result.Batch.Slice);
            if (slicesAreNodes && Owner(slice, batch.Thread) == thread)
                Adagrad.Move(point.Table(2)[slice], ref squareSums[2][slice], result.SliceRow[0], rate);
            else if (core is not null && !slicesAreNodes && FirstToEvaluate(slice, step) == thread)
                core.MoveSlice(result, ref squareSums[2][slice], coreRate);
        }
    }

    private static int FirstToEvaluate(int slice, ReadOnlySpan<EvaluatedBatch> step)
    {
        int at = 0;
        while (step[at].Result.Batch.Slice != slice)
            at++;
        return step[at].Thread;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Hash(int id) => (int)(((uint)id * 0x9E3779B9) >> (32 - HashBits));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MoveRows(EvaluatedBatch batch, int side, float rate)
    {
        BatchIds own = batch.Result.Batch.Sides[side];
        ReadOnlySpan<int> ids = own.Ids;
        Span<int> mine = stackalloc int[ids.Length];
        int count = 0;
        for (int local = 0; local < ids.Length; local++)
        {
            mine[count] = local;
            count += Owner(ids[local], batch.Thread) == thread ? 1 : 0;
        }

        Adagrad.Move(point.Table(own.Mode), squareSums[own.Mode], ids, batch.Result.Rows(side), mine[..count], rate);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Owner(int id, int evaluatedBy)
    {
        int hash = Hash(id),
            repeats = (int)(repeated[hash >> 6] >> hash) & 1;

        // Arithmetic instead of a branch, which would often be mispredicted.
        return evaluatedBy + (repeats * (((hash * threads) >> HashBits) - evaluatedBy));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindRepeats(ReadOnlySpan<EvaluatedBatch> step)
    {
        Array.Clear(seen);
        Array.Clear(repeated);
        foreach (var (result, _) in step)
        {
            foreach (BatchIds side in result.Batch.Sides)
                Note(side.Ids);
            if (slicesAreNodes)
                Note([result.Batch.Slice]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Note(ReadOnlySpan<int> ids)
    {
        foreach (int id in ids)
        {
            int hash = Hash(id);
            repeated[hash >> 6] |= seen[hash >> 6] & (1UL << hash);
            seen[hash >> 6] |= 1UL << hash;
        }
    }
}
