using System.CommandLine;
using HlsmMlNet.Tool.Evaluation;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class ReportCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "report",
            "Write an interactive report on a model, as one HTML file that works offline.",
            "hlsm report model.zip --out report.html"
        );
        var path = command.Model();
        var output = command.Out("The HTML file to write.");
        var title = command.Flag<string>("--title", "The page's title (default: the model file's name).");
        var groups = command.Flag<string>(
            "--groups",
            "A CSV file of id,group by which to colour the nodes (default: their communities)."
        );
        var names = command.Flag<string[]>(
            "--names",
            "A CSV file of id,name, to show names in place of ids. Repeat it for several columns."
        );
        var clusters = command.Flag<int?>(
            "--clusters",
            "The number of communities of nodes (default: the data decide)."
        );
        var layerClusters = command.Flag<int?>(
            "--layer-clusters",
            "The number of clusters of layers (default: the data decide)."
        );
        var skipChecks = command.Flag<bool>(
            "--skip-checks",
            "Leave out the held-out refit and the check of fit, which take most of the time."
        );
        var test = command.Flag<string>(
            "--test",
            "A file of labelled rows, for the ROC, precision-recall and calibration curves; or of rows with values; or of users' held-out items."
        );
        var reading = new ReadFlags(command, definesNetwork: false);
        command.SetAction(parsed =>
        {
            if (test(parsed) is null && reading.AreGiven(parsed))
                throw new ArgumentException(
                    "The flags for reading a file apply to --test. Give that file, or leave them out."
                );

            var ml = new MLContext();
            var file = new AtomicFile(
                output(parsed),
                [path(parsed), groups(parsed), test(parsed), .. names(parsed) ?? []]
            );
            LatentSpaceTransformer scorer = ModelFile.Load(ml, path(parsed));
            NetworkFile? rows =
                test(parsed) is not { } name ? null
                : scorer.Model.HasValues() ? reading.Edges(ml, parsed, name, scorer, terminal)
                : reading.Rows(ml, parsed, name, scorer, terminal);
            Assessment tested = rows is null ? new(null) : Assess(scorer, rows);
            tested.Tell(terminal);
            string page = scorer.Report(
                new()
                {
                    Title = title(parsed) ?? Path.GetFileNameWithoutExtension(path(parsed)),
                    Names = [.. (names(parsed) ?? []).Select(IdTables.Groups)],
                    Groups = groups(parsed) is { } table ? IdTables.Groups(table) : null,
                    Clusters = clusters(parsed),
                    LayerClusters = layerClusters(parsed),
                    Test = tested.Rows,
                    Lists = tested.Lists,
                    SkipChecks = skipChecks(parsed),
                }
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
