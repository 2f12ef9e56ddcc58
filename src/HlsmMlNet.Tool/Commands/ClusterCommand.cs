using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class ClusterCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "cluster",
            "Print node communities or layer clusters as id,cluster.",
            "hlsm cluster model.zip --of nodes --k 4"
        );
        var path = command.Model();
        var of = new ModeFlag(command, "What to cluster (default: nodes).");
        var count = command.Flag<int?>("--k", "The number of clusters (default: chosen).", aliases: "-k");
        var earlier = command.Flag<string>("--align-to", "An earlier model, whose clusters' numbers to keep.");
        var certainty = command.Flag<bool>("--certainty", "Add the probability that each id is in the right cluster.");
        command.SetAction(parsed =>
        {
            LatentSpaceTransformer scorer = ModelFile.Load(new MLContext(), path(parsed));
            NetworkMode mode = of.Read(parsed, scorer);
            Clustering Of(LatentSpaceModel model) =>
                mode != NetworkMode.Layers || model.Supports(ModelFeature.LayerClusters)
                    ? model.Cluster(mode, count(parsed))
                    : throw new ArgumentException("--of is 'layers', but this model has no layers.");
            Clustering clusters = Of(scorer.Model);
            if (earlier(parsed) is { } file)
                clusters = clusters.AlignTo(Of(ModelFile.Load(new MLContext(), file).Model));
            float[]? certainties = certainty(parsed) ? [.. clusters.Ids.Select(clusters.Certainty)] : null;
            terminal.Say(
                clusters.Count > 1 ? $"{clusters.Count} clusters."
                : count(parsed) is null
                    ? "1 cluster: no group stands apart from the rest. To split them anyway, give --k."
                : "1 cluster."
            );
            if (
                clusters.Count > 1
                && count(parsed) is null
                && mode != NetworkMode.Layers
                && !scorer.Model.Details.HasEdges
            )
                terminal.Warn(
                    "The model keeps no edges, so these clusters could not be tested against chance. Fit without --forget-edges for that."
                );
            if (certainties is null)
                Csv.Write(terminal.Output, clusters);
            else
                Csv.Write(
                    terminal.Output,
                    ["id", "cluster", "certainty"],
                    clusters.Ids.Select((id, at) => new object[] { id, clusters.Labels[at], certainties[at] })
                );
        });
        return command;
    }
}
