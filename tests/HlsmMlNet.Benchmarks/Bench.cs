using System.Diagnostics;
using System.Text.Json;
using Microsoft.ML;

namespace HlsmMlNet.Benchmarks;

/// <summary>What a process printed, how long it ran, and the most memory that it held.</summary>
internal sealed record Measured(string Output, double Seconds, double Megabytes)
{
    public double this[string name] => JsonDocument.Parse(Output).RootElement.GetProperty(name).GetDouble();

    public double this[string side, string name] =>
        JsonDocument.Parse(Output).RootElement.GetProperty(side).GetProperty(name).GetDouble();

    public override string ToString() => $"{Seconds:F1} s, {Megabytes:N0} MB";
}

/// <summary>Something that takes the arguments of hlsm.</summary>
internal sealed record Tool(string Name, Func<string[], Measured> Run);

/// <summary>Runs the tools and the baselines, each in a process of its own. The data, the grader and the baseline are in ../shared.</summary>
internal static class Bench
{
    public static string Shared { get; } =
        Path.GetFullPath(Environment.GetEnvironmentVariable("HLSM_SHARED") ?? "../shared");

    /// <summary>This hlsm, and that of an earlier release if HLSM_RELEASE is the path of its hlsm.dll.</summary>
    public static Tool[] Tools { get; } =
        Environment.GetEnvironmentVariable("HLSM_RELEASE") is { } release
            ? [new("hlsm", Hlsm), new("HLSM_RELEASE", arguments => Run("dotnet", [release, .. arguments]))]
            : [new("hlsm", Hlsm)];

    /// <summary>The seed of single splits.</summary>
    public static int SplitSeed { get; } =
        int.Parse(Environment.GetEnvironmentVariable("HLSM_SPLIT_SEED") ?? "1", provider: null);

    public static string[] Words(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public static Edge[] Edges(string path) => [.. new MLContext().Data.LoadNetwork(path).Edges];

    public static LatentSpaceModel Load(string path) =>
        ((LatentSpaceTransformer)new MLContext().Model.Load(path, out DataViewSchema _)).Model;

    public static string Work(string name) =>
        Path.Combine(Directory.CreateDirectory("artifacts/benchmarks").FullName, name);

    /// <summary>A file or folder of a data set. One that ../shared lacks is downloaded, if it is on offer.</summary>
    public static string Data(string path)
    {
        string name = path.Split('/')[0];
        return Directory.Exists(Path.Combine(Shared, "data", name)) ? Path.Combine(Shared, "data", path)
            : Dataset.All.Any(dataset => dataset.Name == name) ? Dataset.Get(name) + path[name.Length..]
            : throw new DirectoryNotFoundException(
                $"This suite needs the data set {name}, which hlsm datasets does not offer. Put it in {Shared}/data."
            );
    }

    public static Measured Hlsm(params string[] arguments) =>
        Run("dotnet", [Path.Combine(AppContext.BaseDirectory, "hlsm.dll"), .. arguments]);

    public static Measured Self(params string[] arguments) =>
        Run("dotnet", [typeof(Bench).Assembly.Location, .. arguments]);

    /// <summary>Debian's Python is the one that has its NumPy.</summary>
    public static Measured Python(string script, params string[] arguments) =>
        Run(
            File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3",
            ["-B", Path.Combine(Shared, "tools", script), .. arguments]
        );

    /// <summary>Has an independent tool run hlsm beside its own baseline.</summary>
    public static Measured Duel(string script, params string[] arguments) =>
        Python(script, [.. arguments, "--hlsm", Path.Combine(AppContext.BaseDirectory, "hlsm")]);

    /// <summary>Splits with the independent tool, and returns the folder of train.csv, hidden.csv and test.csv.</summary>
    public static string Split(string name, string edges, string shape, int seed, params string[] flags)
    {
        if (!File.Exists($"{Work(name)}/test.csv"))
            Python("holdout.py", ["split", edges, Work(name), "--shape", shape, "--seed", $"{seed}", .. flags]);
        return Work(name);
    }

    /// <summary>The independent tool's auc and ap of a table with a score column.</summary>
    public static Measured Grades(string split, string scores)
    {
        File.WriteAllText($"{split}/scores.csv", scores);
        return Python("holdout.py", "grade", $"{split}/test.csv", $"{split}/scores.csv");
    }

    public static string Grade(string split, string scores)
    {
        Measured grades = Grades(split, scores);
        return $"{grades["auc"]:.0000} / {grades["ap"]:.0000}";
    }

    public static void Header(string title, string columns) =>
        Console.WriteLine($"\n## {title}\n\n| {columns} |\n|{string.Concat(columns.Split('|').Select(_ => "---|"))}");

    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static double Median(this IEnumerable<double> values) =>
        MathNet.Numerics.Statistics.Statistics.Median(values);

    public static Measured Run(string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // Some machines pin OpenBLAS to an older processor's kernels, which would slow the baseline.
        start.Environment.Remove("OPENBLAS_CORETYPE");
        start.Environment.Remove("OPENBLAS_L2_SIZE");
        long began = Stopwatch.GetTimestamp(),
            peak = 0;
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(),
            error = process.StandardError.ReadToEndAsync();
        while (!process.WaitForExit(50))
        {
            process.Refresh();
            try
            {
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It ended in between.
            }
        }

        return process.ExitCode == 0
            ? new Measured(output.Result, Stopwatch.GetElapsedTime(began).TotalSeconds, peak / 1e6)
            : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed: {error.Result}");
    }
}
