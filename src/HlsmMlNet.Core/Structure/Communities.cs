using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Structure;

/// <summary>
/// Degree-corrected community detection, which clusters the directions of the positions. On raw positions,
/// k-means would only split the hubs from the rest.
/// </summary>
internal static class Communities
{
    // The bonus for having all of a node's edges in a cluster, in units of half a squared distance between unit vectors.
    private const float VoteWeight = 1;
    private const int MostRounds = 20;

    // An id that differs less than this from the common direction has none of its own.
    private const double LeastDifference = 0.01;

    /// <summary>
    /// A unit vector for each id, from the scores without their offsets. An id of high degree has a longer position,
    /// so the positions are normalised first. Then the direction that all ids share is subtracted.
    /// </summary>
    public static Matrix Directions(Fitted fit, int mode)
    {
        Matrix points = Points(fit, mode);
        Projection(points)(points);
        return points;
    }

    /// <summary>The positions from which the directions come.</summary>
    public static Matrix Points(Fitted fit, int mode) =>
        (
            fit.Vocabulary.Shape.IsTuple
                ? TuplePositions.Of(fit, mode, withOffsets: false)
                : new HigherOrderSvd(fit, withOffsets: false).Positions(mode)
        ).Weighted(0.5);

    /// <summary>What turns any points into directions, in place, given those of all ids.</summary>
    public static Action<Matrix> Projection(Matrix all)
    {
        Matrix units = all.Copy();
        units.NormalizeRows();
        var common = new Matrix(units.MeanRow(), 0, 1, all.Columns, all.Columns);
        return points =>
        {
            points.NormalizeRows();
            points.Add(-1, common.Repeat(points.Rows));
            points.NormalizeRows(least: LeastDifference);
        };
    }

    /// <summary>Gives each node's edges a vote on its cluster, which settles those of few edges and vague positions.</summary>
    public static int[] Settle(Matrix directions, int[] labels, Shape shape, IRowSet? edges)
    {
        int clusters = labels.Max() + 1;
        for (int round = 0; round < MostRounds && edges is not null; round++)
        {
            int[] next = [.. labels];
            Matrix centres = KMeans.Centres(directions, labels, new Matrix(clusters, directions.Columns));
            if (
                !KMeans.Assign(directions, centres, next, Shares(Votes(labels, clusters, shape, edges)))
                || next.Distinct().Count() < labels.Distinct().Count()
            )
                break;
            labels = next;
        }

        return labels;
    }

    /// <summary>For each node, how many of the others in its edges are in each cluster.</summary>
    private static Matrix Votes(int[] labels, int clusters, Shape shape, IRowSet edges)
    {
        var votes = new Matrix(labels.Length, clusters);
        float[] present = new float[clusters];
        int nodePlaces =
            shape.Symmetry == Symmetry.Hypergraph ? int.MaxValue : shape.Modes.Count(mode => mode.IdMode == 0);
        edges.ForEach(
            (row, _) =>
            {
                ReadOnlySpan<int> nodes = row[..Math.Min(nodePlaces, row.Length)];
                if (nodes is [int one, int same] && one == same)
                    return;
                Array.Clear(present);
                foreach (int node in nodes)
                    present[labels[node]]++;
                foreach (int node in nodes)
                {
                    Vectors.AddScaled(1, present, votes[node]);
                    votes[node, labels[node]]--;
                }
            }
        );
        return votes;
    }

    /// <summary>Each node's votes as shares, times the weight of the vote.</summary>
    private static Matrix Shares(Matrix votes)
    {
        for (int node = 0; node < votes.Rows; node++)
            Vectors.Scale(
                VoteWeight / Math.Max(1, System.Numerics.Tensors.TensorPrimitives.Sum<float>(votes[node])),
                votes[node]
            );
        return votes;
    }
}
