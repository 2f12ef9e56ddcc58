using System.Runtime.CompilerServices;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>The records of delimited text after the header, without comments and empty rows.</summary>
internal sealed class DelimitedRecords(LineReader lines, Fields fields, int width, ReadingContext context)
{
    private readonly string? mark = context.Options.Comment;
    private int comments,
        marked;

    public bool MayBeHyperedges { get; init; }

    public IEnumerable<Fields> All()
    {
        while (TryRead())
            yield return fields;
        context.Count(comments, "comment lines skipped");
        context.Count(marked, $"lines that start like comments read as rows ({FileOption.Comment} skips them)");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryRead()
    {
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            bool mayBeComment = mark is null && Comments.MayBeOne(line);
            if (
                Comments.IsSkipped(line, mark)
                || (mayBeComment && Fields.Of(line.ToString(), fields.Delimiter).Length != width)
            )
            {
                comments += line.IsWhiteSpace() ? 0 : 1;
                continue;
            }

            fields.Read(line, lines);
            if (fields[0].IsEmpty && fields.Filled == 0)
                continue;
            if (fields.Count > width && fields.Filled > width)
                throw TooWide();
            marked += mayBeComment ? 1 : 0;
            return true;
        }

        return false;
    }

    private InvalidDataException TooWide()
    {
        string orFormat = MayBeHyperedges
            ? $", or for one hyperedge a line use {FileOption.Format.Is(NetworkFormat.Hyperedges)}"
            : "";
        return lines.Error(
            $"expected {width} fields and found {fields.Count}. Quote an id that holds the delimiter{orFormat}"
        );
    }
}
