using System.Numerics.Tensors;
using HlsmMlNet.Losses;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Training;

/// <summary>
/// Moves one id's row. Each of its scores is affine in that row, so this is a small generalised linear regression, with a normal prior
/// around where the row is now.
/// </summary>
/// <remarks>
/// A cell that the fit has seen enters with its present mean as its target. Its gradient is then zero and it only adds curvature, so the row
/// stays where it is unless there are new cells. That is the Laplace approximation of the old evidence, and needs no more than a sample of it.
/// </remarks>
internal sealed class RowRegression(int mostCells, int width, Family family)
{
    private const int MostSteps = 100,
        LineSteps = 3;

    // The solver stops when a step gains less than this, in nats.
    private const double LeastGain = 1e-3;

    // No score moves by more than this in one Newton step along a line, since the loss is far from quadratic beyond.
    private const double LongestMove = 2;

    private readonly Matrix features = new(mostCells, width);
    private readonly float[] scores = new float[mostCells],
        targets = new float[mostCells],
        weights = new float[mostCells];
    private int count;

    /// <summary>Where the caller writes the derivatives of the next cell's score by the row, before it calls <see cref="Add"/>.</summary>
    public Span<float> NextFeatures => features[count];

    /// <summary>Adds a cell, with its present score. Without a <paramref name="target"/> it is one that the fit has seen.</summary>
    public void Add(double score, double weight, double? target = null) =>
        (scores[count], weights[count], targets[count++]) = (
            (float)score,
            (float)weight,
            (float)(target ?? family.Mean(score))
        );

    /// <summary>
    /// The change of the row, by conjugate gradients. The prior's covariance is the preconditioner, so it is never inverted.
    /// </summary>
    /// <param name="covariance">That of the prior.</param>
    /// <param name="precision">The weight of the prior beside the cells.</param>
    public float[] Solve(Matrix covariance, double precision)
    {
        // Each vector in the space of rows has a twin, which is it times the prior's inverse.
        float[] change = new float[width],
            changeTwin = new float[width],
            direction = new float[width],
            directionTwin = new float[width];
        float[] lastGradient = new float[width],
            moves = new float[count];
        double lastSquare = 0;
        for (int step = 0; step < MostSteps; step++)
        {
            float[] gradient = Gradient(changeTwin, precision),
                image = Times(covariance, gradient, new float[width]);
            double square = Vectors.Dot(gradient, image);
            float polakRibiere =
                step == 0 ? 0 : (float)Math.Max((square - Vectors.Dot(lastGradient, image)) / lastSquare, 0);
            Vectors.Combine(-1, image, polakRibiere, direction);
            Vectors.Combine(-1, gradient, polakRibiere, directionTwin);
            (lastGradient, lastSquare) = (gradient, square);

            Times(features.RowRange(0, count), direction, moves);
            float length = (float)Length(
                moves,
                precision * Vectors.Dot(changeTwin, direction),
                precision * Vectors.Dot(directionTwin, direction)
            );
            if (!float.IsFinite(length))
                break;

            Vectors.AddScaled(length, direction, change);
            Vectors.AddScaled(length, directionTwin, changeTwin);
            Vectors.AddScaled(length, moves, scores.AsSpan(0, count));
            if (-length * Vectors.Dot(gradient, direction) / 2 < LeastGain * precision)
                break;
        }

        return change;
    }

    private static float[] Times(Matrix rows, float[] vector, float[] product)
    {
        for (int row = 0; row < rows.Rows; row++)
            product[row] = TensorPrimitives.Dot<float>(rows[row], vector);
        return product;
    }

    private float[] Gradient(float[] changeTwin, double precision)
    {
        float[] gradient = new float[width];
        Vectors.AddScaled((float)precision, changeTwin, gradient);
        for (int cell = 0; cell < count; cell++)
            Vectors.AddScaled((float)Derivatives(cell, scores[cell]).Slope, features[cell], gradient);
        return gradient;
    }

    /// <summary>How far to go along a direction that moves the scores by <paramref name="moves"/>, given the prior's slope and curvature along it.</summary>
    private double Length(float[] moves, double priorSlope, double priorCurvature)
    {
        double length = 0,
            longest = family == Family.Gaussian
                ? double.PositiveInfinity
                : LongestMove / Math.Abs(TensorPrimitives.MaxMagnitude<float>(moves));
        for (int step = 0; step < LineSteps; step++)
        {
            var (slope, curvature) = (priorSlope + (length * priorCurvature), priorCurvature);
            for (int cell = 0; cell < count; cell++)
            {
                var own = Derivatives(cell, scores[cell] + (length * moves[cell]));
                (slope, curvature) = (
                    slope + (own.Slope * moves[cell]),
                    curvature + (own.Curvature * moves[cell] * moves[cell])
                );
            }

            length += Math.Clamp(-slope / curvature, -longest, longest);
        }

        return length;
    }

    /// <summary>Of a cell's loss, by its score.</summary>
    private (double Slope, double Curvature) Derivatives(int cell, double score)
    {
        double mean = family.Mean(score);
        mean = family is Family.Probit or Family.CLogLog ? Math.Clamp(mean, 1e-12, 1 - 1e-12) : mean;
        double variance = family.Variance(mean),
            gain = family.IsCanonical() ? 1 : family.Steepness(mean) / variance;
        return (weights[cell] * gain * (mean - targets[cell]), weights[cell] * gain * gain * variance);
    }
}
