using System.Runtime.CompilerServices;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>The records of delimited text after the header, without comments and empty rows.</summary>
internal sealed class DelimitedRecords(LineReader lines, Fields fields, int width, ReadingContext context)
{
    private readonly string? mark = context.Options.Comment;
    private readonly bool mayHaveQualifiers = context.Options.Format == NetworkFormat.Triples && width == 3;
    private int comments,
        marked,
        qualified;

    public bool MayBeHyperedges { get; init; }

    public IEnumerable<Fields> All()
    {
        while (TryRead())
            yield return fields;
        context.Count(comments, "comment lines skipped");
        context.Count(qualified, "facts have qualifiers, which are not used");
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
                qualified += mayHaveQualifiers && int.IsOddInteger(fields.Filled) ? 1 : throw TooWide();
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
        string orQualifiers =
            width == 3 && fields.Count > 4 && !mayHaveQualifiers
                ? $". For facts with qualifiers, use {FileOption.Format.Is(NetworkFormat.Triples)}"
                : "";
        return lines.Error(
            $"expected {width} fields and found {fields.Count}. Quote an id that holds the delimiter{orFormat}{orQualifiers}"
        );
    }
}
