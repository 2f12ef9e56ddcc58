using System.Runtime.CompilerServices;

namespace HlsmMlNet.Reading.Text;

/// <summary>
/// The fields of one record: RFC 4180 quoting, with stray spaces trimmed. It is our own because the CSV libraries have
/// no delimiter for runs of white space, and cannot try several delimiters on one line.
/// </summary>
internal sealed class Fields(char separator = Fields.Spaces, bool keepsQuotes = false)
{
    public const char Spaces = ' ';

    /// <summary>Stands for MovieLens's ::, the one delimiter of two characters.</summary>
    public const char DoubleColon = '∷';

    // To the plain split, :: encloses an empty field, so it leaves such lines to the full one.
    private readonly char delimiter = separator == DoubleColon ? ':' : separator;

    private readonly List<(int Start, int Length)> ranges = [];
    private char[] text = new char[256];

    public int Count => ranges.Count;

    public char Delimiter => separator;

    /// <summary>The line on which the record began, if a quote carried it on to others.</summary>
    public long? OpenedAt { get; private set; }

    public ReadOnlySpan<char> this[int field]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => field < ranges.Count && ranges[field] is var (start, length) ? text.AsSpan(start, length) : default;
    }

    /// <summary>The number of fields up to the last that is not empty.</summary>
    public int Filled => ranges.FindLastIndex(range => range.Length > 0) + 1;

    /// <summary>Without white space, stray byte-order marks, zero-width spaces and DOS's end-of-file mark.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> field) =>
        field.IsEmpty || (field[0] is > ' ' and < '\x7F' && field[^1] is > ' ' and < '\x7F')
            ? field
            : field.Trim().Trim("\uFEFF\u200B\x1A").Trim();

    /// <summary>The fields of a line on its own. A quote that it leaves open runs to its end.</summary>
    public static string[] Of(string line, char delimiter)
    {
        var fields = new Fields(delimiter);
        fields.Split(line);
        return fields.ToArray();
    }

    public string[] ToArray() => [.. Enumerable.Range(0, Count).Select(field => this[field].ToString())];

    /// <summary>Starts a record that a format puts together itself.</summary>
    public Fields Clear()
    {
        ranges.Clear();
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Fields With(ReadOnlySpan<char> field)
    {
        int start = ranges is [.., var last] ? last.Start + last.Length : 0;
        if (text.Length < start + field.Length)
            Array.Resize(ref text, 2 * (start + field.Length));
        field.CopyTo(text.AsSpan(start));
        ranges.Add((start, field.Length));
        return this;
    }

    /// <summary>Splits a record that starts with <paramref name="line"/>, and reads on while a quote is open.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(ReadOnlySpan<char> line, LineReader lines)
    {
        OpenedAt = null;
        if (Split(line))
            return;

        OpenedAt = lines.Number;
        InvalidDataException unclosed = lines.Error("a quote is never closed");
        var record = new System.Text.StringBuilder().Append(line);
        for (bool open = true; open;)
        {
            if (record.Length > Limits.LineLength || !lines.TryRead(out line))
                throw unclosed;
            record.Append('\n').Append(line);
            open = line.Count('"') % 2 == 0;
        }

        if (!Split(record.ToString()))
            throw unclosed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Split(ReadOnlySpan<char> line)
    {
        ranges.Clear();
        if (text.Length < line.Length)
            text = new char[2 * line.Length];
        line = delimiter == Spaces ? Trim(line) : line;
        if (SplitPlain(line))
            return true;

        ranges.Clear();
        bool closed = true;
        for (int written = 0, first = 0; ; first = written)
        {
            int stop = Stop(line);
            ReadOnlySpan<char> field = Trim(line[..stop]);

            // ="007" is how a spreadsheet is made to keep the zeros.
            if (field is ['"', ..] or ['=', '"', .., '"'] && !keepsQuotes && !GoesOnAfterQuote(line))
            {
                line = line[(line.IndexOf('"') + 1)..];
                closed &= Unquote(ref line, ref written);
                stop = Stop(line);
                field = Trim(line[..stop]);
            }

            field.CopyTo(text.AsSpan(written));
            written += field.Length;
            ranges.Add(Tidy(first, written));
            if (stop == line.Length)
                return closed;
            line =
                delimiter == Spaces
                    ? line[stop..].TrimStart(" \t")
                    : line[(stop + (separator == DoubleColon ? 2 : 1))..];
        }
    }

    /// <summary>The usual line, in one pass: false as soon as a field has anything to unquote or trim.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool SplitPlain(ReadOnlySpan<char> line)
    {
        for (int at = 0, first = 0; at <= line.Length; at++)
        {
            if (at < line.Length && line[at] != delimiter && line[at] != '\t')
                continue;
            if (
                at == first
                || line[first] is not (>= '(' and < '\x7F' and not '=')
                || line[at - 1] is not (> ' ' and < '\x7F')
                || (at < line.Length && line[at] != delimiter)
            )
                return false;
            ranges.Add((first, at - first));
            first = at + 1;
        }

        line.CopyTo(text);
        return true;
    }

    private int Stop(ReadOnlySpan<char> line)
    {
        int at = separator switch
        {
            Spaces => line.IndexOfAny(' ', '\t'),
            DoubleColon => line.IndexOf("::"),
            _ => line.IndexOf(separator),
        };
        return at < 0 ? line.Length : at;
    }

    /// <summary>In "Big" Ann the quotes are part of the id.</summary>
    private bool GoesOnAfterQuote(ReadOnlySpan<char> line)
    {
        for (int at = line.IndexOf('"') + 1; at < line.Length; at++)
        {
            if (line[at] == '"' && (++at == line.Length || line[at] != '"'))
                return !Trim(line[at..][..Stop(line[at..])]).IsEmpty;
        }

        return false;
    }

    /// <summary>Copies up to the closing quote, and moves the line past it.</summary>
    private bool Unquote(ref ReadOnlySpan<char> line, ref int written)
    {
        for (int at = 0; at < line.Length; at++)
        {
            if (line[at] == '"' && (++at == line.Length || line[at] != '"'))
            {
                line = line[at..];
                return true;
            }

            text[written++] = line[at];
        }

        line = default;
        return false;
    }

    /// <summary>Trims inside quotes, and drops a <see cref="FormulaGuard"/>.</summary>
    private (int Start, int Length) Tidy(int first, int end)
    {
        ReadOnlySpan<char> whole = text.AsSpan(first..end),
            field = Trim(whole);
        first += whole.Overlaps(field, out int skipped) ? skipped : 0;
        int guard = FormulaGuard.LengthIn(field);
        return (first + guard, field.Length - guard);
    }
}
