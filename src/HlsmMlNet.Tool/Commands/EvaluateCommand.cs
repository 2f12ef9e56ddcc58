using System.CommandLine;
using HlsmMlNet.Tool.Evaluation;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;
using Metrics = System.Collections.Generic.Dictionary<string, double>;

namespace HlsmMlNet.Tool.Commands;

internal static class EvaluateCommand
{
    // A split has non-edges at their natural rate up to this many.
    private const int MostTestCells = 1_000_000;

    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "evaluate",
            "Hold out some cells, fit the rest, and print how well they are predicted.",
            "hlsm evaluate edges.csv --neighborhood --folds 5"
        );
        var fraction = command.Flag<double?>(
            "--test-fraction",
            "The share of edges, or of times, to hold out (default: 0.1)."
        );
        var ratio = command.Flag<double?>(
            "--non-edges",
            "Test non-edges for each test edge (default: their natural rate, up to a million; ten for a hyperedge)."
        );
        var byTime = command.Flag<bool>("--by-time", "Forecast each of the last times from all before it.");
        var folds = command.Flag<int?>("--folds", "Cross-validate on this many folds.");
        var repeats = command.Flag<int?>(
            "--repeats",
            "Run the paper's protocol, which deletes the test edges, this many times."
        );
        var test = command.Flag<string>(
            "--test",
            "A file of test rows. With labels it gives AUC; without, MRR and Hits@k, filtered and not."
        );
        var known = command.Flag<string>(
            "--known",
            "With unlabelled --test: a file of more edges that are filtered out of the ranks."
        );
        var lists = new ListFlags(command);
        var byLayer = command.Flag<bool>("--by-layer", "Print the metrics of each layer, or time, too.");
        var json = command.Flag<bool>("--json", "Print one JSON object instead of a table.");
        var flags = new FitFlags(command);
        command.SetAction(parsed =>
        {
            bool[] chosen =
            [
                byTime(parsed),
                folds(parsed) is not null,
                repeats(parsed) is not null,
                test(parsed) is not null,
                lists.Splits(parsed) || (lists.AreGiven(parsed) && test(parsed) is null),
            ];
            if (chosen.Count(given => given) > 1)
                throw new ArgumentException(
                    "Give at most one of --by-time, --folds, --repeats and --test, or else --by-user or --last. --k goes with the last three."
                );
            if (lists.AreGiven(parsed) && (byLayer(parsed) || known(parsed) is not null || ratio(parsed) is not null))
                throw new ArgumentException(
                    "--by-layer, --known and --non-edges are for single edges, and do not go with --k, --by-user or --last."
                );
            terminal.WarnUnused(
                "--test-fraction",
                fraction(parsed) is not null && lists.HoldsOutLast(parsed),
                "with --last"
            );

            terminal.WarnUnused("--known", known(parsed) is not null && test(parsed) is null, "without --test");
            terminal.WarnUnused(
                "--test-fraction",
                fraction(parsed) is not null && (test(parsed) ?? (object?)folds(parsed)) is not null,
                "with --test or --folds"
            );
            terminal.WarnUnused("--non-edges", ratio(parsed) is not null && test(parsed) is not null, "with --test");
            MLContext ml = terminal.NewContext();

            NetworkFile network = flags.Read(ml, parsed, terminal);
            lists.Check(parsed, network.Columns);
            if (byLayer(parsed) && network.Columns.LayerPlace() < 0)
                throw new ArgumentException("--by-layer needs layers, and this network has none.");

            if (network.Columns.Values is not null && (repeats(parsed) is not null || ratio(parsed) is not null))
                throw new ArgumentException(
                    "--repeats and --non-edges are for edges and non-edges, and do not go with --values."
                );
            NetworkFile? Rows(string? path) =>
                path is null ? null : flags.Reading.Rows(ml, parsed, path, network, terminal);
            // The baseline and the filter of ranks need the edges, and no model is saved.
            Training training = flags.Training(ml, parsed, network, terminal);
            var protocols = new Protocols(
                network,
                training with
                {
                    Options = training.Options with { KeepEdges = true },
                }
            )
            {
                ListLength = lists.Count(parsed),
            };
            NetworkFile Timed(string column) =>
                flags.Reading.WithTimes(ml, parsed, flags.Path(parsed), network, column);
            var (share, perEdge) = (fraction(parsed) ?? 0.1, ratio(parsed));
            Assessment result =
                Rows(test(parsed)) is { } rows ? protocols.Given(rows, Rows(known(parsed)))
                : lists.AreGiven(parsed)
                    ? protocols.ByUser(lists.Split(ml, parsed, network, fraction(parsed), training.Options.Seed, Timed))
                : folds(parsed) is { } count ? protocols.Folds(count, perEdge, byLayer(parsed))
                : repeats(parsed) is { } times ? protocols.Repeats(times, share, perEdge, byLayer(parsed))
                : protocols.Split(share, perEdge, byTime(parsed));
            SayWhatIsUntested(result.Overall, network.Columns.Kind, terminal);
            if (
                !training.Options.Neighborhood
                && network.Columns.Values is null
                && (byTime(parsed) || protocols.IsSparse)
            )
                terminal.Say(
                    $"--neighborhood would probably help: it does in most {(byTime(parsed) ? "forecasts" : "networks as sparse as this")}."
                );
            if (
                network.Columns.Values == EdgeValues.Counts
                && test(parsed) is null
                && result.Overall.GetValueOrDefault("testCells") > MostTestCells
                && protocols.IsSparse
            )
                terminal.Say(
                    "So sparse a network is tested on a sample of its zeros, so the errors are larger than over all cells."
                );
            Print(result, byLayer(parsed), json(parsed), terminal);
        });
        return command;
    }

    public static void Print(Metrics metrics, Terminal terminal) =>
        Csv.Write(
            terminal.Output,
            ["metric", "value"],
            metrics.Select(metric => new object[] { metric.Key, Math.Round(metric.Value, 6) })
        );

    private static void Print(Assessment result, bool byLayer, bool asJson, Terminal terminal)
    {
        var layers = byLayer ? new SortedDictionary<string, Metrics>(result.ByLayer(), StringComparer.Ordinal) : null;
        if (asJson)
        {
            Dictionary<string, object> all = result.Overall.ToDictionary(
                metric => metric.Key,
                object (metric) => metric.Value
            );
            if (layers is not null)
                all["layers"] = layers;
            Json.Write(terminal.Output, all);
        }
        else if (layers is null)
        {
            Print(result.Overall, terminal);
        }
        else
        {
            // No layer has the empty id, so it can stand for all of them together.
            layers[""] = result.Overall;
            Csv.Write(
                terminal.Output,
                ["layer", "metric", "value"],
                from layer in layers
                from metric in layer.Value
                select new object[] { layer.Key, metric.Key, Math.Round(metric.Value, 6) }
            );
        }
    }

    private static void SayWhatIsUntested(Metrics metrics, NetworkKind kind, Terminal terminal)
    {
        if (metrics.GetValueOrDefault(Assessment.UnknownIdRows) is > 0 and var rows)
            terminal.Say($"{rows:#,0.#} test rows have an id that had no edge in the fit. They count in the metrics.");
        if (metrics.TryGetValue(Assessment.RepeatedRows, out double repeated))
            terminal.Say($"{repeated:N0} test rows repeat an earlier one's cell. Each cell is ranked once.");
        if (metrics.TryGetValue(Assessment.RankedEdges, out double ranked))
            terminal.Say(
                $"The MRR and the hits are of {ranked:N0} of the {metrics[Assessment.TestEdges]:N0} test hyperedges. An unlabelled --test file is ranked in full."
            );
        if (metrics.GetValueOrDefault(Assessment.UntestedLayers) is > 0 and var layers)
            terminal.Say(
                $"{layers:#,0.#} {(kind == NetworkKind.Dynamic ? "times" : "layers")} got no test edge, so the metrics say little about them."
            );
    }
}
