using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using MathNet.Numerics.Distributions;

namespace HlsmMlNet;

public static partial class Simulate
{
    /// <summary>
    /// An undirected dynamic network of values, whose regimes are equally long and share positions, as the classes of Simulation 2 do.
    /// Counts are around 10, and negative binomial with a variance of <paramref name="dispersion"/> times their mean. Real
    /// values are normal with that variance, and every cell has one.
    /// </summary>
    public static SimulatedNetwork Values(
        EdgeValues values,
        int nodes = 50,
        int times = 20,
        int regimes = 1,
        int rank = 3,
        double dispersion = 1,
        int seed = 0
    )
    {
        const double MeanCount = 10;
        Vocabulary vocabulary = Layered(NetworkKind.Dynamic, nodes, times);
        OptionChecks.Within("regimes", regimes, 1, times);
        OptionChecks.Within("rank", rank, 1, nodes);
        OptionChecks.Within("dispersion", dispersion, values == EdgeValues.Counts ? 1 : 0, 1e6);
        var random = new Random(seed);
        int[] labels = [.. Enumerable.Range(0, times).Select(time => time * regimes / times)];
        Tucker truth = Classes(Positions(nodes, rank, random), Interactions(rank, regimes, random), labels);

        Scorer scorer = ScorerOf(vocabulary.Shape, truth);
        Cell[] cells = [.. vocabulary.Shape.All()];
        double[] scores = Array.ConvertAll(cells, cell => (double)scorer.Score(cell));
        double size = Math.Sqrt(scores.Average(score => score * score));
        float Drawn(double score) =>
            (float)(
                values == EdgeValues.Real
                    ? Normal.Sample(random, score / size, Math.Sqrt(dispersion))
                    : Count(MeanCount * Math.Exp(score / size / 2), dispersion, random)
            );

        CellSet all = CellSet.Sort(cells, times, Array.ConvertAll(scores, Drawn));
        return new SimulatedNetwork(
            vocabulary,
            values == EdgeValues.Real ? all : all.Where(cell => all.ValueAt(all.IndexOf(cell)) > 0)
        )
        {
            ValueKind = values,
            Positions = Truths(vocabulary, truth),
            LayerClusters = new Clustering(vocabulary[2], labels),
            ChangePoints =
            [
                .. Enumerable
                    .Range(1, times - 1)
                    .Where(time => labels[time] > labels[time - 1])
                    .Select(time => vocabulary[2][time]),
            ],
        };
    }

    /// <summary>A Poisson count whose mean is itself drawn from a gamma distribution.</summary>
    private static int Count(double mean, double dispersion, Random random)
    {
        double excess = dispersion - 1;
        return Poisson.Sample(
            random,
            Math.Max(excess > 0 ? Gamma.Sample(random, mean / excess, 1 / excess) : mean, 1e-12)
        );
    }
}
