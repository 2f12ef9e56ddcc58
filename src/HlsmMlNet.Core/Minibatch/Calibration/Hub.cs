using HlsmMlNet.Networks;

namespace HlsmMlNet.Minibatch;

/// <summary>
/// A high-degree id. Such a large share of its cells are edges that its expected degree can be estimated from a sample of its cells.
/// </summary>
internal sealed class Hub(int side, int id)
{
    public const int FewestEdges = 1000;
    private const double LeastShare = 0.001;

    // Among few items, each has so large a share of the users that a softmax is far off, and a small sample is enough.
    private const int FewestIfDense = 30;
    private const double DenseShare = 0.01;

    public int Side => side;

    public int Id => id;

    /// <summary>Its edges, ascending.</summary>
    public List<HubCell> Edges { get; } = [];

    /// <summary>Its unobserved cells, ascending.</summary>
    public List<HubCell> Unobserved { get; } = [];

    /// <summary>The hubs of a network. Where the two ends can be swapped, all are on side 0.</summary>
    public static Hub[] Find(Network network, NegativeSampler sampler, Func<int, bool[]> areHubs)
    {
        Shape shape = network.Shape;
        if (!areHubs(0).Contains(true) && !areHubs(1).Contains(true))
            return [];

        Hub?[] Among(int side) => [.. areHubs(side).Select((isHub, id) => isHub ? new Hub(side, id) : null)];

        Hub?[] sources = Among(0),
            targets = shape.SymmetricModes > 1 ? sources : Among(1);
        Hub[] hubs = [.. sources.Union(targets).OfType<Hub>()];

        Distribute(sampler.Edges, sources, targets, hub => hub.Edges);
        Distribute(sampler.Unobserved, sources, targets, hub => hub.Unobserved);
        foreach (Hub hub in hubs)
        {
            hub.Edges.Sort();
            hub.Unobserved.Sort();
        }

        return hubs;
    }

    public static bool AreIn(Network network) =>
        Enumerable.Range(0, 2).Any(side => network.Degrees(side).Max() >= LeastDegree(network.Shape, side));

    /// <summary>The side of two sets of ids that has fewer, or null for one set.</summary>
    public static int? NarrowSide(Shape shape) =>
        shape.Symmetry != Symmetry.General ? null
        : shape.Rows < shape.Columns ? 0
        : 1;

    /// <summary>The degree from which an id of the narrow side is a hub.</summary>
    public static double DenseDegree(Shape shape, int side) =>
        Math.Max(FewestIfDense, DenseShare * shape.CellsOfAnId(side));

    public static double LeastDegree(Shape shape, int side, int fewestEdges = FewestEdges)
    {
        double least = Math.Max(fewestEdges, LeastShare * shape.Cells * shape.SymmetricModes / shape.Size(side));
        return side == NarrowSide(shape) ? Math.Min(least, DenseDegree(shape, side)) : least;
    }

    public bool IsNonEdge(HubCell cell) => Edges.BinarySearch(cell) < 0 && Unobserved.BinarySearch(cell) < 0;

    private static void Distribute(CellSet cells, Hub?[] sources, Hub?[] targets, Func<Hub, List<HubCell>> list)
    {
        foreach (var (at, (i, j, k)) in cells.Index())
        {
            if (sources[i] is { } source)
                list(source).Add(new(k, j, cells.ValueAt(at)));
            if (targets[j] is { } target && (i != j || sources != targets))
                list(target).Add(new(k, i, cells.ValueAt(at)));
        }
    }
}

/// <summary>A cell of a hub, by its slice and its other end, which are all that its order looks at.</summary>
internal readonly record struct HubCell(int Slice, int Other, float Value = 0) : IComparable<HubCell>
{
    public int CompareTo(HubCell other) => Slice != other.Slice ? Slice - other.Slice : Other - other.Other;
}
