using System.Runtime.InteropServices;
using HlsmMlNet.Contests;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using HlsmMlNet.Objectives;

namespace HlsmMlNet.Solvers;

/// <summary>
/// Adagrad over contests. A step evaluates a few of them on any threads, and then moves just the rows that they touched.
/// </summary>
internal sealed class SmallSteps
{
    private const float Rate = 0.15f;

    // An epoch has at least this many steps, unless they would be too small to share out or too large for the cache.
    private const int WantedSteps = 64,
        FewestContests = 4,
        MostContests = 32;

    private readonly Workers workers;
    private readonly (ContestGradient Result, int Member)[] step;
    private readonly Stepper[] steppers;
    private readonly float[][] rowSums = new float[3][];
    private readonly CoreSteps core;
    private readonly List<double> trace = [];
    private bool thawed;

    /// <summary>Gets ready to move <paramref name="start"/> in place.</summary>
    public SmallSteps(ContestObjective objective, Parameters start, Workers workers)
    {
        (Objective, Point, this.workers) = (objective, start, workers);
        int contests = Math.Clamp(objective.Hands.Count / WantedSteps, FewestContests, MostContests) & ~3;
        step = new (ContestGradient, int)[contests];
        int members = Math.Min(workers.Count, contests);
        steppers = [.. Enumerable.Range(0, members).Select(member => new Stepper(member, members, start, rowSums))];
        Layout layout = start.Layout;
        for (int mode = 0; mode < 3; mode++)
            rowSums[mode] =
                layout.Modes[mode].Table < mode ? rowSums[0] : HugePages.Allocate<float>(layout.Shape.Size(mode));
        core = new CoreSteps(start, objective.Hands);
    }

    /// <summary>What is minimised. It may be changed for another of the same layout, such as one with more edges.</summary>
    public ContestObjective Objective { get; set; }

    public Parameters Point { get; }

    /// <summary>The objective at the start, estimated from a few steps, and then as each epoch met it.</summary>
    public IReadOnlyList<double> Trace => trace.Count > 0 ? trace : [Estimate()];

    public int Epochs => Math.Max(trace.Count - 1, 0);

    /// <summary>Takes an epoch without moving, so that a start that is already good gets the short steps of a late fit.</summary>
    public void Settle()
    {
        thawed = true;
        trace.Add(Sweep(0, 0));
    }

    /// <summary>Runs an epoch in which the share of the full rate goes from <paramref name="from"/> to <paramref name="to"/>.</summary>
    public void Epoch(double from = 1, double to = 1)
    {
        if (trace.Count == 0)
            trace.Add(Estimate());
        trace.Add(Sweep(from, to));
        thawed = true;
    }

    /// <summary>Runs epochs in which the rate falls to zero, which averages the noise of the steps away.</summary>
    public void Anneal(int epochs, Action afterEpoch)
    {
        for (int left = epochs; left > 0; left--)
        {
            Epoch((double)left / epochs, (left - 1.0) / epochs);
            afterEpoch();
        }
    }

    /// <summary>
    /// Keeps eight bits of each position. The steps' own noise is far larger than the rest, which would double the size of
    /// the saved model and the time to save it.
    /// </summary>
    public void Round()
    {
        foreach (int table in Point.Layout.Tables)
        {
            foreach (ref int bits in MemoryMarshal.Cast<float, int>(Point.Table(table).Span))
                bits = (bits + 0x8000) & ~0xFFFF;
        }
    }

    private double Estimate()
    {
        Stepper spare = new(0, 1, Point, rowSums);
        ContestGradient[] some =
        [
            .. from place in Enumerable.Range(0, Math.Min(step.Length, Objective.Hands.Count))
            select spare.Evaluate(Objective, Objective.Hands[Order()[place]], trace.Count).Result,
        ];
        return some.Sum(result => result.Loss) / some.Sum(result => result.Contest.Edges.Count) * Objective.Edges;
    }

    private Shuffle Order() => new(Objective.Hands.Count, SplitMix.Mix((ulong)trace.Count + 1));

    private double Sweep(double from, double to)
    {
        Objective.SetLoadings(Point);
        IReadOnlyList<Hand> hands = Objective.Hands;
        Shuffle order = Order();
        double loss = 0;
        int taken = 0;
        workers.Together(steppers.Length, (team, member) =>
        {
            for (int first = 0; first < hands.Count; first += step.Length)
            {
                int count = Math.Min(step.Length, hands.Count - first);
                for (int at; (at = Interlocked.Increment(ref taken) - 1) < count;)
                    step[at] = steppers[member].Evaluate(Objective, hands[order[first + at]], trace.Count);
                team.Meet();

                for (int at = 0; member == 0 && at < count; at++)
                    (loss, taken) = (loss + step[at].Result.Loss, 0);
                double done = (double)first / hands.Count;
                Move(step.AsSpan(0, count), (float)(Rate * double.Lerp(from, to, done)), done, team, member);
                team.Meet();
            }
        });
        return loss / Objective.Visits;
    }

    private void Move(ReadOnlySpan<(ContestGradient, int)> results, float rate, double done, Team team, int member)
    {
        // While the positions are noise, the penalty is all that the core feels, and would shrink it to nothing. So its
        // rate rises over the first epoch.
        float coreRate = thawed ? rate : rate * (float)(done * done);
        core.MoveMixture(results, coreRate, team, member);
        steppers[member].Move(results, rate, core, coreRate);
    }
}
