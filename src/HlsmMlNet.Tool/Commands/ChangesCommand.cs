using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class ChangesCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "changes",
            "Print the change points of a network with times, or what changed at one of them.",
            "hlsm changes model.zip"
        );
        var path = command.Model();
        var at = command.Flag<string>("--at", "Print the nodes that moved most at this time, such as a change point.");
        var before = command.Flag<string>(
            "--before",
            "With --after: the same between two spans of time, each as FIRST..LAST or one time."
        );
        var after = command.Flag<string>("--after", "The second span.");
        var groups = command.Flag<bool>(
            "--groups",
            "With --at or two spans: print the pairs of communities that gained or lost edges instead."
        );
        var node = command.Flag<string>("--path", "Print this node's position at each time.");
        var epsilon = command.Flag<double?>(
            "--epsilon",
            "Use the paper's screening: a change is a step of at least this between positions."
        );
        var weighted = command.Flag<bool>(
            "--weighted",
            "Screen positions that are weighted by their singular values (default --epsilon: the geometric mean of the median step and the longest)."
        );
        command.SetAction(parsed =>
        {
            bool hasSpans = before(parsed) is not null || after(parsed) is not null,
                screens = epsilon(parsed) is not null || weighted(parsed);
            if (
                ((bool[])[at(parsed) is not null, hasSpans, node(parsed) is not null, screens]).Count(isGiven =>
                    isGiven
                ) > 1
            )
                throw new ArgumentException(
                    "Give only one of --at, --before with --after, --path, and the screening flags."
                );
            if (groups(parsed) && at(parsed) is null && !hasSpans)
                throw new ArgumentException("--groups needs --at, or --before and --after.");

            LatentSpaceModel model = ModelFile.Load(new MLContext(), path(parsed)).Model;
            if (node(parsed) is { } id)
                WritePath(terminal.Output, model.Trajectory(id));
            else if (at(parsed) is { } time)
                Write(terminal, model.WhatChanged(time), groups(parsed));
            else if (hasSpans)
                Write(terminal, model.WhatChanged(Span(before(parsed)), Span(after(parsed))), groups(parsed));
            else if (weighted(parsed))
                Write(terminal, model.Details.ScreenWeightedChanges(epsilon(parsed)));
            else
                Write(
                    terminal,
                    epsilon(parsed) is { } threshold ? model.Details.ScreenChanges(threshold) : model.ChangePoints()
                );
        });
        return command;
    }

    private static TimeRange Span(string? text) =>
        text?.Split("..") switch
        {
            [var only] => new(only, only),
            [var first, var last] => new(first, last),
            _ => throw new ArgumentException("--before and --after go together, each as FIRST..LAST or one time."),
        };

    private static void Write(Terminal terminal, IReadOnlyList<ChangePoint> changes)
    {
        if (changes.Count == 0)
            terminal.Say("No change point was found.");
        Csv.Write(
            terminal.Output,
            ["time", "strength"],
            changes.Select(change => new object[] { change.Time, (float)change.Strength })
        );
    }

    private static void Write(Terminal terminal, NetworkChange change, bool ofGroups)
    {
        terminal.Say(
            $"Comparing {change.Before.First}..{change.Before.Last} with {change.After.First}..{change.After.Last}."
        );
        if (ofGroups)
            Csv.Write(
                terminal.Output,
                ["sources", "targets", "before", "after", "deviation"],
                change.Groups.Select(own =>
                    new object[] { own.Sources, own.Targets, (float)own.Before, (float)own.After, (float)own.Deviation }
                )
            );
        else
            Csv.Write(
                terminal.Output,
                ["id", "moved"],
                change.Movers.Select(mover => new object[] { mover.Id, mover.Distance })
            );
    }

    private static void WritePath(TextWriter writer, IReadOnlyList<TimedPosition> path) =>
        Csv.Write(
            writer,
            ["time", .. Csv.Numbered("x", path[0].Position.Count)],
            path.Select(step => (object[])[step.Time, .. step.Position])
        );
}
