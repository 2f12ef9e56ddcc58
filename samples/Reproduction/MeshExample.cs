using HlsmMlNet;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using static Reproduction.Study;

namespace Reproduction;

/// <summary>Section 6.2 of the paper: two classes of medical terms, from the papers that name them together.</summary>
internal static class MeshExample
{
    private const int LeastDegree = 4;

    private static readonly NetworkColumns Columns = NetworkColumns.Hyperedges(nameof(Article.Terms));
    private static readonly MLContext Ml = new(seed: 1);

    public static void Run(Study study)
    {
        if (study.Data("medline-mesh/hyperedges.txt") is not { } path)
            return;
        NetworkFile file = Ml.Data.LoadNetwork(path);
        string[][] all = [.. file.GetColumn<string[]>(file.Columns.Names[0])];
        Dictionary<string, string[]> classes = Beside(path, "nodes.csv");
        string ClassOf(string term) => classes[term][0];

        string[][] prepared = Prepared(all);
        LatentSpaceOptions penalised =
                new()
                {
                    Rank = 5,
                    Penalty = 2,
                    Seed = 1,
                },
            plain = penalised with { Plain = true },
            algorithm1 = Algorithm1 with { Rank = 5, MaximumIterations = study.Quick ? 5 : null };
        string Clusters(string method, string[][] articles, LatentSpaceOptions options)
        {
            LatentSpaceModel[] models =
            [
                .. from seed in Enumerable.Range(1, study.Quick ? 1 : 5)
                select Ml
                    .BinaryClassification.Trainers.LatentSpace(Columns, options with { Seed = seed })
                    .Fit(View(articles))
                    .Model,
            ];
            int terms = models[0].Ids().Count;
            study.Map($"mesh-{method.Split(' ')[0]}-{terms}", models[0].Details.CommunityMap(), ClassOf);
            string papers = string.Join(", ", models.Select(model => WrongByKMeans(model.Positions(), ClassOf))),
                ours = string.Join(
                    ", ",
                    models.Select(model => Math.Round(terms * Recovery.HammingError(model.Cluster(count: 2), ClassOf)))
                );
            string bounds = string.Join(", ", models.Select(model => $"{model.Summary.Incoherence:F2}").Distinct());
            return $"{method} | {terms} | {papers} | {ours} | {bounds}";
        }

        study.Table(
            "MeSH terms in the wrong class, by seed",
            "method | terms | by k-means on U | by Cluster | δ chosen",
            [
                Clusters(
                    "δ=0.2 in Algorithm 1",
                    prepared,
                    algorithm1 with
                    {
                        ProjectedGradient = new() { Incoherence = 0.2 },
                    }
                ),
                Clusters("Algorithm 1", prepared, algorithm1),
                Clusters("Algorithm 1", all, algorithm1),
                Clusters("plain model, penalty 2", prepared, plain),
                Clusters("plain model, penalty 2", all, plain),
                Clusters("full model, defaults", all, new()),
            ]
        );

        // With the dummy as a node like any other, nearly all non-edges are triples, while most edges are pairs.
        string[][] padded = [.. prepared.Select(terms => terms.Length == 2 ? [.. terms, "(dummy)"] : terms)];
        string Auc(string name, string[][] articles, LatentSpaceOptions options) =>
            study.Predict(name, View(articles), Columns, options, 0.5, 1, repeats: 10);
        study.Table(
            "MeSH link prediction",
            "method | AUC against any cell, as in the paper | against sets of the same size",
            from method in ((string Name, LatentSpaceOptions Options)[])
                [("Algorithm 1", algorithm1), ("plain model, penalty 2", plain), ("full model, penalty 2", penalised)]
            let name = $"mesh-{method.Name.Split(' ')[0]}"
            select $"{method.Name} | {Auc(name, padded, method.Options)} | {Auc($"{name}-by-size", prepared, method.Options)}"
        );
    }

    private static IDataView View(string[][] articles) =>
        Ml.Data.LoadFromEnumerable(articles.Select(terms => new Article(terms)));

    /// <summary>The paper's preparation: pairs and triples alone, and then only terms that are in at least four of them.</summary>
    private static string[][] Prepared(string[][] articles)
    {
        string[][] small = [.. articles.Where(terms => terms.Length is 2 or 3)];
        Dictionary<string, int> degrees = small.SelectMany(terms => terms).CountBy(term => term).ToDictionary();
        return [.. small.Where(terms => terms.All(term => degrees[term] >= LeastDegree))];
    }

    /// <summary>The paper's clustering: two means on the rows of U as they are, here the best of 50 random starts.</summary>
    private static double WrongByKMeans(LatentPositions positions, Func<string, string> classOf)
    {
        var schema = SchemaDefinition.Create(typeof(Point));
        schema[nameof(Point.Features)].ColumnType = new VectorDataViewType(
            NumberDataViewType.Single,
            positions.Dimension
        );
        IDataView points = Ml.Data.LoadFromEnumerable(positions.Ids.Select(id => new Point(positions[id])), schema);
        var options = new KMeansTrainer.Options
        {
            NumberOfClusters = 2,
            InitializationAlgorithm = KMeansTrainer.InitializationAlgorithm.Random,
            NumberOfThreads = 1,
        };
        IDataView best = Enumerable
            .Range(0, 50)
            .Select(_ => Ml.Clustering.Trainers.KMeans(options).Fit(points).Transform(points))
            .MinBy(clustered => Ml.Clustering.Evaluate(clustered).AverageDistance)!;
        string first = classOf(positions.Ids[0]);
        int unlike = best.GetColumn<uint>("PredictedLabel")
            .Zip(positions.Ids)
            .Count(term => term.First == 1 != (classOf(term.Second) == first));
        return Math.Min(unlike, positions.Ids.Count - unlike);
    }

    private sealed record Article(string[] Terms);

    private sealed record Point(float[] Features);
}
