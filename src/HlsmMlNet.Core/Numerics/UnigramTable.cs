using System.Runtime.CompilerServices;

namespace HlsmMlNet.Numerics;

/// <summary>
/// The unigram distribution from which negatives are sampled. Each id has one entry, plus one for each multiple
/// of the mean degree in its degree. So ids of high degree come up often, and every id sometimes.
/// </summary>
internal sealed class UnigramTable
{
    private readonly int[] entries,
        starts;

    /// <summary>An id that <paramref name="canOccur"/> denies gets no entry.</summary>
    public UnigramTable(double[] degrees, Func<int, bool>? canOccur = null)
    {
        double mean = Math.Max(
            canOccur is null ? degrees.Average() : degrees.Where((_, id) => canOccur(id)).DefaultIfEmpty().Average(),
            1e-9
        );
        starts = HugePages.Allocate<int>(degrees.Length + 1);
        for (int id = 0; id < degrees.Length; id++)
            starts[id + 1] = starts[id] + (canOccur?.Invoke(id) == false ? 0 : 1 + (int)Math.Round(degrees[id] / mean));
        entries = HugePages.Allocate<int>(starts[^1]);
        for (int id = 0; id < degrees.Length; id++)
            entries.AsSpan(starts[id]..starts[id + 1]).Fill(id);
    }

    public int Total => entries.Length;

    /// <summary>The id of each entry, in ascending order.</summary>
    public ReadOnlySpan<int> All => entries;

    /// <summary>The entries of the ids below <paramref name="id"/>.</summary>
    public ReadOnlySpan<int> Below(int id) => entries.AsSpan(0, starts[id]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Frequency(int id) => starts[id + 1] - starts[id];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Preload(int id) => Prefetch.Item(ref starts[id]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Draw(ref SplitMix random) => entries[random.Next(entries.Length)];
}
