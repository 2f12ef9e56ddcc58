namespace HlsmMlNet.LeastSquares;

/// <summary>The edges of a network of two ids as one side sees them: for each of its ids, the ids at the other ends.</summary>
internal sealed class Incidence
{
    private readonly int[] starts,
        others;

    public Incidence(int ids, int[] own, int[] other)
    {
        (starts, others) = (new int[ids + 1], new int[own.Length]);
        foreach (int id in own)
            starts[id + 1]++;
        for (int id = 0; id < ids; id++)
            starts[id + 1] += starts[id];
        int[] next = [.. starts];
        for (int edge = 0; edge < own.Length; edge++)
            others[next[own[edge]]++] = other[edge];
    }

    public ReadOnlySpan<int> this[int id] => others.AsSpan(starts[id]..starts[id + 1]);
}
