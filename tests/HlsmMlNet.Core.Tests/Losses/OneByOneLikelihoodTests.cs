using HlsmMlNet.FullBatch;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Core.Tests.Losses;

/// <summary>The families without a kernel for their edges, fixed scores and types, against sums over single cells.</summary>
public class OneByOneLikelihoodTests
{
    public static MatrixTheoryData<string, bool, bool> EveryCase { get; } =
        new(["Logit", "CLogLog", "Gamma"], [false, true], [false, true]);

    [Theory]
    [MemberData(nameof(EveryCase))]
    public void The_loss_is_a_sum_over_the_cells_that_can_exist_and_its_gradient_matches_finite_differences(
        string name,
        bool isUndirected,
        bool listed
    )
    {
        var (family, random) = (Enum.Parse<Family>(name), new Random(1));
        var types = new NodeTypes(
            [new("x", "a", "b"), new("y", "a", "a"), new("y", "b", "a")],
            new([.. Enumerable.Range(0, 18).Select(node => $"{"ab"[node % 2]}:{node}")]),
            ["x", "y"],
            isUndirected
        );
        var shape = new Shape(isUndirected ? Symmetry.Undirected : Symmetry.Directed, 18, 18, 2) { Types = types };
        CellSet observed = CellSet.Of(shape.All().Where(_ => random.NextDouble() < 0.8), 2),
            edges = observed.Where(_ => family == Family.Gamma || random.Next(3) == 0);
        edges = edges.With(family == Family.Gamma ? [.. edges.Select(_ => 0.1f + (3 * random.NextSingle()))] : null);
        CellSet given = observed.With([.. observed.Select(_ => random.NextSingle() - 0.5f)]);
        Network network = (
            listed
                ? Network.OnlyListed(shape, edges, observed.Except(edges))
                : Network.Listed(shape, edges, observed.Except(edges))
        ).WithFixedScores(given);

        double Loss(Parameters point) =>
            observed.Sum(cell =>
            {
                double mean = family.Mean(Reference.Score(point, cell) + given.ValueOf(cell)),
                    value = edges.ValueOf(cell);
                return family == Family.Gamma
                    ? (value / mean) - 1 - Math.Log(value / mean)
                    : -Math.Log(value > 0 ? mean : 1 - mean);
            });
        Parameters at = Reference.RandomPoint(new Layout(shape, new Ranks(2, 2, 2, 2)), random, 0.3f),
            gradient = new(at.Layout);
        double loss = new Coverage(network, Workers.Single)
            .Loss(at.Layout, family, new Workers(2))
            .Evaluate(at, gradient);

        Assert.Equal(shape.All().Count(), shape.Cells);
        Assert.Equal(observed.Count, network.Exposures(2).Sum());
        Assert.Equal(Loss(at), loss, 1e-5 * loss);
        Reference.AssertGradient(Loss, at, gradient, random);
    }
}
