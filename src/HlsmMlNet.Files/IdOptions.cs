using HlsmMlNet.Fitting;
using static HlsmMlNet.Reading.Tables.StatedRoles;

namespace HlsmMlNet.Reading;

/// <summary>
/// Checks the options that name id columns, and gives them one spelling. Afterwards a list of columns, or a layer beside a
/// time, is left only for rows that a source, a target and a third id cannot describe.
/// </summary>
internal static class IdOptions
{
    public static ReadingOptions Settle(ReadingOptions options)
    {
        if (options.ModelColumns is { AreTuples: true, Kind: not NetworkKind.General } model)
            options = options with { Directed = options.Directed ?? model.Directed };
        if (options.ModelColumns is { IsVector: true })
            options = options with { Kind = options.Kind ?? NetworkKind.Hypergraph };
        OptionChecks.Require(
            (options.NodeColumns is null || options.IdColumns is null)
                && (
                    (options.NodeColumns ?? options.IdColumns) is null
                    || (options.SourceColumn ?? options.TargetColumn) is null
                ),
            $"The ids are named twice. Give {FileOption.NodeColumns}, or {FileOption.IdColumns}, or {FileOption.SourceColumn} and {FileOption.TargetColumn}."
        );
        options =
            options.NodeColumns is { } nodes ? WithNodes(options, nodes)
            : options.IdColumns is { } ids ? WithIds(options, ids)
            : options.Format == NetworkFormat.Quadruples ? WithQuadruples(options)
            : options;
        OptionChecks.Require(
            options.Kind != NetworkKind.Tuples || options.NodeColumns is not null || options.Network is not null,
            $"Tuples need three or more columns in {FileOption.NodeColumns}."
        );
        return options switch
        {
            { LayerColumn: not null, TimeColumn: None } => options with { TimeColumn = null },
            { LayerColumn: None, TimeColumn: not null } => options with { LayerColumn = null },
            _ => options,
        };
    }

    private static ReadingOptions WithNodes(ReadingOptions options, IReadOnlyList<string> nodes)
    {
        bool hasLayer = options.LayerColumn is not (null or None),
            areOrdered = options.Directed ?? options.Kind == NetworkKind.Tuples;

        // One column lists the members of a hyperedge in each cell.
        var (fewest, most) = areOrdered ? (2, NetworkColumns.MostIds - (hasLayer ? 1 : 0)) : (1, Limits.HyperedgeSize);
        RequireCount(nodes, FileOption.NodeColumns, fewest, most);

        // As a source and a target, two columns of a hypergraph would be a hyperedge and its member.
        if (nodes.Count == 2 && options.Kind != NetworkKind.Hypergraph)
            return AsEnds(options, nodes, options.LayerColumn ?? None) with
            {
                Directed = options.Directed ?? (options.Kind is null ? false : null),
            };

        NetworkKind kind = areOrdered ? NetworkKind.Tuples : NetworkKind.Hypergraph;
        OptionChecks.Require(
            options.TimeColumn is null or None,
            $"{FileOption.TimeColumn} goes with two nodes, and {nodes.Count} are named. For a set of ids in each column beside the time, use {FileOption.IdColumns}."
        );
        OptionChecks.Require(
            areOrdered || !hasLayer,
            $"Nodes in no order make a hypergraph, which has no layers. If their order matters, add {FileOption.Directed.Is(true)}. Otherwise leave out {FileOption.LayerColumn}."
        );
        RequireKind(options, kind, FileOption.NodeColumns);
        options = options with { Kind = options.Kind ?? kind, TimeColumn = null };
        return areOrdered ? options with { Directed = true }
            : nodes.Count == 3 ? AsEnds(options, nodes, nodes[2])
            : options;
    }

    private static ReadingOptions WithIds(ReadingOptions options, IReadOnlyList<string> ids)
    {
        if (
            options.TimeColumn is not (null or None) and var time
            && (ids.Count == 0 || ids[^1] == time || !ids.Contains(time))
        )
        {
            ids = [.. ids.Except([time]), time];
            options = options with
            {
                IdColumns = ids,
                TimeColumn = null,
                TimeBin = options.TimeBin == TimeBin.None ? TimeBin.Exact : options.TimeBin,
            };
        }

        RequireCount(ids, FileOption.IdColumns, 2, NetworkColumns.MostIds);
        OptionChecks.Require(
            options is { LayerColumn: null or None, TimeColumn: null or None },
            $"{FileOption.IdColumns} names all the ids, so {FileOption.LayerColumn} does not go with it, and {FileOption.TimeColumn} must be the last of them or one more."
        );
        if (ids.Count > 2 || options.Kind != NetworkKind.Bipartite)
            RequireKind(options, NetworkKind.General, FileOption.IdColumns);
        options = options with { Kind = options.Kind ?? NetworkKind.General, TimeColumn = null };
        bool areTuples = ids.Count > 3 || options.Network?.Columns.AreTuples == true;
        return areTuples ? options : AsEnds(options, ids, ids.ElementAtOrDefault(2) ?? None);
    }

    /// <summary>A fifth column is a constant that such files carry along, and neither a label nor a count.</summary>
    private static ReadingOptions WithQuadruples(ReadingOptions options) =>
        options with
        {
            SourceColumn = options.SourceColumn ?? "1",
            LayerColumn = options.LayerColumn ?? "2",
            TargetColumn = options.TargetColumn ?? "3",
            TimeColumn = options.TimeColumn ?? "4",
            LabelColumn = options.LabelColumn ?? None,
            WeightColumn = options.WeightColumn ?? (options.NeedsWeights ? null : None),
        };

    private static ReadingOptions AsEnds(ReadingOptions options, IReadOnlyList<string> columns, string third) =>
        options with
        {
            SourceColumn = columns[0],
            TargetColumn = columns[1],
            LayerColumn = third,
            NodeColumns = null,
            IdColumns = null,
        };

    private static void RequireCount(IReadOnlyList<string> columns, OptionName option, int fewest, int most) =>
        OptionChecks.Require(
            columns.Count >= fewest && columns.Count <= most && !columns.Any(string.IsNullOrWhiteSpace),
            $"{option} must name from {fewest} to {most} columns, but it is '{string.Join(',', columns)}'."
        );

    /// <summary>Rows for a network have its kind, whichever option names their columns.</summary>
    private static void RequireKind(ReadingOptions options, NetworkKind kind, OptionName option) =>
        OptionChecks.Require(
            options.Network is not null || (options.Kind ?? kind) == kind,
            $"{option} makes a {kind.Adjective()} network here, and not a {options.Kind?.Adjective()} one. Leave out {FileOption.Kind}."
        );
}
