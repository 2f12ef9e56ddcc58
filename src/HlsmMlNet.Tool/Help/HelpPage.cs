using System.CommandLine;
using System.CommandLine.Invocation;

namespace HlsmMlNet.Tool.Help;

/// <summary>Writes a command's help, with an example and its flags in groups. System.CommandLine's own can do neither.</summary>
internal sealed class HelpPage(ToolCommand command) : SynchronousCommandLineAction
{
    // Up to this many flags read well as one block.
    private const int MostUngrouped = 11;
    private const int Indent = 28,
        Width = 110;

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        TextWriter page = parseResult.InvocationConfiguration.Output;
        IEnumerable<string> parents = command.Parents.OfType<ToolCommand>().Select(parent => parent.Name);
        string[] usage = [.. parents, command.Name, .. command.Arguments.Select(argument => argument.Name), "[flags]"];
        page.WriteLine(
            $"{command.Description}\n\nUsage:\n  hlsm {string.Join(' ', usage)}\n\nExample:\n  {command.Example}"
        );
        Section(page, "Commands", [.. command.Subcommands.Select(own => (own.Name, own.Description))]);
        Section(page, "Arguments", [.. command.Arguments.Select(argument => (argument.Name, argument.Description))]);

        Option[] flags = [.. command.Options.Where(flag => !flag.Hidden)];
        var groups = flags.Length > MostUngrouped ? FlagGroups.All : [];
        Section(
            page,
            "Flags",
            [.. flags.ExceptBy(groups.SelectMany(group => group.Flags), flag => flag.Name).Select(Entry)]
        );
        foreach (var (heading, names) in groups)
            Section(page, heading, [.. names.Join(flags, name => name, flag => flag.Name, (_, flag) => Entry(flag))]);
        return 0;
    }

    private static (string, string?) Entry(Option flag)
    {
        string names = string.Join(", ", [flag.Name, .. flag.Aliases]);
        string value = flag.ValueType == typeof(bool) ? "" : $" <{flag.HelpName ?? "value"}>";
        return (names + value, flag.Required ? $"{flag.Description} Required." : flag.Description);
    }

    private static void Section(TextWriter page, string heading, (string Term, string? Meaning)[] entries)
    {
        if (entries.Length > 0)
            page.WriteLine($"\n{heading}:");
        foreach (var (term, meaning) in entries)
        {
            string line = $"  {term} ";
            foreach (string word in (meaning ?? "").Split(' '))
            {
                bool termIsTooLong = line == $"  {term} " && line.Length > Indent;
                if (termIsTooLong || line.Length + word.Length >= Width)
                {
                    page.WriteLine(line.TrimEnd());
                    line = "";
                }

                line = $"{line.PadRight(Indent)} {word}";
            }

            page.WriteLine(line);
        }
    }
}
