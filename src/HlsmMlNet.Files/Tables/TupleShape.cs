namespace HlsmMlNet.Reading.Tables;

/// <summary>What the ids of a row stand for, where they are four or more, or three nodes in order.</summary>
/// <param name="Kind">The kind, and why.</param>
/// <param name="Width">The number of ids.</param>
/// <param name="HasRelation">Whether the last id of tuples is a layer.</param>
internal sealed record TupleShape(Decision<NetworkKind> Kind, int Width, bool HasRelation = false)
{
    /// <summary>Null for rows of a source, a target and perhaps a third id.</summary>
    public static TupleShape? Of(Table table, ReadingContext context)
    {
        ReadingOptions options = context.Options;
        if (options.Fitted is { AreTuples: true } fitted)
            return new(new(fitted.Kind, "the network is one"), fitted.Names.Count, fitted.HasRelation);
        TupleShape? shape = Asked(context) ?? Implied(table, options);
        if (shape is null || options.Network is not var (columns, _) || (columns.IsVector && shape.AreSets))
            return shape;
        throw context.Refusal(
            $"it is read with {shape.Width} ids in a row, which do not suit a {columns.Kind.Adjective()} network of the columns {string.Join(", ", columns.Names)}"
        );
    }

    /// <summary>Whether the ids are the members of a hyperedge.</summary>
    public bool AreSets => Kind.Value == NetworkKind.Hypergraph;

    /// <summary>Whether one column lists all the members of a hyperedge.</summary>
    public bool AreLists => Width == 1;

    /// <summary>What follows the complaint about a row that lacks a field.</summary>
    public string OnShortRow =>
        AreSets
            ? ". Leave the fields of a smaller hyperedge empty"
            : ". Tuples have one length, so give each length a file of its own";

    /// <summary>What to call the ids where the file has no names for them.</summary>
    public string[] Names =>
        Kind.Value switch
        {
            NetworkKind.DynamicMultilayer => ["source", "target", "layer", "time"],
            NetworkKind.General => Numbered("id", Width),
            _ => HasRelation ? [.. Numbered("node", Width - 1), "layer"] : Numbered("node", Width),
        };

    public static string[] Numbered(string stem, int count) =>
        [.. Enumerable.Range(1, count).Select(place => $"{stem}{place}")];

    /// <summary>Options that name these columns as the ids.</summary>
    public ReadingOptions Spell(ReadingOptions options, string[] columns)
    {
        options = options with
        {
            SourceColumn = null,
            TargetColumn = null,
            LayerColumn = null,
            TimeColumn = null,
            NodeColumns = null,
            IdColumns = null,
        };
        return Kind.Value switch
        {
            NetworkKind.DynamicMultilayer => options with
            {
                SourceColumn = columns[0],
                TargetColumn = columns[1],
                LayerColumn = columns[2],
                TimeColumn = columns[3],
            },
            NetworkKind.General => options with { IdColumns = columns },
            _ when HasRelation => options with { NodeColumns = columns[..^1], LayerColumn = columns[^1] },
            _ => options with { NodeColumns = columns },
        };
    }

    private static TupleShape? Asked(ReadingContext context)
    {
        ReadingOptions options = context.Options;
        if ((options.NodeColumns ?? options.IdColumns) is not null)
            return new(
                new(options.Kind!.Value, ReadingContext.Asked),
                options.AskedIds.Length,
                HasRelation: options.LayerColumn is not (null or StatedRoles.None)
            );
        if (options is not ({ LayerColumn: not null, TimeColumn: not null } or { Kind: NetworkKind.DynamicMultilayer }))
            return null;
        NetworkKind kind = options.Kind ?? NetworkKind.DynamicMultilayer;
        return kind is NetworkKind.DynamicMultilayer or NetworkKind.General || options.Network is not null
            ? new(new(kind, "there is both a layer and a time"), 4)
            : throw context.Refusal(
                $"a layer and a time make four ids, which a {kind.Adjective()} network does not have. Leave out {FileOption.Kind}, or one of {FileOption.LayerColumn} and {FileOption.TimeColumn}"
            );
    }

    /// <summary>By the format, or by four or more columns of nodes in more rows of a network of hyperedges.</summary>
    private static TupleShape? Implied(Table table, ReadingOptions options)
    {
        if (options.AskedIds.Any(name => name is not null))
            return null;
        if (table.Order > 3)
            return new(new(NetworkKind.General, ReadingContext.Declared), table.Order);
        return
            options.Fitted?.IsVector == true
            && options.Kind == NetworkKind.Hypergraph
            && MemberColumns.Of(table, options) is { Length: > 3 } members
            ? new(new(NetworkKind.Hypergraph, "the network is one"), members.Length)
            : null;
    }
}
