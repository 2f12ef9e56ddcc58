using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class FitCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "fit",
            "Fit a model to a network and save it.",
            "hlsm fit trade.csv --directed --out model.zip"
        );
        var output = command.Out("The model file to write.");
        var json = command.Flag<bool>("--json", "Print the summary as one JSON object.");
        var earlier = command.Flag<string>("--continue", "An earlier model to start from.");
        var flags = new FitFlags(command);
        command.SetAction(parsed =>
        {
            MLContext ml = terminal.NewContext();

            var file = new AtomicFile(output(parsed), flags.Inputs(parsed));
            file.RequireApartFrom(flags.Options(parsed).WorkFolder);
            LatentSpaceTransformer? start = earlier(parsed) is { } path ? ModelFile.Load(ml, path) : null;
            NetworkFile network = flags.Read(ml, parsed, terminal, start);
            LatentSpaceTransformer scorer = flags.Training(ml, parsed, network, terminal).Fit(network, start?.Model);
            file.Write(stream => ml.Model.Save(scorer, network.Schema, stream));
            terminal.Say($"Saved {output(parsed)}.");
            if (json(parsed))
                Json.Write(terminal.Output, Describe(scorer.Model.Summary));
        });
        return command;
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
            summary.ResumedRounds,
            Rank = Ranks(summary.Rank),
            summary.PairwiseRank,
            summary.SharedPositions,
            summary.PairedCore,
            summary.Penalty,
            summary.PairwisePenalty,
            summary.Smoothness,
            summary.AttributeStrength,
            summary.PlacedIds,
            summary.Neighborhood,
            summary.Decay,
            summary.Cycle,
            summary.OrderDecay,
            summary.Incoherence,
            summary.Dispersion,
            summary.Solver,
            summary.SampledNonEdges,
            summary.Contests,
            summary.HeldOutMrr,
            summary.Seed,
            summary.Network,
            summary.Warnings,
            Path = summary.Path.Select(step => new
            {
                Rank = Ranks(step.Rank),
                step.PairwiseRank,
                step.SharedPositions,
                step.PairedCore,
                step.Penalty,
                step.PairwisePenalty,
                step.Smoothness,
                step.AttributeStrength,
                step.IsLeastSquares,
                step.Criterion,
            }),
            summary.Objectives,
        };
    }
}
