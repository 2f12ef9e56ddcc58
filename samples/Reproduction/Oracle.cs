using HlsmMlNet;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Reproduction;

/// <summary>
/// The best that the paper's screening could do in Simulation 4. The oracle knows the true U and C, so only W is estimated, by a
/// logistic regression for each time. It is also told the one ε that is exact in the most runs.
/// </summary>
internal static class Oracle
{
    private const int Nodes = 50,
        NewtonSteps = 8;

    /// <summary>The share of exact runs on an orthonormal W, and on one that is weighted by its singular values.</summary>
    public static string Rates(int runs, int times, int regimes)
    {
        var gaps = ParallelEnumerable
            .Range(1, runs)
            .Select(seed => Gaps(Simulate.Dynamic(Nodes, times, regimes, 2, seed), times))
            .ToArray();
        static double Best((double Noise, double Change)[] gaps) =>
            gaps.Max(tried => gaps.Average(gap => gap.Noise < tried.Change && tried.Change <= gap.Change ? 1.0 : 0));
        return $"{Best([.. gaps.Select(gap => gap.Plain)]):F2} | {Best([.. gaps.Select(gap => gap.Weighted)]):F2}";
    }

    /// <summary>The longest step within a regime and the shortest between two, without and with weights.</summary>
    private static ((double, double) Plain, (double, double) Weighted) Gaps(SimulatedNetwork truth, int times)
    {
        IReadOnlyList<string> nodes = truth.Positions[NetworkMode.Nodes].Ids,
            ids = truth.LayerClusters!.Ids;
        Edge[] pairs =
        [
            .. from j in Enumerable.Range(0, Nodes)
            from i in Enumerable.Range(0, j)
            select new Edge(nodes[i], nodes[j], ""),
        ];
        string[] starts = [ids[0], .. truth.ChangePoints];
        HashSet<Edge> edges = [.. truth.Edges];

        // With an orthonormal basis of the regimes' scores, the SVD of the coefficients is that of the whole tensor along time.
        Matrix<double> basis = CreateMatrix
            .Dense(
                pairs.Length,
                starts.Length,
                (pair, regime) => (double)truth.TrueScore(pairs[pair] with { Layer = starts[regime] })
            )
            .QR()
            .Q;
        Matrix<double> w = CreateMatrix.DenseOfRowVectors(
            ids.Select(time =>
                    Regress(
                        basis,
                        CreateVector.Dense(
                            pairs.Length,
                            pair => edges.Contains(pairs[pair] with { Layer = time }) ? 1.0 : 0
                        )
                    )
                )
                .ToArray()
        );
        (double, double) Gap(Matrix<double> points)
        {
            ILookup<bool, double> steps = Enumerable
                .Range(1, times - 1)
                .ToLookup(
                    time => truth.ChangePoints.Contains(ids[time]),
                    time => (points.Row(time) - points.Row(time - 1)).L2Norm()
                );
            return (steps[false].Max(), steps[true].Min());
        }

        return (Gap(w.QR().Q), Gap(w / w.L2Norm()));
    }

    private static Vector<double> Regress(Matrix<double> design, Vector<double> outcomes)
    {
        Vector<double> weights = CreateVector.Dense<double>(design.ColumnCount);
        for (int step = 0; step < NewtonSteps; step++)
        {
            Vector<double> chances = (design * weights).Map(SpecialFunctions.Logistic);
            Matrix<double> hessian = design.TransposeThisAndMultiply(
                design.MapIndexed((row, _, value) => value * chances[row] * (1 - chances[row]))
            );
            weights += hessian.Solve(design.TransposeThisAndMultiply(outcomes - chances));
        }

        return weights;
    }
}
