using HlsmMlNet.Reading.Formats;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Attributes;

/// <summary>A delimited file of a header, and then an id and its values in each record.</summary>
/// <param name="Path">The file.</param>
/// <param name="Names">The names of the columns after the id.</param>
/// <param name="Rows">Each record's line, id and values.</param>
internal sealed record AttributeRecords(string Path, string[] Names, List<(long Line, string Id, string[] Values)> Rows)
{
    /// <summary>The encoding and the start of the table, where they are not the usual ones.</summary>
    public string Notes { get; private init; } = "";

    /// <summary>The name of the first column.</summary>
    public string IdName { get; private init; } = "";

    public static AttributeRecords Read(LineReader lines) => Read(lines, idsRecur: false);

    /// <summary>In a table of pairs, the first column's ids recur.</summary>
    public static AttributeRecords Read(LineReader lines, bool idsRecur)
    {
        AttributeHeader top = AttributeHeader.Find(lines.Peek(TableLayout.SampleLines));
        string[]? header = null;
        List<(long Line, string Id, string[] Values)> rows = [];
        Dictionary<string, long> seen = [];
        foreach (string[] fields in Split(lines, top))
        {
            if (header is null)
            {
                header = Header(fields, lines);
                continue;
            }

            if (fields.SequenceEqual(header))
                continue;
            if (fields.Length > header.Length)
                throw lines.Error(
                    $"there are {fields.Length} fields, and the header has {header.Length}. Put quotes around a value that holds the delimiter"
                );
            if (fields[0] == "")
                throw lines.Error("the id is empty");
            if (!idsRecur && !seen.TryAdd(fields[0], lines.Number))
                throw lines.Error(
                    $"the id '{fields[0]}' is also on line {seen[fields[0]]}. The first column is the id, and each id has one row"
                );
            rows.Add(
                (lines.Number, fields[0], [.. fields[1..], .. Enumerable.Repeat("", header.Length - fields.Length)])
            );
        }

        return rows.Count > 0
            ? new AttributeRecords(lines.Path, header![1..], rows)
            {
                IdName = header[0],
                Notes = lines.EncodingNote + (top.HasTitle ? $" from line {top.LinesAbove + 1} on" : ""),
            }
            : throw new InvalidDataException($"{lines.Path} has no rows of attributes after its header.");
    }

    public string[] Column(int place) => [.. Rows.Select(row => row.Values[place])];

    /// <summary>Each record from the header on, up to its last field that is not empty.</summary>
    private static IEnumerable<string[]> Split(LineReader lines, AttributeHeader top)
    {
        while (lines.Number < top.LinesAbove)
            lines.TryRead(out _);
        var fields = new Fields(top.Delimiter);
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            // An id may start like a comment, but then its values follow.
            if (AttributeHeader.IsComment(line) && (top.Delimiter == Fields.Spaces || !line.Contains(fields.Delimiter)))
                continue;
            fields.Read(line, lines);
            if (fields.Filled > 0)
                yield return fields.ToArray()[..fields.Filled];
        }
    }

    private static string[] Header(string[] names, LineReader lines)
    {
        if (names.Length < 2)
            throw lines.Error("expected a header with an id column and at least one attribute");
        if (names[0] == "" && names.Length > 2 && names[1].Trim().ToUpperInvariant() is "ID" or "NODE" or "NAME")
            throw lines.Error(
                $"the first column has no name, and '{names[1]}' looks like the id. The id must come first: save the table without its row numbers"
            );
        if (names.Skip(1).All(NumberColumn.IsNumber) && !TableTop.AreColumnNumbers(names[1..]))
            throw lines.Error("the first line must name the columns, but it holds numbers. Add a header");
        return names.Skip(1).CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice
            ? throw lines.Error($"two columns are named '{twice}'")
            : names;
    }
}
