using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.FullBatch;

/// <summary>Spectral initialisation, from low-rank approximations of the centred network: HOSVD and HOOI (De Lathauwer et al. 2000).</summary>
internal sealed class SpectralStart
{
    private const int Sweeps = 2,
        LargeMode = 20_000;

    private readonly Marginals marginals;
    private readonly Layout layout;
    private readonly Random random;
    private readonly Residual residual;
    private readonly ResidualProducts products;

    private SpectralStart(Marginals marginals, Layout layout, Workers workers, Random random)
    {
        (this.marginals, this.layout, this.random) = (marginals, layout, random);
        residual = new Residual(marginals, layout.Ranks.Plain);
        products = new ResidualProducts(residual, workers);
    }

    private bool OneNodeFactor => layout.Modes[1].Table == 0;

    /// <summary>A start by <paramref name="method"/>. Any factors that are <paramref name="given"/> are kept, and only made orthonormal.</summary>
    public static Parameters Create(
        Problem problem,
        Ranks ranks,
        StartMethod method = StartMethod.Hooi,
        Matrix?[]? given = null
    )
    {
        var layout = new Layout(problem.Network.Shape, ranks);
        NegativeLogLikelihood likelihood = problem.Likelihood(layout);
        var spectral = new SpectralStart(problem.Marginals, layout, problem.Workers, problem.Random);
        Parameters start = spectral.Linearized(method, given ?? new Matrix?[3]);
        Damp(start, problem.Marginals, likelihood);
        return start;
    }

    /// <summary>The link's tangent overshoots on a sparse network, so all but the mean is scaled down while that lowers the loss.</summary>
    private static void Damp(Parameters start, Marginals marginals, NegativeLogLikelihood likelihood)
    {
        Layout layout = start.Layout;
        var mean = new Cube(layout.Ranks.First, layout.Ranks.Second, layout.Ranks.Third);
        if (layout.Ranks.Plain)
        {
            double level = marginals.Family.Score(marginals.Mean) * layout.Shape.Volume;
            CoreSums.AddOuterProduct(
                level,
                [.. Enumerable.Range(0, 3).Select(mode => start.Factor(mode).MeanRow())],
                mean
            );
            mean.Symmetrize(layout.Shape.SymmetricModes);
        }

        void Stretch(float factor)
        {
            Vectors.Combine(1 - factor, mean.Span, factor, start.Core.Span);
            start.Pair(0, 1).Scale(Math.Sqrt(factor));
            if (!layout.IsTied(0, 1))
                start.Pair(1, 0).Scale(Math.Sqrt(factor));
        }

        const float Shrink = 0.4f;
        var scratch = new Parameters(layout);
        double best = likelihood.Evaluate(start, scratch);
        for (int trial = 0; trial < 16; trial++)
        {
            Stretch(Shrink);
            double loss = likelihood.Evaluate(start, scratch);
            if (loss >= best)
            {
                Stretch(1 / Shrink);
                return;
            }

            best = loss;
        }
    }

    // Enough iterations for a component twice as strong as the noise to emerge from a random vector of this size.
    private static int Rounds(int size) => 1 + (int)(Math.Log(size) * 0.6);

    private Parameters Linearized(StartMethod method, Matrix?[] given)
    {
        var start = new Parameters(layout);

        // In a large full model the pairwise term finds the structure, and the three-way term grows from noise at less cost.
        bool pairwiseLeads =
            layout.PairRank(0, 1) > 0
            && layout.Shape.Rows > LargeMode
            && marginals.Network.Edges.Count > 10 * LargeMode;
        Tucker threeWay = ThreeWay(pairwiseLeads ? StartMethod.Random : method, given);
        threeWay.Core.Slices.Scale(residual.Gain);
        threeWay.CopyTo(start);
        foreach (int table in layout.Tables)
            start.Factor(table).ScaleRows(residual.Scales[table]);
        if (layout.Ranks.Plain)
            return start;

        marginals.SetOffsets(start);
        if (method != StartMethod.Random && layout.PairRank(0, 1) > 0)
            SetPairwise(start);
        return start;
    }

    private Tucker ThreeWay(StartMethod method, Matrix?[] given)
    {
        Matrix? Fixed(int mode) =>
            given[mode] is { } factor ? Decompositions.Orthonormalize(factor)
            : method == StartMethod.Random
                ? Decompositions.Orthonormalize(Matrix.Noise(layout.Shape.Size(mode), layout.Ranks[mode], random))
            : null;
        Matrix Leading(int mode, Func<Matrix, Matrix> gram) =>
            Decompositions
                .Leading(gram, layout.Shape.Size(mode), layout.Ranks[mode], Rounds(layout.Shape.Size(mode)), random)
                .Vectors.ColumnRange(0, layout.Ranks[mode]);

        Matrix u = Fixed(0) ?? Leading(0, products.Gram(0)),
            v = OneNodeFactor ? u : Fixed(1) ?? Leading(1, products.Gram(1));
        Matrix? fixedW = Fixed(2);
        for (int sweep = method == StartMethod.Hooi && given.All(factor => factor is null) ? Sweeps : 0; ; sweep--)
        {
            Cube projected = products.Project(u, v);
            if (!layout.Ranks.Plain && layout.Shape.SymmetricModes < 3)
                RemovePooled(projected.Slices);
            Matrix y = projected.Slices,
                w = layout.Shape.SymmetricModes == 3 ? u : fixedW ?? Leading(2, x => y.Times(y.TransposeTimes(x)));
            Cube core = projected.Times(2, w.Transpose());
            if (sweep == 0)
                return new Tucker(core, [u, v, w]);

            Cube interactions = core.Times(2, w);
            Matrix pulledU = products.Pull(0, v, interactions);
            Matrix pulledV = layout.IsTied(0, 1) ? pulledU : products.Pull(1, u, interactions);
            if (layout.Ranks.SharedPositions)
                pulledU.Add(1, pulledV);
            u = Decompositions.Orthonormalize(pulledU);
            v = OneNodeFactor ? u : Decompositions.Orthonormalize(pulledV);
        }
    }

    /// <summary>The direction of the last mode along which a score is the same in every slice, at unit length.</summary>
    private (float[] Direction, double Length) Pooling()
    {
        float[] direction = Array.ConvertAll(residual.Scales[2], scale => 1 / scale);
        double length = Vectors.Norm(direction);
        Vectors.Scale((float)(1 / length), direction);
        return (direction, length);
    }

    /// <summary>What all slices have in common belongs to the pairwise term.</summary>
    private void RemovePooled(Matrix slices)
    {
        var direction = new Matrix(Pooling().Direction, 0, slices.Rows, 1, 1);
        Matrix along = direction.TransposeTimes(slices);
        along.Scale(-1);
        Products.Add(direction, along, slices);
    }

    private void SetPairwise(Parameters start)
    {
        var (weights, length) = Pooling();
        int size = layout.Shape.Rows,
            rank = layout.PairRank(0, 1);
        double gain = residual.Gain / length;
        Matrix p = start.Pair(0, 1),
            q = start.Pair(1, 0);
        if (layout.IsTied(0, 1))
        {
            // Positive columns take eigenvalues from the top, and negative ones from the bottom.
            var (values, vectors) = Decompositions.Leading(
                x => products.Pooled(0, weights, x),
                size,
                rank,
                1 + (3 * Rounds(size) / 2),
                random
            );
            int top = 0,
                bottom = values.Length - 1;
            foreach (var (column, sign) in layout.Signs(0, 1).Take(values.Length).Index())
            {
                int pick = sign > 0 ? top++ : bottom--;
                p.ColumnRange(column, 1)
                    .Add(Math.Sqrt(Math.Max(sign * values[pick] * gain, 0)), vectors.ColumnRange(pick, 1));
            }
        }
        else
        {
            var (squares, vectors) = Decompositions.Leading(
                x => products.Pooled(0, weights, products.Pooled(1, weights, x)),
                size,
                rank,
                Rounds(size),
                random
            );
            double[] singular = Array.ConvertAll(
                squares,
                square => Math.Sqrt(Math.Max(square, 1e-6 * Math.Max(squares[0], 1e-6)))
            );
            vectors.ColumnRange(0, rank).CopyTo(p);
            products.Pooled(1, weights, p).CopyTo(q);
            p.ScaleColumns(Array.ConvertAll(singular, value => (float)Math.Sqrt(gain * value)));
            q.ScaleColumns(Array.ConvertAll(singular, value => (float)Math.Sqrt(gain / value)));
            q.ScaleRows(residual.Scales[1]);
        }

        p.ScaleRows(residual.Scales[0]);
    }
}
