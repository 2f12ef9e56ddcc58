using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class ChangesCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "changes",
            "Print the first time of each new regime of a network with times, and the strength of the change.",
            "hlsm changes model.zip"
        );
        var path = command.Model();
        var epsilon = command.Flag<double?>(
            "--epsilon",
            "Use the paper's screening: a change is a step of at least this between positions."
        );
        command.SetAction(parsed =>
        {
            LatentSpaceModel model = ModelFile.Load(new MLContext(), path(parsed)).Model;

            IReadOnlyList<ChangePoint> changes = epsilon(parsed) is { } threshold
                ? model.Details.ScreenChanges(threshold)
                : model.ChangePoints();
            if (changes.Count == 0)
                terminal.Say("No change point was found.");
            Csv.Write(
                terminal.Output,
                ["time", "strength"],
                changes.Select(change => new object[] { change.Time, (float)change.Strength })
            );
        });
        return command;
    }
}
