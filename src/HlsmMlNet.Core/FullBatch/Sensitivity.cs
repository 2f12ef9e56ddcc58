using System.Numerics.Tensors;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.FullBatch;

/// <summary>How far a parameter moves the scores that it touches: the mean square of their derivatives by it.</summary>
internal sealed class Sensitivity
{
    // A column of zeros has no effect on the scores yet. The floor keeps the step along it bounded.
    private const float Floor = 1e-3f;

    public Sensitivity(Parameters at, Marginals marginals)
    {
        Layout layout = at.Layout;
        float[][] squares = new float[3][];
        for (int mode = 0; mode < 3; mode++)
            squares[mode] =
                layout.Modes[mode].Table < mode ? squares[0] : MeanSquares(at.Table(mode), marginals.Information[mode]);

        float[][] factorSquares =
        [
            .. squares.Select((columns, mode) => Floored(columns[layout.Modes[mode].FactorColumns], 1e-12f)),
        ];
        Core = new Cube(layout.Ranks.First, layout.Ranks.Second, layout.Ranks.Third);
        CoreSums.AddOuterProduct(1, factorSquares, Core);
        for (int mode = 0; mode < 3; mode++)
        {
            ModeLayout place = layout.Modes[mode];
            Span<float> columns = Columns[mode] = new float[place.Width];
            Floored(CoreSums.Energy(at.Core, mode, factorSquares), 1e-12f).CopyTo(columns[place.FactorColumns]);
            columns[place.OffsetColumns].Fill(1);
            foreach (int other in Layout.Others(mode))
                Vectors.AddScaled(
                    1,
                    Floored(squares[other][layout.Modes[other].PairColumns(mode)], Floor),
                    columns[place.PairColumns(other)]
                );
        }
    }

    public Cube Core { get; }

    /// <summary>For each mode, a value for each column of its table; zero where the mode does not use the column.</summary>
    public float[][] Columns { get; } = new float[3][];

    private static float[] MeanSquares(Matrix table, float[] information)
    {
        float[] sums = new float[table.Columns],
            squares = new float[table.Columns];

        // A sample of a few thousand rows estimates the scale well enough.
        double total = 0;
        for (int row = 0, step = 1 + (table.Rows / 20_000); row < table.Rows; row += step)
        {
            TensorPrimitives.Multiply(table[row], table[row], squares);
            Vectors.AddScaled(information[row], squares, sums);
            total += information[row];
        }

        Vectors.Scale((float)(1 / total), sums);
        return sums;
    }

    private static float[] Floored(float[] values, float least)
    {
        if (values.Length > 0)
            TensorPrimitives.Add(values, Math.Max(Floor * values.Average(), least), values);
        return values;
    }
}
