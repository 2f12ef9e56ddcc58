using HlsmMlNet;
using Microsoft.ML;
using Microsoft.ML.Data;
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

        string Row(string method, string data, string[][] articles, LatentSpaceOptions options)
        {
            IDataView rows = Ml.Data.LoadFromEnumerable(articles.Select(terms => new Article(terms)));
            LatentSpaceModel[] models =
            [
                .. from seed in Enumerable.Range(1, study.Quick ? 1 : 5)
                select Ml
                    .BinaryClassification.Trainers.LatentSpace(Columns, options with { Seed = seed })
                    .Fit(rows)
                    .Model,
            ];
            string name = $"mesh-{method[..4]}-{data}".ToLowerInvariant();
            study.Map(name, models[0].CommunityMap(), ClassOf);
            string ours = Range(
                    models.Select(model => model.Ids().Count * Recovery.HammingError(model.ClusterNodes(2), ClassOf))
                ),
                papers = Range(models.Select(model => WrongByKMeans(model.Positions(), ClassOf)));
            return $"{method} | {data} | {models[0].Ids().Count} | {papers} | {ours} | {study.Predict(name, rows, Columns, options, 0.5, 1)}";
        }

        LatentSpaceOptions penalised =
                new()
                {
                    Rank = 5,
                    Penalty = 2,
                    Seed = 1,
                },
            algorithm1 = Algorithm1 with { Rank = 5, MaximumIterations = study.Quick ? 5 : 100 };
        study.Table(
            "MeSH terms",
            "method | data | terms | wrong by k-means on U | wrong by ClusterNodes | AUC",
            [
                Row("Algorithm 1", "prepared", Prepared(all), algorithm1),
                Row("Algorithm 1", "all", all, algorithm1),
                Row("plain model, penalty 2", "prepared", Prepared(all), penalised with { Plain = true }),
                Row("plain model, penalty 2", "all", all, penalised with { Plain = true }),
                Row("full model, penalty 2", "all", all, penalised),
            ]
        );
    }

    /// <summary>The paper's preparation: pairs and triples alone, and then only terms that are in at least four of them.</summary>
    private static string[][] Prepared(string[][] articles)
    {
        string[][] small = [.. articles.Where(terms => terms.Length is 2 or 3)];
        Dictionary<string, int> degrees = small.SelectMany(terms => terms).CountBy(term => term).ToDictionary();
        return [.. small.Where(terms => terms.All(term => degrees[term] >= LeastDegree))];
    }

    /// <summary>The paper's clustering: two means on the rows of U as they are, here the best of ten starts.</summary>
    private static double WrongByKMeans(LatentPositions positions, Func<string, string> classOf)
    {
        var schema = SchemaDefinition.Create(typeof(Point));
        schema[nameof(Point.Features)].ColumnType = new VectorDataViewType(
            NumberDataViewType.Single,
            positions.Dimension
        );
        IDataView points = Ml.Data.LoadFromEnumerable(positions.Ids.Select(id => new Point(positions[id])), schema);
        IDataView best = Enumerable
            .Range(0, 10)
            .Select(_ => Ml.Clustering.Trainers.KMeans(numberOfClusters: 2).Fit(points).Transform(points))
            .MinBy(clustered => Ml.Clustering.Evaluate(clustered).AverageDistance)!;
        string first = classOf(positions.Ids[0]);
        int unlike = best.GetColumn<uint>("PredictedLabel")
            .Zip(positions.Ids)
            .Count(term => term.First == 1 != (classOf(term.Second) == first));
        return Math.Min(unlike, positions.Ids.Count - unlike);
    }

    private static string Range(IEnumerable<double> counts)
    {
        double[] sorted = [.. counts.Select(count => Math.Round(count)).Order()];
        return sorted[0] == sorted[^1] ? $"{sorted[0]}" : $"{sorted[0]} to {sorted[^1]}";
    }

    private sealed record Article(string[] Terms);

    private sealed record Point(float[] Features);
}
