using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Core.Tests.Training;

public class AlternatingSolverTests
{
    [Theory]
    [InlineData((int)Family.Logit, 1)]
    [InlineData((int)Family.Probit, 0)]
    [InlineData((int)Family.Poisson, 1)]
    [InlineData((int)Family.Gaussian, 0)]
    public void Sweeps_end_where_no_small_move_lowers_the_objective(int number, int secondIds)
    {
        var (family, random) = ((Family)number, new Random(number));
        var builder = new TupleBuilder(
            new(secondIds == 0 ? NetworkKind.Tuples : NetworkKind.General, true, Values: EdgeValues.Real)
            {
                IdModes = [0, secondIds, 2, 3],
            }
        );
        foreach (
            int[] row in Enumerable
                .Range(0, 400)
                .Select(_ => random.GetItems([0, 1, 2, 3, 4, 5], 4))
                .Where(row => row[0] != row[1])
                .DistinctBy(row => string.Concat(row))
        )
            builder.Add(
                [.. row.Select(id => $"{id}".AsMemory())],
                Label.Edge,
                family.IsBinary() ? random.Next(2) : random.Next(3 + row[0])
            );
        NamedNetwork network = builder.Build();
        Parameters point = Reference.RandomPoint(new Layout(network.Vocabulary.Shape, Ranks.OfTuples(4)), random, 0.1f);
        Solution Run(Parameters from, int sweeps, int threads = 1) =>
            new AlternatingSolver(
                network.Vocabulary,
                new(network.Lists!.Edges, 1),
                family,
                null,
                new Workers(threads)
            ).Minimize(from.Copy(), new(4, 0), new(sweeps, 0));

        Solution solved = Run(point, 150);
        Assert.All(solved.Trace.Zip(solved.Trace.Skip(1)), step => Assert.True(step.Second <= step.First * (1 + 1e-5)));
        Assert.Equal(solved.Parameters.Values, Run(point, 150, threads: 2).Parameters.Values);
        foreach (int at in Enumerable.Range(1, point.Values.Length - 1))
        {
            double Moved(float step)
            {
                Parameters moved = solved.Parameters.Copy();
                moved.Values[at] += step;
                return Run(moved, 0).Trace[0];
            }

            Assert.InRange((Moved(0.01f) - Moved(-0.01f)) / 0.02, -0.15, 0.15);
        }
    }
}
