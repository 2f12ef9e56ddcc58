using HlsmMlNet.Fitting;
using HlsmMlNet.Numerics;

namespace HlsmMlNet;

/// <summary>How far an estimate is from the truth. Rows are matched by id, over the ids of the estimate.</summary>
public static class Recovery
{
    /// <summary>‖ÛÛᵀ − UUᵀ‖ in the Frobenius norm, for orthonormal bases of the two spaces.</summary>
    public static double ProjectionDistance(LatentPositions estimate, LatentPositions truth) =>
        ProjectionDistance(estimate, id => truth[id]);

    /// <summary>The projection distance from any true positions, which need not be orthonormal.</summary>
    public static double ProjectionDistance(LatentPositions estimate, Func<string, float[]> truth)
    {
        var (cosines, dimensions) = PrincipalCosines(estimate, truth);
        return Math.Sqrt(Math.Max(0, dimensions - (2 * cosines.Sum(cosine => cosine * cosine))));
    }

    /// <summary>The least ‖Û − UO‖ over rotations O, in the Frobenius norm (the orthogonal Procrustes problem).</summary>
    public static double ChordalDistance(LatentPositions estimate, LatentPositions truth)
    {
        var (cosines, dimensions) = PrincipalCosines(estimate, id => truth[id]);
        return Math.Sqrt(Math.Max(0, dimensions - (2 * cosines.Sum())));
    }

    /// <summary>The share of ids in the wrong cluster, under the best matching of clusters.</summary>
    public static double HammingError(Clustering estimate, Clustering truth) => HammingError(estimate, id => truth[id]);

    /// <summary>The Hamming error against any true classes.</summary>
    public static double HammingError<TClass>(Clustering estimate, Func<string, TClass> truth)
        where TClass : notnull
    {
        Dictionary<TClass, int> numbers = [];
        int[] classes =
        [
            .. estimate
                .Ids.Select(truth)
                .Select(name => numbers.TryAdd(name, numbers.Count) ? numbers.Count - 1 : numbers[name]),
        ];
        int size = Math.Max(estimate.Count, numbers.Count);
        int[,] overlaps = new int[size, size];
        for (int at = 0; at < classes.Length; at++)
            overlaps[estimate.Labels[at], classes[at]]++;
        return 1 - ((double)Assignment.LargestSum(overlaps) / classes.Length);
    }

    private static (double[] Cosines, int Dimensions) PrincipalCosines(
        LatentPositions estimate,
        Func<string, float[]> truth
    )
    {
        float[][] rows = [.. estimate.Ids.Select(truth)];
        OptionChecks.Require(
            rows.All(row => row.Length == rows[0].Length && row.Length > 0),
            $"The true positions must all have one dimension."
        );
        var left = estimate.Principal.Coordinates.ToDouble();
        var right = Matrix.Of(rows.Length, rows[0].Length, (row, column) => rows[row][column]).ToDouble();
        var overlap =
            Decompositions.Power(left.TransposeThisAndMultiply(left), -0.5, 1e-10)
            * left.TransposeThisAndMultiply(right)
            * Decompositions.Power(right.TransposeThisAndMultiply(right), -0.5, 1e-10);
        return ([.. overlap.Svd(computeVectors: false).S], left.ColumnCount + right.ColumnCount);
    }
}
