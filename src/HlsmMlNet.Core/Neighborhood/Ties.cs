using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Neighborhood;

/// <summary>
/// An index of each node's known edges, by layer and by neighbour. A tie is an edge as seen from one end. Its kind is twice its layer,
/// plus 1 unless it is incoming. Targets that are a set of their own are numbered after the sources, and self-loops are left out.
/// </summary>
internal sealed class Ties
{
    // Each node's ties, sorted by kind and then by the other end.
    private readonly int[] starts,
        kinds,
        others;

    // The kinds of each link of the union, ascending.
    private readonly int[] linkStarts,
        linkKinds;

    private readonly int firstTarget;

    public Ties(Shape shape, CellSet edges)
    {
        RequireRoom(shape, edges.Count);
        (Shape, Edges) = (shape, shape.BySlice(edges));
        firstTarget = shape.Symmetry == Symmetry.General ? shape.Rows : 0;
        starts = CountEnds(firstTarget + shape.Columns);
        (kinds, others) = (HugePages.Allocate<int>(starts[^1]), HugePages.Allocate<int>(starts[^1]));
        (linkStarts, linkKinds) = (HugePages.Allocate<int>(starts[^1] + 1), HugePages.Allocate<int>(starts[^1]));
        SortByKind();
        Union = SortByNeighbor();
    }

    public Shape Shape { get; }

    /// <summary>The edges of each slice. A triple of a hypergraph is a pair in the slice of each of its nodes.</summary>
    public CellSet Edges { get; }

    /// <summary>Who is linked to whom, in any layer and either direction.</summary>
    public AdjacencyList Union { get; }

    /// <summary>Refuses more edges than one array of their ends can hold. A triple is three pairs.</summary>
    public static void RequireRoom(Shape shape, int edges)
    {
        int most = (Array.MaxLength - 1) / (shape.SymmetricModes == 3 ? 6 : 2);
        if (edges > most)
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"{Option.Neighborhood} can index at most {most:N0} edges of such a network, and this one has {edges:N0}. Fit without it."
                )
            );
    }

    public static int LayerOf(int kind) => kind >> 1;

    /// <summary>The node of an index of mode 0 or 1.</summary>
    public int Node(int mode, int index) => index + (mode * firstTarget);

    /// <summary>The kind that an edge of a layer has for its source (0) or its target (1).</summary>
    public int Kind(int layer, int end) => (2 * layer) + (Shape.SymmetricModes > 1 ? 1 : 1 - end);

    /// <summary>The kind of the same tie from its other end.</summary>
    public int Reversed(int kind) => Shape.SymmetricModes > 1 ? kind : kind ^ 1;

    /// <summary>The kinds of all of a node's ties, ascending.</summary>
    public ReadOnlySpan<int> Of(int node) => kinds.AsSpan(starts[node]..starts[node + 1]);

    /// <summary>The other ends of the ties in <see cref="Of(int)"/>.</summary>
    public ReadOnlySpan<int> Ends(int node) => others.AsSpan(starts[node]..starts[node + 1]);

    /// <summary>The other ends of a node's ties of one kind, ascending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Of(int node, int kind)
    {
        ReadOnlySpan<int> own = Of(node);
        int first = CellSet.LowerBound(own, kind),
            count = first < own.Length && own[first] == kind ? CellSet.LowerBound(own[first..], kind + 1) : 0;
        return others.AsSpan(starts[node] + first, count);
    }

    /// <summary>The kinds of the ties between two nodes, as the first sees them.</summary>
    public ReadOnlySpan<int> Between(int node, int other) =>
        Union.Find(node, other) is >= 0 and int link ? OfLink(link) : [];

    public ReadOnlySpan<int> OfLink(int link) => linkKinds.AsSpan(linkStarts[link]..linkStarts[link + 1]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] CountEnds(int nodes)
    {
        int[] counts = HugePages.Allocate<int>(nodes + 1);
        for (int at = 0; at < Edges.Count; at++)
        {
            var (source, target) = (Edges.Rows[at], Node(1, Edges.Columns[at]));
            int isTie = source == target ? 0 : 1;
            counts[source + 1] += isTie;
            counts[target + 1] += isTie;
        }

        for (int node = 0; node < nodes; node++)
            counts[node + 1] += counts[node];
        return counts;
    }

    /// <summary>The edges are sorted already, so taking each slice's targets before its sources leaves every list in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortByKind()
    {
        int[] next = [.. starts];
        for (int slice = 0; slice < Edges.Slices; slice++)
        {
            for (int end = 1; end >= 0; end--)
            {
                int kind = Kind(slice, end);
                for (int at = Edges.SliceStarts[slice]; at < Edges.SliceStarts[slice + 1]; at++)
                {
                    var (source, target) = (Edges.Rows[at], Node(1, Edges.Columns[at]));
                    var (node, other) = end == 0 ? (source, target) : (target, source);
                    if (node != other)
                        (kinds[next[node]], others[next[node]++]) = (kind, other);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private AdjacencyList SortByNeighbor()
    {
        int nodes = starts.Length - 1,
            links = 0;
        int[] graphStarts = HugePages.Allocate<int>(nodes + 1),
            neighbors = HugePages.Allocate<int>(kinds.Length);
        long[] buffer = new long[Enumerable.Range(0, nodes).Max(node => Of(node).Length)];
        for (int node = 0; node < nodes; node++)
        {
            Span<long> keys = buffer.AsSpan(0, Of(node).Length);
            for (int at = 0; at < keys.Length; at++)
                keys[at] = ((long)others[starts[node] + at] << 32) | (uint)kinds[starts[node] + at];
            keys.Sort();
            for (int at = 0; at < keys.Length; at++)
            {
                linkKinds[starts[node] + at] = (int)keys[at];
                if (at == 0 || keys[at] >> 32 != keys[at - 1] >> 32)
                    (neighbors[links], linkStarts[links++]) = ((int)(keys[at] >> 32), starts[node] + at);
            }

            graphStarts[node + 1] = links;
        }

        linkStarts[links] = kinds.Length;
        return new AdjacencyList(graphStarts, neighbors);
    }
}
