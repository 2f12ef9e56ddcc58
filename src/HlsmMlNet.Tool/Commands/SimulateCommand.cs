using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;

namespace HlsmMlNet.Tool.Commands;

internal static class SimulateCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "simulate",
            "Generate one of the paper's simulations, a large sparse network or one of values, with its truth.",
            "hlsm simulate multilayer --nodes 100 --out simulated"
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
            var asked = new Asked(nodes(parsed), layers(parsed), groups(parsed), rank(parsed), seeds(parsed) ?? 1)
            {
                Edges = edges(parsed),
                LinkScale = scale(parsed) ?? 1,
                Dispersion = dispersion(parsed) ?? 1,
            };
            SimulatedNetwork network = asked.Draw(which(parsed));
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

    /// <summary>What the flags ask for. Each kind has its own defaults.</summary>
    private sealed record Asked(int? Nodes, int? Layers, int? Groups, int? Rank, int Seed)
    {
        public int? Edges { get; init; }

        public double LinkScale { get; init; }

        public double Dispersion { get; init; }

        public SimulatedNetwork Draw(string kind) =>
            kind switch
            {
                "general" or "1" => Simulate.General(Nodes ?? 50, Rank ?? 3, LinkScale, Seed),
                "multilayer" or "2" => Simulate.Multilayer(Nodes ?? 100, Layers ?? 40, Groups ?? 3, Rank ?? 3, Seed),
                "hypergraph" or "3" => Simulate.Hypergraph(Nodes ?? 100, Rank ?? 3, Seed),
                "dynamic" or "4" => Simulate.Dynamic(Nodes ?? 50, Layers ?? 50, Groups ?? 4, Rank ?? 2, Seed),
                "communities" => Communities(Nodes ?? 1000),
                "counts" => Values(EdgeValues.Counts),
                "real" => Values(EdgeValues.Real),
                _ => throw new ArgumentException(
                    $"KIND is '{kind}', but it must be general, multilayer, hypergraph, dynamic, communities, counts or real."
                ),
            };

        private SimulatedNetwork Communities(int nodes) =>
            Simulate.Communities(nodes, Layers ?? 5, Edges ?? checked(20 * nodes), Groups ?? 4, seed: Seed);

        private SimulatedNetwork Values(EdgeValues values) =>
            Simulate.Values(values, Nodes ?? 50, Layers ?? 20, Groups ?? 1, Rank ?? 3, Dispersion, Seed);
    }
}
