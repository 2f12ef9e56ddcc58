using static HlsmMlNet.Benchmarks.Bench;

namespace HlsmMlNet.Benchmarks;

/// <summary>Held-out accuracy, time and memory on the public networks, beside ML.NET's factorization machine and the NumPy baseline.</summary>
internal static class AccuracySuite
{
    private static readonly (string Name, string Shape, bool Loops)[] Sets =
    [
        ("comtrade", "directed", false),
        ("comtrade-surplus", "directed", false),
        ("kinships-rescal", "directed", true),
        ("umls-rescal", "directed", true),
        ("agri-trade", "undirected", false),
        ("aucs", "undirected", false),
        ("hospital", "undirected", false),
        ("enron-month", "directed", false),
        ("medline-mesh-dummy", "hypergraph", false),
    ];

    public static void Run()
    {
        Header(
            "Defaults: AUC / average precision",
            "set | HlsmMlNet | cost | predicted / true rate | sampled | factorization machine | cost | NumPy baseline | cost"
        );
        foreach (var (name, shape, loops) in Sets)
        {
            string split = Split(name, Data($"{name}/edges.csv"), shape, loops);
            string[] loopFlag = loops ? ["--loops"] : [];
            string[] flags =
                shape == "hypergraph"
                    ? ["--kind", "hypergraph"]
                    : [$"--{shape}", "--unobserved", $"{split}/hidden.csv", .. loopFlag];
            Measured fit = Hlsm(["fit", $"{split}/train.csv", "--out", $"{split}/model.zip", "--json", .. flags]);
            string scores = Hlsm("score", $"{split}/model.zip", $"{split}/test.csv").Output;
            Hlsm([
                "fit",
                $"{split}/train.csv",
                "--out",
                $"{split}/model.zip",
                "--likelihood",
                "sampled",
                .. flags,
                .. Chosen(fit.Output, shape == "directed"),
            ]);
            string sampled = Grade(split, Hlsm("score", $"{split}/model.zip", $"{split}/test.csv").Output);
            object[] ours =
            [
                name,
                Grade(split, scores),
                fit,
                shape == "hypergraph"
                    ? ""
                    : $"{LastColumnMean(scores) / LastColumnMean(File.ReadAllText($"{split}/test.csv")):F3}",
                sampled,
            ];
            if (shape == "hypergraph")
            {
                Row([.. ours, "", "", "", ""]);
                continue;
            }

            Measured machine = Self(["ffm", split, shape, .. loopFlag]);
            int layers = File.ReadLines($"{split}/train.csv")
                .Skip(1)
                .Select(line => line[line.LastIndexOf(',')..])
                .Distinct()
                .Count();
            Measured baseline = Python(
                "numpy_baseline.py",
                [
                    $"{split}/train.csv",
                    "--shape",
                    shape,
                    "--rank",
                    $"24,24,{Math.Min(16, layers)}",
                    "--penalty",
                    "1,3,10,30,100",
                    "--hidden",
                    $"{split}/hidden.csv",
                    "--scores",
                    $"{split}/numpy.csv",
                    .. loopFlag,
                ]
            );
            Row([
                .. ours,
                Grade(split, machine.Output),
                machine,
                Grade(split, File.ReadAllText($"{split}/numpy.csv")),
                baseline,
            ]);
        }
    }

    /// <summary>The flags that repeat the settings of a fit's summary.</summary>
    private static string[] Chosen(string json, bool directed)
    {
        var summary = System.Text.Json.JsonDocument.Parse(json).RootElement;
        return
        [
            "--rank",
            string.Join(',', summary.GetProperty("rank").EnumerateArray()),
            "--penalty",
            $"{summary.GetProperty("penalty")}",
            "--pairwise-penalty",
            $"{summary.GetProperty("pairwisePenalty")}",
            "--smoothness",
            $"{summary.GetProperty("smoothness")}",
            .. directed && summary.GetProperty("sharedPositions").GetBoolean()
                ? ["--positions", "shared"]
                : Array.Empty<string>(),
        ];
    }

    private static double LastColumnMean(string table) =>
        table
            .TrimEnd()
            .Split('\n')
            .Skip(1)
            .Average(line => double.Parse(line[(line.LastIndexOf(',') + 1)..], provider: null));
}
