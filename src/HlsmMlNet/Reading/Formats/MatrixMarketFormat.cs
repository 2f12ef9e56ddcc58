using System.Globalization;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>A banner, the sizes, and then "row column value" for each entry, or for an array its values column by column.</summary>
internal static class MatrixMarketFormat
{
    public static Table Split(LineReader lines)
    {
        ReadOnlySpan<char> banner = default;
        while (Fields.Trim(banner).IsEmpty && lines.TryRead(out banner)) { }
        if (
            Fields.Of(banner.ToString().ToLowerInvariant(), Fields.Spaces)
            is not [
                _,
                "matrix",
                ("coordinate" or "array")
                and var layout,
                "real"
                or "double"
                or "integer"
                or "pattern",
                ("general" or "symmetric" or "skew-symmetric")
                and var symmetry,
                ..,
            ]
        )
            throw lines.Error(
                "expected '%%MatrixMarket matrix', coordinate or array, real, integer or pattern, and general, symmetric or skew-symmetric"
            );

        bool isArray = layout == "array";
        long[] sizes = Array.ConvertAll(Records.Of(lines).FirstOrDefault()?.ToArray() ?? [], size =>
            Whole(size, lines)
        );
        if (sizes.Length != (isArray ? 2 : 3))
            throw lines.Error($"expected the numbers of rows and columns{(isArray ? "" : " and entries")}");
        string direction = symmetry == "general" ? Table.OneWay : Table.BothWays;
        IEnumerable<Fields> entries = isArray
            ? Dense(lines, sizes, symmetry, direction)
            : Listed(lines, sizes, direction);
        return Table.OfEdges("Matrix Market entries", ["direction", "weight"], entries, lines.Error) with
        {
            Kind = sizes[0] == sizes[1] ? null : NetworkKind.Bipartite,
        };
    }

    private static long Whole(ReadOnlySpan<char> text, LineReader lines) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long number)
            ? number
            : throw lines.Error($"expected a whole number and found '{text}'");

    private static IEnumerable<Fields> Listed(LineReader lines, long[] sizes, string direction)
    {
        var entry = new Fields();
        long read = 0;
        foreach (Fields fields in Records.Of(lines))
        {
            if (fields.Count > 3 || Whole(fields[0], lines) > sizes[0] || Whole(fields[1], lines) > sizes[1])
                throw lines.Error($"expected a row up to {sizes[0]}, a column up to {sizes[1]} and at most one value");
            read++;
            yield return entry.Clear().With(fields[0]).With(fields[1]).With(direction).With(fields[2]);
        }

        if (read != sizes[2])
            throw lines.Error($"the file announces {sizes[2]} entries and has {read}");
    }

    /// <summary>A symmetric array lists its lower triangle, and a skew-symmetric one leaves out the diagonal too.</summary>
    private static IEnumerable<Fields> Dense(LineReader lines, long[] sizes, string symmetry, string direction)
    {
        long FirstRow(long column) =>
            symmetry == "general" ? 1
            : symmetry == "symmetric" ? column
            : column + 1;
        var entry = new Fields();
        (long row, long column) = (FirstRow(1), 1);
        foreach (Fields fields in Records.Of(lines))
        {
            if (fields.Count > 1 || column > sizes[1] || row > sizes[0])
                throw lines.Error("expected one value a line, and no more of them than the sizes announce");
            yield return entry.Clear().With($"{row}").With($"{column}").With(direction).With(fields[0]);
            row = row < sizes[0] ? row + 1 : FirstRow(++column);
        }

        if (column <= sizes[1] && row <= sizes[0])
            throw lines.Error("the values end before the matrix is full");
    }
}
