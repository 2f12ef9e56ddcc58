using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using Microsoft.ML;
using Metrics = System.Collections.Generic.Dictionary<string, double>;

namespace HlsmMlNet.Tool.Commands;

internal static class EvaluateCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "evaluate",
            "Hold out some cells, fit the rest, and print how well they are predicted."
        );
        var fraction = command.Flag<double?>(
            "--test-fraction",
            "The share of edges, or of times, to hold out (default: 0.1)."
        );
        var ratio = command.Flag<double?>(
            "--non-edges",
            "Test non-edges for each test edge (default: their natural rate, up to a million)."
        );
        var byTime = command.Flag<bool>("--by-time", "Hold out the last times of a dynamic network.");
        var folds = command.Flag<int?>("--folds", "Cross-validate on this many folds.");
        var repeats = command.Flag<int?>(
            "--repeats",
            "Run the paper's protocol, which deletes the test edges, this many times."
        );
        var test = command.Flag<string>(
            "--test",
            "A file of test rows. With labels it gives AUC; without, filtered MRR and Hits@k."
        );
        var known = command.Flag<string>(
            "--known",
            "With unlabelled --test: a file of more edges that must not count as rivals."
        );
        var json = command.Flag<bool>("--json", "Print one JSON object instead of a table.");
        var flags = new FitFlags(command);
        command.SetAction(parsed =>
        {
            if (
                (
                    (bool[])
                        [
                            byTime(parsed),
                            folds(parsed) is not null,
                            repeats(parsed) is not null,
                            test(parsed) is not null,
                        ]
                ).Count(given => given) > 1
            )
                throw new ArgumentException("Give at most one of --by-time, --folds, --repeats and --test.");

            var ml = new MLContext();
            LatentSpaceOptions options = flags.Options(parsed);
            NetworkFile network = flags.Read(ml, parsed, terminal);
            NetworkFile? validation = flags.Validation(ml, parsed, network, terminal);
            var (columns, share, perEdge) = (network.Columns, fraction(parsed) ?? 0.1, ratio(parsed));
            LatentSpaceTransformer Fit(IDataView rows) =>
                FitCommand.Fit(ml, rows, columns, options, terminal, validation);
            Metrics Repeated(Func<LatentSpaceTrainer, Metrics> run) =>
                validation is null
                    ? terminal.Fitting(options, watched =>
                        run(ml.BinaryClassification.Trainers.LatentSpace(columns, watched))
                    )
                    : throw new ArgumentException("--validation goes with one split, not with --folds or --repeats.");

            Metrics metrics;
            if (test(parsed) is { } path)
            {
                NetworkFile rows = flags.Reading.Rows(ml, parsed, path, network, terminal);
                NetworkFile? others = known(parsed) is { } file
                    ? flags.Reading.Rows(ml, parsed, file, network, terminal)
                    : null;
                metrics = rows.Schema.GetColumnOrNull("Label") is null
                    ? Ranking(
                        Fit(network)
                            .Model.EvaluateRanking(rows.Edges, [.. validation?.Edges ?? [], .. others?.Edges ?? []])
                    )
                    : Measure(Fit(network.WithUnobserved(rows)).Transform(rows));
            }
            else if (folds(parsed) is { } count)
            {
                metrics = Repeated(trainer =>
                    Mean([
                        .. ml
                            .BinaryClassification.CrossValidateLinks(network, trainer, columns, count, perEdge, options)
                            .Select(fold => Measure(fold.ScoredHoldOutSet)),
                    ])
                );
            }
            else if (repeats(parsed) is { } times)
            {
                metrics = Repeated(trainer =>
                    Mean([
                        .. ml
                            .BinaryClassification.RepeatLinkPrediction(
                                network,
                                trainer,
                                columns,
                                times,
                                share,
                                perEdge,
                                options
                            )
                            .Aucs.Select(auc => new Metrics { ["auc"] = auc }),
                    ])
                );
            }
            else
            {
                var split = byTime(parsed)
                    ? ml.Data.SplitLinksByTime(network, columns, share, perEdge, options)
                    : ml.Data.SplitLinks(network, columns, share, perEdge, options);
                metrics = Measure(Fit(split.TrainSet).Transform(split.TestSet));
            }

            if (json(parsed))
                Json.Write(terminal.Output, metrics);
            else
                Print(metrics, terminal);
        });
        return command;
    }

    public static void Print(Metrics metrics, Terminal terminal) =>
        Csv.Write(
            terminal.Output,
            ["metric", "value"],
            metrics.Select(metric => new object[] { metric.Key, Math.Round(metric.Value, 6) })
        );

    public static Metrics Measure(TestRows rows) =>
        new()
        {
            ["auc"] = rows.Curve.Auc,
            ["averagePrecision"] = rows.Curve.AveragePrecision,
            ["logLoss"] = rows.LogLoss,
            ["meanProbability"] = rows.MeanProbability,
            ["edgeRate"] = rows.EdgeRate,
            ["testCells"] = rows.Cells.Length,
        };

    private static Metrics Measure(IDataView scored) => Measure(TestRows.Of(scored));

    private static Metrics Mean(Metrics[] runs)
    {
        Metrics mean = runs[0].Keys.ToDictionary(name => name, name => runs.Average(run => run[name]));
        mean["aucDeviation"] = Math.Sqrt(runs.Sum(run => Math.Pow(run["auc"] - mean["auc"], 2)) / (runs.Length - 1));
        return mean;
    }

    private static Metrics Ranking(LinkRankingMetrics ranks) =>
        new()
        {
            ["mrr"] = ranks.MeanReciprocalRank,
            ["hitsAt1"] = ranks.HitsAt(1),
            ["hitsAt3"] = ranks.HitsAt(3),
            ["hitsAt10"] = ranks.HitsAt(10),
        };
}
