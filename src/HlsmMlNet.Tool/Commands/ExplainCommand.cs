using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class ExplainCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "explain",
            "Print the parts that add up to the score of one cell, tuple or hyperedge.",
            "hlsm explain model.zip --source ann --target bob --layer work"
        );
        var path = command.Model();
        var row = new RowFlags(
            command,
            "The first id.",
            "The second id.",
            "In a hypergraph: the nodes of a hyperedge.",
            "For tuples: COLUMN=ID, repeated for each column."
        );
        command.SetAction(parsed =>
        {
            LatentSpaceTransformer scorer = ModelFile.Load(new MLContext(), path(parsed));
            LatentSpaceModel model = scorer.Model;
            var (parts, score) =
                row.Members(parsed, model) is { } members ? OfRow(model, members)
                : model.IsOfTuples() ? OfRow(model, Whole(row.Tuple(parsed, scorer), scorer.Columns))
                : OfCell(model, row.Cell(parsed, scorer.Columns.Kind));
            Csv.Write(
                terminal.Output,
                ["term", "contribution", "description"],
                parts.Select(part =>
                    new object[] { part.Name, part.Contribution, Terminal.Printable(part.Description) }
                )
            );
            terminal.Say(
                model.Summary.Network.Values switch
                {
                    null =>
                        $"They add up to a score of {score:G4}, which is a probability of {model.Probability(score):G3}.",
                    EdgeValues.Counts =>
                        $"They add up to {Math.Log(score):G4}, the log of the expected count of {score:G4}.",
                    _ when model.HasLogLink() =>
                        $"They add up to {Math.Log(score):G4}, the log of the expected value of {score:G4}.",
                    _ => $"They add up to the expected value, {score:G4}.",
                }
            );
        });
        return command;
    }

    private static (IReadOnlyList<ScorePart> Parts, float Score) OfRow(LatentSpaceModel model, string[] ids) =>
        ids.Distinct().Count() > 3 && model.HasAllCells()
            ? throw new ArgumentException(
                "This model is of triples, and scores a larger set by the mean over its own. Give two or three --members."
            )
            : (model.Explain(ids), model.Score(ids));

    private static (IReadOnlyList<ScorePart> Parts, float Score) OfCell(
        LatentSpaceModel model,
        (string? Source, string? Target, string? Layer) given
    )
    {
        if (given is not ({ } source, { } target, var layer))
            throw new ArgumentException(
                $"Give --source and --target{(model.Summary.Network.Kind == NetworkKind.Hypergraph ? ", or --members" : "")}."
            );
        if (layer is null && !model.HasPairs())
            throw new ArgumentException("This model has three ids, so give the third with --layer.");
        var cell = new Edge(source, target, layer ?? "");
        return (model.Explain(cell), model.Score(cell.Source, cell.Target, cell.Layer));
    }

    private static string[] Whole(string?[] ids, NetworkColumns columns) =>
        RowFlags.Open(ids, columns) is [_, ..] open
            ? throw new ArgumentException(
                $"Give an id for each column, with --given COLUMN=ID. These have none: {ColumnNames.Quoted(open)}."
            )
            : [.. ids.OfType<string>()];
}
