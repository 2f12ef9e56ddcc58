using HlsmMlNet.Numerics;
using HlsmMlNet.Training;
using MathNet.Numerics.LinearAlgebra;

namespace HlsmMlNet.Uncertainty;

/// <summary>
/// The Laplace approximation for each row of one table, with all else fixed: a normal distribution whose precision is the Fisher
/// information of the id's cells plus that of the prior, which is the spread of all rows. Safe to share between threads.
/// </summary>
/// <remarks>A row's error is z·<see cref="Basis"/>, where z is standard normal under the prior, and has the precision L·Lᵀ given the cells.</remarks>
internal sealed class RowPosterior
{
    // A direction that moves the scores by less than this share of the strongest one's variance is left out.
    private const double Negligible = 1e-5;

    // The fitted rows have been shrunk, so the true ones are spread this many times as wide.
    private const double PriorWidth = 1.5;

    // The factors that are kept have at most so many floats.
    private const int KeptFloats = 1 << 24;

    private readonly IRowInformation information;
    private readonly KeptFactor?[] kept;

    public RowPosterior(Matrix rows, IRowInformation information)
    {
        this.information = information;
        Matrix root = Decompositions.Power(FoldInRegression.Covariance(rows).ToDouble(), 0.5, negligible: 0).ToFloat();
        root.Scale(PriorWidth);
        Basis = LiveDirections(root, information.Contexts);
        kept = new KeptFactor[Math.Clamp(KeptFloats / (Basis.Rows * Basis.Rows), 1, rows.Rows)];
    }

    /// <summary>A row for each direction in which the ids differ and that moves a score, as long as the prior's standard deviation.</summary>
    public Matrix Basis { get; }

    /// <summary>The variance of <paramref name="weights"/> times an id's row. An id that was not seen has the prior's.</summary>
    public double Variance(int index, ReadOnlySpan<float> weights)
    {
        Span<float> loadings = stackalloc float[Basis.Rows];
        for (int direction = 0; direction < loadings.Length; direction++)
            loadings[direction] = (float)Vectors.Dot(Basis[direction], weights);
        Whiten(index, loadings);
        return Vectors.Dot(loadings, loadings);
    }

    /// <summary>Turns the weights of some linear function on z into its weights on independent standard normal errors.</summary>
    public void Whiten(int index, Span<float> loadings)
    {
        if (index >= 0)
            Solve(Factor(index), loadings);
    }

    private static Matrix LiveDirections(Matrix root, IEnumerable<Matrix> contexts)
    {
        var moments = new Matrix(root.Rows, root.Rows);
        foreach (Matrix design in contexts.Select(features => features.Times(root)))
            Products.AddTransposed(design, design, moments);
        var (values, vectors) = Decompositions.Eigen(moments.ToDouble());
        int live = Math.Max(values.Count(value => value > Negligible * values[0]), 1);
        return vectors.Resize(root.Rows, live).ToFloat().TransposeTimes(root);
    }

    /// <summary>Threads may race for a place, and then work out the same factor twice.</summary>
    private Matrix Factor(int index)
    {
        ref KeptFactor? place = ref kept[index % kept.Length];
        return (place is { } found && found.Index == index ? found : place = new(index, NewFactor(index))).Factor;
    }

    private Matrix NewFactor(int index)
    {
        var precision = new Matrix(Basis.Rows, Basis.Rows);
        foreach (var (design, weights) in information.Of(index, Basis))
        {
            Matrix weighted = design.Copy();
            weighted.ScaleRows(weights);
            Products.AddTransposed(design, weighted, precision);
        }

        // Cholesky's method, in place. MathNet's takes several times as long, and surprises need a factor for every id.
        for (int row = 0; row < precision.Rows; row++)
        {
            Span<float> own = precision[row];
            Solve(precision, own[..row]);

            // The prior adds 1, so no pivot is below that but by rounding.
            own[row] = (float)Math.Sqrt(Math.Max((own[row] * 1.0001) + 1 - Vectors.Dot(own[..row], own), 1));
        }
        return precision;
    }

    /// <summary>Forward substitution: turns a vector into the inverse of a lower triangle times it.</summary>
    private static void Solve(Matrix lower, Span<float> vector)
    {
        for (int at = 0; at < vector.Length; at++)
            vector[at] = (float)((vector[at] - Vectors.Dot(vector[..at], lower[at])) / lower[at, at]);
    }

    private sealed record KeptFactor(int Index, Matrix Factor);
}
