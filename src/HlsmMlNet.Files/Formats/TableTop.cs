using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>Where a delimited table starts, below any title, and whether it starts with names.</summary>
/// <param name="Line">The number of lines before the table.</param>
/// <param name="Fields">The fields of its first line.</param>
/// <param name="IsHeader">Whether they are names. Null if only the rest of the file can tell.</param>
internal sealed record TableTop(int Line, string[] Fields, Decision<bool>? IsHeader)
{
    public bool IsSurelyHeader => IsHeader?.Value == true;

    /// <summary>The number of lines before the first that may be a row.</summary>
    public int FirstRow => Line + (IsSurelyHeader ? 1 : 0);

    public static TableTop Find(IReadOnlyList<string> sample, TableLayout layout, ReadingOptions options)
    {
        bool IsFull(string[] fields) =>
            fields.Length >= layout.Width && fields.Count(field => field != "") >= Math.Min(layout.Width, 2);
        (int Index, string[] Fields)[] all =
        [
            .. layout.Lines.Select(line => (line.Index, Text.Fields.Of(line.Text, layout.Delimiter))),
        ];
        (int Index, string[] Fields)[] rows = [.. all.Where(line => IsFull(line.Fields))];
        if (rows.Length == 0)
            return new(all[0].Index, [], new(options.HasHeader ?? false, "there is no full row"));

        int searched = options.HasHeader == false ? 0 : 1 + (rows.Length > 1 ? rows[1].Index : all[^1].Index);
        if (NamedLine(sample.Take(searched), layout, options) is { } named)
            return named;

        // R leaves the column of row names without a name.
        var before = all.LastOrDefault(line => line.Index < rows[0].Index);
        if (
            options.HasHeader != false
            && before.Fields?.Length == layout.Width - 1
            && ColumnProfile.Of([.. rows.Select(row => row.Fields)], 1).CountsUp(0)
        )
            return new(before.Index, before.Fields, new(true, "it names all columns but the row numbers"));
        Decision<bool>? isHeader = options.HasHeader is { } asked
            ? new(asked, ReadingContext.Asked)
            : new HeaderGuess(rows[0].Fields, [.. rows.Skip(1).Select(row => row.Fields)], options).Decide();
        return new(rows[0].Index, rows[0].Fields, isHeader);
    }

    /// <summary>
    /// A title can look like a row, and even like a header, so of the lines with the most names, the last counts. But nothing
    /// after a line of names alone does, since a first row may hold such words too.
    /// </summary>
    private static TableTop? NamedLine(IEnumerable<string> lines, TableLayout layout, ReadingOptions options)
    {
        TableTop? best = null;
        foreach (var (index, line) in lines.Index())
        {
            string[] names = NamesIn(line, layout);
            if (DeclaredNames(line, layout) is { } declared)
                return new(index, declared, new(true, "the line declares the fields"));

            if (NameScore(names, options) < Math.Max(2, NameScore(best?.Fields ?? [], options)))
                continue;
            best = new(index, names, new(true, "it has the usual names, or those that were asked for"));
            if (names.Length == layout.Width && names.All(ColumnNames.IsUsual) && !Comments.MayBeOne(line))
                break;
        }

        return best;
    }

    /// <summary>Whether these are the numbers by which a data frame names columns that have no names.</summary>
    public static bool AreColumnNumbers(string[] fields)
    {
        string[] named = fields is ["", .. var rest] ? rest : fields;
        return named.Length > 1 && named.Index().All(field => field.Item == $"{field.Index}");
    }

    /// <summary>Zeek's and W3C's logs name their columns after "#fields", which is no column itself.</summary>
    private static string[]? DeclaredNames(string line, TableLayout layout) =>
        Text.Fields.Of(line, layout.Delimiter) is [['#' or '%', .. var keyword], .. var names]
        && keyword.Trim(' ', ':').ToUpperInvariant() is "FIELDS" or "COLUMNS"
        && names.Length == layout.Width
            ? names
            : null;

    /// <summary>The names in a line such as "% columns: source, target, weight", whatever separates them. None unless all are common.</summary>
    private static string[] ListedNames(string line)
    {
        string[] names = line[(line.IndexOf(':') + 1)..]
            .Split([.. "#%/,;|<>[]() \t"], StringSplitOptions.RemoveEmptyEntries);
        return names.All(ColumnNames.IsCommon) ? names : [];
    }

    /// <summary>A line's fields, if their number suits the table. A header may hide in a comment, as in "# source target layer".</summary>
    private static string[] NamesIn(string line, TableLayout layout)
    {
        bool isComment = Comments.MayBeOne(line);
        string[] names = Text.Fields.Of(
            isComment && line.TrimStart('#', '%', '/', ' ') is [not (',' or ';' or '\t'), ..] rest ? rest : line,
            layout.Delimiter
        );

        // A comment that speaks of nodes and edges gives their numbers, and names no columns.
        if (isComment && names.Any(name => ColumnNames.Key(name) is "nodes" or "edges" or "vertices" or "hyperedges"))
            return [];
        if (isComment && ListedNames(line) is var listed && listed.Length == layout.Width)
            return listed;
        bool namesFirstColumns = names.Length >= 3 && names.Length < layout.Width;
        return
            names.Length == layout.Width
            || (!isComment && (Math.Abs(names.Length - layout.Width) == 1 || namesFirstColumns))
            ? names
            : [];
    }

    /// <summary>A name that was asked for counts 2, and a usual one 1. From 2 on, the fields are surely names.</summary>
    private static int NameScore(string[] fields, ReadingOptions options)
    {
        string[] asked =
        [
            .. options
                .AskedColumns.Select(column => column.Name)
                .Concat(options.SideColumns)
                .Where(name => ColumnNames.Number(name) is null && !ColumnNames.Same(name, StatedRoles.None)),
        ];
        IReadOnlyList<string> fitted =
            (options.Fitted is { AreTuples: true } tuples ? tuples : options.Network?.Columns)?.Names ?? [];
        return fields.Sum(field =>
            asked.Contains(field, StringComparer.OrdinalIgnoreCase) ? 2
            : ColumnNames.IsUsual(field) || fitted.Contains(field, StringComparer.OrdinalIgnoreCase) ? 1
            : 0
        );
    }
}
