using System.Globalization;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>An adjacency or incidence matrix as delimited text, with or without the names of its rows and columns.</summary>
internal static class MatrixFormat
{
    // A narrower table of numbers is far likelier to be a list of edges.
    private const int NarrowestUnnamed = 6;

    private static string AsMatrix => FileOption.Format.Is(NetworkFormat.Matrix).ToString();

    /// <summary>Whether the first lines of delimited text are a matrix. It throws where they may be one.</summary>
    public static bool IsMatrix(TableLayout layout, ReadingContext context)
    {
        ReadingOptions options = context.Options;
        if (
            layout.Width < 3
            || options.Format is not (null or NetworkFormat.Delimited)
            || options.AskedIds.Any(name => name is not null)
        )
            return false;

        string[][] rows = [.. layout.Lines.Select(line => Fields.Of(line.Text, layout.Delimiter))];
        MatrixLabels? labels = MatrixLabels.Find(rows, options.HasHeader);
        if (labels is not null && labels.Columns.Count(ColumnNames.IsUsual) <= 1 && IsMatrix(rows, labels, context))
            return true;

        return MatrixLabels.NameRowsAboveNumbers(Array.FindAll(rows, row => row.Length == layout.Width))
            ? throw context.Refusal(
                $"its columns are named like its rows, as in an adjacency matrix, but it has other lines, columns or text too. Leave only the names and the numbers, and use {AsMatrix}"
            )
            : false;
    }

    private static bool IsMatrix(string[][] rows, MatrixLabels labels, ReadingContext context)
    {
        string[][] cells = [.. labels.Body(rows)];
        if (
            cells.Length > 1
            && (labels.Repeat(labels.RowNames(rows)) || labels.RowNames(rows).ToHashSet().SetEquals(labels.Columns))
        )
            return true;

        if (rows[^1].Length < NarrowestUnnamed || cells.Length < 2)
            return false;

        // Ids are seldom 0, and most cells of a network's matrix are.
        string[] values = [.. cells.SelectMany(row => row)];
        bool areFlags = values.All(RowValues.IsLabel),
            isSquare = cells.Length == labels.Columns.Length;
        bool IsSparse(int column) => 2 * cells.Count(row => IsZero(row[column])) >= cells.Length;
        if (
            areFlags
            || (IsSparse(0) && IsSparse(1))
            || (isSquare && cells.Index().All(row => IsZero(row.Item[row.Index])))
        )
            return true;

        return isSquare
            ? throw context.Refusal(
                $"it is a square of numbers. If that is an adjacency matrix, use {AsMatrix}. If each row is an edge, name its ids with {FileOption.SourceColumn} and {FileOption.TargetColumn}"
            )
            : false;
    }

    public static Parsed Read(LineReader lines, ReadingContext context)
    {
        ReadingOptions options = context.Options;
        if (options.Network is null && options.AskedIds.Any(name => name is not (null or StatedRoles.None)))
            throw context.Refusal(
                "it is read as a matrix, whose rows and columns are the ids, so no column can be named as one"
            );

        List<string> sample = lines.Peek(TableLayout.SampleLines);
        TableLayout layout = TableLayout.Sniff(sample, options.Delimiter, options.Comment)
            ?? throw new InvalidDataException($"{lines.Path} has no rows, so there are no edges.");
        MatrixLabels labels = MatrixLabels.Find(
            [.. layout.Lines.Select(line => Fields.Of(line.Text, layout.Delimiter))],
            options.HasHeader
        )
            ?? throw context.Refusal(
                "a matrix has rows of one length, with nothing but numbers beside the names of its rows and columns"
            );

        var (rowNames, columnNames, cells) = WithoutTotals(
            Aligned(ReadCells(lines, layout, labels, context), labels, options),
            context
        );
        context.Decide(
            "lines",
            "a matrix",
            options.Format == NetworkFormat.Matrix
                ? ReadingContext.Asked
                : "they hold nothing but numbers, one for each column"
        );
        Parsed parsed =
            options.Kind == NetworkKind.Hypergraph
                ? AsHyperedges(cells, context)
                : TableReader.Read(AsEdges(rowNames, columnNames, cells, context), context);
        context.Resolved = context.Resolved with
        {
            Format = NetworkFormat.Matrix,
            SourceColumn = null,
            TargetColumn = null,
            LayerColumn = null,
        };
        return parsed;
    }

    private static bool IsZero(string value) => value is "" or "0" || Number(value) == 0;

    private static double? Number(string value) =>
        double.TryParse(value.Replace(',', '.'), CultureInfo.InvariantCulture, out double number) ? number : null;

    private static Grid ReadCells(LineReader lines, TableLayout layout, MatrixLabels labels, ReadingContext context)
    {
        List<string> rowNames = [];
        List<Entry> cells = [];
        HashSet<string> seen = [];
        var fields = new Fields(layout.Delimiter);
        int first = labels.HasRowNames ? 1 : 0;

        // Among real values a 0 is one like any other.
        bool IsListed(string value) => value != "" && (context.Options.Values == EdgeValues.Real || !IsZero(value));
        while (lines.Number < layout.Lines[0].Index + (labels.HasHeader ? 1 : 0))
            lines.TryRead(out _);
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            if (Comments.IsSkipped(line, context.Options.Comment))
                continue;

            fields.Read(line, lines);
            if (fields.Count != first + labels.Columns.Length)
                throw lines.Error($"expected {first + labels.Columns.Length} fields and found {fields.Count}");

            string name = labels.HasRowNames ? fields[0].ToString() : $"{rowNames.Count + 1}";
            rowNames.Add(seen.Add(name) ? name : throw lines.Error($"two rows have the name '{name}'"));
            foreach (var (column, value) in fields.ToArray()[first..].Index().Where(cell => IsListed(cell.Item)))
                cells.Add(new(name, labels.Columns[column], value, lines.Number));
        }

        return new([.. rowNames], labels.Columns, cells);
    }

    /// <summary>A square whose rows and columns are the same ids gets one name for each: the row's if it has one.</summary>
    private static Grid Aligned(Grid grid, MatrixLabels labels, ReadingOptions options)
    {
        var (rows, columns, cells) = grid;
        bool isOneSet =
            !labels.HasRowNames
            || labels.Repeat(rows)
            || (options.Kind == NetworkKind.Pairs && !rows.Intersect(columns).Any());
        if (rows.Length != columns.Length || !isOneSet)
            return grid;

        string[] names = labels.HasRowNames ? rows : columns;
        Dictionary<string, string> ofRows = rows.Zip(names).ToDictionary(),
            ofColumns = columns.Zip(names).ToDictionary();
        return new(
            names,
            names,
            cells.ConvertAll(cell => cell with { Row = ofRows[cell.Row], Column = ofColumns[cell.Column] })
        );
    }

    /// <summary>Spreadsheets and pandas add sums as a last row and a last column.</summary>
    private static Grid WithoutTotals(Grid grid, ReadingContext context)
    {
        static string? Total(string[] names) =>
            names is [.., var last] && last.ToUpperInvariant() is "TOTAL" or "TOTALS" or "GRAND TOTAL" or "SUM" or "ALL"
                ? last
                : null;
        var (row, column) = (Total(grid.Rows), Total(grid.Columns));
        if ((row ?? column) is not { } name)
            return grid;

        context.Note($"'{name}' holds sums, and is not used");
        return new(
            row is null ? grid.Rows : grid.Rows[..^1],
            column is null ? grid.Columns : grid.Columns[..^1],
            grid.Cells.FindAll(cell => cell.Row != row && cell.Column != column)
        );
    }

    private static Table AsEdges(string[] rowNames, string[] columnNames, List<Entry> cells, ReadingContext context)
    {
        bool isAdjacency =
            context.Options.Kind?.HasOwnTargets() != true && rowNames.Order().SequenceEqual(columnNames.Order());
        Dictionary<string, int> place = columnNames.Index().ToDictionary(column => column.Item, column => column.Index);
        bool IsAbove(Entry cell) => place[cell.Row] < place[cell.Column];
        bool IsBelow(Entry cell) => place[cell.Row] > place[cell.Column];

        // An undirected network fills one triangle, or both alike. Then one is enough, and their values must not be summed.
        bool isSymmetric = isAdjacency && IsSymmetric(cells);
        bool? isDirected = isAdjacency ? !isSymmetric && cells.Any(IsAbove) && cells.Any(IsBelow) : null;
        if (isSymmetric && context.Options is { Directed: not true, Surplus: false, IgnoresWeights: false })
            cells.RemoveAll(IsBelow);

        var row = new Fields();
        long line = 0;
        Fields Row(Entry cell)
        {
            line = cell.Line;
            return row.Clear().With(cell.Row).With(cell.Column).With(cell.Value);
        }

        if (!isAdjacency && context.Options.Kind is null)
            context.Note(
                $"rows and columns are two sets of ids ({FileOption.Kind.Is(NetworkKind.Hypergraph)} makes each column a hyperedge)"
            );
        return Table.OfEdges(
            isAdjacency ? "an adjacency matrix" : "an incidence matrix",
            ["weight"],
            cells.Select(Row),
            cause => new($"{context.Path}, line {line}: {cause}.")
        ) with
        {
            Kind = isAdjacency ? null : NetworkKind.Bipartite,
            Directed = isDirected,
        };
    }

    private static bool IsSymmetric(List<Entry> cells)
    {
        HashSet<(string, string, double?)> all = [.. cells.Select(cell => (cell.Row, cell.Column, Number(cell.Value)))];
        return cells.All(cell => all.Contains((cell.Column, cell.Row, Number(cell.Value))));
    }

    private static Parsed AsHyperedges(List<Entry> cells, ReadingContext context)
    {
        context.Note("each column is a hyperedge, of the rows in which it is not 0");
        IEnumerable<(string, string)> members = cells
            .Where(cell => !NumberColumn.IsPlaceholder(cell.Value))
            .Select(cell => (cell.Column, cell.Row));
        return Parsed.OfHyperedges(Incidences.Group(members, context.Refusal), "an incidence matrix");
    }

    private sealed record Grid(string[] Rows, string[] Columns, List<Entry> Cells);

    private sealed record Entry(string Row, string Column, string Value, long Line);
}
