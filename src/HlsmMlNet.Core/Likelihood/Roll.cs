using System.Runtime.CompilerServices;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Likelihood;

/// <summary>A ticket for each id, and one more for each mean degree that it has: busy ids come up often, and every id sometimes.</summary>
internal sealed class Roll
{
    private readonly int[] tickets,
        starts;

    public Roll(double[] degrees)
    {
        double mean = Math.Max(degrees.Average(), 1e-9);
        starts = HugePages.Allocate<int>(degrees.Length + 1);
        for (int id = 0; id < degrees.Length; id++)
            starts[id + 1] = starts[id] + 1 + (int)Math.Round(degrees[id] / mean);
        tickets = HugePages.Allocate<int>(starts[^1]);
        for (int id = 0; id < degrees.Length; id++)
            tickets.AsSpan(starts[id]..starts[id + 1]).Fill(id);
    }

    public int Total => tickets.Length;

    /// <summary>The id on each ticket, in ascending order.</summary>
    public ReadOnlySpan<int> All => tickets;

    /// <summary>The tickets of the ids below <paramref name="id"/>.</summary>
    public ReadOnlySpan<int> Below(int id) => tickets.AsSpan(0, starts[id]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Tickets(int id) => starts[id + 1] - starts[id];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expect(int id) => Prefetch.Item(ref starts[id]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Draw(ref SplitMix random) => tickets[random.Next(tickets.Length)];
}
