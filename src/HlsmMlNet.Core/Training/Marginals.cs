using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Training;

/// <summary>The degree statistics of a network. They set the start, the scale of the steps and the scale of the penalty.</summary>
internal sealed class Marginals
{
    public Marginals(Network network, Family family, Matrix?[]? points = null)
    {
        (Network, Family, Points) = (network, family, points ?? new Matrix?[3]);
        Mean = family.IsBinary() ? network.Density : network.Edges.Total / network.ObservedCells;
        CellInformation = family.Information(Mean) * network.ObservedCells / network.Shape.Cells;

        double prior = PriorCells(family, Mean);
        for (int mode = 0; mode < 3; mode++)
        {
            double[] exposures = network.Exposures(mode);
            double[] rates = Rates[mode] = [.. RatesOf(family, Mean, network.Totals(mode), exposures)];
            Information[mode] =
            [
                .. rates.Zip(exposures, (rate, cells) => (float)(family.Information(rate) * (cells + prior))),
            ];

            OffsetVariance[mode] = OffsetVarianceOf(family, Mean, network.Totals(mode), exposures);
        }
    }

    public Network Network { get; }

    public Family Family { get; }

    /// <summary>The Fisher information of an average cell, unobserved ones included, under the constant model.</summary>
    public double CellInformation { get; }

    /// <summary>The share of the observed cells that are edges, or their mean value.</summary>
    public double Mean { get; }

    /// <summary>The share of <see cref="Information"/> that is left at a loss. The better a fit, the more cells are near 0 or 1 and carry none.</summary>
    public double InformationLeft(double loss)
    {
        if (!Family.IsBinary())
            return 1;
        double entropy = -((Mean * Math.Log(Mean)) + ((1 - Mean) * double.LogP1(-Mean)));
        return Math.Clamp(loss / (Network.ObservedCells * entropy), 0.01, 1);
    }

    /// <summary>For each mode, the mean of each id's observed cells.</summary>
    public double[][] Rates { get; } = new double[3][];

    /// <summary>For each mode, the Fisher information of all of each id's cells.</summary>
    public float[][] Information { get; } = new float[3][];

    public double[] OffsetVariance { get; } = new double[3];

    /// <summary>For each mode, its ids' attributes, if it has any.</summary>
    public Matrix?[] Points { get; }

    /// <summary>In the nuclear norms an id weighs the root of its information, as the noise of its gradient does.</summary>
    public RowWeights[] NormWeights =>
        field ??= Weights(mode => Array.ConvertAll(Information[mode], value => Math.Sqrt(value)));

    /// <summary>In the prior of the offsets all ids weigh alike.</summary>
    public RowWeights[] EvenWeights => field ??= Weights(mode => Array.ConvertAll(Information[mode], _ => 1.0));

    /// <summary>In minibatches an id pays the penalty for each of its edges.</summary>
    public RowWeights[] DegreeWeights =>
        field ??= Weights(mode => Array.ConvertAll(Network.Degrees(mode), degree => degree + 0.5));

    /// <summary>The variance of a mode's true offsets: that of the observed ones, less all that sampling could explain.</summary>
    public static double OffsetVarianceOf(Family family, double mean, double[] totals, IEnumerable<double> exposures)
    {
        double centre = family.Score(mean);
        double observed = RatesOf(family, mean, totals, exposures)
            .Average(rate => Math.Pow(family.Score(rate) - centre, 2));
        double sampling = 1 / (family.Information(mean) * (exposures.Average() + PriorCells(family, mean)));
        return Math.Max(observed - (sampling * (1 + (2 * Math.Sqrt(2.0 / totals.Length)))), sampling / 10);
    }

    /// <summary>Sets a full model's bias to the score of the mean, and each offset to how far its id's rate is from that.</summary>
    public void SetOffsets(Parameters parameters)
    {
        double level = parameters.Bias = (float)Family.Score(Mean);
        for (int mode = 0; mode < 3; mode++)
        {
            for (int row = 0; row < Rates[mode].Length; row++)
                parameters.Offset(mode)[row, 0] = (float)(Family.Score(Rates[mode][row]) - level);
        }
    }

    /// <summary>
    /// A pseudo-count at the overall mean: half an event of the rarer kind, or one real value. It keeps the offset
    /// finite for an id with no edges, or with all.
    /// </summary>
    private static double PriorCells(Family family, double mean) =>
        family switch
        {
            Family.Gaussian or Family.Gamma => 1,
            Family.Poisson => 0.5 / mean,
            _ => 0.5 / Math.Min(mean, 1 - mean),
        };

    private static IEnumerable<double> RatesOf(
        Family family,
        double mean,
        double[] totals,
        IEnumerable<double> exposures
    )
    {
        double prior = PriorCells(family, mean);
        return totals.Zip(exposures, (total, cells) => (total + (prior * mean)) / (cells + prior));
    }

    private RowWeights[] Weights(Func<int, double[]> sizes) =>
        [.. Points.Select((points, mode) => new RowWeights(sizes(mode), points))];
}
