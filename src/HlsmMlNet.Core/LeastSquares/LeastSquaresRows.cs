using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.LeastSquares;

/// <summary>The rows of the users and of the items. They are padded to whole vectors with columns that stay at zero.</summary>
internal sealed class LeastSquaresRows
{
    private const int Band = 256;

    // Scores from 0 to 1 span about ten in log-odds.
    private const float Stretch = 3;

    private readonly Matrix[] tables;

    /// <summary>The rows of an <paramref name="earlier"/> model, if there is one, and noise in the items' other columns. The users are solved first.</summary>
    public LeastSquaresRows(Shape shape, int rank, Parameters? earlier, Workers workers, int seed)
    {
        (Rank, tables) = (
            rank,
            [Matrix.Aligned(shape.Rows, Simd.Pad(rank)), Matrix.Aligned(shape.Columns, Simd.Pad(rank))]
        );
        int kept = Math.Min(rank, earlier?.Layout.Ranks.First ?? 0);
        MinibatchStart.AddNoise(tables[1].ColumnRange(kept, rank - kept), workers, seed);
        for (int side = 0; side < 2 && earlier is not null; side++)
            tables[side].ColumnRange(0, kept).Add(1 / Stretch, earlier.Factor(side).ColumnRange(0, kept));
    }

    public int Rank { get; }

    public Matrix this[int side] => tables[side];

    /// <summary>Turns both tables alike, which changes no score, until the Gram matrix of one side is diagonal. Returns that diagonal.</summary>
    public float[] Diagonalize(int side, Workers workers)
    {
        var (values, vectors) = Decompositions.Eigen(Gram(tables[side], workers).Corner(Rank, Rank).ToDouble());
        Matrix rotation = Matrix.Aligned(tables[side].Columns, tables[side].Columns);
        vectors.ToFloat().CopyTo(rotation);
        var copies = new Matrix?[workers.Count];
        Matrix[] bands = [.. tables.SelectMany(Bands)];
        workers.For(bands.Length, (band, worker) =>
        {
            Matrix copy = (copies[worker] ??= Matrix.Aligned(Band, rotation.Rows)).RowRange(0, bands[band].Rows);
            bands[band].CopyTo(copy);
            Products.Set(copy, rotation, bands[band]);
        });
        return [.. values.Select(value => (float)Math.Max(value, 0)), .. new float[rotation.Rows - Rank]];
    }

    /// <summary>The model that has these rows, under a core that is the identity. Its scores are about log-odds, up to the line that a calibration finds.</summary>
    public Parameters ToModel(Layout layout)
    {
        var model = Parameters.ForScatteredUse(layout);
        for (int side = 0; side < 2; side++)
            model.Factor(side).Add(Stretch, tables[side].ColumnRange(0, Rank));
        model.Factor(2)[0, 0] = 1;
        for (int axis = 0; axis < Rank; axis++)
            model.Core[axis, axis, 0] = 1;
        return model;
    }

    private static IEnumerable<Matrix> Bands(Matrix table) =>
        Enumerable
            .Range(0, (table.Rows + Band - 1) / Band)
            .Select(band => table.RowRange(band * Band, Math.Min(Band, table.Rows - (band * Band))));

    /// <summary>The parts are fixed and summed in order, so the thread count changes no bit.</summary>
    private static Matrix Gram(Matrix table, Workers workers)
    {
        const int MostParts = 32;
        Matrix[] bands = [.. Bands(table)];
        var grams = new Matrix[Math.Min(MostParts, bands.Length)];
        workers.For(grams.Length, (part, _) =>
        {
            grams[part] = Matrix.Aligned(table.Columns, table.Columns);
            for (int band = part; band < bands.Length; band += grams.Length)
                Products.AddTransposed(bands[band], bands[band], grams[part]);
        });
        foreach (Matrix gram in grams[1..])
            grams[0].Add(1, gram);
        return grams[0];
    }
}
