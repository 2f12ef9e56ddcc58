using System.Reflection;
using HlsmMlNet.Tool.Flags;

namespace HlsmMlNet.Tool.Tests;

/// <summary>Messages name flags where the library names options, and leave the user's own words alone.</summary>
public class SpellingTests : ToolTest
{
    [Theory]
    [InlineData("Link")]
    [InlineData("Rank")]
    [InlineData("NetworkFileOptions.Kind")]
    public void A_column_with_the_name_of_an_option_keeps_it(string name)
    {
        Scratch.Write("edges.csv", $"it's,Venue,{name},Topic\na,b,c,d\n");
        Says("inspect ~edges.csv --header yes --source nobody", $"Venue, {name}, Topic", code: 1);
    }

    [Fact]
    public void Every_option_that_a_message_can_name_has_a_flag_that_exists()
    {
        Type[] tables =
        [
            typeof(OptionName).Assembly.GetType("HlsmMlNet.Option")!,
            typeof(NetworkFormat).Assembly.GetType("HlsmMlNet.Reading.FileOption")!,
        ];
        string[] names =
        [
            .. tables
                .SelectMany(table => table.GetFields(BindingFlags.Public | BindingFlags.Static))
                .Select(field => ((OptionName)field.GetValue(null)!).Name),
        ];
        Assert.Equal(names.Order(), FlagSpelling.Flags.Keys.Order());

        var commands = Cli.Commands(new(TextWriter.Null, TextWriter.Null, isInteractive: false)).Subcommands;
        HashSet<string> flags = [.. commands.SelectMany(command => command.Options).Select(flag => flag.Name)];
        Assert.All(FlagSpelling.Flags.Values, flag => Assert.Contains(flag.Split(' ')[0], flags));
    }

    [Fact]
    public void The_spelling_of_flags_ends_with_the_command()
    {
        Run("simulate multilayer --nodes 10 --layers 3 --out ~");
        Says("fit ~edges.csv --penalty -1 --out ~model.zip", "--penalty is -1", code: 1);
        Assert.Equal("Penalty = 2", new OptionName("Penalty", 2).ToString());
    }
}
