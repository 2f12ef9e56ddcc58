using System.Numerics.Tensors;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Structure;

/// <summary>Chooses the number of clusters with the best mean silhouette (Rousseeuw 1987).</summary>
internal static class ClusterCount
{
    private const int MostClusters = 24;

    // Without sharp clusters, the silhouette still rises slowly with their number. This penalty for each cluster cancels that.
    private const double PricePerCluster = 0.01;

    // Points that differ by less than this share of their length are one point.
    private const double LeastSpread = 0.01;

    // Two clusters are separate if the density between them is below this share of the density at either centre.
    private const double Valley = 0.5;

    // The valley must be this many standard errors deep, or the centres this many times their two spreads apart.
    private const double Sureness = 2,
        Tightness = 2;

    // A cluster with fewer than FewestMembers points, or less than LeastShare of all, counts as outliers. Those are
    // removed for at most MostRounds rounds.
    private const int FewestMembers = 3,
        MostRounds = 3;
    private const double LeastShare = 0.005;

    /// <summary>The centres, and whether valleys part them. With <paramref name="ignoresOutliers"/>, a few far points get none of their own.</summary>
    public static (Matrix Centres, bool StandApart) Centres(Matrix points, bool ignoresOutliers, Random random)
    {
        for (int round = 1; ; round++)
        {
            Matrix centres = BySilhouette(points, random);
            int[] labels = KMeans.Labels(points, centres);
            double fewest = ignoresOutliers ? Math.Max(FewestMembers, LeastShare * points.Rows) : 1;
            int[] proper =
            [
                .. labels.CountBy(label => label).Where(size => size.Value >= fewest).Select(size => size.Key).Order(),
            ];
            if (proper.Length > 0 && proper.Length < centres.Rows && round < MostRounds)
            {
                points = Rows(
                    points,
                    [.. Enumerable.Range(0, labels.Length).Where(row => proper.Contains(labels[row]))]
                );
                continue;
            }

            centres = Rows(centres, proper);
            return proper.Length > 1
                ? (centres, !FormOneCloud(points, centres))
                : (KMeans.BestOfStarts(points, 1, random).Centres, false);
        }
    }

    private static Matrix Rows(Matrix table, int[] ids)
    {
        var rows = new Matrix(ids.Length, table.Columns);
        RowKernels.Gather(table, ids, rows);
        return rows;
    }

    private static Matrix BySilhouette(Matrix points, Random random)
    {
        var (best, spread) = KMeans.BestOfStarts(points, 1, random);
        if (spread <= LeastSpread * LeastSpread * points.Dot(points))
            return best;

        double bestWidth = 0;
        for (int count = 2; count <= Math.Clamp(points.Rows / 3, Math.Min(2, points.Rows - 1), MostClusters); count++)
        {
            Matrix centres = KMeans.BestOfStarts(points, count, random).Centres;
            if (Silhouette(points, centres) - (PricePerCluster * (count - 2)) is var width && width > bestWidth)
                (best, bestWidth) = (centres, width);
        }

        return best;
    }

    /// <summary>
    /// Whether the clusters are pieces of one cloud or ring, which k-means also cuts up. If so, each can be reached
    /// from any other without crossing a region of low density.
    /// </summary>
    private static bool FormOneCloud(Matrix points, Matrix centres)
    {
        int[] labels = KMeans.Labels(points, centres);
        List<int> reached = [0];
        for (int at = 0; at < reached.Count; at++)
        {
            int from = reached[at];
            reached.AddRange([
                .. Enumerable
                    .Range(0, centres.Rows)
                    .Except(reached)
                    .Where(other => !StandApart(points, labels, centres, from, other)),
            ]);
        }

        return reached.Count == centres.Rows;
    }

    /// <summary>Counts two clusters' points in three equal stretches of the line between them: at each centre, and halfway.</summary>
    private static bool StandApart(Matrix points, int[] labels, Matrix centres, int first, int second)
    {
        float[] line = new float[points.Columns];
        TensorPrimitives.Subtract(centres[second], centres[first], line);
        double origin = Vectors.Dot(centres[first], line),
            length = Vectors.Dot(line, line);
        double[] places =
        [
            .. from row in Enumerable.Range(0, points.Rows)
            where labels[row] == first || labels[row] == second
            select (Vectors.Dot(points[row], line) - origin) / length,
        ];
        int Near(double place) => places.Count(other => Math.Abs(other - place) <= 0.25);
        double Spread(int cluster) =>
            Math.Sqrt(
                Enumerable
                    .Range(0, points.Rows)
                    .Where(row => labels[row] == cluster)
                    .Select(row => Math.Pow(TensorPrimitives.Distance(points[row], centres[cluster]), 2))
                    .DefaultIfEmpty()
                    .Average()
            );

        // Among few points a valley is often chance, so then the clusters have to be tight as well.
        var (between, beside) = (Near(0.5), Math.Min(Near(0), Near(1)));
        bool isSure = beside - between > Sureness * Math.Sqrt(beside + between);
        return between < Valley * beside
            && (isSure || Math.Sqrt(length) > Tightness * (Spread(first) + Spread(second)));
    }

    /// <summary>
    /// The mean of 1 − a/b, where a and b are a point's root mean square distances to the others of its cluster and to the
    /// nearest other cluster. Unlike mean distances, these follow from the centres. A point on its own counts 0.
    /// </summary>
    private static double Silhouette(Matrix points, Matrix centres)
    {
        int[] labels = KMeans.Labels(points, centres),
            sizes = new int[centres.Rows];
        Matrix squares = Matrix.Of(
            points.Rows,
            centres.Rows,
            (row, centre) => Math.Pow(TensorPrimitives.Distance(points[row], centres[centre]), 2)
        );
        double[] spreads = new double[centres.Rows];
        foreach (var (row, label) in labels.Index())
            (sizes[label], spreads[label]) = (sizes[label] + 1, spreads[label] + squares[row, label]);

        return labels
            .Select(
                (label, row) =>
                {
                    double own = ((sizes[label] * squares[row, label]) + spreads[label]) / (sizes[label] - 1);
                    double other = Enumerable
                        .Range(0, sizes.Length)
                        .Where(centre => centre != label && sizes[centre] > 0)
                        .Select(centre => squares[row, centre] + (spreads[centre] / sizes[centre]))
                        .DefaultIfEmpty()
                        .Min();
                    return sizes[label] > 1 && other > 0 ? 1 - Math.Sqrt(own / other) : 0;
                }
            )
            .Average();
    }
}
