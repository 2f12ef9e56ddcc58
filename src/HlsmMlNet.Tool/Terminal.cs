using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.ML;
using Microsoft.ML.Runtime;
using Spectre.Console;

namespace HlsmMlNet.Tool;

/// <summary>Where results and messages go. Tables are for standard output; all else is for standard error.</summary>
/// <param name="output">Standard output.</param>
/// <param name="error">Standard error.</param>
/// <param name="isInteractive">Whether standard error is a screen, which can show a progress bar.</param>
/// <param name="isOutputShown">Whether standard output is a screen, and no file or pipe.</param>
internal sealed class Terminal(TextWriter output, TextWriter error, bool isInteractive, bool isOutputShown = false)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<string, bool> warnings = [];

    /// <summary>A screen would obey the control characters in a user's ids, while a file or a program needs the ids as they are.</summary>
    public TextWriter Output { get; } = isOutputShown ? new EscapingWriter(output) : output;

    public TextWriter Error => error;

    /// <summary>Control characters from a user's ids never reach the terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    /// <summary>Writes a message on one line.</summary>
    public void Say(string message) => error.WriteLine(Printable(message));

    /// <summary>Says each warning once, however many folds repeat it.</summary>
    public void Warn(string message)
    {
        if (warnings.TryAdd(message, true))
            Say($"Warning: {message}");
    }

    public void WarnUnused(string flag, bool isUnused, string when)
    {
        if (isUnused)
            Warn($"{flag} is not used {when}.");
    }

    /// <summary>A context whose warnings reach the user.</summary>
    public MLContext NewContext()
    {
        var ml = new MLContext();
        ml.Log += (_, entry) =>
        {
            if (entry.Kind == ChannelMessageKind.Warning)
                Warn(entry.RawMessage);
        };
        return ml;
    }

    /// <summary>Runs fits under a progress bar, or without a terminal with a line now and then. Ctrl-C cancels them.</summary>
    public T Fitting<T>(LatentSpaceOptions options, Func<LatentSpaceOptions, T> work)
    {
        using var cancellation = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
        {
            // A second Ctrl-C ends the process at once.
            signal.Cancel = !cancellation.IsCancellationRequested;
            cancellation.Cancel();
        });
        options = options with { CancellationToken = cancellation.Token };
        if (!isInteractive)
            return work(options with { Progress = new Lines(this) });

        return AnsiConsole
            .Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error) })
            .Progress()
            .AutoClear(true)
            .Columns(
                new TaskDescriptionColumn(),
                new ProgressBarColumn(),
                new PercentageColumn(),
                new ElapsedTimeColumn()
            )
            .Start(context => work(options with { Progress = new Bar(context.AddTask("Indexing")) }));
    }

    /// <summary>Says now and then how many of some things are done.</summary>
    public IProgress<int> Counting(string things, int total) => new Count(this, things, total);

    /// <summary>The stage, and for a fit in epochs: the epoch, the held-out quality and the time left.</summary>
    internal static string Describe(FitProgress step)
    {
        if (step.TimeLeft is not { } left)
            return step.Stage;
        string quality = step.HeldOutMrr is { } mrr ? $", held-out MRR {mrr:F3}" : "";
        string time = left.TotalSeconds < 100 ? $"{left.TotalSeconds:F0} s" : $"{left.TotalMinutes:F0} min";
        string round = step.Round is { } number ? $", round {number}" : "";
        return $"{step.Stage}: epoch {step.Iteration}{round}{quality}, about {time} left";
    }

    private sealed class Bar(ProgressTask task) : IProgress<FitProgress>
    {
        // At 100 the bar would count as finished, and stop its clock.
        public void Report(FitProgress value) =>
            (task.Description, task.Value) = (Describe(value), 99 * value.Fraction);
    }

    private sealed class Lines(Terminal terminal) : IProgress<FitProgress>
    {
        private readonly Stopwatch silence = Stopwatch.StartNew();

        public void Report(FitProgress value)
        {
            if (value.Stage.StartsWith("Resuming", StringComparison.Ordinal))
                terminal.Say($"{value.Stage}.");

            // Each round is a checkpoint, which is worth a line unless they come too fast to read.
            if (value.TimeLeft is null || silence.Elapsed < (value.Round is null ? Interval : Interval / 10))
                return;
            terminal.Say($"{Describe(value)}.");
            silence.Restart();
        }
    }

    private sealed class Count(Terminal terminal, string things, int total) : IProgress<int>
    {
        private readonly Stopwatch silence = Stopwatch.StartNew();

        public void Report(int value)
        {
            if (silence.Elapsed < Interval)
                return;
            terminal.Say($"{value:N0} of {total:N0} {things} are done.");
            silence.Restart();
        }
    }
}
