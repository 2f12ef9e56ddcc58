using System.Diagnostics;
using HlsmMlNet.Tool.Files;

namespace HlsmMlNet.Tool.Tests;

public class SafetyTests : ToolTest
{
    private static readonly string[] Hostile =
    [
        "<script>alert(1)</script>",
        "=1+1",
        "@SUM(A1)",
        "-2+3",
        "'=quoted",
        "a,\"b\"",
        "#tag",
        "]]></svg>&amp;",
        "line\nbreak",
        "-7",
    ];

    [Fact]
    public void Hostile_ids_stay_text_in_tables_and_in_the_report_and_read_back_as_themselves()
    {
        static string Quoted(string id) =>
            $"\"{(id.StartsWith('\'') ? "'" : "")}{id.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        Scratch.Write(
            "edges.csv",
            "source,target,layer\n"
                + string.Concat(
                    from i in Enumerable.Range(0, 10)
                    from j in Enumerable.Range(0, i)
                    where (i + j) % 3 > 0
                    select $"{Quoted(Hostile[i])},{Quoted(Hostile[j])},{Quoted(Hostile[i % 4])}\n"
                )
        );
        Run($"fit ~edges.csv --out ~model.zip {Quick}");

        string scores = Run("score ~model.zip ~edges.csv");
        Assert.DoesNotMatch("(?m)(^|,)\"?(=|@|-2\\+)", scores);
        Scratch.Write("scores.csv", scores);
        var (_, again, messages) = Try("score ~model.zip ~scores.csv");
        Assert.Equal(scores, again);
        Assert.DoesNotContain("not seen", messages, StringComparison.Ordinal);

        Scratch.Write("groups.csv", $"id,group\n=1+1,{Hostile[0]}\n");
        Run($"report ~model.zip --out ~page.html --groups ~groups.csv --title {Hostile[0]}");
        string page = File.ReadAllText(Scratch["page.html"]);
        Assert.DoesNotContain("<script>alert", page, StringComparison.Ordinal);
        Assert.Contains("&lt;script&gt;alert(1)", page, StringComparison.Ordinal);
    }

    [Fact]
    public void A_damaged_model_file_is_refused_or_loads_unchanged()
    {
        Fit("multilayer --nodes 6 --layers 3", "--rank 1 --penalty 1 --iterations 2");
        string expected = Run("score ~model.zip ~edges.csv");
        byte[] whole = File.ReadAllBytes(Scratch["model.zip"]);
        var random = new Random(1);
        for (int at = 0; at < whole.Length; at += 2)
        {
            byte[] damaged =
                at % 50 == 0
                    ? whole[..at]
                    : [.. whole[..at], (byte)(whole[at] ^ random.Next(1, 256)), .. whole[(at + 1)..]];
            Scratch.Write("damaged.zip", damaged);
            var (code, output, error) = Try("score ~damaged.zip ~edges.csv");
            Assert.True(
                code == 0 ? output == expected : error.StartsWith("hlsm: Cannot open", StringComparison.Ordinal),
                $"byte {at}: {error}"
            );
        }
    }

    [Fact]
    public void A_write_that_fails_leaves_the_earlier_file_and_nothing_else()
    {
        string path = Scratch.Write("model.zip", "earlier");
        IOException error = Assert.Throws<IOException>(() =>
            new AtomicFile(path).Write(stream =>
            {
                stream.Write(new byte[100_000]);
                throw new IOException("No space left on device");
            })
        );
        Assert.Contains("No space left", error.Message, StringComparison.Ordinal);
        Assert.Equal([path], Directory.GetFiles(Scratch.Folder));
        Assert.Equal("earlier", File.ReadAllText(path));
    }

    [Theory]
    [InlineData("INT", 130)]
    [InlineData("KILL", 137)]
    public void A_fit_that_is_stopped_leaves_the_earlier_model(string signal, int code)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "There are no signals to send.");
        Run("simulate multilayer --nodes 150 --out ~");
        string path = Scratch.Write("model.zip", "earlier");

        // A shell's background jobs inherit a Ctrl-C that is ignored, and then so would the fit.
        Assert.SkipWhen(signal == "INT" && IgnoresInterrupt(), "This process was started with Ctrl-C ignored.");
        using Process fit = Repository.Start("hlsm", Arguments("fit ~edges.csv --out ~model.zip"));
        Assert.StartsWith("Read ", fit.StandardError.ReadLine(), StringComparison.Ordinal);
        Process.Start("sh", ["-c", $"kill -{signal} {fit.Id}"]).WaitForExit();
        fit.WaitForExit();
        Assert.Equal((code, "earlier"), (fit.ExitCode, File.ReadAllText(path)));
        Assert.Empty(Directory.GetFiles(Scratch.Folder, ".hlsm-*"));
    }

    private static bool IgnoresInterrupt() =>
        File.Exists("/proc/self/status")
        && (
            Convert.ToUInt64(
                File.ReadLines("/proc/self/status")
                    .Single(line => line.StartsWith("SigIgn:", StringComparison.Ordinal))[^16..],
                16
            ) & 2
        ) != 0;

    [Theory]
    [InlineData("work/hlsm-checkpoint")]
    [InlineData("work/../work/hlsm.lock")]
    public void A_model_cannot_take_the_place_of_a_work_folders_own_file(string name)
    {
        Run("simulate multilayer --nodes 10 --layers 3 --out ~");
        Directory.CreateDirectory(Scratch["work"]);
        Says($"fit ~edges.csv --buckets 2 --work ~work --out ~{name}", "Choose another --out", code: 1);
    }
}
