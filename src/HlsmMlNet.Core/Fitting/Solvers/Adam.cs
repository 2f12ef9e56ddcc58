using System.Numerics.Tensors;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Fitting.Solvers;

/// <summary>
/// Adam, for a likelihood that is sampled afresh at each pass, where no line search can work. The step of each
/// parameter is set by how far it moves the scores, so one rate serves every rank, size and penalty.
/// </summary>
internal static class Adam
{
    /// <summary>The copies of the parameters that a run holds.</summary>
    public const int Copies = 4;

    public static float Momentum = 0.8f, Memory = 0.95f, Rate = 1;
    private const int Chunk = 4096;

    /// <summary>Runs all of the iterations, and moves <paramref name="point"/> in place.</summary>
    public static Descent Minimize(Objective objective, Parameters point, Stopping stopping, Workers workers)
    {
        Layout layout = point.Layout;
        Parameters gradient = new(layout), mean = new(layout), square = new(layout);
        List<double> trace = [];
        for (int done = 0; ; done++)
        {
            objective.Likelihood.Draw++;
            stopping.Record(trace, objective.Evaluate(point, gradient));
            if (done == stopping.Iterations)
                return new Descent(point, trace, StopReason.ScheduleCompleted);

            int length = point.Values.Length;
            workers.For((length + Chunk - 1) / Chunk, (chunk, _) =>
            {
                var part = new Range(chunk * Chunk, Math.Min(length, (chunk + 1) * Chunk));
                ToDirection(gradient.Values.AsSpan(part), mean.Values.AsSpan(part), square.Values.AsSpan(part));
            });

            // The rate rises over the first few steps and falls to zero at the end, which averages the noise away.
            double schedule = Math.Min((done + 1) / 5.0, 1) * (1 - ((double)done / stopping.Iterations));
            double unbias = Math.Sqrt(1 - Math.Pow(Memory, done + 1)) / (1 - Math.Pow(Momentum, done + 1));
            Step(point, gradient, (float)(-Rate * schedule * unbias), new Sensitivity(point, objective.Margins));
        }
    }

    /// <summary>Updates the moments, and overwrites the gradient with mean / √square.</summary>
    private static void ToDirection(Span<float> gradient, Span<float> mean, Span<float> square)
    {
        Vectors.Combine(1 - Momentum, gradient, Momentum, mean);
        TensorPrimitives.Multiply(gradient, gradient, gradient);
        Vectors.Combine(1 - Memory, gradient, Memory, square);
        TensorPrimitives.Add(square, 1e-20f, gradient);
        TensorPrimitives.Sqrt(gradient, gradient);
        TensorPrimitives.Divide(mean, gradient, gradient);
    }

    private static void Step(Parameters point, Parameters direction, float rate, Sensitivity sensitivity)
    {
        Layout layout = point.Layout;
        point.Bias += 0.1f * rate * direction.Bias;
        sensitivity.Core.Symmetrize(layout.Shape.SymmetricModes);
        TensorPrimitives.MultiplyAdd(direction.Core.Span, ToSteps(sensitivity.Core.Span, rate), point.Core.Span, point.Core.Span);
        foreach (int table in layout.Tables)
        {
            float[] columns = sensitivity.Columns[table];
            if (table == 0 && layout.Ranks.SharedPositions)
                TensorPrimitives.Max(columns, sensitivity.Columns[1], columns);
            ToSteps(columns, rate);
            Matrix rows = point.Table(table), moves = direction.Table(table);
            for (int row = 0; row < rows.Rows; row++)
                TensorPrimitives.MultiplyAdd(moves[row], columns, rows[row], rows[row]);
        }
    }

    /// <summary>Steps that together move a score by about <paramref name="rate"/>.</summary>
    private static Span<float> ToSteps(Span<float> sensitivities, float rate)
    {
        Vectors.Scale(sensitivities.Length, sensitivities);
        TensorPrimitives.Sqrt(sensitivities, sensitivities);
        TensorPrimitives.Divide(rate, sensitivities, sensitivities);
        return sensitivities;
    }
}
