using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet;

/// <summary>The diagnostics by which Lyu, Xia and Zhang choose a mode's rank and check its factor.</summary>
/// <param name="SingularValues">The leading singular values of the observed network, unfolded along the mode. The paper takes the rank at which they level off (a scree plot).</param>
/// <param name="Incoherence">The longest row of the mode's positions over √(dimensions / ids). It is 1 if all rows are equally long, and large if a few ids dominate.</param>
public sealed record ModeSpectrum(IReadOnlyList<double> SingularValues, double Incoherence)
{
    private const int Rounds = 6;

    internal static ModeSpectrum Of(Shape shape, IRowSet edges, int mode, LatentPositions positions, int count)
    {
        int size = shape.Size(mode),
            live = Math.Max(positions.Principal.SingularValues.Count(value => value > 0), 1);
        (int Id, float Value)[][] columns = Unfolding(shape, edges, mode);
        Matrix Gram(Matrix vectors)
        {
            var image = new Matrix(size, vectors.Columns);
            float[] sum = new float[vectors.Columns];
            foreach ((int Id, float Value)[] column in columns)
            {
                Array.Clear(sum);
                foreach (var (id, value) in column)
                    Vectors.AddScaled(value, vectors[id], sum);
                foreach (var (id, value) in column)
                    Vectors.AddScaled(value, sum, image[id]);
            }

            return image;
        }

        // Subspace iteration, with spare columns, which speed it up.
        Matrix basis = Decompositions.Orthonormalize(
            Matrix.Noise(size, Math.Min(size, (2 * count) + 8), new Random(0))
        );
        for (int round = 0; round < Rounds; round++)
            basis = Decompositions.Orthonormalize(Gram(basis));
        double[] squares = Decompositions.Eigen(basis.TransposeTimes(Gram(basis)).ToDouble()).Values;

        Matrix rows = positions.Principal.Coordinates;
        return new(
            [.. squares.Take(count).Select(square => Math.Sqrt(Math.Max(square, 0)))],
            FullBatch.ProjectedGradient.LongestRow(rows) / Math.Sqrt((double)live / rows.Rows)
        );
    }

    /// <summary>The columns of the unfolding that are not empty: for each combination of the other ids, the mode's ids that complete it.</summary>
    private static (int Id, float Value)[][] Unfolding(Shape shape, IRowSet edges, int mode)
    {
        bool IsOfMode(int[] row, int place) =>
            place == mode
            || (Math.Max(shape.ModeAt(place), mode) < shape.SymmetricModes && Array.IndexOf(row, row[place]) == place);
        return
        [
            .. edges
                .Rows.SelectMany(edge =>
                    Enumerable
                        .Range(0, edge.Row.Length)
                        .Where(place => IsOfMode(edge.Row, place))
                        .Select(place =>
                            (
                                Others: (int[])[.. edge.Row[..place], .. edge.Row[(place + 1)..]],
                                Id: edge.Row[place],
                                edge.Value
                            )
                        )
                )
                .GroupBy(entry => entry.Others, entry => (entry.Id, entry.Value), Hyperedges.Comparer)
                .Select(column => column.ToArray()),
        ];
    }
}
