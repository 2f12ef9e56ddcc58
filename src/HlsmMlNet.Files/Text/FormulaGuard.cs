namespace HlsmMlNet.Reading.Text;

/// <summary>
/// A spreadsheet runs a field that starts with = + - or @, unless an apostrophe comes first. The tool's files put one there,
/// and every reader takes it off again, so the tool compiles this file too.
/// </summary>
internal static class FormulaGuard
{
    public static string Add(string text)
    {
        bool isNegativeNumber = text is ['-', _, ..] && !text.AsSpan(1).ContainsAnyExceptInRange('0', '9');
        return LooksLikeFormula(text.AsSpan().TrimStart()) && !isNegativeNumber ? "'" + text : text;
    }

    /// <summary>How many characters at the start of a field are the guard: 0 or 1.</summary>
    public static int LengthIn(ReadOnlySpan<char> field) => field is ['\'', ..] && LooksLikeFormula(field) ? 1 : 0;

    private static bool LooksLikeFormula(ReadOnlySpan<char> text) =>
        text.TrimStart('\'') is ['=' or '+' or '-' or '@', ..];
}
