using System.CommandLine;
using HlsmMlNet.Tool.Evaluation;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using HlsmMlNet.Tool.Report;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class ReportCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "report",
            "Write one self-contained HTML page about a model.",
            "hlsm report model.zip --out report.html"
        );
        var path = command.Model();
        var output = command.Out("The HTML file to write.");
        var title = command.Flag<string>("--title", "The page's title (default: the model file's name).");
        var groups = command.Flag<string>(
            "--groups",
            "A CSV file of id,group by which to colour the nodes (default: their communities)."
        );
        var test = command.Flag<string>(
            "--test",
            "A file of labelled rows, for the ROC, precision-recall and calibration curves; or of rows with values; or of users' held-out items."
        );
        var reading = new ReadFlags(command, definesNetwork: false);
        command.SetAction(parsed =>
        {
            var ml = new MLContext();
            var file = new AtomicFile(output(parsed), path(parsed), groups(parsed), test(parsed));
            LatentSpaceTransformer scorer = ModelFile.Load(ml, path(parsed));
            NetworkFile? rows =
                test(parsed) is not { } name ? null
                : scorer.Model.HasValues() ? reading.Edges(ml, parsed, name, scorer, terminal)
                : reading.Rows(ml, parsed, name, scorer, terminal);
            Assessment tested = rows is null ? new(null) : Assess(scorer, rows);
            tested.Tell(terminal);
            Html page = ReportPage.Render(
                title(parsed) ?? Path.GetFileNameWithoutExtension(path(parsed)),
                scorer,
                groups(parsed) is { } table ? IdTables.Groups(table) : null,
                tested.Rows,
                tested.Lists
            );
            file.WriteText(writer => writer.Write(page));
            terminal.Say($"Wrote {output(parsed)}.");
        });
        return command;
    }

    private static Assessment Assess(LatentSpaceTransformer scorer, NetworkFile rows)
    {
        LatentSpaceModel model = scorer.Model;
        RecommendationMetrics? lists = model.HasListsFor(rows)
            ? scorer.EvaluateRecommendations(rows, Assessment.UsualListLength)
            : null;
        if (rows.Schema.GetColumnOrNull("Label") is not null || model.HasValues())
            return new(scorer.Evaluate(rows), lists);
        if (lists is not null)
            return new(null, lists);
        if (model is { Details.HasEdges: false, Summary.Network.Kind: NetworkKind.Bipartite })
            throw new ArgumentException(
                "The model keeps no edges, so its lists cannot be graded. Give test rows with a label column, or fit without --forget-edges."
            );
        throw new InvalidDataException(
            scorer.Columns.Names.Count == 1
                ? "The test rows have no label column. Give a table, with --nodes and --label. 'hlsm evaluate --test' ranks hyperedges without labels."
                : "The test rows have no label column. Name one with --label."
        );
    }
}
