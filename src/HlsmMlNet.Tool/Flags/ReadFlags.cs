using System.CommandLine;
using System.Text;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Flags;

/// <summary>The flags that say how to read a file, and the reading.</summary>
internal sealed class ReadFlags
{
    private readonly Func<ParseResult, NetworkFileOptions> read;

    /// <summary>Adds the flags. Those that define a network are left out for rows that a model has defined already.</summary>
    public ReadFlags(Command command, bool definesNetwork)
    {
        Func<ParseResult, NetworkFileOptions> network = definesNetwork ? NetworkFlags(command) : _ => new();
        var source = command.Flag<string>("--source", "The first id column, by name or by number from 1.");
        var target = command.Flag<string>("--target", "The second id column.");
        var layer = command.Flag<string>(
            "--layer",
            "The third id column: a layer, a time or a third node.",
            aliases: "--time"
        );
        var label = command.Flag<string>(
            "--label",
            "The column that says which rows are edges, or none (default: one named label)."
        );
        var format = command.Choice<NetworkFormat>("--format", "The file's format (default: by its name).");
        var delimiter = command.Flag<string>("--delimiter", "One character, tab or space (default: detected).");
        var header = command.Choice(
            "--header",
            "Whether the table has a header (default: detected).",
            ("yes", true),
            ("no", false)
        );
        var comment = command.Flag<string>("--comment", "What comment lines start with.");
        var encoding = command.Flag<string>(
            "--encoding",
            "The text encoding, such as windows-1250 (default: detected)."
        );
        var dayFirst = command.Choice("--date-order", "How to read 03/04/2020.", ("dmy", true), ("mdy", false));
        var decimalComma = command.Choice(
            "--decimal",
            "The decimal mark of numbers such as 1,234.",
            ("comma", true),
            ("point", false)
        );
        read = parsed =>
            network(parsed) with
            {
                SourceColumn = source(parsed),
                TargetColumn = target(parsed),
                LayerColumn = layer(parsed),
                LabelColumn = label(parsed),
                Format = format(parsed),
                Delimiter = delimiter(parsed) switch
                {
                    null => null,
                    "tab" or @"\t" => '\t',
                    "space" => ' ',
                    [char only] => only,
                    var other => throw new ArgumentException(
                        $"--delimiter is '{other}', but it must be one character, tab or space."
                    ),
                },
                HasHeader = header(parsed),
                Comment = comment(parsed),
                Encoding = encoding(parsed) is { } name ? EncodingNamed(name) : null,
                DayFirst = dayFirst(parsed),
                DecimalComma = decimalComma(parsed),
            };
    }

    /// <summary>Reads the network.</summary>
    public NetworkFile Network(MLContext ml, ParseResult parsed, string path, Terminal terminal) =>
        Load(ml, path, read(parsed), terminal);

    /// <summary>Reads rows for a model.</summary>
    public NetworkFile Rows(
        MLContext ml,
        ParseResult parsed,
        string path,
        LatentSpaceTransformer scorer,
        Terminal terminal
    ) => Load(ml, path, read(parsed).For(scorer), terminal);

    /// <summary>Reads more rows of a network. They need not have its label column.</summary>
    public NetworkFile Rows(MLContext ml, ParseResult parsed, string path, NetworkFile network, Terminal terminal) =>
        Load(ml, path, read(parsed).For(network), terminal);

    private static NetworkFile Load(MLContext ml, string path, NetworkFileOptions options, Terminal terminal)
    {
        if (path != "-" && !File.Exists(path))
            throw new FileNotFoundException(
                Directory.Exists(path) ? $"{path} is a folder, not a file." : $"There is no file {path}."
            );
        NetworkFile file = ml.Data.LoadNetwork(path, options);
        terminal.Say($"Read {FlagNames.InDescription(file.Description)}");
        return file;
    }

    private static Func<ParseResult, NetworkFileOptions> NetworkFlags(Command command)
    {
        var kind = command.Choice<NetworkKind>(
            "--kind",
            "What the ids stand for (default: by the header, else multilayer)."
        );
        var directed = command.Flag<bool>("--directed", "Edges have a direction.");
        var undirected = command.Flag<bool>("--undirected", "Edges have no direction, whatever the format says.");
        var weight = command.Flag<string>(
            "--weight",
            "The column of weights (default: one named weight). A row of weight 0 is no edge."
        );
        var threshold = command.Flag<double?>("--threshold", "Keep the edges whose weights sum to at least this.");
        var surplus = command.Flag<bool>("--surplus", "Keep i → j where its weight is above that of j → i.");
        return parsed => new NetworkFileOptions
        {
            Kind = kind(parsed),
            Directed = (directed(parsed), undirected(parsed)) switch
            {
                (true, true) => throw new ArgumentException("--directed and --undirected cannot both be given."),
                (true, _) when kind(parsed) == NetworkKind.Hypergraph => throw new ArgumentException(
                    "--directed does not apply to a hypergraph."
                ),
                (false, false) => null,
                (bool given, _) => given,
            },
            WeightColumn = weight(parsed),
            Threshold = threshold(parsed),
            Surplus = surplus(parsed),
        };
    }

    private static Encoding EncodingNamed(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (ArgumentException)
        {
            throw new ArgumentException(
                $"--encoding is '{name}', which is no known encoding. Try utf-8, utf-16 or windows-1252."
            );
        }
    }
}
