using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class FeaturesCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "features",
            "Print each id's embedding: features for a classifier of your own.",
            "hlsm features model.zip --of merchant"
        );
        var path = command.Model();
        var of = new ModeFlag(command, "Whose features, which may also be a type of node (default: nodes).");
        command.SetAction(parsed =>
        {
            LatentSpaceTransformer scorer = ModelFile.Load(new MLContext(), path(parsed));
            Embedding embedding = of.Type(parsed, scorer.Model) is { } type
                ? scorer.Model.Embedding(type)
                : scorer.Model.Embedding(of.Read(parsed, scorer));
            Csv.Write(
                terminal.Output,
                ["id", .. embedding.Names],
                embedding.Ids.Select(id => (object[])[id, .. embedding[id]])
            );
        });
        return command;
    }
}
