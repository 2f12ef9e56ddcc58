using HlsmMlNet.LeastSquares;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Core.Tests.LeastSquares;

public class LeastSquaresTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(6)]
    [InlineData(11)]
    public void The_kernel_gives_the_loss_and_its_gradient(int count)
    {
        var random = new Random(count);
        Matrix table = Matrix.Noise(20, 32, random);
        float[] weights = [.. Enumerable.Range(0, 20).Select(_ => random.NextSingle())],
            vector = [.. Matrix.Noise(1, 32, random)[0]],
            gradient = new float[32];
        int[] ids = [.. Enumerable.Range(0, count).Select(_ => random.Next(20))];
        double Loss(int axis, double move) =>
            ids.Sum(id =>
                weights[id]
                * Math.Pow(
                    Enumerable.Range(0, 32).Sum(at => table[id, at] * (vector[at] + (at == axis ? move : 0))) - 1,
                    2
                )
            );

        float loss = EdgeResidualKernel.Add(table, ids, weights, 1, vector, gradient);

        Assert.Equal(Loss(0, 0), loss, 1e-3);
        Assert.All(gradient.Index(), own =>
            Assert.Equal((Loss(own.Index, 1e-3) - Loss(own.Index, -1e-3)) / 4e-3, own.Item, 1e-3)
        );
    }

    [Theory]
    [InlineData(5)]
    [InlineData(16)]
    public void Sweeps_lower_the_loss_alike_on_any_threads(int rank)
    {
        var random = new Random(1);
        var shape = new Shape(Symmetry.General, 600, 300, 1, false) { IsMatrix = true };
        var network = Network.Complete(
            shape,
            CellSet.Of(Enumerable.Range(0, 4000).Select(_ => new Cell(random.Next(599), random.Next(299), 0)), 1)
        );
        (double[] Losses, float[] Items) Fit(Workers workers)
        {
            var (solver, rows) = (
                new LeastSquaresSolver(network, workers),
                new LeastSquaresRows(shape, rank, null, workers, seed: 1)
            );
            return ([.. Enumerable.Range(0, 5).Select(_ => solver.Sweep(rows, 1))], rows[1].Span.ToArray());
        }

        var (one, three) = (Fit(new(1)), Fit(new(3)));

        Assert.Equal(one.Losses.OrderDescending(), one.Losses);
        Assert.Equal(one.Items, three.Items);
    }

    [Fact]
    public void A_row_comes_close_to_the_exact_solution()
    {
        var random = new Random(1);
        Matrix others = Matrix.Noise(200, 16, random),
            edges = others.RowRange(0, 40);
        float[] row = new float[16],
            diagonal = [.. Enumerable.Range(1, 16).Select(axis => 10f * axis)];
        var solver = new RowSolver(others, [.. Enumerable.Repeat(1f, 200)], diagonal);
        Matrix hessian = edges.TransposeTimes(edges);
        hessian.Add(1, Matrix.Diagonal([.. diagonal.Select(value => (0.5f * value) + 2)]));
        var exact = hessian.ToDouble().Solve(edges.ToDouble().ColumnSums());

        for (int round = 0; round < 3; round++)
            solver.Improve(row, [.. Enumerable.Range(0, 40)], ofCells: 0.5f, ridge: 2);

        Assert.All(row.Index(), own => Assert.Equal(exact[own.Index], own.Item, 1e-3));
    }
}
