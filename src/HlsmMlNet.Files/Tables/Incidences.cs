using HlsmMlNet.Disk;
using HlsmMlNet.Networks;
using HlsmMlNet.Reading.Text;
using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>A table with a row for each member of each hyperedge.</summary>
internal static class Incidences
{
    private static string AsTwoSets => $"To fit each row as a cell, use {FileOption.Kind.Is(NetworkKind.Bipartite)}";

    /// <summary>Null unless the options or the names of the columns say that the table is one.</summary>
    public static Parsed? TryRead(Table table, ReadingContext context)
    {
        if ((Asked(table, context) ?? Named(table, context.Options)) is not var (edge, node))
            return null;
        if (context.Options.Threshold is not null || context.Options.Surplus)
            throw context.Refusal(
                $"its rows are the members of hyperedges, to which no threshold or surplus applies. {AsTwoSets}"
            );

        int? weight = WeightColumn(table, context);
        OrderedDictionary<string, string> weights = [];
        IEnumerable<(string, string)> Pairs()
        {
            foreach (Fields fields in table.Records)
            {
                if (
                    table.Names is { } names
                    && fields[edge].SequenceEqual(names[edge])
                    && fields[node].SequenceEqual(names[node])
                )
                    continue;
                string hyperedge = fields[edge].IsEmpty
                    ? throw table.Error("a node belongs to no hyperedge")
                    : fields[edge].ToString();
                if (weight is { } column)
                    AddWeight(weights, hyperedge, fields[column].ToString(), table);
                yield return (hyperedge, fields[node].ToString());
            }
        }

        RowStore rows = Group(Pairs(), table.Error);
        if (rows.Count > 1 && rows.All.Length == rows.Count)
            throw context.Refusal(
                $"each hyperedge has one row, and so one node. If {table.Mention(node)} holds lists, save those alone, one a line, and use {FileOption.Format.Is(NetworkFormat.Hyperedges)}"
            );
        rows.Weights = weight is null ? null : Numbers(weights.Values, context);
        string weighted = weight is { } used ? $", with weights from {table.Mention(used)}" : "";
        context.NoteFirst(
            $"the nodes in {table.Mention(node)} are grouped by {table.Mention(edge)}{weighted}, and no other column is used"
        );
        return new Parsed(rows, table.Format, new(NetworkKind.Hypergraph, "the columns name a hyperedge and a node"));
    }

    /// <summary>A hypergraph with only a source and a target column.</summary>
    private static (int Edge, int Node)? Asked(Table table, ReadingContext context)
    {
        ReadingOptions options = context.Options;
        bool namesTwoColumns =
                options is { SourceColumn: not null, TargetColumn: not null, LabelColumn: null or StatedRoles.None },
            hasNoThird = options.LayerColumn == StatedRoles.None || (table.Width == 2 && options.LayerColumn is null);
        return
            options.Kind == NetworkKind.Hypergraph
            && namesTwoColumns
            && hasNoThird
            && StatedRoles.Of(table, context).IdColumns is [var edge, var node]
            ? (edge, node)
            : null;
    }

    private static (int Edge, int Node)? Named(Table table, ReadingOptions options)
    {
        string[] names = table.Names ?? [];
        int edge = Array.FindIndex(names, name => name.IsAmong(ColumnNames.Hyperedges)),
            node = Array.FindIndex(names, name => name.IsAmong(Members));
        bool isOtherwiseMeant =
            options.Kind is not (null or NetworkKind.Hypergraph)
            || options.AskedColumns.Any(column => column.Role != Role.Weight && column.Name != StatedRoles.None)
            || names.Any(name => name.IsAmong([.. Sources, .. Targets, .. Layers]));
        return edge < 0 || node < 0 || isOtherwiseMeant ? null : (edge, node);
    }

    /// <summary>The weights may be those of members, so they are read only on request.</summary>
    private static int? WeightColumn(Table table, ReadingContext context)
    {
        ReadingOptions options = context.Options;
        if (options.IgnoresWeights || options.WeightColumn == StatedRoles.None)
            return null;
        if (options.WeightColumn is { } asked)
            return options.Network is null
                ? table.Resolve(asked, context.Path)
                : table.Find(asked) ?? Number(asked) - 1;
        int[] amounts = [.. Enumerable.Range(0, table.Width).Where(column => NamesAmount(table.NameOf(column)))];
        return options.Values is not null && amounts is [int only] ? only : null;
    }

    /// <summary>A hyperedge's weight is on each of its rows, or on some of them.</summary>
    private static void AddWeight(
        OrderedDictionary<string, string> weights,
        string hyperedge,
        string weight,
        Table table
    )
    {
        string known = weights.GetValueOrDefault(hyperedge, "");
        if (known == "")
            weights[hyperedge] = weight;
        else if (weight != "" && weight != known)
            throw table.Error(
                $"the hyperedge '{hyperedge}' has the weights {known} and {weight}, but can have only one. {AsTwoSets}"
            );
    }

    private static SpillList<double> Numbers(IEnumerable<string> weights, ReadingContext context)
    {
        var numbers = new NumberColumn();
        foreach (string weight in weights)
        {
            if (!numbers.TryAddOrMiss(weight))
                throw context.Refusal($"the weight '{weight}' is not a number, or not spelled like those before it");
            if (context.Options.Values?.Fault(numbers.Latest) is { } fault)
                throw context.Refusal($"a value is {weight}, {fault}");
        }

        return numbers.Resolve(context.Path, context.Options.DecimalComma);
    }

    public static RowStore Group(IEnumerable<(string Edge, string Node)> incidences, Func<string, Exception> error)
    {
        var groups = new IncidenceGroups();
        foreach (var (edge, node) in incidences)
            groups.Add(edge, node);
        return groups.ToRows(error);
    }
}
