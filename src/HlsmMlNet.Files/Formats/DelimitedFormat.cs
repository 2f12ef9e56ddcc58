using System.Text.RegularExpressions;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>A table with a row for each cell, allowing for the titles, comments and other quirks of real files.</summary>
internal static partial class DelimitedFormat
{
    private const int SampleLines = 1000;

    // If a smaller share of the lines has the most common number of fields, the file holds lists and not a table.
    private const double LeastRegularShare = 0.6;

    private static string AsHyperedges =>
        $"For one hyperedge a line, use {FileOption.Format.Is(NetworkFormat.Hyperedges)}";

    private static string UnevenLines =>
        $"its lines differ in length. {AsHyperedges}. For a head, a relation, a tail and then qualifiers, use {FileOption.Format.Is(NetworkFormat.Triples)}. For an adjacency list, use {FileOption.Format.Is(NetworkFormat.AdjacencyList)}, and for users with their items {FileOption.Kind.Is(NetworkKind.Bipartite)} too";

    /// <summary>Null for a matrix, which is then the resolved format, and for the lines of a hypergraph that are no table of triples.</summary>
    public static Table? Split(LineReader lines, ReadingContext context)
    {
        List<string> sample = lines.Peek(SampleLines);
        string? konect = KonectFormat.Structure(sample);
        ReadingOptions options = konect is null ? context.Options : KonectFormat.WithDefaults(context.Options, sample);
        TableLayout layout =
            TableLayout.Sniff(sample, options.Delimiter ?? BesideLists(sample, options), options.Comment)
            ?? throw new InvalidDataException($"{lines.Path} has no rows, so there are no edges.");
        if (options.Format == NetworkFormat.Triples)
            layout = layout.WithoutQualifiers();
        TableTop top = TableTop.Find(sample, layout, options);
        string[][] rows =
        [
            .. from line in sample.Skip(top.FirstRow)
            where !Comments.IsSkipped(line, options.Comment)
            select Fields.Of(line, layout.Delimiter),
        ];

        if (konect is null && MatrixFormat.IsMatrix(layout, context))
        {
            context.Resolved = context.Resolved with { Format = NetworkFormat.Matrix };
            return null;
        }

        // Some formats split into fields like a table without being one. A header or a named column rules them out.
        bool hasTitle = layout.Lines[0].Index < top.Line,
            mayBeLists =
                !top.IsSurelyHeader
                && konect is null
                && options is { SourceColumn: null, NodeColumns: null, IdColumns: null },
            isLibFm = options is { SourceColumn: null, TargetColumn: null } && LibFmFormat.Fits(layout);
        if (isLibFm && !LibFmFormat.HoldsCells(layout))
            throw LibFmFormat.Refusal(context);
        mayBeLists &= options.Format != NetworkFormat.Triples;
        if (mayBeLists && options.TargetColumn is null && IsAdjacencyList(layout, context))
            return AdjacencyListFormat.Split(lines, context);
        if (mayBeLists && AreHyperedges(layout, rows, hasTitle, context))
            return null;

        RecordLayout(layout, top, hasTitle, context);
        Table table = Open(lines, layout, top, rows, context) with
        {
            Directed = SnapDirection(sample.Take(top.Line + 1)),
            IsSampleWhole = sample.Count < SampleLines,
        };
        HeaderWarnings.Check(top, table.Sample, context);
        if (isLibFm)
            return LibFmFormat.Declare(table);
        if (konect is not null)
            return KonectFormat.Declare(table, konect);
        return top.IsSurelyHeader ? Neo4jHeader.Declare(table with { Names = Names(top.Fields, table) }) : table;
    }

    /// <summary>Lists in a cell can split more evenly than the table does. Where their column is named, the header tells the table's delimiter.</summary>
    private static char? BesideLists(List<string> sample, ReadingOptions options)
    {
        string? column = options.NodeColumns is [var only] ? only : options.ListColumn;
        bool Names(char delimiter) =>
            Fields.Of(sample[0], delimiter) is [_, _, ..] names
            && names.Contains(column, StringComparer.OrdinalIgnoreCase);
        return column is null || sample.Count == 0 ? null : ",;\t".Where(Names).Cast<char?>().FirstOrDefault();
    }

    /// <summary>Such lines may be hyperedges too, so only a kind of two ids settles it.</summary>
    private static bool IsAdjacencyList(TableLayout layout, ReadingContext context)
    {
        NetworkKind? kind = context.Options.Kind;
        if (kind == NetworkKind.Hypergraph || !AdjacencyListFormat.Fits(layout, out bool areNumbers))
            return false;
        if (kind?.HasTwoIds() != true || !areNumbers)
            throw context.Refusal(UnevenLines);
        context.Decide("lines", "an adjacency list", "they differ in length, and each starts with another number");
        return true;
    }

    private static bool AreHyperedges(TableLayout layout, string[][] rows, bool hasTitle, ReadingContext context)
    {
        bool isLong = rows.Length >= 2 * ColumnProfile.FewestRows,
            isRegular = rows.All(row => row.Length == layout.Width || Comments.MayBeOne(row[0]));
        if (context.Options.Kind != NetworkKind.Hypergraph)
            return isLong && layout.Share < LeastRegularShare ? throw context.Refusal(UnevenLines) : false;
        if (isLong && isRegular && layout.Width == 2 && ColumnProfile.Of(rows, 2).Overlap(0, 1) == 0)
            throw context.Refusal(
                $"its two columns share no id, so they may be a hyperedge and its node. If so, name them with {FileOption.SourceColumn} and {FileOption.TargetColumn}, in that order. {AsHyperedges}"
            );
        return !isRegular || hasTitle || layout.Width != 3;
    }

    private static Table Open(
        LineReader lines,
        TableLayout layout,
        TableTop top,
        string[][] rows,
        ReadingContext context
    )
    {
        while (lines.Number < top.FirstRow)
            lines.TryRead(out _);
        int width = top.IsSurelyHeader ? Math.Max(layout.Width, top.Fields.Length) : layout.Width;
        bool keepsQuotes =
            layout.Delimiter == '\t'
            && layout.Lines.Any(line => line.Text.Contains('"') && StrayQuote().IsMatch(line.Text));
        var records = new DelimitedRecords(lines, new Fields(layout.Delimiter, keepsQuotes), width, context)
        {
            MayBeHyperedges = !top.IsSurelyHeader && layout.Share < 0.9,
        };
        bool IsRow(string[] row) =>
            (Comments.MayBeOne(row[0]) ? row.Length == width : row.Length >= layout.Width)
            && row.Any(field => field != "")
            && (top.IsHeader?.Value == false || !row.SequenceEqual(top.Fields));
        return new Table($"{layout.DelimiterName}-separated text", width, records.All(), lines.Error)
        {
            Sample = Array.FindAll(rows, IsRow),
            HasDoubleColons = layout.Delimiter == Fields.DoubleColon,
            PossibleHeader = top.IsHeader is null ? top.Fields : null,
        };
    }

    /// <summary>SNAP's files start with "# Directed graph" or "# Undirected graph".</summary>
    private static bool? SnapDirection(IEnumerable<string> preamble)
    {
        IEnumerable<string> comments = preamble.Where(line => line.StartsWith('#'));
        Match? found = comments.Select(line => Snap().Match(line)).FirstOrDefault(match => match.Success);
        return found is null ? null : !found.Groups[1].Success;
    }

    private static void RecordLayout(TableLayout layout, TableTop top, bool hasTitle, ReadingContext context)
    {
        context.Decide(
            "delimiter",
            layout.DelimiterName,
            context.Options.Delimiter is null ? "it splits the lines most evenly" : ReadingContext.Asked
        );
        if (top.IsHeader is var (isHeader, reason))
            context.Decide("header", isHeader ? "yes" : "no", reason);
        if (hasTitle)
            context.Note($"the table starts at line {top.Line + 1}");
        context.Resolved = context.Resolved with
        {
            Delimiter = layout.Delimiter == Fields.DoubleColon ? ':' : layout.Delimiter,
            HasHeader = top.IsHeader?.Value,
        };
    }

    /// <summary>A header that is too short names the first columns, unless the first holds row names.</summary>
    private static string[] Names(string[] header, Table table)
    {
        if (TableTop.AreColumnNumbers(header))
            header = [.. header.Select((name, column) => name == "" ? "" : $"column{column + 1}")];
        ColumnProfile values = ColumnProfile.Of(table.Sample, table.Width);
        bool isUnique = values.CountsUp(0) || values.IsUnique(0);
        return header.Length == table.Width - 1 && isUnique && !values.IsEmpty(table.Width - 1)
            ? ["", .. header]
            : [.. header, .. Enumerable.Repeat("", table.Width - header.Length)];
    }

    [GeneratedRegex(@"^#\s*(un)?directed graph\b", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Snap();

    // A quoted field that goes on after its closing quote, or a quote inside a field that does not start with one.
    [GeneratedRegex("""(^|\t)("[^"\t]*"[^"\t\s]|"[^"\t]*" +[^\t\s]|[^"\t=\s][^"\t]*"[^\t]*\t)""")]
    private static partial Regex StrayQuote();
}
