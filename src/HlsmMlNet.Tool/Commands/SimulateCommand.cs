using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;

namespace HlsmMlNet.Tool.Commands;

internal static class SimulateCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "simulate",
            "Generate one of the paper's simulations, a large sparse network or one of values, with its truth."
        );
        var which = command.Path(
            "KIND",
            "general, multilayer, hypergraph or dynamic (the paper's 1 to 4), communities, counts or real."
        );
        var folder = command.Flag<string>(
            "--out",
            "A folder for edges.csv and the truth (default: the edges go to standard output).",
            aliases: "-o"
        );
        var nodes = command.Flag<int?>("--nodes", "The number of nodes (default: the paper's).");
        var layers = command.Flag<int?>("--layers", "The number of layers or times.", aliases: "--times");
        var groups = command.Flag<int?>("--groups", "The number of layer classes, regimes or communities.");
        var rank = command.Flag<int?>("--rank", "The latent dimension; of each regime, for dynamic.");
        var scale = command.Flag<double?>("--link-scale", "general: the link's scale (default: 1).");
        var edges = command.Flag<int?>("--edges", "communities: the number of edges (default: 20 for each node).");
        var dispersion = command.Flag<double?>(
            "--dispersion",
            "counts: the variance over the mean; real: the variance (default: 1)."
        );
        var seeds = command.Flag<int?>("--seed", "The seed (default: 1).");
        command.SetAction(parsed =>
        {
            var (n, l, m, r, seed) = (nodes(parsed), layers(parsed), groups(parsed), rank(parsed), seeds(parsed) ?? 1);
            SimulatedNetwork network = which(parsed) switch
            {
                "general" or "1" => Simulate.General(n ?? 50, r ?? 3, scale(parsed) ?? 1, seed),
                "multilayer" or "2" => Simulate.Multilayer(n ?? 100, l ?? 40, m ?? 3, r ?? 3, seed),
                "hypergraph" or "3" => Simulate.Hypergraph(n ?? 100, r ?? 3, seed),
                "dynamic" or "4" => Simulate.Dynamic(n ?? 50, l ?? 50, m ?? 4, r ?? 2, seed),
                "communities" => Simulate.Communities(
                    n ?? 1000,
                    l ?? 5,
                    edges(parsed) ?? checked(20 * (n ?? 1000)),
                    m ?? 4,
                    seed: seed
                ),
                "counts" or "real" => Simulate.Values(
                    which(parsed) == "real" ? EdgeValues.Real : EdgeValues.Counts,
                    n ?? 50,
                    l ?? 20,
                    m ?? 1,
                    r ?? 3,
                    dispersion(parsed) ?? 1,
                    seed
                ),
                var other => throw new ArgumentException(
                    $"KIND is '{other}', but it must be general, multilayer, hypergraph, dynamic, communities, counts or real."
                ),
            };
            if (folder(parsed) is { } path)
                WriteFolder(network, path, terminal);
            else
                WriteEdges(terminal.Output, network);
        });
        return command;
    }

    private static void WriteEdges(TextWriter writer, SimulatedNetwork network) =>
        Csv.Write(
            writer,
            network.ValueKind is not null
                ? ["source", "target", "time", "weight"]
                : network.Kind switch
                {
                    NetworkKind.Multilayer => ["source", "target", "layer"],
                    NetworkKind.Dynamic => ["source", "target", "time"],
                    NetworkKind.Hypergraph => Csv.Numbered("node", 3),
                    _ => ["first", "second", "third"],
                },
            network.Values.Select(edge =>
                network.ValueKind is null
                    ? [edge.Source, edge.Target, edge.Layer]
                    : (object[])[edge.Source, edge.Target, edge.Layer, edge.Value]
            )
        );

    private static void WriteFolder(SimulatedNetwork network, string folder, Terminal terminal)
    {
        Directory.CreateDirectory(folder);
        void Write(string name, Action<TextWriter> write) =>
            new AtomicFile(Path.Combine(folder, name)).WriteText(write);
        Write("edges.csv", writer => WriteEdges(writer, network));
        foreach (var (mode, positions) in network.Positions)
            Write($"true-positions-{mode.ToString().ToLowerInvariant()}.csv", writer => Csv.Write(writer, positions));
        if (network.LayerClusters is { } layers)
            Write("true-layer-clusters.csv", writer => Csv.Write(writer, layers));
        if (network.NodeClusters is { } nodes)
            Write("true-node-clusters.csv", writer => Csv.Write(writer, nodes));
        if (network.Kind == NetworkKind.Dynamic)
            Write("true-changes.csv", writer =>
                Csv.Write(writer, ["time"], network.ChangePoints.Select(time => new[] { time }))
            );
        terminal.Say($"Wrote {folder}.");
    }
}
