using System.Runtime.InteropServices;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Networks;

/// <summary>
/// Distinct edges of any number of indices, in dictionary order: the ascending members of hyperedges, or the columns of tuples.
/// They may have a value each, which every operation keeps.
/// </summary>
internal sealed class EdgeList(int[] starts, int[] indices, float[]? values = null) : IRowSet
{
    public static EdgeList Empty { get; } = new([0], []);

    public int Count => starts.Length - 1;

    public int[] Starts => starts;

    /// <summary>The indices of all edges, one after the other.</summary>
    public int[] Indices => indices;

    public float[]? Values => values;

    public double Total => values?.Sum(value => (double)value) ?? Count;

    public int LargestSize => Enumerable.Range(0, Count).Select(SizeOf).DefaultIfEmpty().Max();

    public IEnumerable<int[]> All => Enumerable.Range(0, Count).Select(edge => this[edge].ToArray());

    public IEnumerable<(int[] Row, float Value)> Rows => All.Select((row, at) => (row, ValueAt(at)));

    public ReadOnlySpan<int> this[int edge] => indices.AsSpan(starts[edge]..starts[edge + 1]);

    public static EdgeList Of(IEnumerable<int[]> edges)
    {
        var builder = new EdgeListBuilder(hasValues: false);
        foreach (int[] edge in edges)
            builder.Add(edge);
        return builder.Build();
    }

    public static EdgeList Of(IEnumerable<(int[] Row, float Value)> rows, bool hasValues)
    {
        var builder = new EdgeListBuilder(hasValues);
        foreach (var (row, value) in rows)
            builder.Add(row, value);
        return builder.Build();
    }

    public int SizeOf(int edge) => starts[edge + 1] - starts[edge];

    /// <summary>An edge without a value counts 1.</summary>
    public float ValueAt(int edge) => values?[edge] ?? 1;

    public EdgeList With(float[]? others) => new(starts, indices, others);

    /// <summary>How many edges come before this one, or before all that begin with it.</summary>
    public int LowerBound(ReadOnlySpan<int> prefix)
    {
        int low = 0;
        for (int high = Count; low < high;)
        {
            int middle = (low + high) >>> 1;
            if (this[middle].SequenceCompareTo(prefix) < 0)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    /// <summary>The place of an edge, or −1.</summary>
    public int IndexOf(ReadOnlySpan<int> edge) =>
        LowerBound(edge) is var at && at < Count && this[at].SequenceEqual(edge) ? at : -1;

    public bool Contains(ReadOnlySpan<int> edge) => IndexOf(edge) >= 0;

    /// <summary>The edges whose places pass the test.</summary>
    public EdgeList Where(Func<int, bool> keep)
    {
        int[] kept = [.. Enumerable.Range(0, Count).Where(keep)];
        return kept.Length == Count ? this : At(kept);
    }

    /// <summary>The edges at some places, which must put them in order.</summary>
    public EdgeList At(int[] places)
    {
        int[] keptStarts = new int[places.Length + 1];
        for (int at = 0; at < places.Length; at++)
            keptStarts[at + 1] = keptStarts[at] + SizeOf(places[at]);
        int[] kept = new int[keptStarts[^1]];
        for (int at = 0; at < places.Length; at++)
            this[places[at]].CopyTo(kept.AsSpan(keptStarts[at]));
        return new(keptStarts, kept, values is null ? null : Array.ConvertAll(places, ValueAt));
    }

    /// <summary>So many of the edges, drawn at random, or all if there are no more.</summary>
    public EdgeList Draw(int count, int seed)
    {
        if (count >= Count)
            return this;
        var order = new Shuffle(Count, SplitMix.Mix((ulong)seed + 1));
        return At([.. Enumerable.Range(0, count).Select(place => order[place]).Order()]);
    }

    IRowSet IRowSet.Draw(int count, int seed) => Draw(count, seed);

    public void ForEach(RowVisitor visit)
    {
        for (int edge = 0; edge < Count; edge++)
            visit(this[edge], ValueAt(edge));
    }

    public IEnumerable<float> ValuesOf(int first, int second) =>
        Enumerable.Range(0, LowerBound([first, second + 1])).Skip(LowerBound([first, second])).Select(ValueAt);

    public EdgeList Except(EdgeList other) => other.Count == 0 ? this : Where(edge => !other.Contains(this[edge]));

    public EdgeList Union(EdgeList other)
    {
        if (other.Count == 0)
            return this;
        var builder = new EdgeListBuilder(hasValues: values is not null);
        foreach (EdgeList list in (EdgeList[])[this, other])
        {
            for (int edge = 0; edge < list.Count; edge++)
                builder.Add(list[edge], list.ValueAt(edge));
        }

        return builder.Build();
    }

    /// <summary>The edges under other indices of each mode, which must keep their order and include all of these.</summary>
    public EdgeList Renamed(Shape shape, int[][] renamed)
    {
        int[] moved = new int[indices.Length];
        for (int edge = 0; edge < Count; edge++)
        {
            for (int place = 0; place < SizeOf(edge); place++)
                moved[starts[edge] + place] = renamed[shape.ModeAt(place)][indices[starts[edge] + place]];
        }

        return new(starts, moved, values);
    }

    /// <summary>The edges of each index of a mode, or the sum of their values. Modes that can be swapped count an edge at each of its ends.</summary>
    public double[] Totals(Shape shape, int mode, bool ofValues = false) =>
        Degrees(
            shape.Size(mode),
            place => place == mode || Math.Max(shape.ModeAt(place), mode) < shape.SymmetricModes,
            ofValues
        );

    /// <summary>For each of so many indices, the edges that have it in a place that counts, or the sum of their values.</summary>
    public double[] Degrees(int size, Func<int, bool> placeCounts, bool ofValues = false)
    {
        double[] degrees = new double[size];
        for (int edge = 0; edge < Count; edge++)
        {
            for (int place = 0; place < SizeOf(edge); place++)
            {
                if (placeCounts(place))
                    degrees[indices[starts[edge] + place]] += ofValues ? ValueAt(edge) : 1;
            }
        }

        return degrees;
    }
}

/// <summary>Collects edges in any order. The values of repeated ones add up, or if they are real, are averaged.</summary>
internal sealed class EdgeListBuilder(bool hasValues, bool averages = false)
{
    private readonly List<int> starts = [0],
        indices = [];
    private readonly List<float> values = [];

    public EdgeListBuilder(EdgeValues? values)
        : this(values is not null, values == EdgeValues.Real) { }

    public int Count => starts.Count - 1;

    /// <summary>The indices of an edge, which may still be changed.</summary>
    public Span<int> this[int edge] => CollectionsMarshal.AsSpan(indices)[starts[edge]..starts[edge + 1]];

    public void Add(ReadOnlySpan<int> edge, float value = 1)
    {
        indices.AddRange(edge);
        starts.Add(indices.Count);
        if (hasValues)
            values.Add(value);
    }

    public EdgeList Build()
    {
        int[] order = [.. Enumerable.Range(0, Count)];
        Array.Sort(order, (left, right) => this[left].SequenceCompareTo(this[right]));
        List<int> distinctStarts = [0];
        List<(double Sum, int Count)> sums = [];
        int[] distinct = new int[indices.Count];
        for (int at = 0; at < order.Length; at++)
        {
            Span<int> edge = this[order[at]];
            if (at == 0 || !edge.SequenceEqual(this[order[at - 1]]))
            {
                edge.CopyTo(distinct.AsSpan(distinctStarts[^1]));
                distinctStarts.Add(distinctStarts[^1] + edge.Length);
                sums.Add(default);
            }

            sums[^1] = (sums[^1].Sum + (hasValues ? values[order[at]] : 0), sums[^1].Count + 1);
        }

        Array.Resize(ref distinct, distinctStarts[^1]);
        return new(
            [.. distinctStarts],
            distinct,
            hasValues ? [.. sums.Select(own => (float)(averages ? own.Sum / own.Count : own.Sum))] : null
        );
    }
}
