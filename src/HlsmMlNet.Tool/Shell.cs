namespace HlsmMlNet.Tool;

internal static class Shell
{
    /// <summary>A word for a command that the user may paste into a POSIX shell, in which a name from a file must stay text.</summary>
    public static string Quote(string word) =>
        word != ""
        && word.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_./=:,".Contains(letter, StringComparison.Ordinal))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
