using System.Numerics.Tensors;
using HlsmMlNet.FullBatch;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Structure;

/// <summary>
/// The score statistic of each time: the gradient of the log-likelihood by that time's position, taken where all
/// times are alike, and whitened by the Fisher information. Unlike the fitted positions it is linear in the data,
/// so it is neither smoothed by the penalty nor inflated by a near-perfect fit.
/// </summary>
/// <param name="Values">A row for each time, and a column for each of the directions in which times differ most.</param>
/// <param name="Precisions">The inverse of each value's sampling variance.</param>
internal sealed record TimeStatistics(Matrix Values, Matrix Precisions)
{
    public const int MostDirections = 8;

    private const int MostPairs = 4000,
        MostProbes = 4_000_000;

    public static TimeStatistics Of(Problem problem, Parameters fit, Spread? spread)
    {
        Parameters pooled = fit.Copy(),
            gradient = new(fit.Layout);
        float[] mean = fit.Table(2).MeanRow();
        for (int time = 0; time < fit.Layout.Shape.Slices; time++)
            mean.CopyTo(pooled.Table(2)[time]);
        problem.Likelihood(fit.Layout).Evaluate(pooled, gradient);

        var (features, variances) = Probe(problem, fit, mean, spread);
        Matrix weighted = features.Copy();
        weighted.ScaleRows(variances.MeanRow());
        Matrix whitener = Decompositions.Power(features.TransposeTimes(weighted).ToDouble(), -0.5).ToFloat(),
            white = gradient.Table(2).Times(whitener);
        white.CentreColumns();
        Matrix principal = PrincipalDirections(white);

        Matrix loadings = features.Times(whitener.Times(principal));
        TensorPrimitives.Multiply(loadings.Span, loadings.Span, loadings.Span);
        Matrix precisions = variances.Times(loadings);
        TensorPrimitives.Max(precisions.Span, 0.05f, precisions.Span);
        TensorPrimitives.Reciprocal(precisions.Span, precisions.Span);
        return new TimeStatistics(white.Times(principal), precisions);
    }

    /// <summary>The directions in which the times' whitened statistics differ most, as columns.</summary>
    public static Matrix PrincipalDirections(Matrix white) =>
        Decompositions
            .Eigen(white.TransposeTimes(white).ToDouble())
            .Vectors.Resize(white.Columns, Math.Min(white.Columns, MostDirections))
            .ToFloat();

    /// <summary>For some pairs of nodes: the derivatives of their score by a time's row, and at each time the variance of their slope, scaled up to all pairs.</summary>
    private static (Matrix Features, Matrix Variances) Probe(
        Problem problem,
        Parameters fit,
        float[] mean,
        Spread? spread
    )
    {
        Shape shape = fit.Layout.Shape,
            pairs = shape with { Slices = 1 };
        Family family = problem.Marginals.Family;
        int most = Math.Clamp(MostProbes / shape.Slices, 16, MostPairs);

        // In a sparse network the variance lies with the few pairs that ever meet, so those stand for all.
        CellSet edges = problem.Network.Edges;
        bool all = pairs.Cells <= most,
            byEdges = !all && problem.Network.Density < 0.01;
        double meanEdge = edges.Total / edges.Count;
        var random = new Random(0);
        Cell AnyEdge(int at) => new(edges.Rows[at], edges.Columns[at], 0);
        Cell[] cells = all
            ? [.. pairs.All()]
            :
            [
                .. Enumerable
                    .Range(0, most)
                    .Select(_ => byEdges ? AnyEdge(random.Next(edges.Count)) : pairs.Draw(random)),
            ];

        Matrix features = new(cells.Length, mean.Length);
        var scorer = new Scorer(fit);
        float[] constants = [.. cells.Select((cell, at) => scorer.Linearize(2, cell, features[at]))];
        Matrix variances = features.TimesTranspose(fit.Table(2));
        for (int at = 0; at < cells.Length; at++)
        {
            double[] chances = [.. variances[at].ToArray().Select(score => family.Mean(score + constants[at]))];
            double centre = Math.Clamp(family.Mean(Vectors.Dot(features[at], mean) + constants[at]), 1e-12, 1 - 1e-12);
            double slope = family.Steepness(centre) / family.Variance(centre);
            double weight =
                (
                    byEdges
                        ? edges.Count / Math.Clamp(chances.Average() / meanEdge, 1e-12, 1)
                        : problem.Network.ObservedCells
                )
                / shape.Slices
                / cells.Length;
            for (int time = 0; time < chances.Length; time++)
                variances[at, time] = (float)(
                    weight * slope * slope * (spread?.Variance(chances[time]) ?? family.Variance(chances[time]))
                );
        }

        return (features, variances.Transpose());
    }
}
