using System.CommandLine;
using HlsmMlNet.Tool.Evaluation;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class DemoCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "demo",
            "Simulate a network, fit it, evaluate, cluster and write a report. Needs no file.",
            "hlsm demo --out demo"
        );
        var output = command.Flag<string>(
            "--out",
            "The report to write (default: in a new temporary folder).",
            aliases: "-o"
        );
        var seeds = command.Flag<int?>("--seed", "The seed (default: 1).");
        command.SetAction(parsed =>
        {
            string path =
                output(parsed) ?? Path.Combine(Directory.CreateTempSubdirectory("hlsm-").FullName, "demo.html");
            var file = new AtomicFile(path);
            var options = new LatentSpaceOptions { Seed = seeds(parsed) ?? 1 };
            WarmUp.Begin(options);
            var ml = new MLContext();

            SimulatedNetwork truth = Simulate.Multilayer(nodes: 100, layers: 40, classes: 3, seed: options.Seed.Value);
            terminal.Say("Simulated 40 layers in 3 hidden classes, and held out a tenth of the cells.");
            var columns = NetworkColumns.Multilayer(nameof(Edge.Source), nameof(Edge.Target), nameof(Edge.Layer));
            var split = ml.Data.SplitLinks(ml.Data.LoadFromEnumerable(truth.Edges), columns, options: options);
            LatentSpaceTransformer scorer = new Training(ml, columns, options, terminal).Fit(split.TrainSet);

            ModelEvaluation test = scorer.Evaluate(split.TestSet);
            Clustering layers = scorer.Model.Cluster(NetworkMode.Layers);
            Dictionary<string, double> metrics = test
                .Metrics.TakeWhile(metric => metric.Key != "degreesAuc")
                .ToDictionary();
            (metrics["layerClusters"], metrics["layerClusterError"]) = (
                layers.Count,
                Recovery.HammingError(layers, truth.LayerClusters!)
            );
            Assessment.Print(metrics, terminal.Output);
            terminal.Output.Flush();

            file.WriteText(writer =>
                writer.Write(scorer.Report(new() { Title = "A simulated multilayer network", Test = test }))
            );
            terminal.Say($"Open the report: {Path.GetFullPath(path)}");
        });
        return command;
    }
}
