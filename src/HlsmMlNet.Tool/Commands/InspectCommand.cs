using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tool.Commands;

internal static class InspectCommand
{
    private const int ShownRows = 5;

    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "inspect",
            "Print what a fit would read from a file, and why. Fits nothing.",
            "hlsm inspect edges.csv"
        );
        var path = command.Path("EDGES", "The network's file, or - for standard input.");
        var reading = new ReadFlags(command, definesNetwork: true);
        var loops = command.Flag<bool>("--loops", "Self-loops are cells. Otherwise they are skipped.");
        command.SetAction(parsed =>
        {
            NetworkFile file = reading.Open(new MLContext(), parsed, path(parsed));
            var (counts, networkWarnings) = file.Survey(
                new() { SelfLoops = loops(parsed), TimeBin = file.Reading.Options.TimeBin }
            );
            void Print(string line) => terminal.Output.Write(Terminal.Printable(line) + "\n");

            Print(file.Reading.Summary);
            Print("");
            foreach (var (subject, choice, reason) in file.Reading.Decisions)
                Print($"{subject,-10} {choice}, since {reason}");
            Print("");
            Print("The first rows:");
            foreach (IEnumerable<string> row in FirstRows(file).Prepend(file.Schema.Select(column => column.Name)))
                Print("  " + string.Join(',', row.Select(Csv.Field)));
            Print("");
            Print(counts.ToString());
            foreach (string warning in file.Reading.Warnings.Concat(networkWarnings))
                Print($"Warning: {warning}");
            Print("");
            Print("To fit it in this way:");
            string[] words =
            [
                "hlsm",
                "fit",
                path(parsed),
                .. SpelledFlags.Of(file.Reading.Options, path(parsed), reading.Sheet(parsed)),
                .. loops(parsed) ? ["--loops"] : Array.Empty<string>(),
                "--out",
                "model.zip",
            ];
            Print("  " + string.Join(' ', words.Select(Shell.Quote)));
        });
        return command;
    }

    private static IEnumerable<IEnumerable<string>> FirstRows(NetworkFile file) =>
        from row in file.Preview(ShownRows).RowView
        select row.Values.Select(cell =>
            cell.Value is VBuffer<ReadOnlyMemory<char>> members
                ? string.Join('|', members.DenseValues())
                : CellText.Of(cell.Value)
        );
}
