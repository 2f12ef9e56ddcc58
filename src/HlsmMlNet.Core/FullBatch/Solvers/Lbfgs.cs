using System.Numerics.Tensors;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.FullBatch;

/// <summary>L-BFGS (Liu and Nocedal 1989), with each parameter scaled by an estimate of its curvature.</summary>
internal sealed class Lbfgs
{
    /// <summary>The copies of the parameters that a run holds.</summary>
    public const int Copies = 6 + (2 * Memory);

    private const int Memory = 8,
        RescaleEvery = 5,
        MostTrials = 25;

    private readonly Objective objective;
    private readonly List<(float[] Step, float[] Change, double Product)> history = [];
    private readonly Parameters curvature;
    private readonly float[] direction;
    private Parameters point,
        gradient,
        trial,
        trialGradient;
    private double value;

    private Lbfgs(Objective objective, Parameters start)
    {
        (this.objective, point) = (objective, start.Copy());
        (gradient, trial, trialGradient, curvature) = (
            new(start.Layout),
            new(start.Layout),
            new(start.Layout),
            new(start.Layout)
        );
        direction = new float[start.Values.Length];
        value = objective.Evaluate(point, gradient);
    }

    public static Solution Minimize(Objective objective, Parameters start, Stopping stopping) =>
        new Lbfgs(objective, start).Run(stopping);

    private Solution Run(Stopping stopping)
    {
        List<double> trace = [];
        while (!stopping.Record(trace, value))
        {
            if (trace.Count > stopping.Iterations)
                return new Solution(point, trace, StopReason.IterationLimit);
            if (trace.Count % RescaleEvery == 1)
                objective.Curvature(point, curvature);

            // The history can mislead after the scaling has changed. So before giving up, clear it and try the scaled gradient alone.
            while (!TryStep())
            {
                if (history.Count == 0)
                    return new Solution(point, trace, StopReason.NoDescent);
                history.Clear();
            }
        }

        return new Solution(point, trace, StopReason.Converged);
    }

    /// <summary>The two-loop recursion.</summary>
    private void ChooseDirection()
    {
        Span<double> shares = stackalloc double[history.Count];
        double scale = 0.3;
        if (history.Count > 0)
        {
            TensorPrimitives.Divide(history[^1].Change, curvature.Values, direction);
            scale = history[^1].Product / Vectors.Dot(history[^1].Change, direction);
        }

        TensorPrimitives.Negate(gradient.Values, direction);
        for (int at = history.Count - 1; at >= 0; at--)
        {
            shares[at] = Vectors.Dot(history[at].Step, direction) / history[at].Product;
            Vectors.AddScaled((float)-shares[at], history[at].Change, direction);
        }

        TensorPrimitives.Divide(direction, curvature.Values, direction);
        Vectors.Scale((float)scale, direction);
        for (int at = 0; at < history.Count; at++)
            Vectors.AddScaled(
                (float)(shares[at] - (Vectors.Dot(history[at].Change, direction) / history[at].Product)),
                history[at].Step,
                direction
            );
    }

    /// <summary>Searches along the next direction for a sufficient decrease, reaching further while the slope stays steep.</summary>
    private bool TryStep()
    {
        ChooseDirection();
        double slope = Vectors.Dot(gradient.Values, direction),
            step = 1;
        bool overshot = false;
        for (int trials = 0; trials < MostTrials && -slope * step > 1e-9 * value; trials++)
        {
            trial.MoveFrom(point, step, direction);
            double reached = objective.Evaluate(trial, trialGradient),
                trialSlope = Vectors.Dot(trialGradient.Values, direction);
            if (!(reached <= value + (1e-4 * step * slope)) || !double.IsFinite(trialSlope))
            {
                // Backtrack to the minimum of the quadratic interpolant.
                double shrink = -slope * step / (2 * (reached - value - (slope * step)));
                step *= double.IsFinite(shrink) ? Math.Clamp(shrink, 0.1, 0.5) : 0.1;
                overshot = true;
            }
            else if (trialSlope < 0.9 * slope && !overshot && trials < 5)
            {
                step *= 3;
            }
            else
            {
                Remember(step * (trialSlope - slope));
                (point, trial, gradient, trialGradient, value) = (trial, point, trialGradient, gradient, reached);
                return true;
            }
        }

        return false;
    }

    private void Remember(double product)
    {
        if (!(product > 0))
            return;
        var (step, change, _) =
            history.Count < Memory ? (new float[direction.Length], new float[direction.Length], 0) : history[0];
        if (history.Count == Memory)
            history.RemoveAt(0);
        TensorPrimitives.Subtract(trial.Values, point.Values, step);
        TensorPrimitives.Subtract(trialGradient.Values, gradient.Values, change);
        history.Add((step, change, product));
    }
}
