using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class ExportCommand
{
    private const string ForecastFile = "forecast.csv";

    private static readonly string[] ModeNames = ["nodes", "targets", "layers"];

    private delegate void FileWriter(string name, Action<TextWriter> content);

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
            LatentSpaceTransformer scorer = ModelFile.Load(new MLContext(), path(parsed));
            var (model, terms) = (scorer.Model, scorer.Model.Details.Terms);
            Directory.CreateDirectory(folder(parsed));
            void Write(string name, Action<TextWriter> write) =>
                new AtomicFile(Path.Combine(folder(parsed), name), path(parsed)).WriteText(write);

            Write("model.json", writer => Json.Write(writer, Describe(scorer)));
            if (model.Supports(ModelFeature.Effects))
                Write("effects.csv", writer => EffectsCommand.Write(writer, model));
            if (model.IsOfTuples())
                WriteColumns(scorer, Write);
            else
                WriteModes(model, Write);
            if (model.Summary.Network.LargestWholeHyperedge is { } largest)
                Write("sizes.csv", writer => WriteSizes(writer, terms, largest));
            terminal.Say($"Wrote {folder(parsed)}.");
        });
        return command;
    }

    private static Dictionary<string, object?> Describe(LatentSpaceTransformer scorer)
    {
        LatentSpaceModel model = scorer.Model;
        NetworkSummary network = model.Summary.Network;
        Dictionary<string, object?> facts = new()
        {
            ["kind"] = network.Kind,
            ["directed"] = network.Directed,
            ["values"] = network.Values,
            ["link"] = network.Values switch
            {
                null => model.Details.Link.ToString().ToLowerInvariant(),
                _ when model.HasLogLink() => "log",
                _ => "identity",
            },
            ["linkScale"] = model.Details.LinkScale,
            ["bias"] = model.Details.Terms.Bias,
        };
        if (model.IsOfTuples())
            facts["columns"] = scorer.Columns.Names;
        return facts;
    }

    private static void WriteModes(LatentSpaceModel model, FileWriter write)
    {
        ScoreTerms terms = model.Details.Terms;
        NetworkKind kind = model.Summary.Network.Kind;
        write("core.csv", writer => Csv.Write(writer, terms.Core(), kind));
        foreach (NetworkMode mode in Enum.GetValues<NetworkMode>().Take(kind.IdCount()))
        {
            write(
                $"{ModeNames[(int)mode]}.csv",
                writer => WriteTerms(writer, model.Ids(mode), id => terms.Row(mode, id))
            );
            write($"positions-{ModeNames[(int)mode]}.csv", writer => Csv.Write(writer, model.Positions(mode)));
        }

        if (kind == NetworkKind.Hypergraph && model.HasPairs())
            write("pairs.csv", writer => WriteTerms(writer, [""], id => terms.Row(NetworkMode.Layers, id)));
        if (terms.Forecast is not null)
            write(
                ForecastFile,
                writer => WriteTerms(writer, [.. terms.Forecasts.Keys], phase => terms.Forecasts[phase])
            );
    }

    /// <summary>The files of a tuple's columns are numbered, since a column's name is a user's text and may be no file name.</summary>
    private static void WriteColumns(LatentSpaceTransformer scorer, FileWriter write)
    {
        var (model, terms) = (scorer.Model, scorer.Model.Details.Terms);
        NetworkMode[] modes = scorer.Columns.Modes();
        foreach (var (place, mode) in modes.Index())
        {
            write(
                $"column{place + 1}.csv",
                writer => WriteColumn(writer, model.Ids(mode), id => terms.Column(place, id))
            );
            write($"positions-column{place + 1}.csv", writer => Csv.Write(writer, model.Positions(mode)));
        }

        if (terms.Forecast is not null)
            write(
                ForecastFile,
                writer => WriteColumn(writer, [.. terms.Forecasts.Keys], phase => terms.Forecasts[phase])
            );

        IEnumerable<object[]> repeats =
            from second in Enumerable.Range(0, modes.Length)
            from first in Enumerable.Range(0, second)
            where modes[first] == modes[second]
            select new object[] { first + 1, second + 1, terms.Repeat(first, second) };
        write("repeats.csv", writer => Csv.Write(writer, ["first", "second", "value"], repeats));
    }

    private static void WriteColumn(TextWriter writer, IReadOnlyList<string> ids, Func<string, IdTerms> termsOf)
    {
        int rank = termsOf(ids[0]).Factor.Count / 2;
        Csv.Write(
            writer,
            ["id", "offset", .. Csv.Numbered("re", rank), .. Csv.Numbered("im", rank)],
            from id in ids
            let row = termsOf(id)
            select (object[])[id, row.Offset, .. row.Factor]
        );
    }

    private static void WriteSizes(TextWriter writer, ScoreTerms terms, int largest) =>
        Csv.Write(
            writer,
            ["size", "constant", "offsets", "pairs"],
            // One more than the largest, so that every fitted hyperedge can be completed.
            from size in Enumerable.Range(2, largest)
            let weights = terms.Hyperedge(size)
            select new object[] { size, weights.Constant, weights.Offsets, weights.Pairs }
        );

    private static void WriteTerms(TextWriter writer, IReadOnlyList<string> ids, Func<string, IdTerms> termsOf)
    {
        IdTerms first = termsOf(ids[0]);
        Csv.Write(
            writer,
            [
                "id",
                "offset",
                .. Csv.Numbered("x", first.Factor.Count),
                .. first.Pairs.SelectMany((pair, other) => Csv.Numbered(ModeNames[other], pair.Count)),
            ],
            from id in ids
            let row = termsOf(id)
            select (object[])[id, row.Offset, .. row.Factor, .. row.Pairs.SelectMany(pair => pair)]
        );
    }
}
