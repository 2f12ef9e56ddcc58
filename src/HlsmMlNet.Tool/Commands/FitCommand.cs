using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class FitCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("fit", "Fit a model to a network and save it.");
        var output = command.Out("The model file to write.");
        var json = command.Flag<bool>("--json", "Print the summary as one JSON object.");
        var earlier = command.Flag<string>("--continue", "An earlier model to start from.");
        var flags = new FitFlags(command);
        command.SetAction(parsed =>
        {
            MLContext ml = terminal.NewContext();
            LatentSpaceOptions options = flags.Options(parsed);
            var file = new AtomicFile(output(parsed), flags.Inputs(parsed));
            LatentSpaceModel? start = earlier(parsed) is { } path ? ModelFile.Load(ml, path).Model : null;
            NetworkFile network = flags.Read(ml, parsed, terminal);
            LatentSpaceTransformer scorer = Fit(
                ml,
                network,
                network.Columns,
                options,
                terminal,
                flags.Validation(ml, parsed, network, terminal),
                start
            );
            file.Write(stream => ml.Model.Save(scorer, network.Schema, stream));
            terminal.Say($"Saved {output(parsed)}.");
            if (json(parsed))
                Json.Write(terminal.Output, Describe(scorer.Model.Summary));
        });
        return command;
    }

    /// <summary>Fits under a progress bar, and says what was read and chosen.</summary>
    public static LatentSpaceTransformer Fit(
        MLContext ml,
        IDataView rows,
        NetworkColumns columns,
        LatentSpaceOptions options,
        Terminal terminal,
        IDataView? validation = null,
        LatentSpaceModel? earlier = null
    )
    {
        if (validation is not null && earlier is not null)
            throw new ArgumentException(
                "--continue keeps the earlier model's settings, so --validation has nothing to choose."
            );
        LatentSpaceTransformer scorer = terminal.Fitting(options, watched =>
        {
            LatentSpaceTrainer trainer = ml.BinaryClassification.Trainers.LatentSpace(columns, watched);
            return validation is not null ? trainer.Fit(rows, validation)
                : earlier is not null ? trainer.Fit(rows, earlier)
                : trainer.Fit(rows);
        });
        FitSummary summary = scorer.Model.Summary;
        terminal.Say(summary.Network.ToString());
        terminal.Say($"{FlagNames.In((summary with { Warnings = [] }).ToString())} It took {summary.Seconds:F1} s.");
        return scorer;
    }

    private static object Describe(FitSummary summary)
    {
        static int[] Ranks(TuckerRank rank) => [rank.First, rank.Second, rank.Third];
        return new
        {
            summary.Objective,
            summary.Iterations,
            summary.Seconds,
            summary.StopReason,
            summary.Passes,
            Rank = Ranks(summary.Rank),
            summary.PairwiseRank,
            summary.SharedPositions,
            summary.PairedCore,
            summary.Penalty,
            summary.PairwisePenalty,
            summary.Smoothness,
            summary.Solver,
            summary.SampledNonEdges,
            summary.Contests,
            summary.HeldOutMrr,
            summary.Seed,
            summary.Network,
            Warnings = summary.Warnings.Select(FlagNames.In),
            Path = summary.Path.Select(step => new
            {
                Rank = Ranks(step.Rank),
                step.PairwiseRank,
                step.SharedPositions,
                step.PairedCore,
                step.Penalty,
                step.PairwisePenalty,
                step.Smoothness,
                step.Criterion,
            }),
            summary.Objectives,
        };
    }
}
