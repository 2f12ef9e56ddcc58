using System.CommandLine;
using HlsmMlNet.Tool.Help;

namespace HlsmMlNet.Tool.Tests;

public sealed class HelpTests : ToolTest
{
    private static readonly RootCommand Root = Cli.Commands(
        new Terminal(TextWriter.Null, TextWriter.Null, isInteractive: false)
    );

    public static TheoryData<string> Names { get; } = [.. Root.Subcommands.Select(command => command.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Help_lists_each_flag_once_and_has_an_example_that_parses(string name)
    {
        ToolCommand command = Named(name);
        string page = Run($"{name} --help");
        Assert.Equal(page, Run($"{name} -h"));
        Assert.Equal(
            command.Options.Where(flag => !flag.Hidden).Select(flag => flag.Name).Order(),
            Listed(page).Order()
        );

        Assert.Contains(command.Example, page, StringComparison.Ordinal);
        ParseResult example = Root.Parse(command.Example.Split(' ')[1..]);
        Assert.Empty(example.Errors);
        Assert.Same(command, example.CommandResult.Command);
    }

    [Fact]
    public void Only_the_own_flags_of_fit_come_before_the_most_needed() =>
        Assert.Equal(["--out", "--json", "--continue"], Listed(Run("fit --help").Split("Most needed:")[0]));

    private static ToolCommand Named(string name) =>
        (ToolCommand)Root.Subcommands.Single(command => command.Name == name);

    private static IEnumerable<string> Listed(string page) =>
        page.Split('\n')
            .Where(line => line.StartsWith("  -", StringComparison.Ordinal))
            .Select(line => line.Trim().Split(' ', ',')[0]);
}
