using System.Numerics.Tensors;
using HlsmMlNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace HlsmMlNet.Recommending;

/// <summary>
/// Folds in a new user from implicit feedback, where all items that they did not click on are non-edges. It takes one Newton step on
/// their softmax loss from the average user: the difference between their items and the average user's, divided by those items'
/// covariance. The step is then scaled so that the scores spread nearly as much as a fitted user's. It needs none of the model's edges.
/// </summary>
internal sealed class ImplicitFoldIn
{
    // One Newton step is noisier than a full fit. So it is damped by this many mean variances, and scaled to a share of the usual spread.
    private const double Damping = 2,
        ShareOfUsualSpread = 0.8;

    private readonly float[] meanItem;
    private readonly Matrix covariance,
        inverse;
    private readonly double usualSpread;

    /// <param name="items">For some items, the weights that a user's row has in their scores. They are overwritten.</param>
    /// <param name="scores">The average user's score of each.</param>
    /// <param name="userSpread">The covariance of the users' rows.</param>
    public ImplicitFoldIn(Matrix items, float[] scores, Matrix userSpread)
    {
        float[] chances = new float[scores.Length];
        TensorPrimitives.Subtract(scores, scores.Max(), chances);
        TensorPrimitives.SoftMax(chances, chances);
        meanItem = new Matrix(chances, 0, 1, chances.Length, chances.Length).Times(items).Span.ToArray();
        for (int item = 0; item < items.Rows; item++)
        {
            Vectors.AddScaled(-1, meanItem, items[item]);
            Vectors.Scale(MathF.Sqrt(chances[item]), items[item]);
        }

        covariance = items.TransposeTimes(items);
        Matrix<double> exact = covariance.ToDouble();
        double ridge = (Damping * exact.Trace() / exact.RowCount) + 1e-12;
        inverse = (exact + CreateMatrix.DenseDiagonal(exact.RowCount, ridge)).Inverse().ToFloat();
        usualSpread = Math.Sqrt(covariance.Dot(userSpread));
    }

    /// <summary>How a user's row differs from the average, given the weighted mean of their items, and the length that the step got.</summary>
    public (float[] Step, float Length) Step(ReadOnlySpan<float> mean)
    {
        float[] step = Direction(mean);
        double spread = Math.Sqrt(Math.Max(FormKernel.Bilinear(step, covariance.Span, step), 0));
        float length = spread > 0 ? (float)(ShareOfUsualSpread * usualSpread / spread) : 0;
        Vectors.Scale(length, step);
        return (step, length);
    }

    /// <summary>The step before it gets its length. That of a mean of items is the mean of theirs.</summary>
    public float[] Direction(ReadOnlySpan<float> item)
    {
        float[] direction = new float[item.Length];
        for (int axis = 0; axis < item.Length; axis++)
            Vectors.AddScaled(item[axis] - meanItem[axis], inverse[axis], direction);
        return direction;
    }
}
