using System.Diagnostics;
using HlsmMlNet.Tool.Files;

namespace HlsmMlNet.Tool.Tests;

/// <summary>Links, pipes and descriptors as places to write.</summary>
public class OutputTests : ToolTest
{
    public OutputTests() =>
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need privileges on Windows, and it has no such pipes.");

    [Theory]
    [InlineData("link.csv", "data/real.csv")]
    [InlineData("data/real.csv", "link.csv")]
    [InlineData("folder/real.csv", "data/real.csv")]
    [InlineData("data/real.csv", "folder/up.csv")]
    public void An_input_is_known_behind_any_link(string input, string output)
    {
        Directory.CreateDirectory(Scratch["data"]);
        Scratch.Write("data/real.csv", "a,b,x\n");
        File.CreateSymbolicLink(Scratch["link.csv"], "data/real.csv");
        File.CreateSymbolicLink(Scratch["data/up.csv"], "../link.csv");
        Directory.CreateSymbolicLink(Scratch["folder"], "data");
        Assert.Contains("is an input", Try($"fit ~{input} --out ~{output}").Error, StringComparison.Ordinal);
        Assert.Equal("a,b,x\n", File.ReadAllText(Scratch["data/real.csv"]));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_relative_link_leads_from_its_own_folder_and_stays_a_link(bool targetExists)
    {
        Directory.CreateDirectory(Scratch["models"]);
        if (targetExists)
            Scratch.Write("models/7.zip", "old");
        File.CreateSymbolicLink(Scratch["latest.zip"], "models/7.zip");
        new AtomicFile(Path.GetRelativePath(".", Scratch["latest.zip"])).WriteText(writer => writer.Write("new"));
        Assert.Equal("new", File.ReadAllText(Scratch["models/7.zip"]));
        Assert.Equal("models/7.zip", new FileInfo(Scratch["latest.zip"]).LinkTarget);
    }

    [Fact]
    public void A_circle_of_links_is_refused()
    {
        File.CreateSymbolicLink(Scratch["a"], "b");
        File.CreateSymbolicLink(Scratch["b"], "a");
        Refusal.Names<IOException>(() => new AtomicFile(Scratch["a"]), "circle");
    }

    [Fact]
    public async Task A_named_pipe_is_written_to_and_not_replaced()
    {
        Shell("mkfifo pipe");
        var file = new AtomicFile(Scratch["pipe"]);
        Task<string> heard = Task.Run(() =>
        {
            using var reader = new StreamReader(
                new FileStream(Scratch["pipe"], FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
            );
            return reader.ReadToEnd();
        });
        file.WriteText(writer => writer.Write("hello"));
        Assert.Equal("hello", await heard);
        Shell("test -p pipe");
    }

    [Theory]
    [InlineData("/dev/stdout >>")]
    [InlineData("/dev/fd/3 3>>")]
    public void A_descriptor_is_appended_to(string redirection)
    {
        Fit();
        Scratch.Write("log", "first line\n");
        Shell($"dotnet \"$0\" report model.zip --out {redirection} log");
        Assert.StartsWith("first line\n<!doctype html>", File.ReadAllText(Scratch["log"]), StringComparison.Ordinal);
    }

    [Fact]
    public void The_file_behind_standard_input_is_an_input()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux says which file a descriptor reads.");
        Scratch.Write("edges.csv", "a,b,x\n");
        Shell("! dotnet \"$0\" fit - --out edges.csv < edges.csv");
        Assert.Equal("a,b,x\n", File.ReadAllText(Scratch["edges.csv"]));
    }

    /// <summary>Runs a line that must succeed. In it, $0 is the tool.</summary>
    private void Shell(string line)
    {
        var start = new ProcessStartInfo("sh", ["-c", line, Path.Combine(AppContext.BaseDirectory, "hlsm.dll")])
        {
            WorkingDirectory = Scratch.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Process.Start(start)!.Output();
    }
}
