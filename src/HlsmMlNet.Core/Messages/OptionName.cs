namespace HlsmMlNet;

/// <summary>An option that an error or a warning names, perhaps with a value to give it.</summary>
/// <param name="Name">Its name in C#, such as Rank or NetworkFileOptions.Kind.</param>
/// <param name="Value">A string, a list of strings, a number, a Boolean or an enum's member. Null if the message names no value.</param>
public sealed record OptionName(string Name, object? Value = null)
{
    /// <summary>The option as <see cref="OptionSpelling.Current"/> spells it.</summary>
    public override string ToString() => OptionSpelling.Current.Spell(this);

    internal OptionName Is(object value) => this with { Value = value };
}
