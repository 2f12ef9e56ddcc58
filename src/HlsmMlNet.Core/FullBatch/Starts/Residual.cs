using System.Runtime.CompilerServices;
using HlsmMlNet.Losses;
using HlsmMlNet.Networks;
using HlsmMlNet.Training;

namespace HlsmMlNet.FullBatch;

/// <summary>
/// The centred network T = S − α ⊗ β ⊗ γ: a sparse tensor minus a rank-one tensor, and zero at unobserved cells. To
/// first order, the score of a cell is Gain × T × the Scales of its three ids, on top of the offsets in the full model.
/// </summary>
internal sealed class Residual
{
    public Residual(Marginals marginals, bool plain)
    {
        Network network = marginals.Network;
        Shape = network.Shape;
        double density = marginals.Mean,
            steepness = marginals.Family.Steepness(density);
        Gain = Shape.Cells / Math.Max(network.ObservedCells, 1) / steepness;

        // The plain model has to express the mean itself, so it is centred where the link's tangent gives a score of 0.
        // The full model is centred on the product of the degrees, and hubs are scaled down so that they do not dominate.
        double centre = plain ? density - (steepness * marginals.Family.Score(density)) : density;
        bool isEven = plain || marginals.Family == Family.Gaussian;
        for (int mode = 0; mode < 3; mode++)
        {
            double[] relative = Array.ConvertAll(marginals.Rates[mode], rate => isEven ? 1 : rate / density);
            Scales[mode] = Array.ConvertAll(relative, rate => (float)Math.Sqrt(2 / (1 + rate)));
            Centre[mode] = [.. relative.Zip(Scales[mode], (rate, scale) => (float)(Math.Cbrt(centre) * rate * scale))];
        }

        Sparse = Collect(network, plain || marginals.Family != Family.Gaussian ? null : marginals.Rates);
        if (network.NonEdges is not null)
            Centre = [.. Centre.Select(vector => new float[vector.Length])];
    }

    public Shape Shape { get; }

    public SparseSlices Sparse { get; }

    /// <summary>α, β and γ.</summary>
    public float[][] Centre { get; } = new float[3][];

    public float[][] Scales { get; } = new float[3][];

    public double Gain { get; }

    /// <summary>Real values are centred by taking off their ids' <paramref name="offsets"/>, which add where rates multiply.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SparseSlices Collect(Network network, double[][]? offsets)
    {
        // An entry is label × scales + share × centre. Where only listed cells are observed, each carries its own centre.
        (CellSet Cells, float Label, float Share)[] parts = network.NonEdges is { } nonEdges
            ? [(network.Edges, 1, -1), (nonEdges, 0, -1)]
            : [(network.Edges, 1, 0), (network.Unobserved, 0, 1)];

        // A triple lies in the slice of each of its three nodes.
        bool triples = Shape.SymmetricModes == 3,
            symmetric = Shape.SymmetricModes > 1;
        int[] starts = new int[Shape.Slices + 1];
        foreach (var (cells, _, _) in parts)
        {
            for (int k = 0; k < Shape.Slices; k++)
                starts[k + 1] += cells.CountIn(k);
            foreach (int node in triples ? cells.Rows.Concat(cells.Columns) : [])
                starts[node + 1]++;
        }

        for (int k = 0; k < Shape.Slices; k++)
            starts[k + 1] += starts[k];

        // Usually the entries are just the edges, in their own order, and their indices need no copy.
        bool onlyEdges = starts[^1] == network.Edges.Count;
        int[] next = [.. starts],
            rows = onlyEdges ? network.Edges.Rows : new int[starts[^1]],
            columns = onlyEdges ? network.Edges.Columns : new int[starts[^1]];
        float[] values = new float[starts[^1]];
        foreach (var (cells, label, share) in parts)
        {
            for (int k = 0; k < Shape.Slices; k++)
            {
                for (int at = cells.SliceStarts[k]; at < cells.SliceStarts[k + 1]; at++)
                {
                    int i = cells.Rows[at],
                        j = cells.Columns[at];
                    float own =
                        cells.ValueAt(at)
                        - (offsets is null ? 0 : (float)(offsets[0][i] + offsets[1][j] + offsets[2][k]));
                    float value =
                        (label * own * Scales[0][i] * Scales[1][j] * Scales[2][k])
                        + (share * Centre[0][i] * Centre[1][j] * Centre[2][k]);
                    Put(i, j, k, symmetric && i == j ? value / 2 : value);
                    if (triples)
                    {
                        Put(i, k, j, value);
                        Put(j, k, i, value);
                    }
                }
            }
        }

        return new SparseSlices(starts, rows, columns, values, symmetric);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void Put(int row, int column, int slice, float value)
        {
            int at = next[slice]++;
            values[at] = value;
            if (!onlyEdges)
                (rows[at], columns[at]) = (row, column);
        }
    }
}
