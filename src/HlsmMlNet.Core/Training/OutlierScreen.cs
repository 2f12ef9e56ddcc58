using HlsmMlNet.Losses;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Training;

/// <summary>
/// Finds, before the fit, the few outliers that would distort it. An outlier is far from the value that its ids'
/// effects and its fibers' medians predict. A gap must also separate it from all other values, so that the top of
/// a heavy tail is not flagged. Nothing here depends on the values' unit.
/// </summary>
internal sealed class OutlierScreen
{
    // At most one value in 1,000 is an outlier, but up to 10 are allowed in small data. The largest deviation after those is the yardstick.
    private const int ValuesPerOutlier = 1000,
        FewestAllowed = 10,
        SuspectsPerOutlier = 10;

    // An outlier's deviation is this many yardsticks, and this many times that of any other value.
    private const double Yardsticks = 2,
        Gap = 1.5;

    private readonly Shape shape;
    private readonly CellSet cells;
    private readonly Family family;
    private readonly int allowed;
    private readonly double mean,
        leastYardstick;
    private readonly double[][] effects;

    private OutlierScreen(Shape shape, CellSet cells, EdgeValues values)
    {
        (this.shape, this.cells, family) = (shape, cells, Link.FamilyOf(default, values));
        allowed = Math.Min(Math.Max(FewestAllowed, cells.Count / ValuesPerOutlier), cells.Count / 20);
        float[] sorted = [.. cells.Values!];
        Array.Sort(sorted);
        float[] tame = Array.ConvertAll(
            cells.Values,
            value => Math.Clamp(value, sorted[allowed], sorted[^(allowed + 1)])
        );
        mean = tame.Average(value => (double)value);

        // Where nearly all values are alike, one that is merely different is no outlier. Where they are equal, their size stands for their spread.
        double spread = Math.Sqrt(tame.Average(value => (value - mean) * (value - mean)));
        leastYardstick =
            family == Family.Poisson
                ? 3 * Math.Sqrt(sorted[sorted.Length / 10])
                : 2 * (spread > 0 ? spread : Math.Abs(mean) / 4);

        var tamed = Network.Complete(shape, cells.With(tame));
        effects =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(mode =>
                    tamed
                        .Totals(mode)
                        .Zip(tamed.Degrees(mode), (total, count) => Effect((total + mean) / (count + 1), mean))
                        .ToArray()
                ),
        ];
    }

    /// <summary>The outliers among some cells, each with the value that a fit should take for it.</summary>
    public static CellSet Find(Shape shape, CellSet cells, EdgeValues values) =>
        cells.Count < 20 ? CellSet.Empty(shape.Slices) : new OutlierScreen(shape, cells, values).Find();

    /// <summary>Names no id and no value, since a model may have to keep its edges private.</summary>
    public static string Warning(int outliers) =>
        FormattableString.Invariant(
            $"{outliers:N0} values are so far from all others that they would bend the model, so ordinary ones were fitted in their place. They lead the list of surprises. A fit with {Option.KeepOutliers} takes them as they are."
        );

    /// <summary>Tuples and whole sets have no fibers to screen by, so their wildest real values only get a warning.</summary>
    public static string[] WarningsOfUnscreened(float[] values)
    {
        const double Ranges = 10;
        float[] sorted = [.. values.Order()];
        var (low, high) = (sorted[sorted.Length / 100], sorted[^(1 + (sorted.Length / 100))]);
        int wild = high > low ? values.Count(value => Math.Max(low - value, value - high) > Ranges * (high - low)) : 0;
        return wild == 0
            ? []
            :
            [
                FormattableString.Invariant(
                    $"{wild:N0} values are far beyond all others, and will bend the model. Drop them, or fit the logarithm of the values."
                ),
            ];
    }

    private CellSet Find()
    {
        float[] deviations = [.. cells.Select((cell, at) => (float)Deviation(at, Baseline(cell)))];
        int[] suspects = Largest(deviations, SuspectsPerOutlier * allowed);
        Dictionary<Cell, double> medians = FiberMedians(suspects);
        (int At, double Expected, double Deviation)[] ranked =
        [
            .. suspects.Select(at => DeviationOf(at, medians)).OrderByDescending(suspect => suspect.Deviation),
        ];

        double bar = Yardsticks * Math.Max(ranked[allowed].Deviation, leastYardstick);
        int count = allowed;
        while (count > 0 && !(ranked[count - 1].Deviation > Math.Max(bar, Gap * ranked[count].Deviation)))
            count--;
        return CellSet.Sort(
            [.. ranked[..count].Select(outlier => cells[outlier.At])],
            shape.Slices,
            [.. ranked[..count].Select(outlier => (float)outlier.Expected)]
        );
    }

    private static int[] Largest(float[] values, int count)
    {
        int[] places = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(values, places);
        return places[^count..];
    }

    /// <summary>A value gets the benefit of the doubt: of the baseline and its fibers, whichever explains it best counts.</summary>
    private (int At, double Expected, double Deviation) DeviationOf(int at, Dictionary<Cell, double> medians)
    {
        double baseline = Baseline(cells[at]);
        return Fibers(cells[at])
            .Select(fiber => With(baseline, medians[fiber]))
            .Append(baseline)
            .Select(expected => (at, expected, Deviation: Deviation(at, expected)))
            .MinBy(option => option.Deviation);
    }

    /// <summary>For each fiber through a suspect, the median effect of its cells beyond the baseline.</summary>
    private Dictionary<Cell, double> FiberMedians(int[] suspects)
    {
        Dictionary<Cell, List<double>> members = suspects
            .SelectMany(at => Fibers(cells[at]))
            .Distinct()
            .ToDictionary(fiber => fiber, _ => new List<double>());
        foreach (var (at, cell) in cells.Index())
        {
            for (int mode = 0; mode < 3; mode++)
                members.GetValueOrDefault(Fiber(cell, mode))?.Add(Effect(cells.ValueAt(at), Baseline(cell)));
        }

        // The baseline counts as one more member, so that a value that is alone in its fiber cannot be its own median.
        double Median(List<double> own) => own.Append(0).OrderBy(Math.Abs).ElementAt(own.Count / 2);
        return members.ToDictionary(fiber => fiber.Key, fiber => Median(fiber.Value));
    }

    private IEnumerable<Cell> Fibers(Cell cell) => Enumerable.Range(0, 3).Select(mode => Fiber(cell, mode));

    /// <summary>A cell with one of its ids left open.</summary>
    private Cell Fiber(Cell cell, int mode) => shape.Canonical(cell.With(mode, -1));

    private double Baseline(Cell cell) => With(mean, effects[0][cell.I] + effects[1][cell.J] + effects[2][cell.K]);

    private double Effect(double value, double expected) =>
        family == Family.Poisson ? Math.Log(value / expected) : value - expected;

    private double With(double expected, double effect) =>
        family == Family.Poisson ? expected * Math.Exp(effect) : expected + effect;

    /// <summary>A count can pull a fit down only so far, so those below their means are let be.</summary>
    private double Deviation(int at, double expected) =>
        family == Family.Poisson && cells.ValueAt(at) < expected
            ? 0
            : Math.Sqrt(Math.Max(2 * family.HalfDeviance(cells.ValueAt(at), expected), 0));
}
