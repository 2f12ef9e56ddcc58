using System.CommandLine;
using System.CommandLine.Help;

namespace HlsmMlNet.Tool.Help;

/// <summary>A command whose help is a <see cref="HelpPage"/>.</summary>
internal sealed class ToolCommand : Command
{
    public ToolCommand(string name, string description, string example)
        : base(name, description)
    {
        Example = example;
        Add(new HelpOption { Action = new HelpPage(this), Hidden = true });
    }

    public string Example { get; }
}
