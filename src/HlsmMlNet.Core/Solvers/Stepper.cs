using System.Runtime.CompilerServices;
using HlsmMlNet.Contests;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using HlsmMlNet.Objectives;

namespace HlsmMlNet.Solvers;

/// <summary>
/// One thread's share of a small step. A row that only one contest touched is moved by the thread that evaluated it, whose
/// cache has it. Any other row has one owner, which moves it in the contests' order. So the thread count changes no bit.
/// </summary>
internal sealed class Stepper(int member, int members, Parameters point, float[][] sums)
{
    private const int HashBits = 17;

    private readonly List<ContestGradient> buffers = [];

    // By hash: the ids that the step has at all, and those that it has more than once.
    private readonly ulong[] met = new ulong[1 << (HashBits - 6)],
        metAgain = new ulong[1 << (HashBits - 6)];
    private readonly bool slicesAreNodes = point.Layout.Modes[2].Table == 0;
    private ContestEvaluator? evaluator;
    private int used;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (ContestGradient Result, int Member) Evaluate(ContestObjective objective, Hand hand, int epoch)
    {
        if (used == buffers.Count)
            buffers.Add(objective.NewGradient());
        ContestGradient result = buffers[used++];
        objective.Evaluate(point, hand, epoch, evaluator ??= objective.NewEvaluator(), result);
        for (int side = 0; side < 2; side++)
        {
            foreach (int id in result.Contest.Sides[side].Ids)
                Prefetch.Item(ref sums[side][id]);
        }

        return (result, member);
    }

    /// <summary>Moves this thread's rows, and frees its buffers for the next step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(
        ReadOnlySpan<(ContestGradient Result, int Member)> step,
        float rate,
        CoreSteps core,
        float coreRate
    )
    {
        used = 0;
        FindRepeats(step);
        Span<int> mine = stackalloc int[step[0].Result.Contest.Seats];
        foreach (var (result, evaluatedBy) in step)
        {
            for (int side = 0; side < 2; side++)
            {
                ReadOnlySpan<int> ids = result.Contest.Sides[side].Ids;
                int count = 0;
                for (int seat = 0; seat < ids.Length; seat++)
                {
                    mine[count] = seat;
                    count += Mover(ids[seat], evaluatedBy) == member ? 1 : 0;
                }

                Adagrad.Move(point.Table(side), sums[side], ids, result.Rows(side), mine[..count], rate);
            }

            int slice = result.Contest.Slice;
            if (slicesAreNodes && Mover(slice, evaluatedBy) == member)
                Adagrad.Move(point.Table(2)[slice], ref sums[2][slice], result.Rows(2)[0], rate);
            else if (!slicesAreNodes && FirstToEvaluate(slice, step) == member)
                core.MoveSlice(result, ref sums[2][slice], coreRate);
        }
    }

    private static int FirstToEvaluate(int slice, ReadOnlySpan<(ContestGradient Result, int Member)> step)
    {
        int at = 0;
        while (step[at].Result.Contest.Slice != slice)
            at++;
        return step[at].Member;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Hash(int id) => (int)(((uint)id * 0x9E3779B9) >> (32 - HashBits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Mover(int id, int evaluatedBy)
    {
        int hash = Hash(id),
            repeats = (int)(metAgain[hash >> 6] >> hash) & 1;

        // Arithmetic instead of a branch, which would often be mispredicted.
        return evaluatedBy + (repeats * (((hash * members) >> HashBits) - evaluatedBy));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindRepeats(ReadOnlySpan<(ContestGradient Result, int Member)> step)
    {
        Array.Clear(met);
        Array.Clear(metAgain);
        foreach (var (result, _) in step)
        {
            Meet(result.Contest.Sides[0].Ids);
            Meet(result.Contest.Sides[1].Ids);
            if (slicesAreNodes)
                Meet([result.Contest.Slice]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Meet(ReadOnlySpan<int> ids)
    {
        foreach (int id in ids)
        {
            int hash = Hash(id);
            metAgain[hash >> 6] |= met[hash >> 6] & (1UL << hash);
            met[hash >> 6] |= 1UL << hash;
        }
    }
}
