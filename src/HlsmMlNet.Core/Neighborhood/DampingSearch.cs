using System.Numerics.Tensors;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Neighborhood;

/// <summary>Chooses the power of <see cref="DampedPaths"/> by how well the paths alone rank the held-out edges in their users' lists.</summary>
internal static class DampingSearch
{
    private const int MostEdges = 3000;

    public static double Run(Ties ties, CellSet heldOut, Workers workers)
    {
        Cell[] edges = [.. heldOut.Draw(MostEdges, 0)];
        double[] gains = new double[DampedPaths.Powers.Length];
        workers.For(gains.Length, (at, _) => gains[at] = Gain(ties, DampedPaths.Powers[at], edges));
        return DampedPaths.Powers[Array.IndexOf(gains, gains.Max())];
    }

    /// <summary>The sum of 1 / √rank, in which each user counts alike.</summary>
    private static double Gain(Ties ties, double power, Cell[] edges)
    {
        var paths = new DampedPaths(ties, power);

        // The stack learns how much an item's own degree counts. So all powers are compared with that degree damped alike.
        int firstItem = ties.Node(1, 0);
        float[] levelling =
        [
            .. Enumerable
                .Range(firstItem, ties.Shape.Columns)
                .Select(item => (float)Math.Pow(Math.Max(ties.Union.Degree(item), 1), DampedPaths.Powers[0] - power)),
        ];
        float[] sums = new float[ties.Union.Nodes];
        List<int> middles = [];
        double gain = 0;
        foreach (Cell edge in edges)
        {
            Array.Clear(sums);
            paths.Spread(edge.I, [], sums, middles);
            TensorPrimitives.Multiply(sums.AsSpan(firstItem), levelling, sums.AsSpan(firstItem));
            foreach (int had in ties.Union[edge.I])
                sums[had] = 0;
            float own = sums[ties.Node(1, edge.J)];
            int rank = 0;
            foreach (float sum in sums.AsSpan(firstItem))
                rank += sum < own ? 0 : 1;
            gain += 1 / Math.Sqrt(rank) / (1 + ties.Union.Degree(edge.I));
        }

        return gain;
    }
}
