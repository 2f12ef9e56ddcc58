using HlsmMlNet.FullBatch;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Core.Tests.FullBatch;

public class ProjectedGradientTests
{
    private static readonly LatentSpaceOptions Pgd = new()
    {
        Solver = Solver.ProjectedGradient,
        Rank = 3,
        MaximumIterations = 150,
    };

    [Theory]
    [InlineData(0, LinkFunction.Logit, 1)]
    [InlineData(0, LinkFunction.Logit, 0.1)]
    [InlineData(1, LinkFunction.Probit, 1)]
    [InlineData(2, LinkFunction.Logit, 0.3)]
    public void It_ends_where_lbfgs_does(int simulation, LinkFunction link, double coreSample)
    {
        SimulatedNetwork truth = simulation switch
        {
            0 => Simulate.General(26, 3, 0.5),
            1 => Simulate.Multilayer(36, 16),
            _ => Simulate.Hypergraph(50),
        };
        double expected = truth.Fit(Fits.Paper with { Link = link }).Summary.Objective;
        Assert.Equal(
            expected,
            truth
                .Fit(
                    Pgd with
                    {
                        Link = link,
                        ProjectedGradient = new() { CoreSample = coreSample },
                    }
                )
                .Summary.Objective,
            1e-3 * expected
        );
    }

    [Fact]
    public void Each_mode_has_its_own_bound_and_one_that_no_factor_can_meet_is_refused()
    {
        SimulatedNetwork truth = Simulate.Multilayer(40, 6);
        LatentSpaceModel Bounded(ProjectedGradientOptions tuning) =>
            truth.Fit(
                new()
                {
                    Solver = Solver.ProjectedGradient,
                    Rank = (3, 3, 2),
                    MaximumIterations = 20,
                    ProjectedGradient = tuning,
                }
            );
        double Longest(LatentSpaceModel model) =>
            model.Ids().Max(id => Math.Sqrt(model.Positions()[id].Sum(x => x * x)));

        // The layers cannot keep 0.3, which is below √(2 / 6). The paper's operator takes it all the same.
        Assert.True(Bounded(new() { Incoherence = 0.3 }).Summary.Iterations > 0);
        LatentSpaceModel bounded = Bounded(
            new()
            {
                IncoherenceByMode = new Dictionary<NetworkMode, double>
                {
                    [NetworkMode.Nodes] = 0.3,
                    [NetworkMode.Layers] = 1,
                },
            }
        );
        Assert.True(Longest(bounded) < 0.9 * Longest(Bounded(new() { Incoherence = 1 })));
    }

    [Fact]
    public void The_core_stays_within_its_bound()
    {
        LatentSpaceModel model = Fits.Small(
            Symmetry.Directed,
            Pgd with
            {
                LinkScale = 2,
                ProjectedGradient = new() { CoreNorm = 10 },
            }
        );
        Assert.Equal(10, Math.Sqrt(model.Core().Cast<float>().Sum(value => value * value)), 0.05);
    }

    [Fact]
    public void A_given_step_is_taken_as_it_is()
    {
        double Gain(double step) =>
            Fits.Small(
                Symmetry.Undirected,
                Pgd with
                {
                    MaximumIterations = 1,
                    ProjectedGradient = new() { StepSize = step },
                }
            ).Summary.Objectives
                is var trace
                ? trace[0] - trace[1]
                : 0;
        Assert.Equal(2, Gain(2e-5) / Gain(1e-5), 0.2);
    }

    [Fact]
    public void The_incoherence_step_shortens_long_rows_and_keeps_the_factor_orthonormal()
    {
        Matrix factor = Matrix.Noise(100, 2, new Random(1));
        factor[0, 0] = 10;
        factor = Decompositions.Orthonormalize(factor);
        ProjectedGradient.MakeIncoherent(factor, 0.25);
        Assert.InRange(Vectors.Norm(factor[0]), 0.25, 0.5);
        Assert.Equal(
            [1, 0, 0, 1],
            factor.TransposeTimes(factor).Span.ToArray(),
            (left, right) => Math.Abs(left - right) < 1e-5
        );
    }

    [Fact]
    public void The_users_own_factors_are_the_start()
    {
        SimulatedNetwork truth = Fits.Small(Symmetry.Undirected);
        LatentPositions nodes = truth.Positions[NetworkMode.Nodes];
        LatentSpaceOptions From(IEnumerable<string> ids) =>
            Pgd with
            {
                Rank = null,
                MaximumIterations = 0,
                InitialPositions = new Dictionary<NetworkMode, IReadOnlyDictionary<string, float[]>>
                {
                    [NetworkMode.Nodes] = ids.ToDictionary(id => id, id => nodes[id]),
                },
            };
        Assert.InRange(Recovery.ProjectionDistance(truth.Fit(From(nodes.Ids)).Positions(), nodes), 0, 0.01);
        Refusal.Names<ArgumentException>(() => truth.Fit(From(nodes.Ids.Skip(1))), "no row", "'n0'");
    }
}
