using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace HlsmMlNet.FullBatch;

/// <summary>
/// Newton's method for the core, with the factors fixed and ‖C‖ ≤ bound. The Newton system is solved in a Krylov space from
/// products with the Hessian, each one pass of the kernel, so neither the Hessian nor the design matrix is ever formed.
/// </summary>
internal sealed class CoreNewton(NegativeLogLikelihood likelihood, Layout layout, double bound, double volume)
{
    private const int MostSteps = 20,
        MostDirections = 12;
    private const double Tolerance = 1e-7,
        Forcing = 0.1;

    private readonly Parameters probeGradient = new(layout);

    public double Solve(Parameters point)
    {
        var gradient = new Parameters(layout);
        return Solve(point, gradient, likelihood.Evaluate(point, gradient));
    }

    /// <summary>Given the loss and the gradient at the point, moves its core to the minimum and updates both.</summary>
    public double Solve(Parameters point, Parameters gradient, double value)
    {
        for (int steps = 0; steps < MostSteps; steps++)
        {
            Vector core = Read(point),
                slope = Read(gradient),
                step = NewtonStep(point, core, slope);
            double promised = -slope.DotProduct(step),
                before = value;
            if (!(promised > Tolerance * value))
                break;

            // The ball is convex, so a shorter step stays inside it.
            for (double length = 1; ; length /= 2)
            {
                Write(length < 1e-3 ? core : core + (length * step), point);
                value = likelihood.Evaluate(point, gradient);
                if (value < before || length < 1e-3)
                    break;
            }

            // What is left after an inexact step is about Forcing² of what it gained.
            if (Forcing * Forcing * (before - value) < Tolerance * value)
                break;
        }

        return value;
    }

    private static Vector Read(Parameters parameters) =>
        Vector.Build.DenseOfEnumerable(parameters.Core.Span.ToArray().Select(value => (double)value));

    private void Write(Vector core, Parameters parameters)
    {
        Array.ConvertAll(core.ToArray(), value => (float)value).CopyTo(parameters.Core.Span);
        parameters.Core.Symmetrize(layout.Shape.SymmetricModes);
    }

    private Vector NewtonStep(Parameters point, Vector core, Vector slope)
    {
        // A move of this length changes the scores of the whole tensor by a hundredth: far above rounding, and still linear.
        double reach = 0.01 * Math.Sqrt(volume);
        List<Vector> directions = [],
            images = [];
        Vector step = 0 * slope,
            residual = slope;
        while (directions.Count < Math.Min(MostDirections, core.Count) && residual.L2Norm() > Forcing * slope.L2Norm())
        {
            Vector fresh = directions.Aggregate(residual, (rest, old) => rest - (old.DotProduct(rest) * old));
            if (fresh.L2Norm() < 1e-6 * slope.L2Norm())
                break;
            directions.Add(fresh.Normalize(2));
            Write(core + (reach * directions[^1]), point);
            likelihood.Evaluate(point, probeGradient);
            images.Add((Read(probeGradient) - slope) / reach);

            Matrix<double> basis = Matrix<double>.Build.DenseOfColumnVectors(directions),
                image = Matrix<double>.Build.DenseOfColumnVectors(images);
            var (coordinates, multiplier) = Constrained(
                basis.TransposeThisAndMultiply(image),
                slope * basis,
                core * basis,
                core.DotProduct(core)
            );
            step = basis * coordinates;
            residual = slope + (image * coordinates) + (multiplier * (core + step));
        }

        Write(core, point);
        return step;
    }

    /// <summary>Minimises g·y + yᵀHy / 2 while ‖C‖² + 2c·y + ‖y‖² ≤ bound², by bisection on the Lagrange multiplier.</summary>
    private (Vector Step, double Multiplier) Constrained(
        Matrix<double> hessian,
        Vector slope,
        Vector core,
        double squaredNorm
    )
    {
        var (values, vectors) = Decompositions.Eigen(hessian);
        Vector g = slope * vectors,
            c = core * vectors;
        double least = Math.Max(1e-6 * values[0], 1e-30);
        Vector Step(double multiplier) =>
            Vector.Build.Dense(
                g.Count,
                at => -(g[at] + (multiplier * c[at])) / (Math.Max(values[at], least) + multiplier)
            );
        bool Inside(Vector y) => squaredNorm + (2 * c.DotProduct(y)) + y.DotProduct(y) <= bound * bound;
        if (Inside(Step(0)))
            return (vectors * Step(0), 0);

        double low = 1e-30,
            high = 1e12;
        for (int round = 0; round < 40; round++)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = Inside(Step(middle)) ? (low, middle) : (middle, high);
        }

        return (vectors * Step(high), high);
    }
}
