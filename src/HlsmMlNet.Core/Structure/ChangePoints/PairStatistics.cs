using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Structure;

/// <summary>
/// The statistics of each time for change point detection, in a network whose nodes come and go. Each pair is
/// compared with its own mean over the times at which both of its nodes were present, so a node's arrival or
/// departure does not look like a change. The fit only supplies the directions.
/// </summary>
internal sealed class PairStatistics
{
    private const int MostPairs = 100_000;

    private readonly int times;
    private readonly History[] pairs;

    // For each pair, the derivatives of its score by a time's row.
    private readonly Matrix features;

    public PairStatistics(Network network, Presence presence, Parameters fit)
    {
        times = network.Shape.Slices;
        pairs = Histories(network, presence);
        features = new(pairs.Length, fit.Layout.Modes[2].Width);
        var scorer = new Scorer(fit);
        foreach (var (at, pair) in pairs.Index())
            scorer.Linearize(2, pair.Cell, features[at]);
    }

    public TimeStatistics ByTime()
    {
        Matrix whitened = Whitened(Array.ConvertAll(pairs, pair => (float)pair.Within(0, times).Variance)),
            residuals = SumByTime(whitened, (pair, time, own) => pair.ValueAt(time) - own.Mean);
        Matrix loadings = whitened.Times(TimeStatistics.PrincipalDirections(residuals)),
            values = SumByTime(loadings, (pair, time, own) => pair.ValueAt(time) - own.Mean);
        System.Numerics.Tensors.TensorPrimitives.Multiply(loadings.Span, loadings.Span, loadings.Span);

        // A sum over the pairs that were there grows with their information, so it is divided by that.
        Matrix precisions = SumByTime(loadings, (_, _, own) => own.Variance);
        System.Numerics.Tensors.TensorPrimitives.Max(precisions.Span, 1e-6f, precisions.Span);
        System.Numerics.Tensors.TensorPrimitives.Divide(values.Span, precisions.Span, values.Span);
        return new(values, precisions);
    }

    /// <summary>The χ² statistic of a change between two runs of times that meet, from the pairs that were there in both.</summary>
    public (double Statistic, int Freedom) Contrast(int first, int middle, int end)
    {
        float[] gaps = new float[pairs.Length],
            variances = new float[pairs.Length];
        foreach (var (at, pair) in pairs.Index())
        {
            var (both, after) = (pair.Within(first, end), pair.Within(middle, end));
            gaps[at] = (float)(after.Count * (after.Mean - both.Mean));
            variances[at] = (float)(both.Variance * after.Count * (both.Count - after.Count) / Math.Max(both.Count, 1));
        }

        Matrix whitened = Whitened(variances),
            sums = new Matrix(gaps, 0, 1, gaps.Length, gaps.Length).Times(whitened);
        double freedom = variances.Select((variance, at) => variance * Vectors.Dot(whitened[at], whitened[at])).Sum();
        return (sums.Dot(sums), Math.Max((int)Math.Round(freedom), 1));
    }

    /// <summary>The pairs that have an edge, or an even sample of them. One without any has nothing to compare.</summary>
    private static History[] Histories(Network network, Presence presence)
    {
        CellSet edges = network.Edges;
        double pairs = Math.Min(edges.Count, network.Shape.Cells / network.Shape.Slices);
        Dictionary<Cell, History> histories = [];
        foreach (
            var (at, cell) in edges
                .Index()
                .Where(edge => new SplitMix(0, edge.Item.I, edge.Item.J).Next() * pairs < MostPairs)
        )
        {
            Cell pair = cell with { K = 0 };
            if (!histories.TryGetValue(pair, out History? history))
                histories[pair] = history = new(pair, presence.Window(pair.I, pair.J));
            history.Values[cell.K] = edges.ValueAt(at);
        }

        foreach (Cell cell in network.Unobserved)
            histories.GetValueOrDefault(cell with { K = 0 })?.Values[cell.K] = float.NaN;
        foreach (History history in histories.Values)
        {
            foreach (int time in presence.BreaksOf(history.Cell.I, history.Cell.J))
                history.Values[time] = float.NaN;
        }

        return [.. histories.Values];
    }

    /// <summary>The features in directions in which their sum, with noise of these variances, has a variance of 1 or none.</summary>
    private Matrix Whitened(float[] variances)
    {
        Matrix weighted = features.Copy();
        weighted.ScaleRows(variances);
        return features.Times(
            Decompositions.Power(features.TransposeTimes(weighted).ToDouble(), -0.5, negligible: 1e-4).ToFloat()
        );
    }

    /// <summary>For each time, the weighted sum of the rows of the pairs that were observed at it.</summary>
    private Matrix SumByTime(Matrix rows, Func<History, int, Moments, double> weight)
    {
        var sums = new Matrix(times, rows.Columns);
        foreach (var (at, pair) in pairs.Index())
        {
            Moments own = pair.Within(0, times);
            for (int time = pair.Window.First; time < pair.Window.End; time++)
            {
                if (!float.IsNaN(pair.ValueAt(time)))
                    Vectors.AddScaled((float)weight(pair, time, own), rows[at], sums[time]);
            }
        }

        return sums;
    }

    private readonly record struct Moments(int Count, double Mean, double Variance);

    private sealed record History(Cell Cell, (int First, int End) Window)
    {
        /// <summary>By time. An unobserved one has NaN, and any that is missing here 0.</summary>
        public Dictionary<int, float> Values { get; } = [];

        public float ValueAt(int time) => Values.GetValueOrDefault(time);

        public Moments Within(int first, int end)
        {
            (first, end) = (Math.Max(first, Window.First), Math.Min(end, Window.End));
            var (count, sum, squares) = (Math.Max(end - first, 0), 0.0, 0.0);
            foreach (var (time, value) in Values)
            {
                if (time >= first && time < end)
                    (count, sum, squares) = float.IsNaN(value)
                        ? (count - 1, sum, squares)
                        : (count, sum + value, squares + ((double)value * value));
            }

            double mean = sum / Math.Max(count, 1);
            return new(count, mean, count < 2 ? 0 : Math.Max(squares - (sum * mean), 0) / (count - 1));
        }
    }
}
