using static HlsmMlNet.Benchmarks.Bench;

namespace HlsmMlNet.Benchmarks;

/// <summary>Missing links, forecasts, new nodes and values, each beside the independent tool's simple baseline on the same split.</summary>
internal static class DuelSuite
{
    private static readonly (string Protocol, string Set, string Flags)[] Sparse =
    [
        ("missing", "physicians", "--directed"),
        ("missing", "eu-air", ""),
        ("missing", "rat-genes", ""),
    ];

    private static readonly (string Set, string Flags, int[] Times)[] Timed =
    [
        ("hospital", "", [58, 62, 66, 70, 78]),
        ("uci-week", "--directed", [10, 14, 18]),
        ("enron-month", "--directed", [28, 32, 36]),
    ];

    public static void Forecasts()
    {
        Header("Forecasts: mean average precision", "set | times | baseline | without | seconds | with | seconds");
        foreach (var (set, flags, times) in Timed)
        {
            Measured[] Runs(string more) =>
                [.. times.Select(time => Run("forecast", set, Words($"{flags} --at {time} {more}")).Result)];
            static string Mean(Measured[] runs, string side) => $"{runs.Average(run => run[side, "ap"]):.0000}";
            static string Seconds(Measured[] runs) => $"{runs.Average(run => run["seconds"]):F1}";
            Measured[] without = Runs(""),
                with = Runs("--neighborhood");
            Row(
                set,
                string.Join(", ", times),
                Mean(with, "baseline"),
                Mean(without, "hlsm"),
                Seconds(without),
                Mean(with, "hlsm"),
                Seconds(with)
            );
        }
    }

    public static void Evidence()
    {
        Header(
            "Neighbourhood terms: average precision",
            "protocol | set | baseline | without | seconds | with | seconds"
        );
        foreach (var (protocol, set, flags) in Sparse)
        {
            Outcome without = Run(protocol, set, Words(flags)),
                with = Run(protocol, set, [.. Words(flags), "--neighborhood"]);
            Row(protocol, set, with.Baseline("ap"), without.Ours("ap"), without.Seconds, with.Ours("ap"), with.Seconds);
        }
    }

    public static void Attributes()
    {
        string[] words = ["--attributes", Data("cora/nodes.csv")];
        Header("Attributes on cora: AUC", "protocol | options | baseline | hlsm | seconds");
        (string Protocol, string Name, string[] Flags)[] runs =
        [
            ("missing", "none", []),
            ("missing", "words of pure noise", ["--attributes", Noise()]),
            ("missing", "words", words),
            ("missing", "words, `--neighborhood`", [.. words, "--neighborhood"]),
            ("cold", "words", words),
        ];
        foreach (var (protocol, name, flags) in runs)
        {
            Outcome duel = Run(protocol, "cora", flags);
            Row(protocol, name, duel.Baseline("auc"), duel.Ours("auc"), duel.Seconds);
        }
    }

    public static void Values()
    {
        Header("Values: RMSE", "set | baseline | hlsm | seconds");
        foreach (
            var (set, flags) in ((string, string)[])[("nyc-taxi", "counts --loops"), ("comtrade-log-value", "real")]
        )
        {
            Outcome duel = Run("values", set, Words($"--directed --values {flags}"));
            Row(set, duel.Baseline("rmse"), duel.Ours("rmse"), duel.Seconds);
        }
    }

    private static Outcome Run(string protocol, string set, string[] flags) =>
        new(Duel("duel.py", [protocol, Directory.GetFiles(Data(set), "edges.csv*").Single(), .. flags]));

    /// <summary>As many words for each paper as it has, drawn at random.</summary>
    private static string Noise()
    {
        var random = new Random(1);
        string Shuffled(string[] row) =>
            $"{row[0]},{string.Join(' ', row[1].Split(' ').Select(_ => $"w{random.Next(1433)}"))}";
        File.WriteAllLines(
            Work("noise.csv"),
            File.ReadLines(Data("cora/nodes.csv"))
                .Skip(1)
                .Select(line => Shuffled(line.Split(',')))
                .Prepend("node,words")
        );
        return Work("noise.csv");
    }

    private sealed record Outcome(Measured Result)
    {
        public string Seconds => $"{Result["seconds"]:F1}";

        public string Ours(string metric) => $"{Result["hlsm", metric]:#.0000}";

        public string Baseline(string metric) => $"{Result["baseline", metric]:#.0000}";
    }
}
