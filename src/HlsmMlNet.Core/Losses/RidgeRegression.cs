using System.Numerics.Tensors;
using HlsmMlNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Matrix = HlsmMlNet.Numerics.Matrix;

namespace HlsmMlNet.Losses;

/// <summary>
/// The weights w that minimise the loss of baseline + wᵀ·design, plus Σ precision·w² / 2, by Newton's method.
/// The design has a row for each weight and a column for each cell.
/// </summary>
internal sealed class RidgeRegression(Matrix design, float[] baseline, Outcomes outcomes, Family family)
{
    private const int MostRounds = 50,
        Run = 2048;
    private const float Nudge = 0.01f;
    private const double Tolerance = 1e-5,
        ShortestStep = 1e-4;

    private readonly float[] slopes = new float[baseline.Length],
        curvatures = new float[baseline.Length];

    /// <summary>The best weights, found from <paramref name="start"/> or else from zero.</summary>
    public double[] Fit(double[] precisions, double[]? start = null, int rounds = MostRounds)
    {
        Vector<double> prior = CreateVector.Dense(precisions),
            best = CreateVector.Dense(start ?? new double[design.Rows]);
        double Penalised(Vector<double> weights) =>
            outcomes.ToSlopes(family, Scores(weights, slopes)) + (weights.PointwiseMultiply(prior) * weights / 2);

        double loss = Penalised(best);
        for (int round = 0; round < rounds; round++)
        {
            Matrix<double> hessian = Hessian(best) + CreateMatrix.DenseOfDiagonalVector(prior);
            Vector<double> step = hessian.Solve(Gradient() + best.PointwiseMultiply(prior));
            double before = loss;
            for (double length = 1; length > ShortestStep && loss == before; length /= 2)
            {
                if (Penalised(best - (length * step)) is var reached && reached < loss)
                    (best, loss) = (best - (length * step), reached);
            }

            if (!(before - loss > Tolerance * Math.Abs(loss)))
                break;
        }

        return best.ToArray();
    }

    private float[] Scores(Vector<double> weights, float[] into)
    {
        baseline.CopyTo(into, 0);
        for (int row = 0; row < design.Rows; row++)
            Vectors.AddScaled((float)weights[row], design[row], into);
        return into;
    }

    private Vector<double> Gradient() => CreateVector.Dense(design.Rows, row => Vectors.Dot(design[row], slopes));

    /// <summary>A cell's curvature is a finite difference of its loss's derivative, so a family needs to supply only its kernel.</summary>
    private Matrix<double> Hessian(Vector<double> weights)
    {
        TensorPrimitives.Add(Scores(weights, curvatures), Nudge, curvatures);
        outcomes.ToSlopes(family, curvatures);
        Vectors.Combine(-1 / Nudge, slopes, 1 / Nudge, curvatures);
        TensorPrimitives.Max(curvatures, 0, curvatures);

        Matrix<double> hessian = CreateMatrix.Dense<double>(design.Rows, design.Rows);
        Matrix weighted = new(design.Rows, Math.Min(Run, design.Columns)),
            sum = new(design.Rows, design.Rows);
        for (int first = 0; first < design.Columns; first += Run)
        {
            Matrix run = design.ColumnRange(first, Math.Min(Run, design.Columns - first));
            for (int row = 0; row < run.Rows; row++)
                TensorPrimitives.Multiply(run[row], curvatures.AsSpan(first, run.Columns), weighted[row]);
            sum.Clear();
            Products.AddDots(run, weighted.ColumnRange(0, run.Columns), sum);
            hessian.Add(sum.ToDouble(), hessian);
        }

        return hessian;
    }
}
