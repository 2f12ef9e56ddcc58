using System.CommandLine;
using System.Text;
using HlsmMlNet.Tool.Files;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Flags;

/// <summary>The flags that say how to read a file, and the reading.</summary>
internal sealed class ReadFlags
{
    private readonly Func<ParseResult, NetworkFileOptions> read;
    private readonly Func<ParseResult, string?> sheet;
    private readonly System.CommandLine.Option[] flags;

    /// <summary>Adds the flags. Those that define a network are left out for rows that a model has defined already, apart from the rule for edges that it is given.</summary>
    public ReadFlags(Command command, bool definesNetwork, bool addsEdges = false)
    {
        int earlier = command.Options.Count;
        Func<ParseResult, NetworkFileOptions> network = definesNetwork ? NetworkFlags(command) : _ => new();
        Setter rule = definesNetwork || addsEdges ? RuleFlags(command) : (options, _) => options,
            columns = ColumnFlags(command),
            spelling = SpellingFlags(command);
        sheet = command.Flag<string>("--sheet", "The sheet of an .xlsx file that has several.");
        flags = [.. command.Options.Skip(earlier)];
        read = parsed => spelling(columns(rule(network(parsed), parsed), parsed), parsed);
    }

    private delegate NetworkFileOptions Setter(NetworkFileOptions options, ParseResult parsed);

    /// <summary>Whether --kind takes a kind. The others follow from the columns that are named.</summary>
    public static bool IsChoice(NetworkKind kind) => kind is not (NetworkKind.DynamicMultilayer or NetworkKind.Tuples);

    public Encoding? TextEncoding(ParseResult parsed) => read(parsed).Encoding;

    /// <summary>Whether any of the flags was given.</summary>
    public bool AreGiven(ParseResult parsed) => flags.Any(flag => parsed.GetResult(flag) is { Implicit: false });

    public TimeBin Bin(ParseResult parsed) => read(parsed).TimeBin;

    /// <summary>Reads the network without a word. Where it has several readings, the error has a command for each.</summary>
    public NetworkFile Open(
        MLContext ml,
        ParseResult parsed,
        string path,
        LatentSpaceTransformer? earlier = null,
        string? workFolder = null
    )
    {
        using var spelling = new FlagSpelling($"hlsm {parsed.CommandResult.Command.Name} {Shell.Quote(path)} ");
        NetworkFileOptions options = read(parsed) with { WorkFolder = workFolder };
        return Load(ml, path, earlier is null ? options : options.ForContinuing(earlier), sheet(parsed));
    }

    /// <summary>Reads the network.</summary>
    public NetworkFile Network(
        MLContext ml,
        ParseResult parsed,
        string path,
        LatentSpaceTransformer? earlier,
        Terminal terminal,
        string? workFolder
    ) => Announced(Open(ml, parsed, path, earlier, workFolder), terminal);

    /// <summary>Reads a table of one relation, whose first two columns are its ends.</summary>
    public NetworkFile Relation(MLContext ml, ParseResult parsed, string path, Terminal terminal) =>
        Announced(
            Load(
                ml,
                path,
                read(parsed) with
                {
                    Kind = NetworkKind.Bipartite,
                    Directed = null,
                    SourceColumn = "1",
                    TargetColumn = "2",
                },
                sheet(parsed)
            ),
            terminal
        );

    /// <summary>Whether any flag says which columns are the ids, or what they stand for.</summary>
    public bool NamesIds(ParseResult parsed) =>
        read(parsed)
            is not
            {
                Kind: null,
                SourceColumn: null,
                TargetColumn: null,
                LayerColumn: null,
                TimeColumn: null,
                NodeColumns: null,
                IdColumns: null,
                SourceTypeColumn: null,
                TargetTypeColumn: null,
                SequenceColumn: null,
                Values: null,
                Directed: null or true
            };

    /// <summary>Reads a network again without a word, with one of its columns as times beside the first two ids.</summary>
    public NetworkFile WithTimes(MLContext ml, ParseResult parsed, string path, NetworkFile network, string column) =>
        Load(
            ml,
            path,
            read(parsed) with
            {
                Kind = NetworkKind.Dynamic,
                Directed = true,
                SourceColumn = network.Reading.Options.SourceColumn,
                TargetColumn = network.Reading.Options.TargetColumn,
                IdColumns = null,
                NodeColumns = null,
                LayerColumn = null,
                TimeColumn = column,
            },
            sheet(parsed)
        );

    /// <summary>Reads rows for a model.</summary>
    public NetworkFile Rows(
        MLContext ml,
        ParseResult parsed,
        string path,
        LatentSpaceTransformer scorer,
        Terminal terminal
    ) => Announced(Load(ml, path, read(parsed).For(scorer), sheet(parsed)), terminal);

    /// <summary>Reads more edges for a model. Unlike among rows to be scored, a weight of 0 is no edge.</summary>
    public NetworkFile Edges(
        MLContext ml,
        ParseResult parsed,
        string path,
        LatentSpaceTransformer scorer,
        Terminal terminal
    )
    {
        NetworkFile file = Announced(Load(ml, path, read(parsed).ForEdgesOf(scorer), sheet(parsed)), terminal);
        if (CountWarnings.Of(file, scorer.Model) is { } warning)
            terminal.Warn(warning);
        return file;
    }

    /// <summary>Reads more rows of a network. They need not have its label column.</summary>
    public NetworkFile Rows(MLContext ml, ParseResult parsed, string path, NetworkFile network, Terminal terminal) =>
        Announced(Load(ml, path, read(parsed).For(network), null), terminal);

    public string? Sheet(ParseResult parsed) => sheet(parsed);

    private static NetworkFile Load(MLContext ml, string path, NetworkFileOptions options, string? sheet)
    {
        if (path != "-" && !Path.Exists(path))
            throw new FileNotFoundException($"There is no file {path}.");
        return TableFiles.Open(path, sheet) is { } table
            ? TableFiles.Read(ml, table, options)
            : ml.Data.LoadNetwork(path, options);
    }

    private static NetworkFile Announced(NetworkFile file, Terminal terminal)
    {
        terminal.Say($"Read {file.Reading.Summary}");
        foreach (string warning in file.Reading.Warnings)
            terminal.Warn(warning);
        return file;
    }

    private static Func<ParseResult, NetworkFileOptions> NetworkFlags(Command command)
    {
        var kind = command.Choice(
            "--kind",
            "What the ids stand for (default: by the format, the header and the values).",
            [
                .. Enum.GetValues<NetworkKind>()
                    .Where(IsChoice)
                    .Select(kind => (kind.ToString().ToLowerInvariant(), kind)),
            ]
        );
        var directed = command.Flag<bool>("--directed", "Edges have a direction, or the columns of --nodes an order.");
        var undirected = command.Flag<bool>("--undirected", "Edges have no direction, whatever the format says.");
        var bin = command.Choice<TimeBin>(
            "--bin",
            "Group the times, which are the last id. With exact, each stays a time of its own."
        );
        var values = command.Choice<EdgeValues>(
            "--values",
            "Fit the weights themselves. Without a weight column, each row counts 1."
        );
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
            TimeBin = bin(parsed) ?? default,
            Values = values(parsed),
        };
    }

    private static Setter RuleFlags(Command command)
    {
        var weight = command.Flag<string>(
            "--weight",
            "The column of weights, or none (default: one named weight). A row of weight 0 is no edge."
        );
        var threshold = command.Flag<double?>("--threshold", "Keep the edges whose weights sum to at least this.");
        var surplus = command.Flag<bool>("--surplus", "Keep i → j where its weight is above that of j → i.");
        return (options, parsed) =>
            options with
            {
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

    private static Setter ColumnFlags(Command command)
    {
        var source = command.Flag<string>("--source", "The first id column, by name or by number from 1.");
        var target = command.Flag<string>("--target", "The second id column.");
        var layer = command.Flag<string>("--layer", "The third id column: a layer, a time or a third node; or none.");
        var time = command.Flag<string>("--time", "The column of times: the third id, or beside --layer the fourth.");
        var nodes = command.Flag<string>(
            "--nodes",
            "Columns of one set of nodes, as A,B,C: hyperedges, or with --directed ordered tuples, which may have a --layer. One column alone lists a hyperedge in each cell."
        );
        var ids = command.Flag<string>(
            "--ids",
            "Up to eight columns with a set of ids each, as A,B,C,D. A time is one more, named with --time."
        );
        var label = command.Flag<string>(
            "--label",
            "The column that says which rows are edges, or none (default: one named label)."
        );
        var sourceType = command.Flag<string>(
            "--source-type",
            "The column with the type of each source, such as user. Ids are then spelled TYPE:KEY."
        );
        var targetType = command.Flag<string>("--target-type", "The column with the type of each target.");
        var sequence = command.Flag<string>(
            "--sequence",
            "For users and items: a column of times or steps, so that lists follow each user's latest items."
        );
        return (options, parsed) =>
            options with
            {
                SourceTypeColumn = sourceType(parsed),
                TargetTypeColumn = targetType(parsed),
                SequenceColumn = sequence(parsed),
                SourceColumn = source(parsed),
                TargetColumn = target(parsed),
                LayerColumn = layer(parsed),
                TimeColumn = time(parsed),
                NodeColumns = nodes(parsed)?.Split(',', StringSplitOptions.TrimEntries),
                IdColumns = ids(parsed)?.Split(',', StringSplitOptions.TrimEntries),
                LabelColumn = label(parsed),
            };
    }

    private static Setter SpellingFlags(Command command)
    {
        var format = command.Choice<NetworkFormat>(
            "--format",
            "The file's format (default: by how it starts, or its name)."
        );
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
        return (options, parsed) =>
            options with
            {
                Format = format(parsed),
                Delimiter = DelimiterNamed(delimiter(parsed)),
                HasHeader = header(parsed),
                Comment = comment(parsed),
                Encoding = encoding(parsed) is { } name ? EncodingNamed(name) : null,
                DayFirst = dayFirst(parsed),
                DecimalComma = decimalComma(parsed),
            };
    }

    private static char? DelimiterNamed(string? name) =>
        name switch
        {
            null => null,
            "tab" or @"\t" => '\t',
            "space" => ' ',
            "::" => ':',
            [char only] => only,
            _ => throw new ArgumentException($"--delimiter is '{name}', but it must be one character, tab or space."),
        };
}
