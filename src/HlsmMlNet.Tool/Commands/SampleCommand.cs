using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class SampleCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "sample",
            "Print a network drawn from the model.",
            "hlsm sample model.zip --seed 2"
        );
        var path = command.Model();
        var seed = command.Flag<int?>("--seed", "The seed (default: 0).");
        command.SetAction(parsed =>
        {
            LatentSpaceTransformer scorer = ModelFile.Load(new MLContext(), path(parsed));
            IReadOnlyList<(IReadOnlyList<string> Ids, float Value)> rows = scorer.Model.Sample(seed(parsed) ?? 0);
            string[] number =
                scorer.Model.HasValues() ? ["weight"]
                : rows.Any(row => row.Value == 0) ? ["label"]
                : [];
            Csv.Write(
                terminal.Output,
                [.. scorer.RowNames(), .. number],
                rows.Select(row => (object[])[.. scorer.RowFields(row.Ids), .. number.Select(_ => row.Value)])
            );
        });
        return command;
    }
}
