using System.CommandLine;
using System.Globalization;

namespace HlsmMlNet.Tool.Flags;

/// <summary>Declares a command's flags and arguments, each as a function from the parsed line to its value.</summary>
internal static class FlagSet
{
    public static Func<ParseResult, T?> Flag<T>(
        this Command command,
        string name,
        string description,
        bool required = false,
        params string[] aliases
    )
    {
        var option = new Option<T>(name, aliases) { Description = description, Required = required };
        command.Add(option);
        return parsed => parsed.GetValue(option);
    }

    public static Func<ParseResult, string> Path(this Command command, string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        command.Add(argument);
        return parsed => parsed.GetRequiredValue(argument);
    }

    public static Func<ParseResult, string> Model(this Command command) =>
        command.Path("MODEL.zip", "A model from 'hlsm fit' or ml.Model.Save.");

    public static Func<ParseResult, string> Out(this Command command, string description)
    {
        var path = command.Flag<string>("--out", description, required: true, "-o");
        return parsed => path(parsed)!;
    }

    /// <summary>A flag that takes one of some words. Its value is null if it is not given.</summary>
    public static Func<ParseResult, T?> Choice<T>(
        this Command command,
        string name,
        string description,
        params (string Word, T Value)[] choices
    )
        where T : struct
    {
        var option = new Option<string>(name)
        {
            Description = description,
            HelpName = string.Join('|', choices.Select(choice => choice.Word)),
        };
        command.Add(option);
        return parsed =>
            parsed.GetValue(option) is not { } word ? null
            : Array.FindIndex(choices, choice => choice.Word.Equals(word, StringComparison.OrdinalIgnoreCase))
                is >= 0
                    and int found
                ? choices[found].Value
            : throw new ArgumentException(
                $"{name} is '{word}', but it must be one of {string.Join(", ", choices.Select(choice => choice.Word))}."
            );
    }

    /// <summary>A flag that takes the name of one of an enum's members.</summary>
    public static Func<ParseResult, T?> Choice<T>(this Command command, string name, string description)
        where T : struct, Enum =>
        command.Choice(
            name,
            description,
            [.. Enum.GetValues<T>().Select(value => (value.ToString().ToLower(CultureInfo.InvariantCulture), value))]
        );
}
