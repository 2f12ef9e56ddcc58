using System.Text.RegularExpressions;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>A Pajek file as sections: each is a heading that starts with *, and the lines up to the next.</summary>
internal sealed partial class PajekSections(LineReader lines)
{
    private string? nextHeading;
    private string heading = "";

    /// <summary>The heading's first word in lower case, such as "*arcs". Empty before the first heading.</summary>
    public string Keyword { get; private set; } = "";

    public string[] HeadingFields => Fields.Of(heading, Fields.Spaces);

    /// <summary>What follows the keyword, such as a network's name.</summary>
    public string Title => heading[Keyword.Length..].Trim().Trim('"');

    /// <summary>The number and the name in a heading such as *Arcs :2 "advice". Either may be empty.</summary>
    public (string Number, string Name) Relation =>
        RelationInHeading().Match(heading).Groups is var groups
            ? (groups["number"].Value, groups["name"].Value.Trim())
            : default;

    /// <summary>Passes over the rest of this section. False at the end of the file.</summary>
    public bool Next()
    {
        foreach (string[] _ in Lines()) { }
        if (nextHeading is null)
            return false;
        (heading, nextHeading) = (nextHeading, null);
        Keyword = "*" + string.Concat(heading.Skip(1).TakeWhile(char.IsAsciiLetter)).ToLowerInvariant();
        return true;
    }

    /// <summary>The fields of this section's remaining lines, without comments and empty lines.</summary>
    public IEnumerable<string[]> Lines()
    {
        while (nextHeading is null && lines.TryRead(out ReadOnlySpan<char> line))
        {
            line = Fields.Trim(line);
            if (line.StartsWith('*'))
                nextHeading = line.ToString();
            else if (!line.IsEmpty && !Comments.MayBeOne(line))
                yield return Fields.Of(line.ToString(), Fields.Spaces);
        }
    }

    [GeneratedRegex("""^\*\w+\s*(:\s*(?<number>\d+)\s*"?(?<name>[^"]*)|"(?<name>[^"]*))""")]
    private static partial Regex RelationInHeading();
}
