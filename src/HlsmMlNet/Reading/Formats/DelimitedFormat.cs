using HlsmMlNet.Networks;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>A table with a row for each cell, as people really save it.</summary>
internal static class DelimitedFormat
{
    // Where the source, the target and the layer may be: in that order, as head, relation and tail, or with the layer first.
    private static readonly int[][] Orders =
    [
        [0, 1, 2],
        [0, 2, 1],
        [1, 2, 0],
    ];

    public static Parsed Read(LineReader lines, NetworkFileOptions options, List<string> notes)
    {
        List<string> sample = lines.Peek(TableLayout.SampleLines);
        if (TableLayout.Sniff(sample, options) is not { } layout)
            throw new InvalidDataException($"{lines.Path} has no rows, so there are no edges.");
        bool hypergraph = options.Kind == NetworkKind.Hypergraph,
            triples = options.Format == NetworkFormat.Triples;
        bool hasTitle = sample.Take(layout.FirstLine).Any(line => !Comments.IsSkipped(line, options.Comment));
        if (
            hypergraph
            && layout.HasHeader != true
            && options.SourceColumn is null
            && (!layout.IsRegular || hasTitle || layout.Width != 3)
        )
            return HyperedgeFormat.Read(lines, options);

        bool? hasHeader = layout.HasHeader ?? (triples || layout.Top.Length < layout.Width ? false : null);
        int width =
            layout.Top.Length > 3 && layout.Top[^1] == "" && hasHeader != true ? layout.Width - 1 : layout.Width;
        string[]? names =
            hasHeader == true
                ? [.. layout.Top, .. Enumerable.Repeat("", Math.Max(0, width - layout.Top.Length))]
                : null;
        ColumnRoles roles = ColumnRoles.Assign(names, width, lines.Path, options);
        if (hasTitle)
            notes.Add($"the table starts at line {layout.FirstLine + 1}");
        while (lines.Number < layout.FirstLine + (hasHeader == true ? 1 : 0))
            lines.TryRead(out _);

        RowStore rows = ReadRows(lines, layout, roles, names, options, notes);
        if (hasHeader is null && Places(rows, from: 1) is var later && rows[0].ToArray().All(id => later[id] == 0))
        {
            notes.Add(
                $"line {layout.FirstLine + 1} is taken as a header, since none of its fields occurs again (NetworkFileOptions.HasHeader = false keeps it as a row)"
            );
            names = layout.Top;
            rows = rows.Keep(Enumerable.Range(1, rows.Count - 1));
        }

        int[] order =
            !roles.ByPosition || options.Kind is NetworkKind.General or NetworkKind.Hypergraph ? Orders[0]
            : triples ? Orders[1]
            : Order(rows, options);
        for (int row = 0; order[1] != 1 && row < rows.Count; row++)
            (rows[row][0], rows[row][1], rows[row][2]) = (
                rows[row][order[0]],
                rows[row][order[1]],
                rows[row][order[2]]
            );

        string Name(int field) => names is null ? $"column {field + 1}" : $"'{names[field]}'";
        int[] idFields = [.. order.Select(place => roles.Ids[place])];
        notes.Insert(
            0,
            (names is null ? "no header; " : "")
                + $"ids from {Name(idFields[0])}, {Name(idFields[1])} and {Name(idFields[2])}"
                + (roles.Label < 0 ? "" : $", labels from {Name(roles.Label)}")
                + (rows.Weights is null ? "" : $", weights from {Name(roles.Weight)}")
        );
        string[]? idNames = names is null ? null : [.. idFields.Select(field => names[field])];
        var (kind, directed) = idNames is null ? (NetworkKind.Multilayer, false) : ColumnRoles.Hints(idNames);
        return new Parsed(
            rows,
            $"{layout.DelimiterName}-separated text",
            kind,
            directed || order is [0, 2, 1],
            idNames
        );
    }

    /// <summary>The order of columns whose names say nothing. It is the file's own unless the ids clearly speak for another.</summary>
    private static int[] Order(RowStore rows, NetworkFileOptions options)
    {
        if (options.Purpose is var (_, knows))
            return Orders.MaxBy(order =>
                Enumerable
                    .Range(0, Math.Min(rows.Count, 5))
                    .Count(row => order.Index().All(place => knows(place.Index, rows.Id(row, place.Item))))
            )!;

        // The two columns that share ids are the nodes, but numbers are shared by chance too.
        byte[] places = Places(rows, from: 0);
        bool Share(int left, int right) =>
            places.Any(place => (place & (1 << left)) != 0 && (place & (1 << right)) != 0);
        bool allNumbers = rows.Count == 0 || rows.Members(0).All(id => id.All(char.IsAsciiDigit));
        return allNumbers
            ? Orders[0]
            : Orders.FirstOrDefault(
                order => Share(order[0], order[1]) && !Share(order[0], order[2]) && !Share(order[1], order[2]),
                Orders[0]
            );
    }

    private static RowStore ReadRows(
        LineReader lines,
        TableLayout layout,
        ColumnRoles roles,
        string[]? names,
        NetworkFileOptions options,
        List<string> notes
    )
    {
        var rows = new RowStore(ragged: false, lines.Error)
        {
            Labels = roles.Label < 0 ? null : [],
            Weights = roles.Weight < 0 || options.IgnoresWeights ? null : new(),
        };
        var fields = new Fields(layout.Delimiter);
        int[] ids = roles.Ids;
        int needed = Math.Max(ids.Max(), roles.Weight) + 1,
            comments = 0,
            marked = 0,
            headers = 0;
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            if (Comments.IsSkipped(line, options.Comment))
            {
                comments += line.IsWhiteSpace() ? 0 : 1;
                continue;
            }

            bool mayBeComment = options.Comment is null && Comments.MayBeOne(line);
            if (mayBeComment && Fields.Of(line.ToString(), layout.Delimiter).Length != layout.Width)
            {
                comments++;
                continue;
            }

            long began = lines.Number;
            fields.Read(line, lines);
            if (
                lines.Number > began
                && ids.Any(field => fields[field].Contains('\n') && fields[field].Count(layout.Delimiter) >= 2)
            )
                throw lines.Error($"an id has swallowed the rows since line {began}, where a quote is never closed");
            if (fields[ids[0]].IsEmpty && fields.Filled == 0)
                continue;
            if (fields.Count < needed || (fields.Count > layout.Width && fields.Filled > layout.Width))
            {
                throw lines.Error(
                    $"expected {layout.Width} {layout.DelimiterName}-separated fields and found {fields.Count}. "
                        + "Quote an id that holds the delimiter, or for one hyperedge a line use NetworkFileOptions.Format = Hyperedges"
                );
            }

            if (
                names is not null
                && fields[ids[0]].SequenceEqual(names[ids[0]])
                && fields[ids[1]].SequenceEqual(names[ids[1]])
                && fields[ids[2]].SequenceEqual(names[ids[2]])
            )
            {
                headers++;
                continue;
            }

            marked += mayBeComment ? 1 : 0;
            rows.Add(fields[ids[0]], fields[ids[1]], fields[ids[2]]);
            rows.Labels?.Add(ReadLabel(fields[roles.Label], lines));
            if (rows.Weights?.TryAdd(fields[roles.Weight]) == false)
                throw lines.Error(
                    $"the weight '{fields[roles.Weight]}' is not a number, or not spelled like those before it"
                );
        }

        (int Count, string What)[] counts =
        [
            (comments, "comment lines skipped"),
            (headers, "repeated headers skipped"),
            (marked, "lines that start like comments read as rows (NetworkFileOptions.Comment skips them)"),
        ];
        notes.AddRange(counts.Where(count => count.Count > 0).Select(count => $"{count.Count} {count.What}"));
        return rows;
    }

    private static Label ReadLabel(ReadOnlySpan<char> text, LineReader lines)
    {
        Span<char> lower = stackalloc char[8];
        return (text.ToLowerInvariant(lower) is >= 0 and int length ? lower[..length] : text) switch
        {
            "1" or "true" or "yes" or "t" or "y" => Label.Edge,
            "0" or "false" or "no" or "f" or "n" => Label.NonEdge,
            "" or "na" or "n/a" or "nan" or "null" or "?" => Label.Unobserved,
            _ when double.TryParse(
                    text.ToString().Replace(',', '.'),
                    System.Globalization.CultureInfo.InvariantCulture,
                    out double number
                ) && number is 0 or 1 => (Label)number,
            _ => throw lines.Error(
                $"the label '{text}' must be 1 or 0, true or false, yes or no, or empty for an unobserved cell. If the column is about something else, use NetworkFileOptions.LabelColumn = \"none\""
            ),
        };
    }

    /// <summary>For each id, a bit for each of the three places in which it occurs.</summary>
    private static byte[] Places(RowStore rows, int from)
    {
        byte[] places = new byte[rows.Ids.Count];
        for (int row = from; row < rows.Count; row++)
        {
            Span<int> ids = rows[row];
            for (int place = 0; place < 3; place++)
                places[ids[place]] |= (byte)(1 << place);
        }

        if (rows.Ids.Find("") is >= 0 and int empty)
            places[empty] = 0;
        return places;
    }
}
