using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.FullBatch;

/// <summary>The plans that make up one network's likelihood, and the work of a pass over them. They serve models of any rank.</summary>
internal sealed class Coverage
{
    // Non-edges are sampled when there are more cells than both of these allow.
    private const double ExactCells = 3e7,
        ExactCellsPerEdge = 500;

    // The side of a sampled grid. A pass makes about Frequency draws, but at least half a draw and at most three for each edge.
    private const int Side = 64;
    private const double Frequency = 3e5;

    private readonly IBlockPlan[] plans;
    private readonly float[] values;
    private readonly CellSet? fixedScores;

    /// <summary>Covers a network. <paramref name="sample"/> overrides <see cref="ShouldSample"/>.</summary>
    public Coverage(Network network, Workers workers, bool? sample = null, int seed = 0)
    {
        Shape shape = network.Shape;
        (values, fixedScores) = (network.Edges.Values ?? [], network.FixedScores);
        IsSampled = network.NonEdges is null && (sample ?? ShouldSample(network));
        var edges = new ListPlan(network.Edges, BlockKind.EdgeList);
        if (network.NonEdges is { } nonEdges)
        {
            plans = [edges, new ListPlan(nonEdges, BlockKind.NonEdgeList)];
            Fibers = Gathers = network.ObservedCells;
        }
        else if (IsSampled)
        {
            double perEdge = Math.Clamp(Frequency / network.Edges.Count, 0.5, 3),
                counts = Math.Max(perEdge * network.Edges.Count, SampledPlan.SmallestSide * (double)shape.Slices);
            plans = [edges, new SampledPlan(network, Side, perEdge, seed)];
            Fibers = Gathers = network.Edges.Count + counts;
            GridCells = counts * Side;
        }
        else
        {
            plans = [new ExactPlan(network, workers)];
            GridCells = shape.CellsOfAnyTypes + (2.0 * (network.Edges.Count + network.Unobserved.Count));
            Fibers = shape.Volume / Math.Min(shape.Columns, Block.MaxSide) / (shape.SymmetricModes == 3 ? 2 : 1);
        }
    }

    public bool IsSampled { get; }

    /// <summary>The cells that a pass scores in grids. A marked one counts three times.</summary>
    public double GridCells { get; }

    /// <summary>The rows that a pass multiplies by an interaction matrix.</summary>
    public double Fibers { get; }

    /// <summary>The pairs of table rows that a pass fetches from scattered places.</summary>
    public double Gathers { get; }

    public static bool ShouldSample(Network network) => IsSparse(network) && network.Shape.CellsOfAnyTypes > ExactCells;

    public static bool IsSparse(Network network) =>
        network.NonEdges is null && network.Shape.CellsOfAnyTypes > ExactCellsPerEdge * network.Edges.Count;

    public NegativeLogLikelihood Loss(Layout layout, Family family, Workers workers) =>
        new(plans, layout, family, workers)
        {
            Constant = values.Sum(value => family.Constant(value)),
            FixedScores = fixedScores,
        };
}
