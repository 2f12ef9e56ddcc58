using HlsmMlNet.Networks;

namespace HlsmMlNet.Model;

/// <summary>
/// A fit sees (value − Origin) / Unit. In that unit, noise is about as large as the family says, so the penalty and the
/// tolerances mean what they do for edges, whatever the user's unit.
/// </summary>
internal sealed record ValueScale(double Origin, double Unit)
{
    // The values are winsorised at this share before the unit is measured, so that an outlier does not set it.
    private const double Outliers = 0.001;

    // No scaled value is larger, or its loss would drown all the others in rounding.
    private const double Largest = 1e3,
        LargestCount = 1e7;

    public static ValueScale None { get; } = new(0, 1);

    /// <summary>Whether all counts are whole numbers.</summary>
    public bool IsWhole { get; init; }

    /// <summary>Whether every value must be above 0, as under the gamma family.</summary>
    public bool IsPositive { get; init; }

    /// <summary>The unit is the geometric mean.</summary>
    public static ValueScale OfAmounts(float[] values) =>
        new(0, Math.Exp(values.Average(value => Math.Log(Positive(value))))) { IsPositive = true };

    public static ValueScale OfReals(float[] values)
    {
        double[] tame = Tamed(values);
        double mean = tame.Average(),
            deviation = Math.Sqrt(tame.Average(value => (value - mean) * (value - mean))),
            unit = Math.Max(deviation, values.Max(value => Math.Abs(value - mean)) / Largest);
        return new(
            mean,
            unit > 0 ? unit
                : mean != 0 ? Math.Abs(mean)
                : 1
        );
    }

    /// <summary>Counts over their dispersion vary as Poisson counts do. This takes the dispersion that the ids' totals leave.</summary>
    public static ValueScale OfCounts(Network network)
    {
        float[] values = network.Edges.Values!;
        double[] tame = Tamed(values);
        double total = tame.Sum(),
            mean = total / network.ObservedCells;
        Network tamed = network.With(Array.ConvertAll(tame, value => (float)value));
        double[][] factors =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(mode =>
                    tamed
                        .Totals(mode)
                        .Zip(tamed.Exposures(mode), (sum, cells) => sum / Math.Max(cells, 1) / mean)
                        .ToArray()
                ),
        ];

        // The zeros of a sparse network add next to nothing, and in a dense one they are few.
        double squares = tamed
            .Edges.Select(
                (cell, at) =>
                    Math.Pow(tame[at] - (mean * factors[0][cell.I] * factors[1][cell.J] * factors[2][cell.K]), 2)
            )
            .Sum();
        double unit = Math.Max(squares / total, Math.Max(total / tame.Length / Largest, values.Max() / LargestCount));
        return new(0, unit) { IsWhole = Array.TrueForAll(values, float.IsInteger) };
    }

    /// <summary>Minibatches weigh an edge by its count, so there the mean edge weighs 1.</summary>
    public static ValueScale OfMinibatches(float[] counts) =>
        new(0, counts.Sum(count => (double)count) / counts.Length)
        {
            IsWhole = Array.TrueForAll(counts, float.IsInteger),
        };

    public EdgeList Apply(EdgeList edges) => edges.Values is { } values ? edges.With(Scaled(values)) : edges;

    public Network Apply(Network network) =>
        network.Edges.Values is null ? network : network.With(Apply(network.Edges).Values);

    public CellSet Apply(CellSet cells) => cells.Values is { } values ? cells.With(Scaled(values)) : cells;

    public float[] Scaled(float[] values) =>
        Array.ConvertAll(values, value => (float)(((IsPositive ? Positive(value) : value) - Origin) / Unit));

    private static float Positive(float value) =>
        value > 0
            ? value
            : throw new InvalidDataException(
                FormattableString.Invariant(
                    $"A value is {value}, but with {Option.Link.Is(LinkFunction.Log)} all must be above 0. Leave such rows out, or fit counts, which may be 0."
                )
            );

    private static double[] Tamed(float[] values)
    {
        float[] sorted = [.. values];
        Array.Sort(sorted);
        int beyond = (int)Math.Ceiling(Outliers * (sorted.Length - 1)) * (sorted.Length > 20 ? 1 : 0);
        return Array.ConvertAll(values, value => (double)Math.Clamp(value, sorted[beyond], sorted[^(beyond + 1)]));
    }
}
