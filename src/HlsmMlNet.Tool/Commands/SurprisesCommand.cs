using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class SurprisesCommand
{
    // A sum takes every cell through its deviance, where a search of the cells only scores it.
    private const double SummedCells = 1e8;

    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "surprises",
            "Print the cells furthest above and below what the model expects, or who changed, with tail probabilities.",
            "hlsm surprises trips.zip --edges today.csv --of nodes"
        );
        var path = command.Model();
        var count = command.Flag<int?>(
            "--k",
            "How many, of cells on each side (default: 10, or all that pass --false-alarms).",
            aliases: "-k"
        );
        var rate = command.Flag<double?>(
            "--false-alarms",
            "Print only those with a tail probability of at most this, such as 0.001."
        );
        var of = new ModeFlag(command, "Sum the cells by these ids (default: print single cells).");
        var from = command.Flag<string>("--from", "The first fitted time to judge.");
        var to = command.Flag<string>("--to", "The last fitted time to judge.");
        var rows = command.Flag<string>(
            "--edges",
            "New rows to judge in place of the fitted ones. With times, give all rows of some later times."
        );
        var busiest = command.Flag<int?>(
            "--among-busiest",
            "Judge the cells without a row among only this many nodes (default: as many as a few seconds allow)."
        );
        var reading = new ReadFlags(command, definesNetwork: false, addsEdges: true);
        command.SetAction(parsed =>
        {
            var ml = new MLContext();
            LatentSpaceTransformer scorer = ModelFile.Load(ml, path(parsed));
            LatentSpaceModel model = scorer.Model;
            (IReadOnlyList<string> Ids, float Value)[]? news = rows(parsed) is { } name
                ? [.. reading.Edges(ml, parsed, name, scorer, terminal).Rows]
                : null;
            bool judgesCells = model.HasAllCells() && (news is null || model.HasTimes());
            int? slices = !judgesCells
                ? null
                : news?.DistinctBy(row => row.Ids[^1]).Count() ?? Span(model, from(parsed), to(parsed));
            int searchable = of.IsGiven(parsed)
                ? model.SearchableNodes(SummedCells, slices)
                : model.SearchableNodes(slices: slices);
            var options = new SurpriseOptions
            {
                Count = count(parsed),
                FalseAlarmRate = rate(parsed),
                From = from(parsed),
                To = to(parsed),
                NewRowsWithValues = news,
                AmongBusiest = busiest(parsed) ?? (judgesCells ? searchable : null),
            };
            IReadOnlyList<string> warnings = of.IsGiven(parsed)
                ? Print(model.FindSurprisesBy(of.Read(parsed, scorer), options), terminal.Output)
                : Print(model.FindSurprises(options), scorer, terminal.Output);
            foreach (string warning in warnings)
                terminal.Warn(warning);

            NetworkSummary network = model.Summary.Network;
            if (
                network.UnlistedCells == UnlistedCells.NonEdges
                && options.AmongBusiest < Math.Max(network.Nodes, network.Targets)
            )
                terminal.Say(
                    $"{(of.IsGiven(parsed) ? "Cells were summed" : model.HasValues() ? "Counts of 0 were looked for" : "Missing edges were looked for")} among the {options.AmongBusiest:N0} busiest nodes. For more, raise --among-busiest."
                );
        });
        return command;
    }

    /// <summary>The number of times in a range, or null for all. The model refuses a range that it lacks.</summary>
    private static int? Span(LatentSpaceModel model, string? from, string? to)
    {
        int Index(string? time, int usual) => time is null ? usual : model.Details.IndexOf(NetworkMode.Layers, time);
        return from is null && to is null ? null : Index(to, model.Summary.Network.Layers - 1) - Index(from, 0) + 1;
    }

    private static IReadOnlyList<string> Print(
        SurpriseList<ObservedCell> cells,
        LatentSpaceTransformer scorer,
        TextWriter output
    )
    {
        object[] Row(ObservedCell cell) =>
            [
                .. scorer.RowFields(cell.Ids),
                cell.Observed,
                cell.Expected,
                cell.Lower,
                cell.Upper,
                cell.Deviation,
                (float)cell.TailProbability,
            ];
        Csv.Write(
            output,
            [.. scorer.RowNames(), "observed", "expected", "lower", "upper", "deviation", "tailProbability"],
            cells.Select(Row)
        );
        return cells.Warnings;
    }

    private static IReadOnlyList<string> Print(SurpriseList<ObservedId> ids, TextWriter output)
    {
        static object[] Row(ObservedId id) =>
            [id.Id, (float)id.Observed, (float)id.Expected, (float)id.Deviation, (float)id.TailProbability];
        Csv.Write(output, ["id", "observed", "expected", "deviation", "tailProbability"], ids.Select(Row));
        return ids.Warnings;
    }
}
