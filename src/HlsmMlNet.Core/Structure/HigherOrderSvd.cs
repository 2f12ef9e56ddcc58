using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Matrix = HlsmMlNet.Numerics.Matrix;

namespace HlsmMlNet.Structure;

/// <summary>The higher-order SVD (HOSVD; De Lathauwer et al. 2000) of a model's score tensor, over the ids that the user knows.</summary>
internal sealed class HigherOrderSvd
{
    // A direction has no signal if its singular value is below FaintShare of the first, where rounding dominates. Nor has it if
    // it changes the scores by less than FaintScore in root mean square, like a component that the penalty has shrunk to zero.
    private const double FaintShare = 1e-3,
        FaintScore = 2e-3;

    private readonly Fitted fit;
    private readonly Tucker form;
    private readonly double[][] singularValues;

    public HigherOrderSvd(Fitted fit, bool withOffsets = true)
    {
        this.fit = fit;
        Layout layout = fit.Parameters.Layout;
        Tucker scores = Tucker.Scores(fit.Parameters, withOffsets);
        scores = scores with
        {
            Factors = [.. scores.Factors.Select((factor, mode) => factor.RowRange(0, fit.Vocabulary[mode].Count))],
        };
        int[] ranks =
        [
            .. scores.Factors.Select(
                (factor, mode) => Math.Min(factor.Rows, Math.Max(layout.Ranks[mode], layout.Ranks.Pairwise ?? 0))
            ),
        ];
        int tied = layout.Ranks.Plain ? layout.TiedFactors : layout.Shape.SymmetricModes;
        (form, singularValues) = scores.Hosvd(ranks, tied);
        ZeroFaintDirections(layout.Shape.Volume);

        double scale = fit.Line.Slope;
        form.Core.Slices.Scale(scale);
        singularValues = [.. singularValues.Select(values => Array.ConvertAll(values, value => value * scale))];
        float[][] signs = [.. form.Factors.Select(Signs)];
        for (int mode = 0; mode < 3; mode++)
        {
            if (mode == 0 || mode >= tied)
                form.Factors[mode].ScaleColumns(signs[mode]);
            form = form with { Core = form.Core.Times(mode, Matrix.Diagonal(signs[mode])) };
        }
    }

    public Cube Core => form.Core;

    public LatentPositions Positions(int mode) => new(fit.Vocabulary[mode], form.Factors[mode], singularValues[mode]);

    /// <summary>The decomposition of the mean score matrix of some layers.</summary>
    public LocalSpace Local(IReadOnlyList<int> layers, int? rank)
    {
        float[] mean = new float[Core.Size(2)];
        foreach (int layer in layers)
            Vectors.AddScaled(1f / layers.Count, form.Factors[2][layer], mean);
        Matrix<double> interaction = Core.Times(2, new Matrix(mean, 0, 1, mean.Length, mean.Length))
            .Slice(0)
            .ToDouble();
        var svd = interaction.Svd();
        int kept = rank ?? Math.Max(1, svd.S.Count(value => value > svd.S[0] / 20));
        OptionChecks.Within("rank", kept, 1, svd.S.Count);

        LatentPositions Side(int mode, Matrix<double> rotation, out Matrix<double> signed)
        {
            Matrix positions = form.Factors[mode].Times(rotation.ToFloat());
            float[] signs = [.. Signs(positions).Select((sign, at) => svd.S[at] > FaintShare * svd.S[0] ? sign : 0)];
            positions.ScaleColumns(signs);
            signed = rotation * Matrix.Diagonal(signs).ToDouble();
            return new LatentPositions(
                fit.Vocabulary[mode],
                positions,
                [.. signs.Select((sign, at) => Math.Abs(sign) * svd.S[at])]
            );
        }

        LatentPositions sources = Side(0, svd.U.SubMatrix(0, svd.U.RowCount, 0, kept), out var left),
            targets = sources;
        Matrix<double> right = left;
        if (fit.Vocabulary.Shape.SymmetricModes == 1)
            targets = Side(1, svd.VT.SubMatrix(0, kept, 0, svd.VT.ColumnCount).Transpose(), out right);
        return new LocalSpace(sources, targets, (left.Transpose() * interaction * right).ToArray());
    }

    /// <summary>
    /// Zeroes the directions without signal. Their coordinates would be rounding noise scaled to unit length, in
    /// which clustering and classifiers would find false structure.
    /// </summary>
    private void ZeroFaintDirections(double volume)
    {
        for (int mode = 0; mode < 3; mode++)
        {
            double floor = Math.Max(FaintShare * singularValues[mode][0], FaintScore * Math.Sqrt(volume));
            int kept = singularValues[mode].Count(value => value > floor);
            singularValues[mode].AsSpan(kept).Clear();
            form.Factors[mode].ColumnRange(kept, singularValues[mode].Length - kept).Clear();
            float[] isKept = [.. singularValues[mode].Select(value => value > 0 ? 1f : 0)];
            form.Core.Times(mode, Matrix.Diagonal(isKept)).CopyTo(form.Core);
        }
    }

    /// <summary>The signs that make each column's entry of largest size positive.</summary>
    public static float[] Signs(Matrix columns)
    {
        float[] extremes = new float[columns.Columns];
        for (int row = 0; row < columns.Rows; row++)
            System.Numerics.Tensors.TensorPrimitives.MaxMagnitude(columns[row], extremes, extremes);
        return Array.ConvertAll(extremes, extreme => extreme < 0 ? -1f : 1f);
    }
}
