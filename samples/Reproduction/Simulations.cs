using HlsmMlNet;
using MathNet.Numerics.Statistics;
using static Reproduction.Study;

namespace Reproduction;

/// <summary>Simulations 1 to 3 of the paper. Errors are squared projection distances.</summary>
internal static class Simulations
{
    public static void General(Study study)
    {
        List<string> rows = [];
        List<(string, IEnumerable<(double, double)>)> errors = [],
            gaps = [];

        // The paper's three settings, and one large enough for the passes to outweigh all else.
        foreach (
            var (size, scale) in study.Quick
                ? [(20, 0.5)]
                : ((int, double)[])[(50, 1), (50, 0.5), (50, 0.1), (150, 0.03)]
        )
        {
            SimulatedNetwork truth = Simulate.General(size, 3, scale, seed: 1);
            foreach (var (form, share) in ((string, double)[])[("Algorithm 1", 1), ("accelerated", 0.1)])
            {
                // The plainer of the spectral starts leaves a descent to see.
                LatentSpaceOptions options = Algorithm1 with
                {
                    LinkScale = scale,
                    Start = StartMethod.Hosvd,
                    ProjectedGradient = new() { CoreSample = share },
                };
                double Error(LatentSpaceModel model) =>
                    Enum.GetValues<NetworkMode>().Sum(mode => SquaredError(model, truth, mode));
                LatentSpaceModel[] fits = [.. Enumerable.Range(0, study.Runs(9)).Select(_ => Fit(truth, options))];
                FitSummary summary = fits[0].Summary;
                (double, double)[] curve =
                [
                    .. Enumerable
                        .Range(0, size > 50 ? 1 : study.Runs(21))
                        .Select(stop => ((double)stop, Error(Fit(truth, options with { MaximumIterations = stop })))),
                ];
                errors.AddRange(size > 50 ? [] : [($"σ = {scale}, {form}", curve)]);
                gaps.AddRange(size > 50 ? [] : [($"σ = {scale}, {form}", Gaps(summary))]);
                rows.Add(
                    $"{size} | {scale} | {form} | {curve[0].Item2:F3} | {Error(Fit(truth, options with { MaximumIterations = 20 })):F3} | {Error(fits[0]):F3} | {summary.Iterations} | {1000 * fits.Select(fit => fit.Summary.Seconds).Median():F0}"
                );
            }
        }

        study.Table(
            "Simulation 1",
            "n | σ | form | error at the start | after 20 iterations | at the end | iterations | ms",
            rows
        );
        study.Lines("simulation-1-error", "iteration", "error of U, V and W", false, true, errors);
        study.Lines("simulation-1-objective", "iteration", "objective above its minimum", false, true, gaps);
    }

    public static void Multilayer(Study study)
    {
        study.Table(
            "Simulation 2",
            "sweep | median error | fitted slope | mean layer Hamming error",
            [
                Sweep(study, "2-1", "n, with L = 150", [50, 70, 100, 140], (n, seed) =>
                    Simulate.Multilayer(n, 150, seed: seed)
                ),
                Sweep(study, "2-2", "n, with L = 20", [50, 100, 200, 400], (n, seed) =>
                    Simulate.Multilayer(n, 20, seed: seed)
                ),
                Sweep(study, "2-3", "L, with n = 100", [12, 24, 48, 96], (layers, seed) =>
                    Simulate.Multilayer(100, layers, seed: seed)
                ),
                Sweep(study, "2-4", "L, with n = 50", [60, 120, 240, 480], (layers, seed) =>
                    Simulate.Multilayer(50, layers, seed: seed)
                ),
                Sweep(
                    study,
                    "2-5",
                    "n, with L = 80 and 5 classes",
                    [15, 20, 30, 50],
                    (n, seed) => Simulate.Multilayer(n, 80, classes: 5, seed: seed),
                    classes: 5
                ),
                Sweep(study, "2-6", "L, with n = 50", [10, 20, 40, 80], (layers, seed) =>
                    Simulate.Multilayer(50, layers, seed: seed)
                ),
            ]
        );
        DataExamples.Mixture(study);
    }

    public static void Hypergraph(Study study)
    {
        study.Table(
            "Simulation 3",
            "sweep | median error | fitted slope | mean layer Hamming error",
            [Sweep(study, "3-1", "n", [40, 56, 80, 112], (n, seed) => Simulate.Hypergraph(n, seed: seed))]
        );
        study.Lines(
            "simulation-3-2",
            "iteration",
            "objective above its minimum",
            false,
            true,
            ("n = 100", Gaps(Fit(Simulate.Hypergraph(study.Quick ? 30 : 100, seed: 1), Algorithm1).Summary))
        );
    }

    private static string Sweep(
        Study study,
        string number,
        string varied,
        int[] sizes,
        Func<int, int, SimulatedNetwork> simulate,
        int classes = 3
    )
    {
        var points = sizes
            .Take(study.Quick ? 2 : sizes.Length)
            .Select(size =>
            {
                (double Error, double Hamming)[] runs =
                [
                    .. ParallelEnumerable
                        .Range(1, study.Runs(20))
                        .Select(seed =>
                        {
                            SimulatedNetwork truth = simulate(size, seed);
                            LatentSpaceModel model = Fit(
                                truth,
                                Algorithm1 with
                                {
                                    Rank = (3, 3, classes),
                                    Threads = 1,
                                    MaximumIterations = study.Quick ? 5 : null,
                                }
                            );
                            return (
                                SquaredError(model, truth, NetworkMode.Nodes),
                                truth.LayerClusters is { } layers
                                    ? Recovery.HammingError(model.Cluster(NetworkMode.Layers, layers.Count), layers)
                                    : double.NaN
                            );
                        }),
                ];
                return (
                    Size: (double)size,
                    Error: runs.Select(run => run.Error).Median(),
                    Hamming: runs.Average(run => run.Hamming)
                );
            })
            .ToArray();

        study.Lines(
            $"simulation-{number}",
            varied,
            "median error",
            true,
            true,
            ("positions", points.Select(point => (point.Size, point.Error)))
        );
        bool hasLayers = !double.IsNaN(points[0].Hamming);
        if (hasLayers)
            study.Lines(
                $"simulation-{number}-clusters",
                varied,
                "Hamming error",
                true,
                false,
                ("layers", points.Select(point => (point.Size, point.Hamming)))
            );
        double slope = MathNet
            .Numerics.Fit.Line(
                [.. points.Select(point => Math.Log(point.Size))],
                [.. points.Select(point => Math.Log(point.Error))]
            )
            .B;
        return $"{number}: {varied}, from {points[0].Size} to {points[^1].Size} | {points[0].Error:G2} to {points[^1].Error:G2} | {slope:F2} | "
            + (hasLayers ? $"{points[0].Hamming:F3} to {points[^1].Hamming:F3}" : "");
    }

    private static double SquaredError(LatentSpaceModel model, SimulatedNetwork truth, NetworkMode mode) =>
        Math.Pow(Recovery.ProjectionDistance(model.Positions(mode), truth.Positions[mode]), 2);

    private static IEnumerable<(double, double)> Gaps(FitSummary summary) =>
        summary
            .Objectives.Select((value, iteration) => ((double)iteration, value - summary.Objective))
            .Where(point => point.Item2 > 0);
}
