using System.CommandLine;
using System.CommandLine.Parsing;
using HlsmMlNet.Tool.Commands;
using HlsmMlNet.Tool.Flags;

namespace HlsmMlNet.Tool;

/// <summary>The commands, and the one place where a failure becomes a message and an exit code.</summary>
internal static class Cli
{
    private const int Failed = 1,
        Misused = 2,
        Interrupted = 130;

    public static RootCommand Commands(Terminal terminal) =>
        new(
            "Latent space models for graphs, multilayer and dynamic networks, hypergraphs and tuples of up to eight ids. Start with 'hlsm demo' or 'hlsm inspect FILE'."
        )
        {
            DemoCommand.Create(terminal),
            DatasetsCommand.Create(terminal),
            InspectCommand.Create(terminal),
            FitCommand.Create(terminal),
            ScoreCommand.Create(terminal),
            ExplainCommand.Create(terminal),
            AddCommand.Create(terminal),
            EvaluateCommand.Create(terminal),
            PositionsCommand.Create(terminal),
            FeaturesCommand.Create(terminal),
            ClusterCommand.Create(terminal),
            ChangesCommand.Create(terminal),
            CheckCommand.Create(terminal),
            EffectsCommand.Create(terminal),
            SampleCommand.Create(terminal),
            TopCommand.Create(terminal),
            RecommendCommand.Create(terminal),
            SurprisesCommand.Create(terminal),
            ReportCommand.Create(terminal),
            ExportCommand.Create(terminal),
            SimulateCommand.Create(terminal),
            WorkerCommand.Create(terminal),
        };

    public static int Run(string[] arguments, Terminal terminal)
    {
        using var spelling = new FlagSpelling();
        RootCommand root = Commands(terminal);

        // An id may start with @, which would otherwise name a file of more arguments.
        ParseResult parsed = root.Parse(
            arguments.Length == 0 ? ["--help"] : arguments,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        if (parsed.Errors.Count > 0)
        {
            string command = PathOf(parsed.CommandResult);
            terminal.Say(
                $"hlsm: {(parsed.UnmatchedTokens is [var stray, ..] ? $"Unrecognised argument '{stray}'." : parsed.Errors[0].Message)} See 'hlsm {command}--help'."
            );
            return Misused;
        }

        try
        {
            int code = parsed.Invoke(
                new InvocationConfiguration
                {
                    Output = terminal.Output,
                    Error = terminal.Error,
                    EnableDefaultExceptionHandler = false,
                }
            );
            terminal.Output.Flush();
            return code;
        }
        catch (OperationCanceledException)
        {
            terminal.Say(
                IsInBuckets(parsed)
                    ? "hlsm: Interrupted. The same command resumes from the last round."
                    : "hlsm: Interrupted. Nothing was written."
            );
            return Interrupted;
        }
        catch (OutOfMemoryException error) when (error is not InsufficientMemoryException)
        {
            long megabytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20;
            string remedy =
                IsInBuckets(parsed) ? "Use more --buckets, with a new --work folder"
                : parsed.CommandResult.Command.Options.Any(flag => flag.Name == "--buckets")
                    ? "Fit on disk with --buckets 16 --work FOLDER, use a lower rank"
                : "Use fewer rows or a lower rank";
            terminal.Say(
                $"hlsm: This needs more memory than the {megabytes:N0} MB that there are. {remedy}, or allow more memory."
            );
            return Failed;
        }
        catch (Exception error)
            when (error
                    is ArgumentException
                        or InvalidDataException
                        or IOException
                        or UnauthorizedAccessException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or NotSupportedException
                        or ArithmeticException
                        or InsufficientMemoryException
            )
        {
            // ML.NET wraps an error that was thrown on one of its own threads.
            string message = error is InvalidOperationException { InnerException: not null }
                ? error.GetBaseException().Message
                : error.Message;

            // Indented lines list details, such as a table's columns. They stay indented, so none can pass for a message of its own.
            foreach (var (index, line) in message.Split(" (Parameter '")[0].Split("\n  ").Index())
                terminal.Say(index == 0 ? $"hlsm: {line}" : $"  {line}");
            return Failed;
        }
    }

    /// <summary>The words that lead to a command, each with a space after it.</summary>
    private static string PathOf(CommandResult result) =>
        result.Parent is CommandResult parent ? $"{PathOf(parent)}{result.Command.Name} " : "";

    private static bool IsInBuckets(ParseResult parsed) =>
        parsed
            .CommandResult.Children.OfType<OptionResult>()
            .Any(flag => flag is { Option.Name: "--buckets", Implicit: false });
}
