using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class AddCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "add",
            "Give a model new ids by their attributes, or the edges of later times, without a refit.",
            "hlsm add model.zip --edges next-week.csv --out later.zip"
        );
        var path = command.Model();
        var output = command.Out("The model file to write.");
        var rows = command.Flag<string>(
            "--edges",
            "With attributes: the edges of the new ids. Alone: all edges of some later times."
        );
        var attributes = new AttributeFlags(command);
        var reading = new ReadFlags(command, definesNetwork: false);
        command.SetAction(parsed =>
        {
            MLContext ml = terminal.NewContext();
            var file = new AtomicFile(output(parsed), [rows(parsed), .. attributes.Paths(parsed)]);
            LatentSpaceTransformer scorer = ModelFile.Load(ml, path(parsed));
            NetworkSummary before = scorer.Model.Summary.Network;
            var tables = attributes.Read(
                parsed,
                (table, mode) => ml.Data.LoadAttributesFor(table, scorer.Model, mode, reading.TextEncoding(parsed)),
                terminal
            );
            NetworkFile? edges = rows(parsed) is { } name ? reading.Edges(ml, parsed, name, scorer, terminal) : null;
            if (edges is not null && scorer.Model.HasValues() && edges.Schema.GetColumnOrNull("Label") is null)
                throw new InvalidDataException($"{rows(parsed)} has no column of values. Name it weight.");

            foreach (var (mode, table) in tables)
                scorer = scorer.WithNewIdsAndValues(mode, table.Rows, edges?.Values ?? []);
            if (tables.Length == 0)
                scorer = scorer.WithModel(
                    Later(
                        scorer.Model,
                        edges ?? throw new ArgumentException("Give --edges, a file of attributes, or both.")
                    )
                );

            file.Write(stream => ml.Model.Save(scorer, null, stream));
            NetworkSummary after = scorer.Model.Summary.Network;
            terminal.Say($"{after} Of those edges, {after.Edges - before.Edges:N0} are new.");
            if (edges?.Edges.Count(edge => scorer.Model.HasEdges && !scorer.Model.HasEdge(edge)) is > 0 and int left)
                terminal.Warn(
                    $"{left:N0} rows of --edges were left out: they have no new id, an unknown one, or a node twice."
                );
            terminal.Say($"Saved {output(parsed)}.");
        });
        return command;
    }

    private static LatentSpaceModel Later(LatentSpaceModel model, NetworkFile rows) =>
        model.HasValues() ? model.WithLaterValues(rows.Values) : model.WithLaterEdges(rows.Edges);
}
