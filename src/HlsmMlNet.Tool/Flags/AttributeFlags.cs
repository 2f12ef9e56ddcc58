using System.CommandLine;

namespace HlsmMlNet.Tool.Flags;

/// <summary>The flags that name a file of attributes for each mode.</summary>
internal sealed class AttributeFlags(Command command)
{
    private readonly Func<ParseResult, string?>[] paths =
    [
        command.Flag<string>("--attributes", "A CSV file of a node's id and then numbers, categories or words."),
        command.Flag<string>("--target-attributes", "The same for the second ids of a bipartite or general network."),
        command.Flag<string>("--layer-attributes", "The same for layers or times."),
    ];

    public IEnumerable<string?> Paths(ParseResult parsed) => paths.Select(path => path(parsed));

    /// <summary>Reads each file that is given, and says how.</summary>
    public (NetworkMode Mode, AttributeFile File)[] Read(
        ParseResult parsed,
        Func<string, NetworkMode, AttributeFile> load,
        Terminal terminal
    )
    {
        List<(NetworkMode, AttributeFile)> files = [];
        foreach (
            var (mode, path) in Enum.GetValues<NetworkMode>().Zip(Paths(parsed)).Where(flag => flag.Second is not null)
        )
        {
            AttributeFile file = File.Exists(path)
                ? load(path, mode)
                : throw new FileNotFoundException($"There is no file {path}.");
            terminal.Say($"Read {file.Description}");
            files.Add((mode, file));
        }

        return [.. files];
    }
}
