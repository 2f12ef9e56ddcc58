using System.Numerics.Tensors;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.FullBatch;

/// <summary>
/// The nuclear-norm penalty in its smooth, factored form (Srebro et al. 2005). A pairwise term PQᵀ costs (‖P‖² + ‖Q‖²) /
/// 2, and the unfolding of the three-way term along U costs (‖U‖² + ‖C ×₂ V ×₃ W‖²) / 2. Over all ways to factor the same
/// scores, the least of each is the nuclear norm. Offsets have a Gaussian prior whose variance comes from the degrees.
/// </summary>
internal sealed class Regularizer
{
    private readonly Penalty penalty;
    private readonly Layout layout;
    private readonly Marginals marginals;
    private readonly double[] unfoldingWeights = new double[3];

    // For each table, the ridge on each of its pairwise columns.
    private readonly float[][] ridges = new float[3][];

    // Kept from pass to pass: arrays of a core's size go to the large object heap, and would bring on full collections.
    private Cube[]? scratch;

    public Regularizer(Marginals marginals, Layout layout, Penalty penalty)
    {
        (this.marginals, this.layout, this.penalty) = (marginals, layout, penalty);
        Shape shape = layout.Shape;

        // Noise of variance v in an m × n matrix has a spectral norm near √v (√m + √n). Tied cells count once.
        double unit = Math.Sqrt(marginals.CellInformation) / shape.Orders;
        for (int mode = 0; mode < 3; mode++)
        {
            int table = layout.Modes[mode].Table;
            Metrics[mode] =
                table < mode
                    ? Metrics[table]
                    : marginals.NormWeights[mode].Metric(mode == 2 ? penalty.Smoothness : 0, penalty.Attributes);
            unfoldingWeights[mode] = penalty.ThreeWay / 3 * unit * Math.Sqrt(shape.Size(mode));
            ridges[table] ??= new float[layout.Modes[mode].Width];
            foreach (int other in Layout.Others(mode))
            {
                double noise =
                    Math.Sqrt(shape.Size(3 - mode - other))
                    * (Math.Sqrt(shape.Size(mode)) + Math.Sqrt(shape.Size(other)));
                Span<float> columns = ridges[table].AsSpan(layout.Modes[mode].PairColumns(other));
                TensorPrimitives.Add(columns, (float)(penalty.Pairwise / 10 * unit * noise), columns);
            }
        }
    }

    public RowMetric[] Metrics { get; } = new RowMetric[3];

    /// <summary>The Gram matrix of each three-way factor, in its metric.</summary>
    public Matrix[] Grams(Parameters at)
    {
        var grams = new Matrix[3];
        for (int mode = 0; mode < 3; mode++)
            grams[mode] = layout.Modes[mode].Table < mode ? grams[0] : Metrics[mode].Gram(at.Factor(mode));
        return grams;
    }

    /// <summary>Returns the penalty, and adds its gradient.</summary>
    public double Evaluate(Parameters at, Parameters gradient)
    {
        if (penalty.IsZero)
            return 0;

        double value = AddCoreTerms(at, gradient, out Matrix[] factorRidges);
        foreach (int table in layout.Tables)
        {
            ModeLayout place = layout.Modes[table];
            Matrix values = at.Table(table),
                slopes = gradient.Table(table);
            Metrics[table]
                .InBands(
                    values,
                    (first, product) =>
                    {
                        Matrix target = slopes.RowRange(first, product.Rows);
                        Products.Add(place.Factor(product), factorRidges[table], place.Factor(target));
                        product.ScaleColumns(ridges[table]);
                        value += Vectors.Dot(product.Span, values.RowRange(first, product.Rows).Span) / 2;
                        Vectors.AddScaled(1, product.Span, target.Span);
                    }
                );
        }

        foreach (int mode in OffsetModes())
        {
            Matrix offsets = at.Offset(mode),
                slopes = gradient.Offset(mode);
            Matrix? explained =
                penalty.Attributes > 0
                    ? marginals.EvenWeights[mode].Prior?.Explained(offsets, penalty.Attributes)
                    : null;
            double ridge = OffsetRidge(mode);
            for (int row = 0; row < offsets.Rows; row++)
            {
                double slope = ridge * (offsets[row, 0] - (explained?[row, 0] ?? 0));
                value += slope * offsets[row, 0] / 2;
                slopes[row, 0] += (float)slope;
            }
        }

        return value;
    }

    /// <summary>Adds the diagonal of the penalty's Hessian, as if the columns of each factor were orthogonal.</summary>
    public void AddCurvature(Parameters at, Parameters curvature)
    {
        if (penalty.IsZero)
            return;

        float[][] squares =
        [
            .. Grams(at)
                .Select(gram => Enumerable.Range(0, gram.Rows).Select(column => gram[column, column]).ToArray()),
        ];
        float[]?[] columnRidges = [.. ridges.Select(ridge => ridge?.ToArray())];
        for (int mode = 0; mode < 3; mode++)
        {
            // The term of this unfolding weighs the core by the two other Gram matrices.
            float[][] weights = [.. squares];
            weights[mode] = [.. weights[mode].Select(_ => 1f)];
            CoreSums.AddOuterProduct(unfoldingWeights[mode], weights, curvature.Core);
            for (int target = 0; target < 3; target++)
            {
                float[] energy = target == mode ? weights[mode] : CoreSums.Energy(at.Core, target, weights);
                Vectors.AddScaled((float)unfoldingWeights[mode], energy, columnRidges[layout.Modes[target].Table]);
            }
        }

        foreach (int table in layout.Tables)
        {
            Matrix rows = curvature.Table(table);
            for (int row = 0; row < rows.Rows; row++)
                Vectors.AddScaled(Metrics[table].Diagonal[row], columnRidges[table], rows[row]);
        }

        foreach (int mode in OffsetModes())
        {
            Matrix offsets = curvature.Offset(mode);
            for (int row = 0; row < offsets.Rows; row++)
                offsets[row, 0] += (float)OffsetRidge(mode);
        }
    }

    private double OffsetRidge(int mode) => 1 / marginals.OffsetVariance[mode];

    private IEnumerable<int> OffsetModes() =>
        Enumerable.Range(0, layout.Ranks.Plain ? 0 : 3).Where(mode => mode == 0 || mode >= layout.Shape.SymmetricModes);

    /// <summary>Σₘ λₘ (tr Gₘ + ⟨C, C ×ₚ Gₚ ×q Gq⟩) / 2. A factor's gradient is M·U times its table's matrix in <paramref name="factorRidges"/>.</summary>
    private double AddCoreTerms(Parameters at, Parameters gradient, out Matrix[] factorRidges)
    {
        Cube core = at.Core;
        scratch ??= [.. Enumerable.Range(0, 4).Select(_ => new Cube(core.Size(0), core.Size(1), core.Size(2)))];
        Matrix[] grams = Grams(at);
        Cube[] once = [.. grams.Select((gram, mode) => core.Times(mode, gram, scratch[mode]))];
        factorRidges = [.. grams.Select(gram => new Matrix(gram.Rows, gram.Rows))];
        double value = 0;
        for (int mode = 0; mode < 3; mode++)
        {
            int p = (mode + 1) % 3,
                q = (mode + 2) % 3;
            double weight = unfoldingWeights[mode];
            Cube twice = once[p].Times(q, grams[q], scratch[3]);
            value += weight * Vectors.Dot(core.Span, twice.Span) / 2;
            Vectors.AddScaled((float)weight, twice.Span, gradient.Core.Span);

            Cube others = twice;
            Vectors.Combine((float)unfoldingWeights[p], once[q].Span, 0, others.Span);
            Vectors.AddScaled((float)unfoldingWeights[q], once[p].Span, others.Span);
            Matrix ridge = factorRidges[layout.Modes[mode].Table];
            ridge.Add(1, core.Contract(mode, others));
            for (int column = 0; column < ridge.Rows; column++)
            {
                ridge[column, column] += (float)weight;
                value += weight * grams[mode][column, column] / 2;
            }
        }

        gradient.Core.Symmetrize(layout.Shape.SymmetricModes);
        return value;
    }
}
