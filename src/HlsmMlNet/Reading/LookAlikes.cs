using System.Globalization;
using System.Text;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Reading;

/// <summary>Ids are compared letter by letter, so a slip such as "Work" for "work" makes a new one. This points such pairs out.</summary>
internal static class LookAlikes
{
    // So many ids were made by a program, not typed.
    private const int MostIds = 50_000;

    public static void Note(IdTable ids, List<string> notes)
    {
        if (
            ids.Count <= MostIds
            && ids.Ids.GroupBy(Look).Where(group => group.Count() > 1).ToList() is [var first, ..] groups
        )
            notes.Add(
                $"ids that look alike are kept apart, such as '{first.First()}' and '{first.Last()}' ({groups.Count} in all)"
            );
    }

    /// <summary>Without case, white space, a final full stop, wide forms, and the two ways to encode an accent.</summary>
    private static string Look(string id)
    {
        const char Accented = '\uFFFD';
        var look = new StringBuilder();
        foreach (char letter in id.TrimEnd('.').Where(letter => !char.IsWhiteSpace(letter)))
        {
            if (
                char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark
                && look.Length > 0
                && char.IsAscii(look[^1])
            )
                look[^1] = Accented;
            else
                look.Append(
                    letter switch
                    {
                        >= 'À' and <= 'ɏ' => Accented,
                        >= '！' and <= '～' => char.ToLowerInvariant((char)(letter - '！' + '!')),
                        _ => char.ToLowerInvariant(letter),
                    }
                );
        }

        return look.ToString();
    }
}
