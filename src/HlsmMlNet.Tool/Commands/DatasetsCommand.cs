using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;

namespace HlsmMlNet.Tool.Commands;

internal static class DatasetsCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "datasets",
            "List the public networks on offer, or download one with 'hlsm datasets get NAME'.",
            "hlsm datasets"
        )
        {
            Get(terminal),
        };
        command.SetAction(_ =>
            Csv.Write(
                terminal.Output,
                ["name", "description", "credit", "licence"],
                Dataset.All.Select(one => new object[] { one.Name, one.Description, one.Credit, one.License })
            )
        );
        return command;
    }

    private static ToolCommand Get(Terminal terminal)
    {
        var command = new ToolCommand(
            "get",
            "Download a public network, check it, and put its files in a folder.",
            "hlsm datasets get aucs"
        );
        var name = command.Path("NAME", "One of the names that 'hlsm datasets' lists.");
        var output = command.Flag<string>(
            "--out",
            "The folder for its files (default: NAME, in the current folder).",
            aliases: "-o"
        );
        var mirror = command.Flag<string>(
            "--mirror",
            "A URL to download from in GitHub's place (default: HLSM_MIRROR)."
        );
        var cache = command.Flag<string>(
            "--cache",
            "The folder in which downloads are kept (default: HLSM_CACHE, or your local application data)."
        );
        command.SetAction(parsed =>
        {
            string cached = Dataset.Get(
                name(parsed),
                new()
                {
                    Mirror = mirror(parsed),
                    Cache = cache(parsed),
                    Log = terminal.Error,
                }
            );
            Copy(cached, output(parsed) ?? Path.GetFileName(cached), terminal);
        });
        return command;
    }

    /// <summary>A file of the user's is never replaced.</summary>
    private static void Copy(string cached, string folder, Terminal terminal)
    {
        (string Path, byte[] Content)[] files =
        [
            .. Directory
                .GetFiles(cached)
                .Where(file => !Path.GetFileName(file).StartsWith('.'))
                .Order(StringComparer.Ordinal)
                .Select(file => (Path.Combine(folder, Path.GetFileName(file)), File.ReadAllBytes(file))),
        ];
        foreach (var (path, content) in files)
        {
            if (File.Exists(path) && !File.ReadAllBytes(path).SequenceEqual(content))
                throw new IOException(
                    $"{path} exists and has other contents. Move it away, or name another folder with --out."
                );
        }

        Directory.CreateDirectory(folder);
        foreach (var (path, content) in files)
        {
            new AtomicFile(path).Write(stream => stream.Write(content));
            terminal.Output.WriteLine(path);
        }
    }
}
