using HlsmMlNet.FullBatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Training;

namespace HlsmMlNet.Selection;

/// <summary>The memory that a fit needs.</summary>
internal static class MemoryEstimate
{
    public const int MostBuckets = 128;

    private const double Gigabyte = 1L << 30;

    public static bool Fits(Network network, Ranks ranks, Method method)
    {
        var layout = new Layout(network.Shape, ranks);
        return layout.Length <= Array.MaxLength && Bytes(network, layout, method) <= Available;
    }

    public static bool Fits(Layout layout, EdgeList edges) =>
        layout.Length <= Array.MaxLength && Bytes(layout, edges) <= Available;

    public static void Require(Network network, Ranks ranks, Method method)
    {
        var layout = new Layout(network.Shape, ranks);
        Require(layout, Bytes(network, layout, method), network.NonEdges is null ? network.Edges.Count : null);
    }

    public static void Require(Layout layout, EdgeList edges) => Require(layout, Bytes(layout, edges), edges.Count);

    /// <summary>Refuses a fit whose pairs of buckets are too large.</summary>
    public static void RequirePairs(Layout layout, double edges, int buckets)
    {
        if (!PairsFit(layout, edges, buckets, Available))
            throw new InsufficientMemoryException(
                FormattableString.Invariant(
                    $"{Option.Buckets} is {buckets}, and two of them need about {Spelled(PairBytes(layout, edges, buckets))} of memory, where {Spelled(Available)} is available and one array holds 8 GB. {Remedy(layout, edges)}"
                )
            );
    }

    public static string Spelled(double bytes) =>
        FormattableString.Invariant(
            bytes < 10 * Gigabyte
                ? (FormattableString)$"{Math.Ceiling(1024 * bytes / Gigabyte):N0} MB"
                : $"{bytes / Gigabyte:N1} GB"
        );

    /// <summary>The parameters and their transpose, and the edges with and without the held-out ones.</summary>
    private static double Bytes(Layout layout, EdgeList edges) => (8.0 * layout.Length) + (12.0 * edges.Indices.Length);

    /// <summary>Rows, and edges with what is counted of them, as the calibration holds them.</summary>
    private static double PairBytes(Layout layout, double edges, int buckets)
    {
        double share = Math.Min(2.0 / buckets, 1);
        return (8 * share * layout.Length) + (60 * share * share * edges);
    }

    private static bool PairsFit(Layout layout, double edges, int buckets, double bytes) =>
        PairBytes(layout, edges, buckets) <= bytes
        && layout.HeadLength + (Math.Min(2.0 / buckets, 1) * layout.Length) < Array.MaxLength;

    /// <summary>Names the fewest buckets that leave half of the memory to the ids, if the network is of a shape for buckets.</summary>
    private static string Remedy(Layout layout, double? edges)
    {
        Shape shape = layout.Shape;
        bool isServed = shape.IsTuple
            ? shape is { Order: 4, Modes: [_, { IdMode: 0 }, _, { IsTime: true }] }
            : shape.SymmetricModes < 3;
        for (int buckets = 4; isServed && edges is { } count && buckets <= MostBuckets; buckets *= 2)
        {
            if (PairsFit(layout, count, buckets, Available / 2))
                return FormattableString.Invariant(
                    $"Fit it on disk, with {Option.Buckets.Is(buckets)} and a {Option.WorkFolder}, or lower the rank."
                );
        }

        return "Lower the rank.";
    }

    private static void Require(Layout layout, double needed, double? edges)
    {
        Ranks ranks = layout.Ranks;
        if (layout.Length <= Array.MaxLength && needed <= Available)
            return;
        throw new InsufficientMemoryException(
            needed > Available
                ? FormattableString.Invariant(
                    $"A fit at rank {ranks.First},{ranks.Second},{ranks.Third} needs about {Spelled(needed)} of memory, and {Spelled(Available)} is available. {Remedy(layout, edges)}"
                )
                : FormattableString.Invariant(
                    $"A fit at rank {ranks.First},{ranks.Second},{ranks.Third} has {layout.Length:N0} parameters, and the limit is {Array.MaxLength:N0}. {Remedy(layout, edges)}"
                )
        );
    }

    private static double Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>The bytes that a fit holds at its peak.</summary>
    private static double Bytes(Network network, Layout layout, Method method)
    {
        Shape shape = network.Shape;
        double listed = network.Edges.Count + (double)network.Unobserved.Count + (network.NonEdges?.Count ?? 0);
        double cells = listed * (shape.SymmetricModes == 3 ? 52 : 28);
        double area = (double)layout.Ranks.First * layout.Ranks.Second;

        // Minibatch fits hold the parameters once, and for each thread a few interaction matrices.
        if (method == Method.Minibatch)
            return (4 * (layout.Length + (32 * area))) + cells;

        // Least squares holds its own rows, a trial's model and the best one.
        if (method == Method.LeastSquares)
            return (12.0 * layout.Length) + cells;
        int copies = method == Method.Sampled ? Adam.Copies : Lbfgs.Copies;
        double solver = (copies * (double)layout.Length) + (8 * area * layout.Ranks.Third);
        double start =
            layout.Length
            + (2 * area * shape.Slices)
            + (5.0 * Math.Max(shape.Rows, shape.Columns) * (layout.Ranks.First + 16));
        double marks = method == Method.Exact && network.NonEdges is null ? shape.Volume / 100 : 0;
        return (4 * Math.Max(solver, start)) + cells + marks;
    }
}
