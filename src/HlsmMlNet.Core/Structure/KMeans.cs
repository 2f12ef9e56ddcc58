using System.Numerics.Tensors;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Structure;

/// <summary>Lloyd's k-means from many k-means++ starts (Arthur and Vassilvitskii 2007), with a fixed seed.</summary>
internal static class KMeans
{
    // Centres are found on at most this many points, and then every point is assigned.
    private const int MostPoints = 5000,
        MostRounds = 60;

    /// <summary>The cluster of each row.</summary>
    public static int[] Cluster(Matrix points, int count)
    {
        var random = new Random(0);
        return Labels(points, BestOfStarts(Sample(points, 20L * count, random), count, random).Centres);
    }

    /// <summary>The same for the number that <see cref="ClusterCount"/> chooses, and whether the clusters stand apart.</summary>
    public static (int[] Labels, bool StandApart) Choose(Matrix points, bool ignoresOutliers = false)
    {
        var random = new Random(0);
        var (centres, standApart) = ClusterCount.Centres(Sample(points, 0, random), ignoresOutliers, random);
        return (Labels(points, centres), standApart);
    }

    /// <summary>The chosen clusters if they stand apart, and otherwise one.</summary>
    public static int[] Apart(Matrix points, bool ignoresOutliers = false) =>
        Choose(points, ignoresOutliers) is (var labels, true) ? labels : new int[points.Rows];

    public static int[] Labels(Matrix points, Matrix centres)
    {
        int[] labels = new int[points.Rows];
        Assign(points, centres, labels);
        return labels;
    }

    public static (Matrix Centres, double Spread) BestOfStarts(Matrix points, int count, Random random) =>
        Enumerable
            .Range(0, Math.Clamp(20_000 / points.Rows, 4, 30))
            .Select(_ => Refine(points, Seed(points, count, random)))
            .MinBy(run => run.Spread);

    private static Matrix Sample(Matrix points, long fewest, Random random)
    {
        if (points.Rows <= Math.Max(MostPoints, fewest))
            return points;

        var sample = new Matrix((int)Math.Max(MostPoints, fewest), points.Columns);
        for (int row = 0; row < sample.Rows; row++)
            points[random.Next(points.Rows)].CopyTo(sample[row]);
        return sample;
    }

    /// <summary>Each new centre is the best of a few points, drawn by their squared distance from the centres so far.</summary>
    private static Matrix Seed(Matrix points, int count, Random random)
    {
        var centres = new Matrix(count, points.Columns);
        float[] nearest = [.. Enumerable.Repeat(1e10f, points.Rows)];
        for (int centre = 0; centre < count; centre++)
        {
            (int pick, nearest) = Enumerable
                .Range(0, centre == 0 ? 1 : 4)
                .Select(_ =>
                {
                    int row = 0;
                    for (
                        double left = random.NextDouble() * TensorPrimitives.Sum(nearest);
                        row < nearest.Length - 1 && (left -= nearest[row]) >= 0;

                    )
                        row++;
                    float[] closer = new float[nearest.Length];
                    for (int other = 0; other < closer.Length; other++)
                        closer[other] = Math.Min(
                            nearest[other],
                            float.Pow(TensorPrimitives.Distance(points[other], points[row]), 2)
                        );
                    return (Row: row, Nearest: closer);
                })
                .MinBy(candidate => TensorPrimitives.Sum(candidate.Nearest));
            points[pick].CopyTo(centres[centre]);
        }

        return centres;
    }

    private static (Matrix Centres, double Spread) Refine(Matrix points, Matrix centres)
    {
        int[] labels = new int[points.Rows];
        for (int round = 0; round < MostRounds && (Assign(points, centres, labels) || round == 0); round++)
            Centres(points, labels, centres);
        return (
            centres,
            labels.Select((label, row) => Math.Pow(TensorPrimitives.Distance(points[row], centres[label]), 2)).Sum()
        );
    }

    /// <summary>Moves each centre that has points to their mean.</summary>
    public static Matrix Centres(Matrix points, int[] labels, Matrix centres)
    {
        var sums = new Matrix(centres.Rows, centres.Columns);
        int[] sizes = new int[centres.Rows];
        for (int row = 0; row < points.Rows; row++)
        {
            Vectors.AddScaled(1, points[row], sums[labels[row]]);
            sizes[labels[row]]++;
        }

        foreach (int centre in Enumerable.Range(0, centres.Rows).Where(centre => sizes[centre] > 0))
            Vectors.Combine(1f / sizes[centre], sums[centre], 0, centres[centre]);
        return centres;
    }

    /// <summary>Labels each point with its nearest centre, after any <paramref name="bonus"/>, and says whether a label changed.</summary>
    public static bool Assign(Matrix points, Matrix centres, int[] labels, Matrix? bonus = null)
    {
        // The nearest centre has the largest x·c − |c|²/2.
        Matrix closeness = bonus ?? new Matrix(points.Rows, centres.Rows);
        Products.Add(points, centres.Transpose(), closeness);
        float[] halves =
        [
            .. Enumerable
                .Range(0, centres.Rows)
                .Select(centre => (float)Vectors.Dot(centres[centre], centres[centre]) / 2),
        ];
        bool changed = false;
        for (int row = 0; row < points.Rows; row++)
        {
            int nearest = 0;
            for (int centre = 1; centre < halves.Length; centre++)
                nearest =
                    closeness[row, centre] - halves[centre] > closeness[row, nearest] - halves[nearest]
                        ? centre
                        : nearest;
            changed |= nearest != labels[row];
            labels[row] = nearest;
        }

        return changed;
    }
}
