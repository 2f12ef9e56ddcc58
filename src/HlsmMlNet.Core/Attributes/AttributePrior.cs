using HlsmMlNet.Numerics;

namespace HlsmMlNet.Attributes;

/// <summary>
/// The prior that attributes give the rows. Each id's row is split into its own part + its attribute point ×
/// loadings, under the penalty Σ weightᵢ‖own partᵢ‖² + ‖loadings‖² / strength. The best loadings are those of a
/// ridge regression, so they are solved for in closed form and are not parameters of the fit.
/// </summary>
internal sealed class AttributePrior
{
    // The points, turned so that their columns are orthogonal under the weights, and those columns' squared lengths.
    private readonly Matrix axes;
    private readonly double[] lengths;
    private readonly float[] weights;

    public AttributePrior(Matrix points, float[] weights)
    {
        this.weights = weights;
        (lengths, var rotation) = Decompositions.Eigen(WeightedProduct(points, points).ToDouble());
        axes = points.Times(rotation.ToFloat());
    }

    /// <summary>The part of each row that its point explains.</summary>
    public Matrix Explained(Matrix rows, double strength) => Shrunk(WeightedProduct(axes, rows), strength);

    /// <summary>The same, at the strength under which the rows of weight 1 best predict each other, by generalised cross-validation.</summary>
    public Matrix Predicted(Matrix rows)
    {
        Matrix along = WeightedProduct(axes, rows);
        double count = weights.Sum(),
            total = weights.Select((weight, row) => weight * Vectors.Dot(rows[row], rows[row])).Sum();
        double Error(double strength)
        {
            double left = total,
                freedom = count - 1;
            foreach (var (axis, length) in lengths.Index().Where(axis => axis.Item > 0))
            {
                double kept = length / (length + (1 / strength));
                left -= Vectors.Dot(along[axis], along[axis]) / length * kept * (2 - kept);
                freedom -= kept;
            }

            return freedom < 1 ? double.MaxValue : Math.Max(left, 0) / (freedom * freedom);
        }

        return Shrunk(along, Enumerable.Range(-12, 18).Select(power => Math.Pow(2, power)).MinBy(Error));
    }

    private Matrix Shrunk(Matrix along, double strength)
    {
        along.ScaleRows([.. lengths.Select(length => (float)(1 / (Math.Max(length, 0) + (1 / strength))))]);
        return axes.Times(along);
    }

    private Matrix WeightedProduct(Matrix left, Matrix right)
    {
        const int Band = 512;
        var product = new Matrix(left.Columns, right.Columns);
        for (int first = 0; first < left.Rows; first += Band)
        {
            Matrix band = right.RowRange(first, Math.Min(Band, left.Rows - first)).Copy();
            band.ScaleRows(weights.AsSpan(first));
            Products.AddTransposed(left.RowRange(first, band.Rows), band, product);
        }

        return product;
    }
}
