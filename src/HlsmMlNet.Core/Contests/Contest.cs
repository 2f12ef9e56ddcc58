using System.Numerics;
using System.Runtime.CompilerServices;

namespace HlsmMlNet.Contests;

/// <summary>A cell of a contest, by the seats of its source and its target. A count weighs as that many edges.</summary>
internal readonly record struct Pairing(int Source, int Target, float Weight = 1)
{
    public int this[int side] => side == 0 ? Source : Target;
}

/// <summary>
/// Some edges of one slice, and their rivals. Each source asks which of the targets here is its own, and each target asks
/// the same of the sources.
/// </summary>
internal sealed class Contest(int seats)
{
    public int Seats => seats;

    public int Slice { get; set; }

    /// <summary>The sources, then the targets.</summary>
    public Lineup[] Sides { get; } = [new(seats), new(seats)];

    public List<Pairing> Edges { get; } = [];

    /// <summary>The pairings that say nothing: unobserved cells, and those that are no cell at all.</summary>
    public List<Pairing> Silent { get; } = [];
}

/// <summary>The distinct ids on one side of a contest: first those that have an edge in it and ask, then mere rivals.</summary>
internal sealed class Lineup(int capacity)
{
    private readonly int[] ids = new int[capacity];
    private readonly float[] edges = new float[capacity],
        dues = new float[capacity],
        handicaps = new float[capacity];

    // An open hash table of seat + 1, kept sparse so that most probes end at once.
    private readonly ushort[] seats = new ushort[BitOperations.RoundUpToPowerOf2((uint)(8 * capacity))];

    public int Count { get; private set; }

    public int Askers { get; private set; }

    public ReadOnlySpan<int> Ids => ids.AsSpan(0, Count);

    /// <summary>The weight of the contest's edges that each asker has.</summary>
    public ReadOnlySpan<float> Edges => edges.AsSpan(0, Askers);

    /// <summary>How many edges' worth of penalty each id pays on its row.</summary>
    public Span<float> Dues => dues.AsSpan(0, Count);

    /// <summary>Minus the log of each id's chance to be here. Added to its score, it lets the id stand for those that are not.</summary>
    public Span<float> Handicaps => handicaps.AsSpan(0, Count);

    public void Clear()
    {
        Array.Clear(seats);
        Array.Clear(edges);
        Array.Clear(dues);
        Count = Askers = 0;
    }

    /// <summary>Seats one end of an edge. All of them come before the first rival.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SeatAsker(int id, float weight)
    {
        int seat = Seat(id);
        dues[seat]++;
        edges[seat] += weight;
        Askers = Count;
        return seat;
    }

    /// <summary>The seat of an id, which gets the next one if it is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Seat(int id)
    {
        ref ushort entry = ref Probe(id);
        if (entry == 0)
        {
            ids[Count++] = id;
            entry = (ushort)Count;
        }

        return entry - 1;
    }

    /// <summary>The seat of an id, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(int id) => Probe(id) - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref ushort Probe(int id)
    {
        const uint GoldenRatio = 0x9E3779B9;
        for (int at = (int)((uint)id * GoldenRatio >> 16); ; at++)
        {
            ref ushort entry = ref seats[at & (seats.Length - 1)];
            if (entry == 0 || ids[entry - 1] == id)
                return ref entry;
        }
    }
}
