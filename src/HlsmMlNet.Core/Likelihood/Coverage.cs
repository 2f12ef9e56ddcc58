using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Likelihood;

/// <summary>The plans that make up one network's likelihood. They serve models of any rank.</summary>
internal sealed class Coverage
{
    // Non-edges are sampled when there are more cells than both of these allow.
    private const double ExactCells = 3e7, ExactCellsPerEdge = 500;

    // A sampled pass aims at this many cells, within the limits of a grid's side.
    private const double SampledCells = 1e8;

    private readonly IBlockPlan[] plans;

    /// <summary>Covers a network. <paramref name="sample"/> overrides <see cref="ShouldSample"/>.</summary>
    public Coverage(Network network, Workers workers, bool? sample = null, int seed = 0)
    {
        Network = network;
        IsSampled = network.NonEdges is null && (sample ?? ShouldSample(network));
        var edges = new ListPlan(network.Edges, BlockKind.EdgeList);
        if (network.NonEdges is { } nonEdges)
        {
            plans = [edges, new ListPlan(nonEdges, BlockKind.NonEdgeList)];
            (Cost, Fibers) = (ListedCellCost * network.ObservedCells, network.ObservedCells);
        }
        else if (IsSampled)
        {
            int side = Side;
            plans = [edges, new SampledPlan(network, side, TicketsPerEdge, seed)];
            Fibers = network.Edges.Count + Math.Max(TicketsPerEdge * network.Edges.Count, 16.0 * network.Shape.Slices);
            Cost = (Fibers * ListedCellCost) + (TicketsPerEdge * network.Edges.Count * side);
        }
        else
        {
            plans = [new ExactPlan(network, workers)];
            Cost = network.Shape.Cells + (2.0 * (network.Edges.Count + network.Unobserved.Count));
            Fibers = network.Shape.Volume / Math.Min(network.Shape.Columns, Block.MaxSide) / (network.Shape.SymmetricModes == 3 ? 2 : 1);
        }
    }

    public Network Network { get; }

    public bool IsSampled { get; }

    /// <summary>The work of a pass, in cells of a grid.</summary>
    public double Cost { get; }

    /// <summary>How many rows a pass multiplies by an interaction matrix.</summary>
    public double Fibers { get; }

    private static double ListedCellCost => 40;

    public static double TicketsPerEdge = 1;
    public static int Side = 64;

    public static bool ShouldSample(Network network) =>
        network.NonEdges is null && network.Shape.Cells > Math.Max(ExactCells, ExactCellsPerEdge * network.Edges.Count);

    public NegativeLogLikelihood Loss(Layout layout, LinkFunction link, Workers workers) => new(plans, layout, link, workers);
}
