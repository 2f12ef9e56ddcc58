using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Reading;

/// <summary>Ids stay as they are written, so a slip makes a new one. This points out the usual slips.</summary>
internal static partial class IdWarnings
{
    // So many ids were made by a program, not typed.
    private const int MostTypedIds = 50_000;

    private static readonly string[] Nulls = [@"\N", "NULL", "null", "NaN", "nan", "None", "#N/A", "N/A", "<NA>"];

    public static void Check(RowStore rows, bool isEncodingGuessed, ReadingContext context)
    {
        IdTable ids = rows.Ids;
        if (
            ids.Count <= MostTypedIds
            && ids.Ids.GroupBy(Appearance).Where(group => group.Count() > 1).ToList() is [var first, ..] groups
        )
            context.Warn(
                $"Ids that look alike are kept apart, such as '{first.First()}' and '{first.Last()}' ({groups.Count} in all). If they are one, spell them alike."
            );
        if (
            ids.Ids.FirstOrDefault(id =>
                AsWhole(id) is { } whole && ids.Find(whole) >= 0 && AreBothNodes(rows, id, whole)
            ) is
            { } respelled
        )
            context.Warn(
                $"One number has two spellings, such as '{AsWhole(respelled)}' and '{respelled}', which are two ids. Write the ids as whole numbers."
            );
        if (Nulls.FirstOrDefault(word => ids.Find(word) >= 0) is { } missing)
            context.Warn(
                $"'{missing}' is read as an id. If it stands for a missing one, leave the field empty, and the row is skipped."
            );
        if (SeemsPadding(rows, "NA"))
            context.Warn(
                "'NA' is read as an id, though it is in many rows and never first. If it pads the shorter rows, leave those fields empty."
            );
        if (
            isEncodingGuessed
            && ids.Ids.Take(MostTypedIds).FirstOrDefault(id => OtherCodePage().IsMatch(id)) is { } garbled
        )
            context.Warn(
                $"The file is read as windows-1252, but '{garbled}' looks like another code page. Name it, such as windows-1250 or windows-1251, with {FileOption.Encoding}."
            );
    }

    /// <summary>NA may be a name, such as Namibia's, but R also fills the short rows of a wide table with it.</summary>
    private static bool SeemsPadding(RowStore rows, string word)
    {
        int id = rows.Ids.Find(word);
        if (id < 0 || !(rows.IsRagged || rows.Width > 3))
            return false;
        int[] places =
        [
            .. Enumerable.Range(0, rows.Count).Select(row => rows[row].IndexOf(id)).Where(place => place >= 0),
        ];
        return places.Length > Math.Max(rows.Count / 20, 1) && !places.Contains(0);
    }

    /// <summary>The plain spelling of a number such as 6.0 or 1e+05.</summary>
    private static string? AsWhole(string id) =>
        (id.EndsWith(".0", StringComparison.Ordinal) || id.Contains('+'))
        && decimal.TryParse(id, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
        && decimal.IsInteger(number)
        && decimal.Truncate(number).ToString(CultureInfo.InvariantCulture) is var whole
        && whole != id
            ? whole
            : null;

    /// <summary>A time or a weight of 6.0 has nothing to do with a node 6.</summary>
    private static bool AreBothNodes(RowStore rows, string one, string other) =>
        rows.HasNode(one) && rows.HasNode(other);

    // Western words have neither three accented letters in a row nor symbols among their letters.
    [GeneratedRegex(
        @"[^\x00-\x7F]{3}|[A-Za-z][\x81\x8D\x8F\x90\x9D£¥¯±³¹¼¾¿ƒˆ˜Ÿ]\p{Ll}|(^| )[\x81\x8D\x8F\x90\x9D¯³][A-Za-zó]|£ó"
    )]
    private static partial Regex OtherCodePage();

    /// <summary>Without case, white space, a final full stop, wide forms, and the two ways to encode an accent.</summary>
    private static string Appearance(string id)
    {
        const char Accented = '\uFFFD';
        var appearance = new StringBuilder();
        foreach (char letter in id.TrimEnd('.').Where(letter => !char.IsWhiteSpace(letter)))
        {
            if (
                char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark
                && appearance.Length > 0
                && char.IsAscii(appearance[^1])
            )
                appearance[^1] = Accented;
            else
                appearance.Append(
                    letter switch
                    {
                        >= 'À' and <= 'ɏ' => Accented,
                        >= '！' and <= '～' => char.ToLowerInvariant((char)(letter - '！' + '!')),
                        _ => char.ToLowerInvariant(letter),
                    }
                );
        }

        return appearance.ToString();
    }
}
