using System.Numerics.Tensors;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>
/// Moves the nodes' offsets until the expected total of each part of a network of counts equals the observed one. A softmax
/// compares a node's cells only with each other, so the level of an isolated community is not identified. One node's total is
/// too noisy to go by, so the shifts are a Poisson regression of the totals on the nodes' rows and on the size of their counts.
/// </summary>
internal sealed class TotalsCalibrator(Network network, Parameters fit, Calibration line, Workers workers)
{
    private const int MostNodes = 8192,
        NodesPerSample = 512,
        Rounds = 4;

    // A node's mean count is shrunk towards the overall mean, by a prior worth this many edges.
    private const double PriorEdges = 2;

    // A fit that is calibrated on unseen cells expects more than the observed total, since it overestimates the edges that it was trained on.
    private const double MostExcess = 1.08;

    private const double Ridge = 30;
    private const float LargestShift = 2;

    // Edges with a larger expected count would be sampled rarely and then weighted heavily, which is noisy, so they are summed exactly.
    private const float LikelyMean = 1e-3f;

    private readonly Shape shape = network.Shape;
    private readonly Exposures[] exposures = Exposures.Of(network);

    public void Apply()
    {
        var random = new Random(0);
        for (int round = 0; round < Rounds; round++)
        {
            for (int mode = 0; mode < (shape.SymmetricModes > 1 ? 1 : 2); mode++)
                Shift(mode, random);
        }
    }

    private void Shift(int mode, Random random)
    {
        var order = new Shuffle(shape.Size(mode), (ulong)random.Next());
        int[] nodes = [.. Enumerable.Range(0, Math.Min(shape.Size(mode), MostNodes)).Select(place => order[place])];
        double[] expected = Expected(mode, nodes, random),
            totals = network.Totals(mode);

        double scale = Math.Clamp(
            expected.Sum() / Math.Max(nodes.Sum(node => totals[node]), double.Epsilon),
            1,
            MostExcess
        );
        var outcomes = new Outcomes(
            Array.ConvertAll(nodes, node => (float)(scale * totals[node])),
            Array.ConvertAll(nodes, _ => 1f)
        );
        Matrix design = Covariates(mode, nodes).Transpose();
        float[] scales =
        [
            .. Enumerable
                .Range(0, design.Rows)
                .Select(row => (float)(Math.Sqrt(nodes.Length) / Math.Max(Vectors.Norm(design[row]), 1e-6))),
        ];
        design.ScaleRows(scales);
        double[] found = new RidgeRegression(
            design,
            Array.ConvertAll(expected, total => (float)Math.Log(total + 1e-9)),
            outcomes,
            Family.Poisson
        ).Fit([.. scales.Select(_ => Ridge)]);

        // Where ends can be swapped, a cell gets the shift of each.
        float[] weights = [.. found.Zip(scales, (weight, own) => (float)(weight * own))];
        foreach (int[] some in Enumerable.Range(0, shape.Size(mode)).Chunk(MostNodes))
        {
            Matrix covariates = Covariates(mode, some);
            foreach (var (at, node) in some.Index())
                fit.Offset(mode)[node, 0] += (float)(
                    Math.Clamp(Vectors.Dot(covariates[at], weights), -LargestShift, LargestShift)
                    / shape.SymmetricModes
                    / line.Slope
                );
        }
    }

    /// <summary>For each node: its row, the log of its mean count, and 1.</summary>
    private Matrix Covariates(int mode, int[] nodes)
    {
        var (rows, totals, degrees) = (fit.Table(mode), network.Totals(mode), network.Degrees(mode));
        var covariates = new Matrix(nodes.Length, rows.Columns + 2);
        foreach (var (at, node) in nodes.Index())
        {
            // In the fit's unit the mean count is 1.
            rows[node].CopyTo(covariates[at]);
            covariates[at][^2] = (float)Math.Log((totals[node] + PriorEdges) / (degrees[node] + PriorEdges));
            covariates[at][^1] = 1;
        }

        return covariates;
    }

    /// <summary>An unbiased estimate of the total that each of some nodes expects.</summary>
    private double[] Expected(int mode, int[] nodes, Random random)
    {
        var scorer = new Scorer(fit);
        int[][] groups = [.. nodes.Chunk(NodesPerSample)];
        int[] seeds = Array.ConvertAll(groups, _ => random.Next());
        double[][] sampled = new double[groups.Length][];
        workers.For(
            groups.Length,
            (group, _) =>
                sampled[group] = Sampled(
                    mode,
                    groups[group],
                    PartnerSample.Draw(scorer, fit.Layout, exposures, mode, new(seeds[group]))
                )
        );
        double[] expected = [.. sampled.SelectMany(totals => totals)];

        int[] places = [.. Enumerable.Repeat(-1, shape.Size(mode))];
        foreach (var (place, node) in nodes.Index())
            places[node] = place;
        foreach (Cell edge in network.Edges)
        {
            for (int end = mode; end < mode + shape.SymmetricModes; end++)
            {
                if (
                    places[edge[end]] >= 0
                    && Family.Poisson.Mean((line.Slope * scorer.Score(edge)) + line.Intercept)
                        is > LikelyMean
                            and var mean
                )
                    expected[places[edge[end]]] += mean;
            }
        }

        return expected;
    }

    /// <summary>The part of the nodes' expected totals that is not in their likely edges.</summary>
    private double[] Sampled(int mode, int[] nodes, PartnerSample partners)
    {
        Matrix scores = fit.Table(mode).Gather(nodes).TimesTranspose(partners.Features);
        double Total(int node, int row)
        {
            Span<float> means = scores[row];
            TensorPrimitives.Add(means, partners.Constants, means);
            TensorPrimitives.Multiply(means, (float)line.Slope, means);
            TensorPrimitives.Add(means, (float)line.Intercept, means);
            TensorPrimitives.Min(means, 20, means);
            TensorPrimitives.Exp(means, means);
            for (int at = 0; at < means.Length; at++)
            {
                Cell cell = shape.Canonical(partners.Cells[at].With(mode, node));
                if (!shape.Contains(cell) || (means[at] > LikelyMean && !network.IsNonEdge(cell)))
                    means[at] = 0;
            }

            return exposures[mode].Cells[node] * Vectors.Dot(means, partners.Shares);
        }

        return [.. nodes.Select(Total)];
    }
}
