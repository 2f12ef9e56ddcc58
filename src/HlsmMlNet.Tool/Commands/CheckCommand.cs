using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class CheckCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "check",
            "Check the fit: hold statistics of the observed network against networks drawn from the model.",
            "hlsm check model.zip"
        );
        var path = command.Model();
        var seed = command.Flag<int?>("--seed", "The seed of the draws (default: 0).");
        command.SetAction(parsed =>
        {
            IReadOnlyList<CheckedStatistic> results = ModelFile
                .Load(new MLContext(), path(parsed))
                .Model.CheckFit(seed(parsed) ?? 0);
            Csv.Write(
                terminal.Output,
                ["statistic", "observed", "expected", "lower", "upper"],
                results.Select(result =>
                    new object[]
                    {
                        result.Name,
                        (float)result.Observed,
                        (float)result.Expected,
                        (float)result.Lower,
                        (float)result.Upper,
                    }
                )
            );
            terminal.Output.Flush();
            foreach (
                string finding in results
                    .Where(result => result.IsFlagged)
                    .Select(result => result.Finding)
                    .DefaultIfEmpty("Every statistic is within the range that the model expects.")
            )
                terminal.Say(finding);
        });
        return command;
    }
}
