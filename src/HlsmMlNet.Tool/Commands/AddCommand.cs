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
            "Give a model new rows, or new ids by their attributes, without a refit.",
            "hlsm add model.zip --edges next-week.csv --out later.zip"
        );
        var path = command.Model();
        var output = command.Out("The model file to write.");
        var rows = command.Flag<string>("--edges", "Any new rows: of new ids, between known ones, or of later times.");
        var attributes = new AttributeFlags(command);
        var reading = new ReadFlags(command, definesNetwork: false, addsEdges: true);
        command.SetAction(parsed =>
        {
            MLContext ml = terminal.NewContext();
            var file = new AtomicFile(output(parsed), [rows(parsed), .. attributes.Paths(parsed)]);
            LatentSpaceTransformer scorer = ModelFile.Load(ml, path(parsed));

            NetworkSummary before = scorer.Model.Summary.Network;
            var tables = attributes.Read(
                parsed,
                scorer.Columns,
                (table, mode) => ml.Data.LoadAttributesFor(table, scorer.Model, mode, reading.TextEncoding(parsed)),
                terminal
            );
            NetworkFile? edges = rows(parsed) is { } name ? reading.Edges(ml, parsed, name, scorer, terminal) : null;
            if (edges is not null && scorer.Model.HasValues() && edges.Schema.GetColumnOrNull("Label") is null)
                throw new InvalidDataException($"{rows(parsed)} has no column of values. Name it with --weight.");

            if (tables.Length == 0 && edges is null)
                throw new ArgumentException("Give --edges, a file of attributes, or both.");

            foreach (var (mode, table) in tables)
                scorer = scorer.WithNewIds(mode, table.Rows);
            if (edges is not null)
                scorer = edges.Columns.Sequence is null
                    ? scorer.WithModel(scorer.Model.Update(edges.Rows))
                    : scorer.Update(edges);

            file.Write(stream => ml.Model.Save(scorer, null, stream));
            NetworkSummary after = scorer.Model.Summary.Network;
            terminal.Say($"{after} Of those edges, {after.Edges - before.Edges:N0} are new.");

            terminal.Say($"Saved {output(parsed)}.");
        });
        return command;
    }
}
