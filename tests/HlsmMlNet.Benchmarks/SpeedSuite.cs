using System.Diagnostics;
using static HlsmMlNet.Benchmarks.Bench;

namespace HlsmMlNet.Benchmarks;

/// <summary>A pass and a whole fit, side by side with the NumPy baseline.</summary>
internal static class SpeedSuite
{
    public static void Run()
    {
        Header("Speed", "what | HlsmMlNet | NumPy baseline | ratio");
        Pass();
        WholeFit();
    }

    /// <summary>A Poisson pass beside a logit one, and that beside the release's, as the seconds of a fit over its passes.</summary>
    public static void Passes()
    {
        Header("Passes", "model | Poisson / logit | logit / the release's");
        string edges = PassFile();
        foreach (bool plain in (bool[])[true, false])
        {
            double[] times = InTurns(
                new() { Threads = 2, Plain = plain },
                new()
                {
                    Threads = 2,
                    Plain = plain,
                    Counts = true,
                }
            );
            string[] fit =
            [
                "fit",
                edges,
                "--out",
                Work("model.zip"),
                .. Words(
                    $"--json --directed --rank 8 --penalty 1 --start random --iterations 40 --tolerance 0 {(plain ? "--plain" : "")}"
                ),
            ];
            double[][] turns =
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(_ =>
                        Tools.Select(tool => tool.Run(fit)).Select(run => run["seconds"] / run["passes"]).ToArray()
                    ),
            ];
            Row(
                plain ? "plain" : "full",
                $"{times[1] / times[0]:F2}",
                $"{turns.Select(turn => turn[0] / turn[^1]).Median():F2}"
            );
        }
    }

    private static string PassFile()
    {
        File.WriteAllLines(
            Work("pass.csv"),
            PassBenchmarks.Network.Edges.Select(cell => $"n{cell.I},n{cell.J},l{cell.K}").Prepend("source,target,layer")
        );
        return Work("pass.csv");
    }

    /// <summary>The median seconds of each pass. They take turns, so that a machine whose speed drifts slows all alike.</summary>
    private static double[] InTurns(params PassBenchmarks[] passes)
    {
        Array.ForEach(passes, pass => pass.Setup());
        double[][] turns =
        [
            .. Enumerable.Range(0, 80).Select(_ => Array.ConvertAll(passes, pass => Seconds(() => pass.Pass()))),
        ];
        return [.. passes.Select((_, at) => turns.Skip(20).Select(turn => turn[at]).Median())];
    }

    private static void Pass()
    {
        string edges = PassFile();
        foreach (bool plain in (bool[])[true, false])
        {
            double[] times = InTurns(new() { Threads = 1, Plain = plain }, new() { Threads = 2, Plain = plain });
            string[] flags = Words(
                $"--shape directed --rank 8,8,8 --penalty 0 --iterations 4 {(plain ? "--plain" : "")}"
            );
            double baseline = Python("numpy_baseline.py", [edges, .. flags])["secondsPerPass"];
            Row(
                $"a pass, {(plain ? "plain" : "full")} model",
                $"{1000 * times[1]:F1} ms; one thread {1000 * times[0]:F1} ms, {times[0] / times[1]:F2} times that",
                $"{1000 * baseline:F0} ms",
                $"{baseline / times[1]:F1}"
            );
        }
    }

    private static void WholeFit()
    {
        string edges = Work("simulation-2/edges.csv");
        Hlsm("simulate", "multilayer", "--nodes", "500", "--layers", "40", "--out", Work("simulation-2"));
        string[] flags = ["--plain", "--rank", "3,3,3", "--penalty", "0"];
        var runs = Enumerable
            .Range(0, 3)
            .Select(_ =>
                (
                    Ours: Hlsm(["fit", edges, "--out", Work("model.zip"), "--json", .. flags]),
                    Theirs: Python("numpy_baseline.py", [edges, "--shape", "undirected", .. flags])
                )
            )
            .ToArray();
        double ours = runs.Select(run => run.Ours["seconds"]).Median(),
            theirs = runs.Select(run => run.Theirs["seconds"]).Median();
        Row(
            "a fit of Simulation 2, 500 nodes, 40 layers",
            $"{ours:F2} s, objective {runs[0].Ours["objective"]:N1}",
            $"{theirs:F2} s, objective {runs[0].Theirs["objective"]:N1}",
            $"{theirs / ours:F1}"
        );
    }

    public static double Seconds(Action action)
    {
        long began = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(began).TotalSeconds;
    }
}
