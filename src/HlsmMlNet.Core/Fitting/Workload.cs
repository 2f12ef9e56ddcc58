using HlsmMlNet.Fitting.Solvers;
using HlsmMlNet.Likelihood;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Fitting;

/// <summary>What a fit will cost. Effort is planned by these counts and never by the clock, so a slow machine gives the same model.</summary>
internal static class Workload
{
    private const double Gigabyte = 1L << 30;

    /// <summary>The cost of one pass with its solver step, in about nanoseconds of one core.</summary>
    public static double Pass(Coverage coverage, Layout layout)
    {
        Shape shape = layout.Shape;
        Ranks ranks = layout.Ranks;
        double area = (double)ranks.First * ranks.Second,
            core = area * ranks.Third;
        double inner = ranks.Second + (coverage.IsSampled ? layout.PairRank(0, 1) : 0),
            gathered = layout.Modes[0].Width + layout.Modes[1].Width;
        return 60_000
            + (coverage.GridCells * (0.7 + (0.045 * inner)))
            + (coverage.Fibers * (20 + (0.05 * area)))
            + (coverage.Gathers * (40 + (2.5 * gathered)))
            + (core * ((0.06 * shape.Slices) + (0.4 * ranks.First)))
            + (coverage.Gathers > 0 ? 6000.0 * shape.Slices : 0)
            + (6.0 * layout.Length);
    }

    /// <summary>The iterations of a sampled fit: as many as a quarter of a minute allows, and never too few to converge.</summary>
    public static int SampledIterations(Coverage coverage, Layout layout) =>
        (int)Math.Clamp(3e10 / Pass(coverage, layout), 20, 300);

    /// <summary>The bytes that a fit holds at its peak.</summary>
    public static double Memory(Network network, Layout layout, bool sampled)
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

    public static bool Fits(Network network, Layout layout, bool sampled) =>
        layout.Length <= Array.MaxLength && Memory(network, layout, sampled) <= Available;

    public static void RequireMemory(Network network, Layout layout, bool sampled)
    {
        if (Fits(network, layout, sampled))
            return;
        double needed = Memory(network, layout, sampled);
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
