using HlsmMlNet;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML;
using static Reproduction.Study;

namespace Reproduction;

/// <summary>Section 6.1 of the paper, on related public data, and the saved instance of Simulation 2.</summary>
internal static class DataExamples
{
    // The HS chapters of the first cluster in the paper's table.
    private static readonly (int First, int Last)[] BioRelated =
    [
        (1, 18),
        (23, 24),
        (26, 26),
        (31, 31),
        (36, 37),
        (41, 41),
        (43, 43),
        (45, 47),
        (50, 55),
        (57, 58),
        (60, 60),
        (66, 67),
        (75, 75),
        (78, 81),
        (86, 86),
        (89, 89),
        (92, 93),
        (97, 97),
    ];

    private static readonly MLContext Ml = new(seed: 1);

    public static void Mixture(Study study)
    {
        if (study.Data("mmlsm-100x40/edges.csv") is not { } path)
            return;
        NetworkFile edges = Ml.Data.LoadNetwork(path);
        Dictionary<string, string[]> positions = Beside(path, "true-positions.csv"),
            classes = Beside(path, "layers.csv");
        study.Table(
            "mmlsm-100x40",
            "solver | negative log-likelihood | projection distance | seconds | clusters found | Hamming error",
            ((Solver[])[Solver.Lbfgs, Solver.ProjectedGradient]).Select(solver =>
            {
                LatentSpaceModel model = Fit(edges, Algorithm1 with { Solver = solver, Plain = true, Penalty = 0 });
                double distance = Recovery.ProjectionDistance(
                    model.Positions(),
                    id => Array.ConvertAll(positions[id], float.Parse)
                );
                Clustering layers = model.Cluster(NetworkMode.Layers);
                return $"{solver} | {model.Summary.Objective:F1} | {distance:F3} | {model.Summary.Seconds:F2} | {layers.Count} | {Recovery.HammingError(layers, id => classes[id][0])}";
            })
        );
    }

    /// <summary>The paper's text defines an edge both by any export and by a surplus.</summary>
    public static void Trade(Study study)
    {
        Trade(study, "comtrade");
        Trade(study, "comtrade-surplus");
    }

    private static void Trade(Study study, string set)
    {
        if (study.Data($"{set}/edges.csv") is not { } path)
            return;
        NetworkFile edges = Ml.Data.LoadNetwork(path, new() { Directed = true });
        var paper = new LatentSpaceOptions
        {
            Plain = true,
            Rank = (5, 5, 2),
            Penalty = 0,
            Seed = 1,
        };
        static bool IsBioRelated(string layer) =>
            BioRelated.Any(range =>
                int.Parse(layer[2..], provider: null) is var chapter && chapter >= range.First && chapter <= range.Last
            );
        string[] bySize =
        [
            .. edges.Edges.CountBy(edge => edge.Layer).OrderBy(layer => layer.Value).Select(layer => layer.Key),
        ];
        int agreeing = bySize.Index().Count(layer => IsBioRelated(layer.Item) == layer.Index < bySize.Length / 2);
        string Row(string name, LatentSpaceOptions options)
        {
            LatentSpaceModel model = Fit(edges, options);
            Clustering layers = model.Cluster(NetworkMode.Layers, 2);
            Dictionary<string, string[]> continents = Beside(path, "nodes.csv");
            LocalSpace first = model.Details.FitLocalSpace(layers.Members(0)),
                second = model.Details.FitLocalSpace(layers.Members(1)).AlignTo(first);
            study.Map($"{set}-{name}-cluster-0", first.Targets, id => continents[id][0]);
            study.Map($"{set}-{name}-cluster-1", second.Targets, id => continents[id][0]);
            return $"{name} | {layers.Ids.Count * (1 - Recovery.HammingError(layers, IsBioRelated)):F0} of {layers.Ids.Count} | {Cosines(first.Targets, second.Targets)} | {study.Predict($"{set}-{name}", edges, edges.Columns, options, 0.1, null)}";
        }

        study.Table(
            $"Trade: {set}",
            "solver | commodities as in the paper's table | principal cosines of the two importer spaces | AUC",
            [
                Row("lbfgs", paper),
                Row("pgd", paper with { Solver = Solver.ProjectedGradient, MaximumIterations = 200 }),
                $"none: the layers split at their median number of edges | {agreeing} of {bySize.Length} | | ",
            ]
        );
    }

    private static string Cosines(LatentPositions one, LatentPositions other)
    {
        static Matrix<float> Of(LatentPositions positions) =>
            CreateMatrix.DenseOfRowArrays(positions.Ids.Select(id => positions[id]));
        return string.Join(", ", Of(one).TransposeThisAndMultiply(Of(other)).Svd().S.Select(cosine => $"{cosine:F2}"));
    }

    private static LatentSpaceModel Fit(NetworkFile edges, LatentSpaceOptions options) =>
        Ml.BinaryClassification.Trainers.LatentSpace(edges.Columns, options).Fit(edges).Model;
}
