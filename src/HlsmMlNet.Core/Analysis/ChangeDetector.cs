using HlsmMlNet.Fitting;
using HlsmMlNet.Links;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HlsmMlNet.Analysis;

/// <summary>
/// Finds regimes without a threshold. Each time's parameters are whitened by their Fisher information, so that sampling
/// noise has variance 1. Where the data show more noise than that, the data win. The best segmentation then comes from
/// dynamic programming, at a price for each change that noise alone would hardly ever pay.
/// </summary>
internal sealed class ChangeDetector
{
    private const int MostDirections = 8, MostPairs = 4000, MostRounds = 10;
    public static double FalseAlarms = 0.001, Extra = 1;

    // The median of a χ² variable with one degree of freedom.
    private const double MedianSquare = 0.4549;

    // A row for each time and a column for each direction: the value, and the inverse of its sampling variance.
    private readonly Matrix values, precisions;
    private readonly double[] noise;

    private ChangeDetector(Matrix values, Matrix precisions)
    {
        (this.values, this.precisions) = (values, precisions);
        noise = [.. Enumerable.Range(0, values.Columns).Select(direction =>
            Math.Max(1, Enumerable.Range(1, Times - 1).Select(time => Contrast(time - 1, time, time + 1, direction)).Median() / MedianSquare))];
    }

    private int Times => values.Rows;

    /// <summary>The first time of each regime after the first, and the size of the change in standard errors.</summary>
    public static IReadOnlyList<(int Time, double Strength)> Detect(Fitted fit)
    {
        if (fit.Vocabulary.Shape.Slices < 2)
            return [];
        var (values, precisions) = Whiten(fit);
        return new ChangeDetector(values, precisions).Run();
    }

    private static (Matrix Values, Matrix Precisions) Whiten(Fitted fit)
    {
        Shape shape = fit.Vocabulary.Shape;
        Shape pairs = shape with { Slices = 1 };
        var random = new Random(0);
        Cell[] cells = pairs.Cells <= MostPairs ? [.. pairs.All()] : [.. Enumerable.Range(0, MostPairs).Select(_ => pairs.Draw(random))];
        Matrix rows = fit.Parameters.Table(2).Copy(), features = new(cells.Length, rows.Columns);
        var scorer = new Scorer(fit.Parameters);
        float[] constants = [.. cells.Select((cell, at) => scorer.Linearize(2, cell, features[at]))];

        // The information of each pair at each time, scaled up to all observed pairs.
        Matrix information = rows.TimesTranspose(features);
        double scale = fit.Summary.Network.ObservedCells / shape.Slices / cells.Length;
        for (int time = 0; time < information.Rows; time++)
        {
            for (int at = 0; at < cells.Length; at++)
                information[time, at] = (float)(scale * fit.Link.Information(fit.Link.Probability(information[time, at] + constants[at])));
        }

        Matrix weighted = features.Copy();
        weighted.ScaleRows(information.MeanRow());
        var fisher = features.TransposeTimes(weighted).ToDouble();
        rows.CentreColumns();
        Matrix white = rows.Times(Decompositions.Power(fisher, 0.5, 1e-10).ToFloat());
        var principal = Decompositions.Eigen(white.TransposeTimes(white).ToDouble()).Vectors.Resize(rows.Columns, Math.Min(rows.Columns, MostDirections));
        Matrix loadings = features.Times((Decompositions.Power(fisher, -0.5, 1e-10) * principal).ToFloat());
        System.Numerics.Tensors.TensorPrimitives.Multiply(loadings.Span, loadings.Span, loadings.Span);
        Matrix precisions = information.Times(loadings);
        System.Numerics.Tensors.TensorPrimitives.Clamp(precisions.Span, 1e-9f, 1e3f, precisions.Span);
        return (white.Times(principal.ToFloat()), precisions);
    }

    private List<(int, double)> Run()
    {
        double price = Extra * ChiSquared.InvCDF(values.Columns, 1 - (FalseAlarms / Times));
        List<int> bounds = [];
        for (int round = 0; round < MostRounds; round++)
        {
            List<int> before = bounds;
            bounds = Segment(price);
            int freedom = Times - (bounds.Count - 1);
            if (bounds.SequenceEqual(before) || freedom == 0)
                break;
            for (int direction = 0; direction < noise.Length; direction++)
                noise[direction] = Math.Max(1, bounds.Zip(bounds.Skip(1), (first, end) => Sums(first, end, direction).Scatter).Sum() / freedom);
        }

        return [.. Enumerable.Range(1, bounds.Count - 2).Select(at =>
            (bounds[at], Math.Sqrt(noise.Select((variance, direction) => Contrast(bounds[at - 1], bounds[at], bounds[at + 1], direction) / variance).Sum())))];
    }

    /// <summary>The bounds, from 0 to the end, of the segments with the least scatter plus price.</summary>
    private List<int> Segment(double price)
    {
        double[] best = new double[Times + 1];
        int[] starts = new int[Times + 1];
        var sums = new Moments[noise.Length];
        for (int end = 1; end <= Times; end++)
        {
            Array.Clear(sums);
            best[end] = double.MaxValue;
            for (int first = end - 1; first >= 0; first--)
            {
                double scatter = 0;
                for (int direction = 0; direction < sums.Length; direction++)
                    scatter += (sums[direction] = sums[direction].With(values[first, direction], precisions[first, direction])).Scatter / noise[direction];
                if (best[first] + scatter + price < best[end])
                    (best[end], starts[end]) = (best[first] + scatter + price, first);

                // A longer last segment can be no better than this one with a free cut before it.
                if (best[first] + scatter > best[end])
                    break;
            }
        }

        List<int> bounds = [Times];
        while (bounds[0] > 0)
            bounds.Insert(0, starts[bounds[0]]);
        return bounds;
    }

    /// <summary>The squared difference between two neighbouring segments' means, over its sampling variance.</summary>
    private double Contrast(int first, int middle, int end, int direction)
    {
        Moments before = Sums(first, middle, direction), after = Sums(middle, end, direction);
        return Math.Pow(before.Mean - after.Mean, 2) / ((1 / before.Weight) + (1 / after.Weight));
    }

    private Moments Sums(int first, int end, int direction) =>
        Enumerable.Range(first, end - first).Aggregate(default(Moments), (sums, time) => sums.With(values[time, direction], precisions[time, direction]));

    private readonly record struct Moments(double Weight, double Mean, double Scatter)
    {
        public Moments With(double value, double weight)
        {
            double gap = value - Mean, share = weight / (Weight + weight);
            return new Moments(Weight + weight, Mean + (share * gap), Scatter + (Weight * share * gap * gap));
        }
    }
}
