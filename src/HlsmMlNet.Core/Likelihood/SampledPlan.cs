using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Likelihood;

/// <summary>
/// Estimates the loss of the non-edges without bias, from weighted grids. In each slice, row tickets and column tickets
/// are dealt into B hands each, and hands are paired at random. Cell (i, j) then turns up tickets(i) · tickets(j) / B
/// times on average, and weighs the inverse of that. Listed cells are silenced rather than drawn again, so a nearly
/// complete network costs no more than a sparse one.
/// </summary>
internal sealed class SampledPlan : IBlockPlan
{
    public const int SmallestSide = 8;

    private readonly Network network;
    private readonly TicketOffice rows,
        columns;
    private readonly int side;
    private readonly double ticketsPerEdge;
    private readonly ulong seed;

    /// <summary>A plan of about <paramref name="side"/> × <paramref name="ticketsPerEdge"/> cells for each edge.</summary>
    public SampledPlan(Network network, int side, double ticketsPerEdge, int seed)
    {
        (this.network, this.side, this.ticketsPerEdge, this.seed) = (network, side, ticketsPerEdge, (ulong)seed);
        rows = new TicketOffice(network, 0);
        columns = new TicketOffice(network, 1);
    }

    public int SlicesPerBlock => 1;

    public int Parts(int slice) => network.Shape.EndColumn(slice) == 0 ? 0 : (int)Math.Ceiling(Tickets(slice) / side);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Job job, int draw, Block block)
    {
        int slice = job.Slice,
            hands = Parts(slice);
        int size = (int)Math.Ceiling(Tickets(slice) / hands);
        var random = new SplitMix(seed, draw, slice);
        rows.Deal(slice, job.Part, hands, size, ref random, block.Rows);
        columns.Deal(
            slice,
            (int)((job.Part + (long)(random.Next() * hands)) % hands),
            hands,
            size,
            ref random,
            block.Columns
        );
        Vectors.Scale(hands, block.Rows.Weights);

        Marks marks = block.Marks = block.ScratchMarks;
        marks.Clear();
        block.Kind = BlockKind.WeightedGrid;
        ReadOnlySpan<int> columnIds = block.Columns.Ids;
        for (int top = 0; top < size; top += Block.TileRows)
        {
            marks.EndRun();
            for (int row = top; row < Math.Min(size, top + Block.TileRows); row++)
            {
                int id = block.Rows.Ids[row];
                Silence(network.Edges.Columns.AsSpan(rows.Find(slice, id)), columnIds, row, marks);
                if (network.Unobserved.CountIn(slice) > 0)
                    Silence(network.Unobserved.Fiber(slice, id), columnIds, row, marks);
            }

            marks.EndRun();
        }
    }

    /// <summary>Marks the columns that are in the fiber, walking whichever list is shorter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Silence(ReadOnlySpan<int> fiber, ReadOnlySpan<int> columnIds, int row, Marks marks)
    {
        if (fiber.Length <= columnIds.Length)
        {
            foreach (int listed in fiber)
            {
                for (
                    int at = columnIds.IndexOf(listed);
                    at >= 0 && at < columnIds.Length && columnIds[at] == listed;
                    at++
                )
                    marks.Add(row, at);
            }

            return;
        }

        for (int at = 0; at < columnIds.Length; at++)
        {
            int found = CellSet.LowerBound(fiber, columnIds[at]);
            if (found < fiber.Length && fiber[found] == columnIds[at])
                marks.Add(row, at);
        }
    }

    private double Tickets(int slice) => Math.Max(SmallestSide, ticketsPerEdge * network.Edges.CountIn(slice));
}
