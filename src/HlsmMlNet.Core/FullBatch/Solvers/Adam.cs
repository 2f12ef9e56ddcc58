using System.Numerics.Tensors;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.FullBatch;

/// <summary>
/// Adam (Kingma and Ba 2015), for a likelihood that is sampled afresh at each pass, where no line search can
/// work. Each term takes steps in proportion to its own size, so one rate serves every rank, size and penalty.
/// </summary>
internal static class Adam
{
    /// <summary>The copies of the parameters that a run holds.</summary>
    public const int Copies = 4;

    private const float Rate = 0.2f,
        Momentum = 0.8f,
        Memory = 0.95f;

    // A pairwise term starts from faint noise, and would otherwise spend its first steps on growing.
    private const float LeastPairSize = 0.2f;
    private const int Chunk = 4096;

    // A step updates every parameter, so it must cover enough edges to be worth that cost: at least EdgesPerStep, and more in a large model.
    private const int EdgesPerStep = 32_768,
        ParametersPerEdge = 4;

    /// <summary>Runs all of the passes, each in as many steps as the edges allow, and moves <paramref name="point"/> in place.</summary>
    public static Solution Minimize(Objective objective, Parameters point, Stopping stopping, Workers workers)
    {
        Layout layout = point.Layout;
        Parameters gradient = new(layout),
            mean = new(layout),
            square = new(layout);
        int parts = (int)Math.Max(1, objective.Edges / Math.Max(EdgesPerStep, layout.Length / ParametersPerEdge));
        List<double> trace = [];
        for (int pass = 0; pass < stopping.Iterations; pass++)
        {
            objective.Likelihood.Draw++;
            double value = 0;
            for (int part = 0; part < parts; part++)
            {
                value += objective.EvaluatePart(point, gradient, part, parts) / parts;
                ToDirection(gradient, mean, square, workers);
                Step(
                    point,
                    gradient,
                    -RateAt(((double)pass * parts) + part, (double)stopping.Iterations * parts),
                    workers
                );
            }

            stopping.Record(trace, value);
        }

        objective.Likelihood.Draw++;
        stopping.Record(trace, objective.Evaluate(point, gradient));
        return new Solution(point, trace, StopReason.ScheduleCompleted);
    }

    /// <summary>The rate rises over the first few steps and falls to zero at the end, which averages the noise away.</summary>
    private static float RateAt(double step, double steps)
    {
        double schedule = Math.Min((step + 1) / 5.0, 1) * (1 - (step / steps));
        double unbias = Math.Sqrt(1 - Math.Pow(Memory, step + 1)) / (1 - Math.Pow(Momentum, step + 1));
        return (float)(Rate * schedule * unbias);
    }

    private static void ToDirection(Parameters gradient, Parameters mean, Parameters square, Workers workers)
    {
        int length = gradient.Values.Length;
        workers.For(
            (length + Chunk - 1) / Chunk,
            (chunk, _) =>
            {
                var part = new Range(chunk * Chunk, Math.Min(length, (chunk + 1) * Chunk));
                ToDirection(gradient.Values.AsSpan(part), mean.Values.AsSpan(part), square.Values.AsSpan(part));
            }
        );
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

    private static void Step(Parameters point, Parameters direction, float rate, Workers workers)
    {
        Layout layout = point.Layout;
        point.Bias += rate * direction.Bias;
        Vectors.AddScaled(rate * Size(point.Core.Slices), direction.Core.Span, point.Core.Span);
        foreach (int table in layout.Tables)
        {
            Matrix rows = point.Table(table),
                moves = direction.Table(table);
            float[] steps = new float[rows.Columns];
            foreach (int mode in Enumerable.Range(0, 3).Where(mode => layout.Modes[mode].Table == table))
            {
                ModeLayout place = layout.Modes[mode];
                steps.AsSpan(place.FactorColumns).Fill(rate * Size(point.Factor(mode)));
                steps.AsSpan(place.OffsetColumns).Fill(rate);
                foreach (int other in Layout.Others(mode))
                    steps
                        .AsSpan(place.PairColumns(other))
                        .Fill(rate * Math.Max(Size(point.Pair(mode, other)), LeastPairSize));
            }

            Products.InBands(
                workers,
                rows.Rows,
                20L * rows.Span.Length,
                (first, count) =>
                {
                    for (int row = first; row < first + count; row++)
                        TensorPrimitives.MultiplyAdd(moves[row], steps, rows[row], rows[row]);
                }
            );
        }
    }

    /// <summary>The root mean square of a term's parameters, from a few thousand of its rows.</summary>
    private static float Size(Matrix term)
    {
        double sum = 0,
            count = 0;
        for (int row = 0, step = 1 + (term.Rows / 5000); row < term.Rows; row += step)
            (sum, count) = (sum + Vectors.Dot(term[row], term[row]), count + term.Columns);
        return (float)Math.Sqrt(sum / Math.Max(count, 1));
    }
}
