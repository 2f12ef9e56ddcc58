using System.CommandLine;
using HlsmMlNet.Tool.Files;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Flags;

/// <summary>The argument and the flags of a command that fits.</summary>
internal sealed class FitFlags
{
    private readonly Func<ParseResult, string> edges;
    private readonly Func<ParseResult, string?> unobserved,
        validation,
        startPositions;

    private readonly AttributeFlags attributes;
    private readonly CovariateFlags covariates;
    private readonly RelationFlags relations;
    private readonly Func<ParseResult, int?> localWorkers;
    private readonly ClusterFlags cluster;

    public FitFlags(Command command)
    {
        edges = command.Path("EDGES", "The network's file, or - for standard input.");
        Reading = new ReadFlags(command, definesNetwork: true);
        unobserved = command.Flag<string>("--unobserved", "A file of cells that are neither edges nor non-edges.");
        validation = command.Flag<string>(
            "--validation",
            "A file of rows on which to choose ranks and penalties. They are not fitted."
        );
        startPositions = command.Flag<string>(
            "--start-positions",
            "A CSV file of id,x1,x2,… with the nodes' starting positions."
        );
        (attributes, covariates, relations) = (new(command), new(command), new(command));
        var options = OptionFlags.Add(command);
        localWorkers = command.Flag<int?>(
            "--local-workers",
            "Train the buckets in this many worker processes, each with --threads or its share of the cores."
        );
        cluster = new(command, "The address and port at which 'hlsm worker' joins. Any but loopback needs TLS.");
        Options = parsed =>
            options(parsed) with
            {
                TimeBin = Reading.Bin(parsed),
                InitialPositions = NodePositions(startPositions(parsed)),
            };
    }

    public ReadFlags Reading { get; }

    public Func<ParseResult, LatentSpaceOptions> Options { get; }

    public string Path(ParseResult parsed) => edges(parsed);

    public IEnumerable<string?> AttributePaths(ParseResult parsed) => attributes.Paths(parsed);

    public IEnumerable<string?> Inputs(ParseResult parsed) =>
        [
            edges(parsed),
            unobserved(parsed),
            validation(parsed),
            startPositions(parsed),
            .. attributes.Paths(parsed),
            .. covariates.Paths(parsed),
            .. relations.Paths(parsed),
        ];

    public NetworkFile Read(MLContext ml, ParseResult parsed, Terminal terminal, LatentSpaceTransformer? earlier = null)
    {
        WarmUp.Begin(Options(parsed));
        LatentSpaceOptions options = Options(parsed);
        if (options.Buckets is null != string.IsNullOrWhiteSpace(options.WorkFolder))
            throw new ArgumentException("--buckets and --work go together: give both, or neither.");
        if (options.Buckets is null && HasWorkers(parsed))
            throw new ArgumentException(
                "--local-workers and --listen are for a fit in buckets. Give --buckets and --work too."
            );
        if (localWorkers(parsed) is < 1 or > 256)
            throw new ArgumentException($"--local-workers is {localWorkers(parsed)}, but it must be from 1 to 256.");
        terminal.WarnUnused(
            "--certificate",
            !HasWorkers(parsed) && cluster.Tls(parsed).Length > 0,
            "without --listen or --local-workers"
        );
        if (File.Exists(options.WorkFolder))
            throw new ArgumentException(
                $"--work is '{options.WorkFolder}', which is a file. Name a folder, which need not exist yet."
            );
        NetworkFile network =
            relations.Read(ml, parsed, edges(parsed), Reading, terminal)
            ?? Reading.Network(ml, parsed, edges(parsed), earlier, terminal, options.WorkFolder);

        return unobserved(parsed) is { } path
            ? network.WithUnobserved(Reading.Rows(ml, parsed, path, network, terminal))
            : network;
    }

    public Training Training(MLContext ml, ParseResult parsed, NetworkFile network, Terminal terminal) =>
        new(ml, network.Columns, Options(parsed), terminal)
        {
            Cluster = HasWorkers(parsed) ? Plan(parsed) : null,
            AddCovariates = covariates.Read(parsed, ml, Reading.TextEncoding(parsed)),
            Validation = validation(parsed) is { } path ? Reading.Rows(ml, parsed, path, network, terminal) : null,
            Attributes = attributes.Read(
                parsed,
                network.Columns,
                (file, _) => ml.Data.LoadAttributes(file, Reading.TextEncoding(parsed)),
                terminal
            ),
        };

    private bool HasWorkers(ParseResult parsed) => localWorkers(parsed) is not null || cluster.Listens(parsed);

    private ClusterPlan Plan(ParseResult parsed) =>
        new(cluster.Options(parsed), localWorkers(parsed) ?? 0, cluster.Tls(parsed));

    private static Dictionary<NetworkMode, IReadOnlyDictionary<string, float[]>>? NodePositions(string? path) =>
        path is null ? null : new() { [NetworkMode.Nodes] = IdTables.Positions(path) };
}
