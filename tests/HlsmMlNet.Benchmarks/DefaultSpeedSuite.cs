using static HlsmMlNet.Benchmarks.Bench;

namespace HlsmMlNet.Benchmarks;

/// <summary>Whole processes with no settings, beside an earlier release if one is named, and on different numbers of threads.</summary>
internal static class DefaultSpeedSuite
{
    private const string Columns = "set | tool | MRR | cost";

    private static readonly (string Name, string Flags)[] Graphs =
    [
        ("wn18rr", ""),
        ("fb15k-237", ""),
        ("codex-s", ""),
        ("jf17k-3", "--nodes entity1,entity2,entity3 --layer relation"),
        ("icews14", "--source source --target target --layer relation --time time"),
    ];

    public static void Run()
    {
        Header("`hlsm evaluate` with no settings", Columns);
        foreach (var (name, flags) in Graphs)
            Compare(
                name,
                [
                    Data($"{name}/train.csv.gz"),
                    "--directed",
                    "--known",
                    Data($"{name}/valid.csv.gz"),
                    "--test",
                    Data($"{name}/test.csv.gz"),
                    .. Words(flags),
                ]
            );
        foreach (string name in (string[])["ndc-classes", "house-committees", "ndc-substances", "email-eu"])
            Compare(name, [Directory.GetFiles(Data(name), "hyperedges.txt*").Single(), "--format", "hyperedges"]);
    }

    /// <summary>Only the lists are graded, since the ranks of all test edges would take longer than the fit.</summary>
    public static void Lists()
    {
        Header("`hlsm evaluate --k 20` on gowalla", "tool | Recall@20 | NDCG@20 | cost");
        foreach (Tool tool in Tools)
        {
            Measured run = tool.Run([
                "evaluate",
                Data("gowalla/train.csv.gz"),
                "--test",
                Data("gowalla/test.csv.gz"),
                .. Words("--kind bipartite --k 20 --json"),
            ]);
            Row(tool.Name, $"{run["recallAt20"]:.000}", $"{run["ndcgAt20"]:.000}", run);
        }
    }

    public static void Threads()
    {
        Header("Seconds by threads", "network | 1 | 2 | 8");
        void Time(string name, string[] fit) =>
            Row([
                name,
                .. ((int[])[1, 2, 8]).Select(threads =>
                    $"{Hlsm(["fit", .. fit, "--threads", $"{threads}", "--out", Work("model.zip")]).Seconds:F1}"
                ),
            ]);
        Time("wn18rr", [Data("wn18rr/train.csv.gz"), "--directed"]);
        Time("a million nodes", [ScaleSuite.Simulated(1_000_000, 10_000_000), .. Words("--rank 16 --penalty 3")]);
        Console.WriteLine(
            $"\nThe million nodes' AUC, predicted over true edges, and log-loss: {ScaleSuite.Quality(Work("model.zip"), 1_000_000)}"
        );
    }

    private static void Compare(string name, string[] arguments)
    {
        foreach (Tool tool in Tools)
        {
            Measured run = tool.Run(["evaluate", "--json", .. arguments]);
            Row(name, tool.Name, $"{run["mrr"]:.000}", run);
        }
    }
}
