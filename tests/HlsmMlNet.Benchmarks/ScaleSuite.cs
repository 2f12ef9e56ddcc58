using System.IO.Compression;
using Microsoft.ML;
using static HlsmMlNet.Benchmarks.Bench;

namespace HlsmMlNet.Benchmarks;

/// <summary>Large sparse networks, from file to saved model.</summary>
internal static class ScaleSuite
{
    public static void Run()
    {
        Header("Large sparse networks", "network | cost | result");
        Communities(100_000);
        Communities(1_000_000);
        ManySlices();
        Tags();
    }

    private static void Communities(int nodes)
    {
        string folder = Work($"communities-{nodes}"),
            model = $"{folder}/model.zip";
        Hlsm(
            "simulate",
            "communities",
            "--nodes",
            $"{nodes}",
            "--layers",
            "20",
            "--edges",
            $"{10 * nodes}",
            "--groups",
            "16",
            "--out",
            folder
        );
        Measured fit = Hlsm("fit", $"{folder}/edges.csv", "--rank", "16", "--penalty", "3", "--out", model);

        LatentSpaceModel? loaded = null;
        double load = Enumerable
            .Range(0, 3)
            .Select(_ =>
                SpeedSuite.Seconds(() =>
                    loaded = ((LatentSpaceTransformer)new MLContext().Model.Load(model, out DataViewSchema _)).Model
                )
            )
            .Median();
        var random = new Random(1);
        var curve = new ScoreCurve([
            .. Simulate
                .Communities(nodes, 20, 100_000, 16, seed: 2)
                .Edges.Select(edge => (loaded!.Score(edge.Source, edge.Target, edge.Layer), true)),
            .. Enumerable
                .Range(0, 100_000)
                .Select(_ =>
                    (loaded!.Score($"n{random.Next(nodes)}", $"n{random.Next(nodes)}", $"l{random.Next(20)}"), false)
                ),
        ]);
        Measured report = Hlsm("report", model, "--out", $"{folder}/report.html");
        Row(
            $"{nodes:N0} nodes, 20 layers, {10 * nodes:N0} edges",
            fit,
            $"AUC {curve.Auc:F3}; loads in {load:F2} s; report of {new FileInfo($"{folder}/report.html").Length / 1e6:F1} MB in {report.Seconds:F0} s"
        );
    }

    private static void ManySlices()
    {
        var random = new Random(1);
        File.WriteAllLines(
            Work("slices.csv"),
            Enumerable
                .Range(0, 1_500_000)
                .Select(_ => $"a{random.Next(15_000)},b{random.Next(15_000)},c{random.Next(10_000)}")
                .Prepend("user,item,tag")
        );
        Environment.SetEnvironmentVariable("DOTNET_GCHeapHardLimit", "0x80000000");
        Measured fit = Hlsm("fit", Work("slices.csv"), "--kind", "general", "--out", Work("model.zip"));
        Environment.SetEnvironmentVariable("DOTNET_GCHeapHardLimit", null);
        Row("15,000 × 15,000 × 10,000, 1,500,000 edges, defaults", fit, "under a heap limit of 2 GB");
    }

    private static void Tags()
    {
        using (
            var packed = new GZipStream(File.OpenRead(Data("tags-ask-ubuntu/edges.csv.gz")), CompressionMode.Decompress)
        )
        using (FileStream plain = File.Create(Work("tags.csv")))
            packed.CopyTo(plain);
        string split = Split("tags", Work("tags.csv"), "hypergraph");
        Measured fit = Hlsm("fit", $"{split}/train.csv", "--kind", "hypergraph", "--out", $"{split}/model.zip");

        IEnumerable<string[]> Triples(string name) =>
            File.ReadLines($"{split}/{name}.csv").Skip(1).Select(line => line.Split(',')[..3]);
        Dictionary<string, int> degrees = Triples("train").SelectMany(tags => tags).CountBy(tag => tag).ToDictionary();
        string products =
            "score\n"
            + string.Join(
                '\n',
                Triples("test")
                    .Select(tags =>
                        tags.Aggregate(1.0, (product, tag) => product * (degrees.GetValueOrDefault(tag) + 0.5))
                    )
            );
        Row(
            "tags-ask-ubuntu, defaults",
            fit,
            $"{Grade(split, Hlsm("score", $"{split}/model.zip", $"{split}/test.csv").Output)}; a product of degrees gives {Grade(split, products)}"
        );
    }
}
