using HlsmMlNet.Networks;

namespace HlsmMlNet.Anomalies;

/// <summary>
/// The tail probability of an edge or a non-edge: the share of the cells in which the model expects an outcome at most as
/// likely. The outcome's own probability cannot serve as a p-value, since in a sparse network it is small for every edge.
/// </summary>
internal sealed class EdgeTails
{
    private const int Samples = 50_000;

    // The probabilities of both outcomes of the sampled cells, ascending, and the sum of those before each.
    private readonly double[] chances,
        sums;

    public EdgeTails(CandidateCells cells, Func<Cell, double> probability)
    {
        chances = [.. Sample(cells).Select(probability).SelectMany(edge => (double[])[edge, 1 - edge]).Order()];
        sums = new double[chances.Length + 1];
        for (int at = 0; at < chances.Length; at++)
            sums[at + 1] = sums[at] + chances[at];
    }

    /// <summary>The outcome's own cell counts as one more of the sample.</summary>
    public double Of(double chance)
    {
        int found = Array.BinarySearch(chances, Math.BitIncrement(chance));
        return (sums[found < 0 ? ~found : found] + chance) / ((chances.Length / 2) + 1);
    }

    private static IEnumerable<Cell> Sample(CandidateCells cells)
    {
        if (cells.IsZero is null)
            return cells.Listed.Draw(Samples, 0);

        var (shape, random) = (cells.Vocabulary.Shape, new Random(0));
        return Enumerable
            .Range(0, 20 * Samples)
            .Select(_ => new Cell(
                random.Next(shape.Rows),
                random.Next(shape.Columns),
                cells.Slices[random.Next(cells.Slices.Length)]
            ))
            .Where(cell => shape.Contains(cell) && (cells.IsZero(cell) || cells.Listed.Contains(cell)))
            .Take(Samples);
    }
}
