using HlsmMlNet.Losses;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace HlsmMlNet.Core.Tests.Uncertainty;

public class ConfidenceTests
{
    private static float Width((float Lower, float Upper) bounds) => bounds.Upper - bounds.Lower;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_rows_variance_is_that_of_the_hessian_over_all_its_cells(bool directed)
    {
        LatentSpaceModel model = Simulate.Multilayer(24, 6).Fit(Fits.Quick, directed);
        var (posterior, shape) = (model.RequirePosterior().Rows(0), model.Vocabulary.Shape);
        float[] Weights(Cell cell)
        {
            float[] weights = new float[posterior.Basis.Columns];
            model.Predictor.Scorer.Linearize([cell.I, cell.J, cell.K], 0, weights);
            return weights;
        }

        Vector<double> Loadings(Cell cell) =>
            posterior.Basis.ToDouble() * CreateVector.Dense(Array.ConvertAll(Weights(cell), weight => (double)weight));
        Matrix<double> precision = CreateMatrix.DenseIdentity<double>(posterior.Basis.Rows);
        foreach (
            Cell cell in from j in Enumerable.Range(0, shape.Columns)
                         from k in Enumerable.Range(0, shape.Slices)
                         where j != 5
                         select new Cell(5, j, k)
        )
            precision +=
                Family.Logit.Information(model.Probability(model.Predictor.Score(cell)))
                * Loadings(cell).OuterProduct(Loadings(cell));

        var asked = new Cell(5, 9, 2);
        Assert.Equal(
            1,
            posterior.Variance(5, Weights(asked)) / (Loadings(asked) * precision.Solve(Loadings(asked))),
            0.2
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Intervals_hold_the_true_score_about_as_often_as_they_say(int seed)
    {
        var random = new Random(seed);
        double[][] nodes = [.. Enumerable.Range(0, 90).Select(_ => Normal.Samples(random, 0, 1).Take(3).ToArray())];
        (Edge Cell, double Score)[] truth =
        [
            .. from j in Enumerable.Range(0, nodes.Length)
            from i in Enumerable.Range(0, j)
            from k in Enumerable.Range(0, 6)
            select (
                new Edge($"n{i}", $"n{j}", $"l{k}"),
                -1.5
                    + (0.6 * (nodes[i][0] + nodes[j][0]))
                    + (nodes[i][1] * nodes[j][1])
                    + (0.25 * k * nodes[i][2] * nodes[j][2])
            ),
        ];
        LatentSpaceModel model = Fits.Fit(
            [
                .. truth
                    .Where(cell => random.NextDouble() < SpecialFunctions.Logistic(cell.Score))
                    .Select(cell => cell.Cell),
            ],
            NetworkKind.Multilayer,
            new()
        );
        double Covered(double level) =>
            truth.Average(cell =>
                model.Confidence(cell.Cell, level) is var (lower, upper) && lower <= cell.Score && cell.Score <= upper
                    ? 1
                    : 0
            );
        Assert.InRange(Covered(0.9), 0.85, 0.95);
        Assert.InRange(Covered(0.5), 0.42, 0.62);
    }

    [Fact]
    public void A_node_of_few_edges_is_less_certain_in_every_way()
    {
        Edge[] edges =
        [
            .. Simulate.Communities(90, 3, 2500, 3).Edges,
            new("quiet", "n0", "l0"),
            new("quiet", "n1", "l1"),
        ];
        LatentSpaceModel model = Fits.Fit(edges, NetworkKind.Multilayer, Fits.Quick with { Penalty = 2 });
        Assert.True(
            Width(model.Confidence(new("quiet", "n3", "l0"))) > 1.25 * Width(model.Confidence(new("n6", "n3", "l0")))
        );
        Assert.True(
            Vectors.Norm(model.Positions().StandardErrors("quiet").AsSpan(0, 3))
                > 1.25 * Vectors.Norm(model.Positions().StandardErrors("n6").AsSpan(0, 3))
        );
        Clustering clusters = model.ClusterNodes(3);
        Assert.InRange(clusters.Certainty("quiet"), 0.2, 0.8);
        Assert.InRange(clusters.Certainty("n6"), 0.95, 1);
    }

    [Theory]
    [InlineData(EdgeValues.Counts)]
    [InlineData(EdgeValues.Real)]
    public void Intervals_follow_the_unit_of_the_values_and_are_far_narrower_than_those_of_a_value(EdgeValues values)
    {
        var cell = new Edge("n1", "n2", "3");
        LatentSpaceModel Fit(float unit) =>
            Fits.Build(
                    Simulate.Values(values, 50, 10).Values.Select(row => row with { Value = unit * row.Value }),
                    values
                )
                .Fit(Fits.Quick);
        LatentSpaceModel model = Fit(1);
        Assert.Equal(1024, Width(Fit(1024).Confidence(cell)) / Width(model.Confidence(cell)), 20.0);
        Assert.InRange(
            model.Cells().Average(own => Width(model.Confidence(own)) / Width(model.Interval(model.Score(own)))),
            0.05,
            0.5
        );
    }

    [Fact]
    public void Two_unknown_ids_have_the_spread_of_all_scores()
    {
        LatentSpaceModel model = Simulate.Multilayer(60, 6).Fit(Fits.Quick);
        string layer = model.Ids(NetworkMode.Layers)[0];
        var (lower, upper) = model.Confidence(new Edge("who", "else", layer));
        float[] scores = [.. model.Cells().Where(cell => cell.Layer == layer).Select(model.Score)];
        Assert.InRange(scores.Average(score => score > lower && score < upper ? 1.0 : 0), 0.85, 1);
    }
}
