using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class ExportCommand
{
    private static readonly string[] ModeNames = ["nodes", "targets", "layers"];

    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "export",
            "Write a model's ids, offsets, factors, core and positions as plain files.",
            "hlsm export model.zip --out tables"
        );
        var path = command.Model();
        var folder = command.Out("The folder to write to.");
        command.SetAction(parsed =>
        {
            LatentSpaceModel model = ModelFile.Load(new MLContext(), path(parsed)).Model;
            ScoreTerms terms = model.Terms;
            Directory.CreateDirectory(folder(parsed));
            void Write(string name, Action<TextWriter> write) =>
                new AtomicFile(Path.Combine(folder(parsed), name), path(parsed)).WriteText(write);

            Write("model.json", writer => Json.Write(
                    writer,
                    new
                    {
                        model.Summary.Network.Kind,
                        model.Summary.Network.Directed,
                        model.Summary.Network.Values,
                        Link = model.Summary.Network.Values switch
                        {
                            null => model.Link.ToString().ToLowerInvariant(),
                            EdgeValues.Counts => "log",
                            _ => "identity",
                        },
                        model.LinkScale,
                        terms.Bias,
                    }
                ));
            Write("core.csv", writer => Csv.Write(writer, terms.Core(), model.Summary.Network.Kind));
            foreach (NetworkMode mode in Enum.GetValues<NetworkMode>().Take(model.Summary.Network.Kind.IdCount()))
            {
                Write($"{ModeNames[(int)mode]}.csv", writer => WriteTerms(writer, terms, mode, model.Ids(mode)));
                Write($"positions-{ModeNames[(int)mode]}.csv", writer => Csv.Write(writer, model.Positions(mode)));
            }

            if (model.Summary.Network.PaddedPairs > 0)
                Write("pairs.csv", writer => WriteTerms(writer, terms, NetworkMode.Layers, [""]));
            terminal.Say($"Wrote {folder(parsed)}.");
        });
        return command;
    }

    private static void WriteTerms(TextWriter writer, ScoreTerms terms, NetworkMode mode, IReadOnlyList<string> ids)
    {
        IdTerms first = terms.Row(mode, ids[0]);
        Csv.Write(
            writer,
            [
                "id",
                "offset",
                .. Csv.Numbered("x", first.Factor.Count),
                .. first.Pairs.SelectMany((pair, other) => Csv.Numbered(ModeNames[other], pair.Count)),
            ],
            from id in ids
            let row = terms.Row(mode, id)
            select (object[])[id, row.Offset, .. row.Factor, .. row.Pairs.SelectMany(pair => pair)]
        );
    }
}
