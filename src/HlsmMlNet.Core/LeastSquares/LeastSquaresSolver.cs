using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.LeastSquares;

/// <summary>
/// Implicit ALS: weighted alternating least squares for users and items (Hu, Koren and Volinsky 2008). Every cell has
/// the target 0, and each edge also has the target 1 with a far larger weight. The sum over all cells reduces to a Gram
/// matrix, so no negatives are sampled. Both tables are rotated into that matrix's eigenbasis, where it is diagonal.
/// </summary>
internal sealed class LeastSquaresSolver
{
    // An edge between ids of high degree is less informative, so its weight is divided by each end's degree to this
    // power. An id's ridge penalty grows with the square root of its degree.
    private const double Damping = 0.3;

    // A penalty of 1 is this share of the largest singular value that the weighted edges would have if they were noise.
    private const double Unit = 0.1;

    private const int Band = 256;

    private readonly Workers workers;
    private readonly Side[] sides = new Side[2];
    private readonly double confidence,
        noise;

    public LeastSquaresSolver(Network network, Workers workers)
    {
        var (shape, edges) = (network.Shape, network.Edges);
        int[][] ends = [edges.Rows, edges.Columns];
        double[][] degrees = [network.Degrees(0), network.Degrees(1)];
        workers.For(
            2,
            (side, _) =>
                sides[side] = new(
                    new(shape.Size(side), ends[side], ends[1 - side]),
                    Powers(degrees[side], -Damping, byEdge: true),
                    Powers(degrees[side], 0.5, byEdge: false)
                )
        );
        (this.workers, confidence) = (workers, Math.Sqrt(shape.Cells / edges.Count));
        noise = confidence * (Math.Sqrt(degrees[0].Average()) + Math.Sqrt(degrees[1].Average()));
    }

    /// <summary>Moves all users and then all items, and returns the loss.</summary>
    public double Sweep(LeastSquaresRows rows, double penalty)
    {
        double ridge = penalty * Unit * noise;
        Solve(0, rows, ridge);
        double ofUsers = sides[0]
            .Ridges.Select((weight, user) => weight * Vectors.Dot(rows[0][user], rows[0][user]))
            .Sum();
        return (ridge * ofUsers) + Solve(1, rows, ridge);
    }

    /// <summary>A power of each degree, at a mean of 1 over the ids or over the edges.</summary>
    private static float[] Powers(double[] degrees, double exponent, bool byEdge)
    {
        double[] powers = Array.ConvertAll(degrees, degree => Math.Pow(degree + 1, exponent));
        double mean = byEdge
            ? powers.Zip(degrees, (power, degree) => power * degree).Sum() / degrees.Sum()
            : powers.Average();
        return Array.ConvertAll(powers, power => (float)(power / mean));
    }

    /// <summary>Returns the loss without the other side's penalty.</summary>
    private double Solve(int side, LeastSquaresRows rows, double ridge)
    {
        float[] eigenvalues = rows.Diagonalize(1 - side, workers);
        var (own, table) = (sides[side], rows[side]);
        var solvers = new RowSolver?[workers.Count];
        double[] losses = new double[(table.Rows + Band - 1) / Band];
        workers.For(
            losses.Length,
            (band, worker) =>
            {
                RowSolver solver = solvers[worker] ??= new(rows[1 - side], sides[1 - side].EdgeWeights, eigenvalues);
                for (int id = band * Band; id < Math.Min((band + 1) * Band, table.Rows); id++)
                {
                    // The id's loss is divided by its own share of its edges' weights.
                    float weight = (float)(confidence * own.EdgeWeights[id]);
                    losses[band] +=
                        weight
                        * solver.Improve(table[id], own.Edges[id], 1 / weight, (float)ridge * own.Ridges[id] / weight);
                }
            }
        );
        return losses.Sum();
    }

    private sealed record Side(Incidence Edges, float[] EdgeWeights, float[] Ridges);
}
