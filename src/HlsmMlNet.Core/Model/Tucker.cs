using HlsmMlNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Matrix = HlsmMlNet.Numerics.Matrix;

namespace HlsmMlNet.Model;

/// <summary>A tensor in factored form: Core ×₁ Factors[0] ×₂ Factors[1] ×₃ Factors[2]. Tied modes hold the same factor.</summary>
internal sealed record Tucker(Cube Core, Matrix[] Factors)
{
    public static Tucker ThreeWayTerm(Parameters parameters) =>
        new(parameters.Core, [parameters.Factor(0), parameters.Factor(1), parameters.Factor(2)]);

    /// <summary>The whole score tensor. The full model's factors are its tables and a column of ones, around a block-structured core.</summary>
    public static Tucker Scores(Parameters parameters, bool withOffsets)
    {
        Layout layout = parameters.Layout;
        if (layout.Ranks.Plain)
            return ThreeWayTerm(parameters);

        ModeLayout[] modes = layout.Modes;
        int[] ones = [.. modes.Select(mode => mode.Width)];
        var core = new Cube(ones[0] + 1, ones[1] + 1, ones[2] + 1);
        void Add(float value, params ReadOnlySpan<(int Mode, int Column)> places)
        {
            int[] at = [.. ones];
            foreach (var (mode, column) in places)
                at[mode] = column;
            core[at[0], at[1], at[2]] += value;
        }

        // A table starts with its three-way factor.
        parameters.Core.CopyTo(core);
        Add(withOffsets ? parameters.Bias : 0);
        for (int mode = 0; mode < 3 && withOffsets; mode++)
            Add(1, (mode, modes[mode].OffsetColumns.Start.Value));
        foreach (var (left, right) in Layout.Pairs)
        {
            foreach (var (column, sign) in layout.Signs(left, right).Index())
                Add(
                    sign,
                    (left, modes[left].PairColumns(right).Start.Value + column),
                    (right, modes[right].PairColumns(left).Start.Value + column)
                );
        }

        var factors = new Matrix[3];
        for (int mode = 0; mode < 3; mode++)
            factors[mode] = modes[mode].Table == mode ? WithOnes(parameters.Table(mode)) : factors[0];
        return new Tucker(core, factors);
    }

    /// <summary>
    /// The higher-order SVD, found from Gram matrices alone, cut or padded with zeros to the given ranks. The first
    /// <paramref name="tiedModes"/> modes get one basis. <paramref name="grams"/> may be those of any inner product.
    /// </summary>
    public (Tucker Form, double[][] SingularValues) Hosvd(int[] ranks, int tiedModes, Matrix[]? grams = null)
    {
        grams ??= [.. Factors.Select(factor => factor.TransposeTimes(factor))];
        var whiteners = new Matrix<double>[3];
        Cube core = Core;
        for (int mode = 0; mode < 3; mode++)
        {
            (whiteners[mode], Matrix<double> root) = Whiten(grams[mode].ToDouble());
            core = core.Times(mode, root.ToFloat());
        }

        Matrix<double>[] spreads = [.. Enumerable.Range(0, 3).Select(mode => core.Contract(mode, core).ToDouble())];
        var factors = new Matrix[3];
        var rotations = new Matrix<double>[3];
        double[][] singularValues = new double[3][];
        for (int mode = 0; mode < 3; mode++)
        {
            if (mode > 0 && mode < tiedModes)
            {
                (factors[mode], rotations[mode], singularValues[mode]) = (factors[0], rotations[0], singularValues[0]);
            }
            else
            {
                var (values, vectors) = Decompositions.Eigen(
                    mode == 0 ? spreads.Take(tiedModes).Aggregate((sum, next) => sum + next) / tiedModes : spreads[mode]
                );
                rotations[mode] = vectors.Resize(vectors.RowCount, ranks[mode]);
                factors[mode] = Factors[mode].Times((whiteners[mode] * rotations[mode]).ToFloat());
                singularValues[mode] =
                [
                    .. Enumerable
                        .Range(0, ranks[mode])
                        .Select(at => at < values.Length ? Math.Sqrt(Math.Max(values[at], 0)) : 0),
                ];
            }

            core = core.Times(mode, rotations[mode].Transpose().ToFloat());
        }

        return (new Tucker(core, factors), singularValues);
    }

    /// <summary>Writes this as the three-way term of parameters of the same ranks.</summary>
    public void CopyTo(Parameters parameters)
    {
        Core.CopyTo(parameters.Core);
        parameters.Core.Symmetrize(parameters.Layout.Shape.SymmetricModes);
        foreach (int mode in parameters.Layout.Tables)
            Factors[mode].CopyTo(parameters.Factor(mode));
    }

    /// <summary>Splits a factor as (factor · whitener) · root, where the bracket is orthonormal.</summary>
    private static (Matrix<double> Whitener, Matrix<double> Root) Whiten(Matrix<double> gram)
    {
        // Equal lengths first, or a short column would be lost in the rounding of a long one.
        var lengths = gram.Diagonal().Map(square => Math.Sqrt(Math.Max(square, 1e-30)));
        var shrink = Matrix<double>.Build.DiagonalOfDiagonalVector(1 / lengths);
        Matrix<double> cosines = shrink * gram * shrink,
            inverseRoot = Decompositions.Power(cosines, -0.5);
        return (shrink * inverseRoot, inverseRoot * cosines * Matrix<double>.Build.DiagonalOfDiagonalVector(lengths));
    }

    private static Matrix WithOnes(Matrix table)
    {
        var extended = new Matrix(table.Rows, table.Columns + 1);
        table.CopyTo(extended);
        for (int row = 0; row < table.Rows; row++)
            extended[row, table.Columns] = 1;
        return extended;
    }
}
