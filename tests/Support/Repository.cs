using System.Diagnostics;

namespace HlsmMlNet.Testing;

/// <summary>The files and programs around a test run.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>A path under the public data sets. The test is skipped where they are absent.</summary>
    public static string Data(string path)
    {
        string full = Path.GetFullPath(Path.Combine(Root, "..", "shared", "data", path));
        Assert.SkipUnless(Path.Exists(full), $"The data set ../shared/data/{path} is not here.");
        return full;
    }

    /// <summary>Runs a program that was built beside the tests, in a process of its own.</summary>
    public static Process Start(
        string program,
        IEnumerable<string> arguments,
        params (string Name, string Value)[] environment
    )
    {
        var start = new ProcessStartInfo(
            "dotnet",
            [Path.Combine(AppContext.BaseDirectory, program + ".dll"), .. arguments]
        )
        {
            // The current folder may be that of another test, which deletes it.
            WorkingDirectory = AppContext.BaseDirectory,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        return Process.Start(start)!;
    }

    /// <summary>Waits for a process that must succeed, and returns what it printed.</summary>
    public static string Output(this Process process, string input = "")
    {
        using (process)
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync(),
                error = process.StandardError.ReadToEndAsync();
            process.StandardInput.Write(input);
            process.StandardInput.Close();
            process.WaitForExit();
            Assert.True(process.ExitCode == 0, error.Result);
            return output.Result;
        }
    }

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "HlsmMlNet.sln")) ? folder.FullName : FindRoot(folder.Parent!);
}
