using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class EffectsCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "effects",
            "Print each covariate's effect on the score, with its standard error and 95% interval.",
            "hlsm effects model.zip"
        );
        var path = command.Model();
        command.SetAction(parsed => Write(terminal.Output, ModelFile.Load(new MLContext(), path(parsed)).Model));
        return command;
    }

    public static void Write(TextWriter writer, LatentSpaceModel model) =>
        Csv.Write(
            writer,
            ["covariate", "effect", "standardError", "lower", "upper"],
            model
                .Effects()
                .Select(effect =>
                    new object[]
                    {
                        effect.Covariate,
                        (float)effect.Estimate,
                        (float)effect.StandardError,
                        (float)effect.Lower,
                        (float)effect.Upper,
                    }
                )
        );
}
