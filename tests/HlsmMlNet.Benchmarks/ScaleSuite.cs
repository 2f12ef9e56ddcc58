using System.IO.Compression;
using Microsoft.ML;
using static HlsmMlNet.Benchmarks.Bench;

namespace HlsmMlNet.Benchmarks;

/// <summary>Large sparse networks, from file to saved model, beside an earlier release if one is named.</summary>
internal static class ScaleSuite
{
    private const string Columns = "network | fitted by | cost | AUC | predicted / true edges | log-loss for each edge";
    private const int Layers = 20,
        Groups = 16;

    private static readonly string[] Setting = ["--rank", "16", "--penalty", "3"];

    public static void Run()
    {
        Header("Large sparse networks", Columns);
        Communities(100_000, 1_000_000, Tools);
        string million = Communities(1_000_000, 10_000_000, [.. Tools, new("C#", Self)]);
        Tags();
        foreach (string name in (string[])["wn18rr", "fb15k-237", "codex-s"])
            KnowledgeGraph(name);

        Header("Other costs", "what | cost");
        Row(
            "loading the million-node model",
            $"{Enumerable.Range(0, 3).Select(_ => SpeedSuite.Seconds(() => Load(million))).Median():F2} s"
        );
        ManySlices();
    }

    /// <summary>The report on a million nodes. The time to open it is that of a whole Chromium process, which must be on the PATH.</summary>
    public static void Report()
    {
        Header("The report on a million nodes", "writing it | its size | opening it");
        string page = Path.GetFullPath(Work("report.html"));
        Hlsm(["fit", Simulated(1_000_000, 10_000_000), .. Setting, "--out", Work("model.zip")]);
        Measured written = Hlsm("report", Work("model.zip"), "--out", page);

        string[] flags =
        [
            "--headless",
            "--disable-gpu",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--dump-dom",
            new Uri(page).AbsoluteUri,
        ];
        Measured opened = Bench.Run("chromium", Environment.IsPrivilegedProcess ? ["--no-sandbox", .. flags] : flags);
        if (!opened.Output.Contains("<body class=\"ready\"", StringComparison.Ordinal))
            throw new InvalidOperationException("The page had not been drawn when the browser ended.");
        Row(written, $"{new FileInfo(page).Length / 1e6:F1} MB", $"{opened.Seconds:F1} s");
    }

    public static void Largest()
    {
        Header("The largest network", Columns);
        Communities(1_000_000, 10_000_000, [Tools[0]]);
        Communities(5_000_000, 100_000_000, [Tools[0]]);
    }

    /// <summary>Four million rows of 500,000 users and 10,000 items, whose popularity follows Zipf's law.</summary>
    public static void Hubs()
    {
        const int Users = 500_000;
        var random = new Random(1);
        double sum = 0;
        double[] cumulative = [.. Enumerable.Range(1, 10_000).Select(rank => sum += 1.0 / rank)];
        (int User, int Item) Draw() => (random.Next(Users), ~Array.BinarySearch(cumulative, random.NextDouble() * sum));
        (int User, int Item)[] rows = [.. Enumerable.Range(0, 4_000_000).Select(_ => Draw()).Distinct()];
        File.WriteAllLines(Work("hubs.csv"), rows.Select(row => $"u{row.User},i{row.Item}").Prepend("user,item"));
        Hlsm(["fit", Work("hubs.csv"), .. Words("--kind bipartite --rank 16 --penalty 4 --out"), Work("model.zip")]);

        LatentSpaceModel model = Load(Work("model.zip"));
        Header("Hubs", "item | share of the users | mean probability / that share");
        foreach (int item in (int[])[0, 3, 300])
        {
            double share = (double)rows.Count(row => row.Item == item) / model.Ids().Count,
                mean = model.Ids().Average(user => model.Probability(model.Score(user, $"i{item}")));
            Row(item + 1, $"{share:G3}", $"{mean / share:F2}");
        }
    }

    /// <summary>What the neighbourhood terms and counts add to the cost of a million nodes.</summary>
    public static void Extras()
    {
        Header("A million nodes", Columns);
        Tool With(string flags) => new($"`{flags}`", arguments => Hlsm([.. arguments, .. Words(flags)]));
        string stacked = Communities(1_000_000, 10_000_000, [With("--neighborhood"), Tools[0]]),
            folder = Path.GetDirectoryName(stacked)!;

        var random = new Random(1);
        File.WriteAllLines(
            $"{folder}/counts.csv",
            File.ReadLines($"{folder}/edges.csv")
                .Select((line, at) => at == 0 ? $"{line},weight" : $"{line},{random.Next(1, 6)}")
        );
        Row(
            "the same, with counts from 1 to 5",
            "`--values counts`",
            Hlsm(["fit", $"{folder}/counts.csv", "--values", "counts", .. Setting, "--out", $"{folder}/counts.zip"]),
            "",
            "",
            ""
        );

        LatentSpaceModel model = Load(stacked);
        Edge[] rows =
        [
            .. Simulate.Communities(1_000_000, Layers, 200_000, Groups, seed: 3).Edges.OrderBy(_ => random.Next()),
        ];
        double first = SpeedSuite.Seconds(() => model.Score(rows[0].Source, rows[0].Target, rows[0].Layer));
        long before = GC.GetAllocatedBytesForCurrentThread();
        double seconds = SpeedSuite.Seconds(() =>
            Array.ForEach(rows, row => model.Score(row.Source, row.Target, row.Layer))
        );
        long bytes = (GC.GetAllocatedBytesForCurrentThread() - before) / rows.Length;
        Console.WriteLine(
            $"\nA score with neighbourhood terms: {1e6 * seconds / rows.Length:F1} µs and {bytes} B, after {first:F1} s for the first."
        );
    }

    /// <summary>What <c>hlsm fit EDGES --rank 16 --penalty 3 --out MODEL</c> does, as an app would, with the runtime's own settings.</summary>
    public static int FitAsAnApp(string edges, string model)
    {
        var ml = new MLContext(seed: 1);
        NetworkFile network = ml.Data.LoadNetwork(edges);
        var trainer = ml.BinaryClassification.Trainers.LatentSpace(network.Columns, new() { Rank = 16, Penalty = 3 });
        ml.Model.Save(trainer.Fit(network), network.Schema, model);
        return 0;
    }

    /// <summary>The file of a network of communities, which is written once.</summary>
    public static string Simulated(int nodes, int edges)
    {
        string folder = Work($"communities-{nodes}");
        if (!File.Exists($"{folder}/edges.csv"))
            Hlsm([
                .. Words(
                    $"simulate communities --nodes {nodes} --layers {Layers} --edges {edges} --groups {Groups} --out"
                ),
                folder,
            ]);
        return $"{folder}/edges.csv";
    }

    /// <summary>The last three columns of a row: how a model of such a network does on fresh edges.</summary>
    public static string Quality(string path, int nodes)
    {
        Edge[] fresh = [.. Simulate.Communities(nodes, Layers, 100_000, Groups, seed: 2).Edges];
        LatentSpaceModel model = Load(path);
        return $"{Auc(model, fresh):.0000} | {Odds.Of(model, fresh)}";
    }

    /// <summary>Returns the path of the first tool's model.</summary>
    private static string Communities(int nodes, int edges, Tool[] tools)
    {
        string folder = Path.GetDirectoryName(Simulated(nodes, edges))!;
        foreach (var (at, tool) in tools.Index())
        {
            Measured fit = tool.Run(["fit", $"{folder}/edges.csv", .. Setting, "--out", $"{folder}/{at}.zip"]);
            Row($"{nodes:N0} nodes, {edges:N0} edges", tool.Name, fit, Quality($"{folder}/{at}.zip", nodes));
        }

        return $"{folder}/0.zip";
    }

    private static void KnowledgeGraph(string name)
    {
        Edge[] unseen = [.. Edges(Data($"{name}/valid.csv.gz")), .. Edges(Data($"{name}/test.csv.gz"))];
        foreach (Tool tool in Tools)
        {
            Measured fit = tool.Run(["fit", Data($"{name}/train.csv.gz"), "--directed", "--out", Work("model.zip")]);
            LatentSpaceModel model = Load(Work("model.zip"));
            Row(name, tool.Name, fit, $"{Auc(model, unseen):.000}", Odds.Of(model, unseen));
        }
    }

    private static void Tags()
    {
        using (
            var packed = new GZipStream(File.OpenRead(Data("tags-ask-ubuntu/edges.csv.gz")), CompressionMode.Decompress)
        )
        using (FileStream plain = File.Create(Work("tags.csv")))
            packed.CopyTo(plain);
        string split = Split($"tags-{SplitSeed}", Work("tags.csv"), "hypergraph", SplitSeed),
            model = $"{split}/model.zip";
        foreach (Tool tool in Tools)
        {
            Measured fit = tool.Run(["fit", $"{split}/train.csv", "--kind", "hypergraph", "--out", model]);
            string grades = Grade(split, Hlsm("score", model, $"{split}/test.csv").Output);
            Row("tags-ask-ubuntu", tool.Name, fit, grades, Odds.Of(Load(model), Edges($"{split}/test.csv")));
        }

        IEnumerable<string[]> Triples(string name) =>
            File.ReadLines($"{split}/{name}.csv").Skip(1).Select(line => line.Split(',')[..3]);
        Dictionary<string, int> degrees = Triples("train").SelectMany(tags => tags).CountBy(tag => tag).ToDictionary();
        double Product(string[] tags) =>
            tags.Aggregate(1.0, (product, tag) => product * (degrees.GetValueOrDefault(tag) + 0.5));
        Row(
            "tags-ask-ubuntu",
            "a product of degrees",
            "",
            Grade(split, "score\n" + string.Join('\n', Triples("test").Select(Product))),
            "",
            ""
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
        foreach (Tool tool in Tools)
        {
            Measured fit = tool.Run(["fit", Work("slices.csv"), "--kind", "general", "--out", Work("model.zip")]);
            Row(
                $"a default fit of 15,000 × 15,000 × 10,000 with 1,500,000 random edges, in a heap of 2 GB: {tool.Name}",
                fit
            );
        }

        Environment.SetEnvironmentVariable("DOTNET_GCHeapHardLimit", null);
    }

    /// <summary>Edges against random cells.</summary>
    private static double Auc(LatentSpaceModel model, Edge[] edges)
    {
        var random = new Random(1);
        return new ScoreCurve([
            .. edges.Select(edge => (model.Score(edge.Source, edge.Target, edge.Layer), true)),
            .. Enumerable
                .Range(0, 100_000)
                .Select(_ => (model.Predictor.Score(model.Vocabulary.Shape.Draw(random)), false)),
        ]).Auc;
    }
}
