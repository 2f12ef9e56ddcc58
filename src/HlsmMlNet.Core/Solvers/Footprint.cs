using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Objectives;

namespace HlsmMlNet.Solvers;

/// <summary>The memory that a fit needs.</summary>
internal static class Footprint
{
    private const double Gigabyte = 1L << 30;

    /// <summary>The bytes that a fit holds at its peak.</summary>
    public static double Bytes(Network network, Layout layout, bool sampled)
    {
        Shape shape = network.Shape;
        double listed = network.Edges.Count + (double)network.Unobserved.Count + (network.NonEdges?.Count ?? 0);
        double area = (double)layout.Ranks.First * layout.Ranks.Second;
        double solver =
            ((sampled ? Adam.Copies : Lbfgs.Copies) * (double)layout.Length) + (8 * area * layout.Ranks.Third);
        double start =
            layout.Length
            + (2 * area * shape.Slices)
            + (5.0 * Math.Max(shape.Rows, shape.Columns) * (layout.Ranks.First + 16));
        return (4 * Math.Max(solver, start))
            + (listed * (shape.SymmetricModes == 3 ? 52 : 28))
            + (sampled || network.NonEdges is not null ? 0 : shape.Volume / 100);
    }

    public static bool Fits(Problem problem, Ranks ranks) =>
        Fits(problem.Network, new Layout(problem.Network.Shape, ranks), problem.Coverage.IsSampled);

    public static void Require(Problem problem, Ranks ranks) =>
        Require(problem.Network, new Layout(problem.Network.Shape, ranks), problem.Coverage.IsSampled);

    private static bool Fits(Network network, Layout layout, bool sampled) =>
        layout.Length <= Array.MaxLength && Bytes(network, layout, sampled) <= Available;

    public static void Require(Network network, Layout layout, bool sampled)
    {
        if (Fits(network, layout, sampled))
            return;
        double needed = Bytes(network, layout, sampled);
        Ranks ranks = layout.Ranks;
        throw new InsufficientMemoryException(
            needed > Available
                ? FormattableString.Invariant(
                    $"A fit at rank {ranks.First},{ranks.Second},{ranks.Third} needs about {needed / Gigabyte:N1} GB of memory, and {Available / Gigabyte:N1} GB is available. Lower the rank."
                )
                : FormattableString.Invariant(
                    $"A fit at rank {ranks.First},{ranks.Second},{ranks.Third} has {layout.Length:N0} parameters, and the limit is {Array.MaxLength:N0}. Lower the rank."
                )
        );
    }

    private static double Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
}
