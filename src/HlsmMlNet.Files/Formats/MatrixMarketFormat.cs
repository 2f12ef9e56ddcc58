using System.Globalization;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>A banner, the sizes, and then "row column value" for each entry, or for an array its values column by column.</summary>
internal sealed class MatrixMarketFormat(LineReader lines, ReadingContext context)
{
    private const int SampleLines = 1000;

    private Symmetry symmetry = Symmetry.Unknown;
    private bool isArray;
    private long rows,
        columns,
        entries;

    private enum Symmetry
    {
        /// <summary>The file has no banner.</summary>
        Unknown,
        General,
        Symmetric,
        Skew,
    }

    public static Table Split(LineReader lines, ReadingContext context) =>
        new MatrixMarketFormat(lines, context).ToTable();

    /// <summary>Whether a file without a banner starts with sizes that suit the lines after them, and not with an edge.</summary>
    public static bool StartsWithSizes(LineReader lines)
    {
        static long? Number(string text) =>
            long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? number : null;
        string[][] sample = Records.Peek(lines, SampleLines);
        if (sample is not [[var first, var second, var third], _, ..])
            return false;
        string[][] listed = sample[1..];
        bool areInside = listed.All(entry =>
            entry is [var row, var column, ..] && Number(row) <= Number(first) && Number(column) <= Number(second)
        );
        bool isWholeFile = lines.Peek(SampleLines).Count < SampleLines,
            countAgrees = isWholeFile ? Number(third) == listed.Length : Number(third) >= listed.Length;
        return areInside && (countAgrees || first == second || listed.All(entry => entry.Length == 2));
    }

    /// <summary>For a file that is read as a table in spite of its name. Its sizes may disagree only because it was cut short.</summary>
    public static void WarnOfSizes(LineReader lines, ReadingContext context)
    {
        if (
            Records.Peek(lines, SampleLines) is [{ Length: 3 } first, _, ..]
            && first.All(size => size.All(char.IsAsciiDigit))
        )
            context.Warn(
                $"There is no %%MatrixMarket banner, and the first line, '{string.Join(' ', first)}', is read as an edge. If it holds the sizes, use {FileOption.Format.Is(NetworkFormat.MatrixMarket)}. If not, {FileOption.Format.Is(NetworkFormat.Delimited)} says so."
            );
    }

    private Table ToTable()
    {
        ReadBanner();
        ReadSizes();
        IEnumerable<Entry> listed = isArray ? ArrayEntries() : CoordinateEntries();
        bool listsBothTriangles = NeedsBothTriangles();
        string direction = symmetry == Symmetry.General || listsBothTriangles ? Table.OneWay : Table.BothWays;
        IEnumerable<Entry> all = listsBothTriangles ? WithMirrorImages(listed) : listed;

        // Without a banner, the file says nothing of directions.
        var row = new Fields();
        Table table =
            symmetry == Symmetry.Unknown
                ? Edges(
                    ["weight"],
                    all.Select(entry => row.Clear().With(entry.Row).With(entry.Column).With(entry.Value))
                )
                : Edges(
                    ["direction", "weight"],
                    all.Select(entry =>
                        row.Clear().With(entry.Row).With(entry.Column).With(direction).With(entry.Value)
                    )
                );
        return table with { Kind = rows == columns ? null : NetworkKind.Bipartite };
    }

    private Table Edges(string[] others, IEnumerable<Fields> records) =>
        Table.OfEdges("Matrix Market entries", others, records, lines.Error);

    private void ReadBanner()
    {
        List<string> top = [.. lines.Peek(SampleLines).TakeWhile(line => line.Trim() == "" || Comments.MayBeOne(line))];
        int at = top.FindIndex(line =>
            Fields.Trim(line).TrimStart("% ").StartsWith("MatrixMarket", StringComparison.OrdinalIgnoreCase)
        );
        if (at < 0)
        {
            context.Warn(
                $"There is no %%MatrixMarket banner. The first line is taken for the sizes, and nothing says whether the matrix is symmetric. If that line is an edge, use {FileOption.Format.Is(NetworkFormat.Delimited)}."
            );
            return;
        }

        while (lines.Number <= at)
            lines.TryRead(out _);
        string[] words = Fields.Of(Fields.Trim(top[at]).TrimStart("% ").ToString().ToLowerInvariant(), Fields.Spaces);
        if (
            words
                is not [
                    _,
                    "matrix",
                    "coordinate"
                    or "array",
                    var field,
                    "general"
                    or "symmetric"
                    or "skew-symmetric",
                    ..,
                ]
            || field is not ("real" or "double" or "integer" or "unsigned-integer" or "pattern")
        )
            throw lines.Error(
                "expected '%%MatrixMarket matrix', coordinate or array, real, integer or pattern, and general, symmetric or skew-symmetric"
            );
        isArray = words[2] == "array";
        symmetry = words[4] switch
        {
            "general" => Symmetry.General,
            "symmetric" => Symmetry.Symmetric,
            _ => Symmetry.Skew,
        };
    }

    private void ReadSizes()
    {
        long[] sizes = Array.ConvertAll(Records.Of(lines).FirstOrDefault()?.ToArray() ?? [], size => Whole(size));
        if (sizes.Length != (isArray ? 2 : 3))
            throw lines.Error($"expected the numbers of rows and columns{(isArray ? "" : " and entries")}");
        (rows, columns, entries) = (sizes[0], sizes[1], isArray ? 0 : sizes[2]);
        if (rows != columns && symmetry is Symmetry.Symmetric or Symmetry.Skew)
            throw lines.Error($"a symmetric matrix is square, but this has {rows} rows and {columns} columns");
    }

    /// <summary>A symmetric file lists one triangle. That will do for undirected edges, unless the signs of a skew matrix matter.</summary>
    private bool NeedsBothTriangles()
    {
        ReadingOptions options = context.Options;
        if (symmetry is not (Symmetry.Symmetric or Symmetry.Skew) || options.IgnoresWeights)
            return false;
        if (options.Directed == true || options.Surplus)
            return true;
        if (symmetry == Symmetry.Symmetric || options.WeightColumn == StatedRoles.None)
            return false;
        if (options.Values is not null && options.Directed == false && options.Kind?.HasOwnTargets() != true)
            throw context.Refusal(
                $"a skew-symmetric matrix has opposite values in the two directions, so they are not those of undirected edges. Use {FileOption.Directed.Is(true)}"
            );
        return options.Values is not null || options.Threshold is not null;
    }

    private IEnumerable<Entry> WithMirrorImages(IEnumerable<Entry> triangle)
    {
        long mirrored = 0;
        foreach (Entry entry in triangle)
        {
            yield return entry;
            if (entry.Row == entry.Column)
                continue;
            mirrored++;
            yield return new(entry.Column, entry.Row, symmetry == Symmetry.Skew ? Negated(entry.Value) : entry.Value);
        }

        context.Count(mirrored, $"entries are mirrored{(symmetry == Symmetry.Skew ? ", with the opposite sign" : "")}");
    }

    private static string Negated(string value) =>
        value switch
        {
            ['-', .. var magnitude] => magnitude,
            ['+' or '.' or (>= '0' and <= '9'), ..] => "-" + value.TrimStart('+'),
            _ => value,
        };

    private IEnumerable<Entry> CoordinateEntries()
    {
        long read = 0;
        foreach (Fields fields in Records.Of(lines))
        {
            if (fields.Count > 3 || Whole(fields[0]) > rows || Whole(fields[1]) > columns)
                throw lines.Error($"expected a row up to {rows}, a column up to {columns} and at most one value");
            read++;
            yield return new(fields[0].ToString(), fields[1].ToString(), Value(fields[2]));
        }

        if (read != entries)
            throw lines.Error($"the file announces {entries} entries and has {read}{WithoutBanner()}");
    }

    private string WithoutBanner() =>
        symmetry == Symmetry.Unknown
            ? $". It has no %%MatrixMarket banner: if its first line is an edge, use {FileOption.Format.Is(NetworkFormat.Delimited)}"
            : "";

    private IEnumerable<Entry> ArrayEntries()
    {
        (long row, long column) = (FirstRow(1), 1);
        foreach (Fields fields in Records.Of(lines))
        {
            if (fields.Count > 1 || column > columns || row > rows)
                throw lines.Error("expected one value a line, and no more of them than the sizes announce");
            yield return new($"{row}", $"{column}", Value(fields[0]));
            row = row < rows ? row + 1 : FirstRow(++column);
        }

        if (column <= columns && row <= rows)
            throw lines.Error("the values end before the matrix is full");
    }

    /// <summary>A symmetric array lists its lower triangle, and a skew-symmetric one leaves out the diagonal too.</summary>
    private long FirstRow(long column) =>
        symmetry switch
        {
            Symmetry.Symmetric => column,
            Symmetry.Skew => column + 1,
            _ => 1,
        };

    /// <summary>Fortran writes an exponent with a D.</summary>
    private static string Value(ReadOnlySpan<char> text) => text.ToString().Replace('D', 'E');

    private long Whole(ReadOnlySpan<char> text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long number)
            ? number
            : throw lines.Error($"expected a whole number and found '{text}'");

    private readonly record struct Entry(string Row, string Column, string Value);
}
