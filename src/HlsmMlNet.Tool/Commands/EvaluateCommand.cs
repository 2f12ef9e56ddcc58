using System.CommandLine;
using HlsmMlNet.Tool.Evaluation;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal sealed class EvaluateCommand(Command command, Terminal terminal)
{
    // A split has non-edges at their natural rate up to this many.
    private const int MostTestCells = 1_000_000;

    private readonly Func<ParseResult, double?> fraction = command.Flag<double?>(
            "--test-fraction",
            "The share of edges, or of times, to hold out (default: 0.1)."
        ),
        ratio = command.Flag<double?>(
            "--non-edges",
            "Test non-edges for each test edge (default: their natural rate, up to a million; ten for a hyperedge)."
        );
    private readonly Func<ParseResult, bool> byTime = command.Flag<bool>(
        "--by-time",
        "Forecast each of the last times from all before it."
    );
    private readonly Func<ParseResult, int?> folds = command.Flag<int?>(
            "--folds",
            "Cross-validate on this many folds."
        ),
        repeats = command.Flag<int?>(
            "--repeats",
            "Run the paper's protocol, which deletes the test edges, this many times."
        );
    private readonly Func<ParseResult, string?> test = command.Flag<string>(
            "--test",
            "A file of test rows. With labels it gives AUC; without, MRR and Hits@k, filtered and not."
        ),
        known = command.Flag<string>(
            "--known",
            "With unlabelled --test: a file of more edges that are filtered out of the ranks."
        );
    private readonly Func<ParseResult, string?> classes = command.Flag<string>(
        "--classes",
        "A CSV file of id,class. Fit all edges, and grade how well the features and the clusters find those classes."
    );
    private readonly Func<ParseResult, string?> classColumn = command.Flag<string>(
        "--of",
        "With --classes: the id column that has them (default: the one of the same name, or else the first)."
    );
    private readonly ListFlags lists = new(command);
    private readonly Func<ParseResult, bool> byLayer = command.Flag<bool>(
            "--by-layer",
            "Print the metrics of each layer, or time, too."
        ),
        json = command.Flag<bool>("--json", "Print one JSON object instead of a table.");
    private readonly FitFlags flags = new(command);

    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "evaluate",
            "Hold out some cells, fit the rest, and print how well they are predicted.",
            "hlsm evaluate edges.csv --neighborhood --folds 5"
        );
        command.SetAction(new EvaluateCommand(command, terminal).Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        CheckFlags(parsed);
        MLContext ml = terminal.NewContext();
        NetworkFile network = flags.Read(ml, parsed, terminal);
        CheckFlags(parsed, network.Columns);

        // The baseline and the filter of ranks need the edges, and no model is saved.
        Training training = flags.Training(ml, parsed, network, terminal);
        training = training with { Options = training.Options with { KeepEdges = true } };
        var protocols = new Protocols(network, training)
        {
            ListLength = lists.Count(parsed),
            ListOptions = lists.Options(parsed),
        };
        Assessment result = Assess(parsed, protocols, network, training);
        result.Tell(terminal);
        if (classes(parsed) is null)
            Advise(parsed, result, training, protocols.IsSparse);
        result.Print(byLayer(parsed), json(parsed), terminal.Output);
    }

    private Assessment GradeClasses(ParseResult parsed, ClassFile file, Protocols protocols, NetworkColumns columns)
    {
        int place = classColumn(parsed) is { } asked
            ? columns.PlaceOf(asked)
            : Math.Max(columns.PlaceOf(file.IdColumn), 0);
        if (place < 0)
            throw new ArgumentException(
                $"--of is '{classColumn(parsed)}', but the id columns are: {string.Join(", ", columns.Names)}."
            );
        terminal.Say(file.Describe(columns.Names[place]));
        if (
            flags
                .AttributePaths(parsed)
                .FirstOrDefault(path => File.Exists(path) && IdTables.Header(path).Contains(file.ClassColumn)) is
            { } leak
        )
            terminal.Warn(
                $"{leak} has a column '{file.ClassColumn}' too. If that holds the classes, the features contain the answer, so remove it."
            );
        return protocols.Classes(file.Classes, columns.Names[place]);
    }

    private Assessment Assess(ParseResult parsed, Protocols protocols, NetworkFile network, Training training)
    {
        var (ml, share, perEdge) = (training.Ml, fraction(parsed) ?? 0.1, ratio(parsed));
        NetworkFile? Rows(string? path) =>
            path is null ? null : flags.Reading.Rows(ml, parsed, path, network, terminal);
        NetworkFile Timed(string column) => flags.Reading.WithTimes(ml, parsed, flags.Path(parsed), network, column);
        if (classes(parsed) is { } table)
            return GradeClasses(parsed, ClassFile.Read(table), protocols, network.Columns);
        if (Rows(test(parsed)) is { } rows)
            return protocols.Given(rows, Rows(known(parsed)));
        if (byTime(parsed))
            return protocols.ByTime(share, perEdge);
        if (lists.AreGiven(parsed))
            return protocols.ByUser(lists.Split(ml, parsed, network, fraction(parsed), training.Options.Seed, Timed));
        if (folds(parsed) is { } count)
            return protocols.Folds(count, perEdge);
        return repeats(parsed) is { } times
            ? protocols.Repeats(times, share, perEdge)
            : protocols.Split(share, perEdge);
    }

    private void CheckFlags(ParseResult parsed)
    {
        bool hasTest = test(parsed) is not null,
            splitsByUser = lists.Splits(parsed) || (lists.AreGiven(parsed) && !hasTest && !byTime(parsed));
        bool[] chosen = [byTime(parsed), folds(parsed) is not null, repeats(parsed) is not null, hasTest, splitsByUser];
        if (chosen.Count(given => given) > 1)
            throw new ArgumentException(
                "Give at most one of --by-time, --folds, --repeats and --test, or else --by-user or --last. --k goes with all but --folds and --repeats."
            );
        if (
            lists.AreGiven(parsed)
            && !byTime(parsed)
            && (byLayer(parsed) || known(parsed) is not null || ratio(parsed) is not null)
        )
            throw new ArgumentException(
                "--by-layer, --known and --non-edges are for single edges, and do not go with --k, --by-user or --last."
            );
        if (
            classes(parsed) is not null
            && (chosen.Contains(true) || byLayer(parsed) || (fraction(parsed) ?? ratio(parsed)) is not null)
        )
            throw new ArgumentException(
                "--classes holds out no edges, so it goes with no flag that chooses or splits test rows."
            );
        terminal.WarnUnused("--of", classColumn(parsed) is not null && classes(parsed) is null, "without --classes");
        terminal.WarnUnused(
            "--test-fraction",
            fraction(parsed) is not null && lists.HoldsOutLast(parsed),
            "with --last"
        );
        terminal.WarnUnused("--known", known(parsed) is not null && !hasTest, "without --test");
        terminal.WarnUnused(
            "--test-fraction",
            fraction(parsed) is not null && (hasTest || folds(parsed) is not null),
            "with --test or --folds"
        );
        terminal.WarnUnused("--non-edges", ratio(parsed) is not null && hasTest, "with --test");
    }

    private void CheckFlags(ParseResult parsed, NetworkColumns columns)
    {
        lists.Check(parsed, columns);
        if (byLayer(parsed) && columns.LayerPlace() < 0)
            throw new ArgumentException("--by-layer needs layers, and this network has none.");
        if (columns.Values is not null && (repeats(parsed) is not null || ratio(parsed) is not null))
            throw new ArgumentException(
                "--repeats and --non-edges are for edges and non-edges, and do not go with --values."
            );
    }

    private void Advise(ParseResult parsed, Assessment result, Training training, bool isSparse)
    {
        EdgeValues? values = training.Columns.Values;
        if (!training.Options.Neighborhood && values is null && (byTime(parsed) || isSparse))
            terminal.Say(
                $"--neighborhood would probably help: it does in most {(byTime(parsed) ? "forecasts" : "networks as sparse as this")}."
            );
        if (
            values == EdgeValues.Counts
            && test(parsed) is null
            && result.Overall().GetValueOrDefault("testCells") > MostTestCells
            && isSparse
        )
            terminal.Say(
                "So sparse a network is tested on a sample of its zeros, so the errors are larger than over all cells."
            );
    }
}
