using HlsmMlNet.Losses;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Core.Tests.Training;

public class RowRegressionTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_change_minimises_the_loss_as_finite_differences_tell(int number)
    {
        const int Cells = 60,
            Width = 4;
        var (family, random) = ((Family)number, new Random(number));
        Matrix features = Matrix.Noise(Cells, Width, random);
        float[] variances = [0.5f, 1, 2, 4],
            targets =
            [.. Enumerable.Range(0, Cells).Select(cell => features[cell, 0] + random.NextDouble() > 1 ? 1f : 0)];
        var regression = new RowRegression(Cells, Width, family);
        for (int cell = 0; cell < Cells; cell++)
        {
            features[cell].CopyTo(regression.NextFeatures);
            regression.Add(-1, 2, targets[cell]);
        }

        double Loss(float[] change) =>
            (3 * change.Zip(variances, (value, variance) => value * value / variance / 2).Sum())
            + Enumerable
                .Range(0, Cells)
                .Sum(cell =>
                {
                    double mean = family.Mean(Vectors.Dot(features[cell], change) - 1);
                    return 2
                        * (
                            family.IsBinary()
                                ? -Math.Log(targets[cell] > 0 ? mean : 1 - mean)
                                : family.HalfDeviance(targets[cell], mean)
                        );
                });
        float[] best = regression.Solve(Matrix.Diagonal(variances), precision: 3);
        foreach (
            var (axis, step) in from axis in Enumerable.Range(0, Width)
                                from step in (float[])[-0.03f, 0.03f]
                                select (axis, step)
        )
            Assert.True(Loss([.. best.Select((value, at) => at == axis ? value + step : value)]) > Loss(best));
    }

    [Fact]
    public void Cells_that_were_seen_move_nothing()
    {
        var regression = new RowRegression(1, 2, Family.Logit);
        regression.NextFeatures.Fill(1);
        regression.Add(0, 5);
        Assert.Equal([0, 0], regression.Solve(Matrix.Diagonal([1, 1]), 1));
    }
}
