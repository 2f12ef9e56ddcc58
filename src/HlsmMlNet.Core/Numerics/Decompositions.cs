using MathNet.Numerics.LinearAlgebra;

namespace HlsmMlNet.Numerics;

/// <summary>Factorisations of thin matrices, through their small Gram matrices.</summary>
internal static class Decompositions
{
    // Float products have seven significant digits, so a Gram matrix cannot resolve directions weaker than this.
    private const double Negligible = 1e-6;

    public static Matrix<double> ToDouble(this Matrix matrix) =>
        Matrix<double>.Build.Dense(matrix.Rows, matrix.Columns, (row, column) => matrix[row, column]);

    public static Matrix ToFloat(this Matrix<double> matrix) =>
        Matrix.Of(matrix.RowCount, matrix.ColumnCount, matrix.At);

    /// <summary>The eigenvalues of a symmetric matrix, largest first, and its eigenvectors as columns.</summary>
    public static (double[] Values, Matrix<double> Vectors) Eigen(Matrix<double> symmetric)
    {
        int last = symmetric.RowCount - 1;
        var evd = ((symmetric + symmetric.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        return (
            [.. evd.EigenValues.Select(value => value.Real).Reverse()],
            Matrix<double>.Build.Dense(last + 1, last + 1, (row, column) => evd.EigenVectors[row, last - column])
        );
    }

    /// <summary>A symmetric, positive semi-definite matrix to a power. Its null space stays null.</summary>
    public static Matrix<double> Power(Matrix<double> symmetric, double exponent, double negligible = Negligible)
    {
        var (values, vectors) = Eigen(symmetric);
        double[] powers = Array.ConvertAll(
            values,
            value => value > values[0] * negligible && value > 0 ? Math.Pow(value, exponent) : 0
        );
        return vectors * Matrix<double>.Build.DiagonalOfDiagonalArray(powers) * vectors.Transpose();
    }

    /// <summary>The orthonormal matrix nearest to a full-rank one: UVᵀ of its singular value decomposition.</summary>
    public static Matrix Polar(Matrix thin) => thin.Times(Power(thin.TransposeTimes(thin).ToDouble(), -0.5).ToFloat());

    /// <summary>An orthonormal basis that spans the columns. Where they are dependent, arbitrary directions complete it.</summary>
    public static Matrix Orthonormalize(Matrix thin)
    {
        var random = new Random(0);
        for (int round = 0; round < 8; round++)
        {
            // The columns are normalised, or short ones would be lost to rounding in the Gram matrix.
            var gram = thin.TransposeTimes(thin).ToDouble();
            var unit = Matrix<double>.Build.DiagonalOfDiagonalVector(
                gram.Diagonal().Map(square => square > 1e-30 ? 1 / Math.Sqrt(square) : 0)
            );
            var (values, vectors) = Eigen(unit * gram * unit);
            int rank = values.Count(value => value > Negligible * 10);
            var inverseRoots = Matrix<double>.Build.Diagonal(
                values.Length,
                values.Length,
                c => c < rank ? 1 / Math.Sqrt(values[c]) : 0
            );
            thin = thin.Times((unit * vectors * inverseRoots).ToFloat());
            if (values[^1] > 0.25)
                break;

            int missing = thin.Columns - rank;
            Matrix.Noise(thin.Rows, missing, random).CopyTo(thin.ColumnRange(rank, missing));
        }

        return thin;
    }

    /// <summary>The leading eigenpairs of a symmetric operator, by at most so many rounds of randomised subspace iteration.</summary>
    public static (double[] Values, Matrix Vectors) Leading(
        Func<Matrix, Matrix> apply,
        int size,
        int rank,
        int rounds,
        Random random
    )
    {
        // Spare columns speed convergence, and are free up to a whole vector.
        Matrix basis = Orthonormalize(Matrix.Noise(size, Math.Min(size, Simd.Pad(rank + 4)), random));
        for (int round = 0; ; round++)
        {
            Matrix image = apply(basis);
            var (values, vectors) = Eigen(basis.TransposeTimes(image).ToDouble());

            // For a Ritz pair, λ / |Ax| is the cosine between x and its image, which is 1 for an eigenvector.
            var lengths = (vectors.Transpose() * image.TransposeTimes(image).ToDouble() * vectors)
                .Diagonal()
                .PointwiseSqrt();
            if (
                round == rounds
                || basis.Columns == size
                || values.Take(rank).Index().All(pair => pair.Item > 0.98 * lengths[pair.Index])
            )
                return (values, basis.Times(vectors.ToFloat()));
            basis = Orthonormalize(image);
        }
    }
}
