using System.Runtime.CompilerServices;

namespace HlsmMlNet.Reading.Text;

internal static class Comments
{
    /// <summary>
    /// Whether a line is empty or surely a comment. Unless the mark is given, "#tag" at the start may be an id, and only a
    /// mark that stands alone counts.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsSkipped(ReadOnlySpan<char> line, string? mark)
    {
        line = Fields.Trim(line);
        return line.IsEmpty
            || (
                mark is null
                    ? MayBeOne(line) && line.TrimStart("#%/") is [] or [' ' or '\t', ..]
                    : mark != "" && line.StartsWith(mark, StringComparison.Ordinal)
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool MayBeOne(ReadOnlySpan<char> line) => Fields.Trim(line) is ['#' or '%', ..] or ['/', '/', ..];
}
