using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.LeastSquares;

/// <summary>
/// Improves one id's row x at a time, by a few steps of preconditioned conjugate gradients. Its loss is the sum of weight · (1 − x · y)² over the
/// rows y of its edges, plus a diagonal form in x that stands for all its cells and for the penalty. For one thread.
/// </summary>
/// <param name="others">The rows y of the other side.</param>
/// <param name="weights">The weight of each of those.</param>
/// <param name="eigenvalues">Their Gram matrix, which is diagonal.</param>
internal sealed class RowSolver(Matrix others, float[] weights, float[] eigenvalues)
{
    private const int Steps = 3;

    private readonly Matrix work = Matrix.Aligned(6, others.Columns);

    /// <summary>The diagonal is <paramref name="ofCells"/> times the eigenvalues, plus the ridge. Returns the loss at the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Improve(Span<float> row, ReadOnlySpan<int> edges, float ofCells, float ridge)
    {
        Span<float> diagonal = work[0],
            inverse = work[1],
            gradient = work[2],
            scaled = work[3],
            direction = work[4],
            image = work[5];
        Vectors.Combine(ofCells, eigenvalues, 0, diagonal);
        TensorPrimitives.Add(diagonal, ridge, diagonal);

        // The preconditioner takes the rows of the edges to vary as all rows do.
        Vectors.Combine((float)edges.Length / others.Rows, eigenvalues, 0, inverse);
        TensorPrimitives.Add(inverse, diagonal, inverse);
        TensorPrimitives.Reciprocal(inverse, inverse);

        TensorPrimitives.Multiply(diagonal, row, gradient);
        double loss = Vectors.Dot(gradient, row) + EdgeResidualKernel.Add(others, edges, weights, 1, row, gradient),
            lastSquare = 0;
        for (int step = 0; step < Steps; step++)
        {
            TensorPrimitives.Multiply(inverse, gradient, scaled);
            double square = Vectors.Dot(gradient, scaled);
            if (!(square > 1e-20))
                break;
            Vectors.Combine(-1, scaled, step == 0 ? 0 : (float)(square / lastSquare), direction);
            TensorPrimitives.Multiply(diagonal, direction, image);
            EdgeResidualKernel.Add(others, edges, weights, 0, direction, image);
            float length = (float)(square / Vectors.Dot(direction, image));
            Vectors.AddScaled(length, direction, row);
            Vectors.AddScaled(length, image, gradient);
            (loss, lastSquare) = (loss - (length * square), square);
        }

        return loss;
    }
}
