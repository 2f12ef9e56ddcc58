using HlsmMlNet;
using MathNet.Numerics.Statistics;
using static Reproduction.Study;

namespace Reproduction;

/// <summary>Simulation 4 of the paper, by its own method and by our detector.</summary>
internal static class ChangePoints
{
    private const int Regimes = 4;

    private static readonly LatentSpaceOptions Ours = new()
    {
        Plain = true,
        Rank = (8, 8, Regimes),
        Penalty = 0,
        Seed = 1,
        Threads = 1,
    };

    public static void Run(Study study) =>
        study.Table(
            "Simulation 4",
            "T | Algorithm 1: exact by ε = 0.7·√(m/T) | by the best ε of each run | weighted, by ε = √(median × longest step) | oracle, by the best single ε | weighted oracle | our detector: exact | accuracy | no change, none reported",
            ((int[])[20, 50, 80])
                .Take(study.Quick ? 1 : 3)
                .Select(times =>
                    $"{times} | {ByScreening(study, times)} | {Oracle.Rates(study.Runs(100), times, Regimes)} | {ByDetector(study, times)}"
                )
        );

    private static string ByScreening(Study study, int times)
    {
        var options = Ours with
        {
            Solver = Solver.ProjectedGradient,
            Start = StartMethod.Hosvd,
            MaximumIterations = study.Quick ? 5 : 30,
        };
        var runs = Runs(
            study,
            times,
            Regimes,
            options,
            (truth, model) =>
            {
                IEnumerable<ChangePoint> screened = model.Details.ScreenChanges(
                        0.7 * Math.Sqrt((double)Regimes / times)
                    ),
                    longest = model
                        .Details.ScreenChanges(1e-9)
                        .OrderByDescending(step => step.Strength)
                        .Take(truth.Count);
                return (
                    Given: Accuracy(truth, screened),
                    Best: Accuracy(truth, longest),
                    Weighted: Accuracy(truth, model.Details.ScreenWeightedChanges())
                );
            }
        );
        return $"{Exact(runs.Select(run => run.Given)):F2} | {Exact(runs.Select(run => run.Best)):F2} | {Exact(runs.Select(run => run.Weighted)):F2}";
    }

    private static string ByDetector(Study study, int times)
    {
        double[] accuracies = Runs(
                study,
                times,
                Regimes,
                Ours,
                (truth, model) => Accuracy(truth, model.ChangePoints())
            ),
            silences = Runs(study, times, 1, Ours, (_, model) => model.ChangePoints().Count == 0 ? 1.0 : 0);
        return $"{Exact(accuracies):F2} | {accuracies.Mean():F2} ± {accuracies.StandardDeviation():F2} | {silences.Mean():F2}";
    }

    private static T[] Runs<T>(
        Study study,
        int times,
        int regimes,
        LatentSpaceOptions options,
        Func<IReadOnlyList<string>, LatentSpaceModel, T> measure
    ) =>
        [
            .. from seed in ParallelEnumerable.Range(1, study.Runs(100))
            let truth = Simulate.Dynamic(50, times, regimes, 2, seed)
            select measure(truth.ChangePoints, Fit(truth, options)),
        ];

    /// <summary>The share of true and reported changes that are both.</summary>
    private static double Accuracy(IReadOnlyList<string> truth, IEnumerable<ChangePoint> reported)
    {
        string[] found = [.. reported.Select(change => change.Time)];
        return (double)truth.Intersect(found).Count() / truth.Union(found).Count();
    }

    private static double Exact(IEnumerable<double> accuracies) =>
        accuracies.Average(accuracy => accuracy == 1 ? 1 : 0);
}
