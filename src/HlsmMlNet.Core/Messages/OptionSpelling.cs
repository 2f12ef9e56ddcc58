using System.Globalization;

namespace HlsmMlNet;

/// <summary>
/// How errors and warnings spell the options that they name. By default that is as in C#. An app with settings or flags of its own
/// derives from this class, as hlsm does. Only options pass through it, and never a user's ids or column names.
/// </summary>
public class OptionSpelling
{
    private static readonly OptionSpelling CSharp = new();
    private static readonly AsyncLocal<OptionSpelling?> Chosen = new();

    /// <summary>The spelling used by messages from now on. Like the current culture, it flows with the async execution context.</summary>
    public static OptionSpelling Current
    {
        get => Chosen.Value ?? CSharp;
        set => Chosen.Value = value;
    }

    /// <summary>Spells one option.</summary>
    public virtual string Spell(OptionName name) =>
        name.Value is null ? name.Name : $"{name.Name} = {Literal(name.Value)}";

    /// <summary>Spells the members of NetworkFileOptions that together say how to read a file.</summary>
    public virtual string SpellReading(IReadOnlyList<OptionName> names)
    {
        IEnumerable<string> members = names.Select(name => Spell(name with { Name = name.Name.Split('.')[^1] }));
        return $"NetworkFileOptions {{ {string.Join(", ", members)} }}";
    }

    private static string Literal(object value) =>
        value switch
        {
            string text => $"\"{text}\"",
            IEnumerable<string> texts => $"[{string.Join(',', texts.Select(Literal))}]",
            bool flag => flag ? "true" : "false",
            _ => string.Create(CultureInfo.InvariantCulture, $"{value}"),
        };
}
