using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class TopCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "top",
            "Print the likeliest missing links, overall or for one node, or the nodes most like a node."
        );
        var path = command.Model();
        var count = command.Flag<int?>("--k", "How many (default: 10).", aliases: "-k");
        var source = command.Flag<string>("--source", "With --layer: the likeliest targets of this node.");
        var target = command.Flag<string>("--target", "With --layer: the likeliest sources of this node.");
        var layer = command.Flag<string>(
            "--layer",
            "The layer or time; in a hypergraph, a second node.",
            aliases: "--time"
        );
        var like = command.Flag<string>("--like", "The nodes most like this one.");
        var known = command.Flag<bool>("--include-known", "Do not leave out the edges that the model was fitted to.");
        var busiest = command.Flag<int?>(
            "--among-busiest",
            "Overall links: consider only this many nodes, those with the most edges."
        );
        command.SetAction(parsed =>
        {
            LatentSpaceTransformer scorer = ModelFile.Load(new MLContext(), path(parsed));
            var (model, k, includeKnown) = (scorer.Model, count(parsed) ?? 10, known(parsed));
            var query = (source(parsed), target(parsed), layer(parsed), like(parsed));
            if (query is (null, null, null, { } node))
            {
                Csv.Write(
                    terminal.Output,
                    ["id", "similarity"],
                    model.Similar(node, k).Select(neighbor => new object[] { neighbor.Id, neighbor.Similarity })
                );
                return;
            }

            IReadOnlyList<ScoredLink> links = query switch
            {
                (null, null, null, null) => model.TopLinks(k, includeKnown, busiest(parsed)),
                ({ } from, null, { } within, null) => model.TopTargets(from, within, k, includeKnown),
                ({ } from, null, null, null) when model.Summary.Network.PaddedPairs > 0 => model.TopTargets(
                    from,
                    "",
                    k,
                    includeKnown
                ),
                (null, { } to, { } within, null) => model.TopSources(to, within, k, includeKnown),
                _ => throw new ArgumentException(
                    "Give --source with --layer, --target with --layer, --like alone, or none of them."
                ),
            };
            IEnumerable<string> names =
                scorer.Columns.Names.Count == 3 ? scorer.Columns.Names : Csv.Numbered("node", 3);
            Csv.Write(
                terminal.Output,
                [.. names, "score", "probability"],
                links.Select(link =>
                    new object[] { link.Source, link.Target, link.Layer, link.Score, link.Probability }
                )
            );
        });
        return command;
    }
}
