using System.Globalization;
using HlsmMlNet.Fitting;
using HlsmMlNet.Reading.Formats;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading;

/// <summary>
/// Reads a file: its format splits it into a table, and the columns get their roles. It then applies what all
/// formats share: times, directions, weights and names.
/// </summary>
internal static class FileReader
{
    // The columns that a scorer reads or adds.
    private static readonly string[] Reserved = ["Label", "Score", "Probability", "PredictedLabel", "UnknownId"];

    public static FileRows Read(Stream stream, string path, ReadingOptions options)
    {
        Check(options);
        using var lines = new LineReader(stream, path, options.Encoding);
        options = options.SequenceColumn is null
            ? options
            : options with
            {
                Kind = options.Kind ?? NetworkKind.Bipartite,
            };
        options = IdOptions.Settle(WithListColumn(options, lines));
        var context = new ReadingContext(path, options);
        Parsed parsed = Parse(FormatChoice.Of(lines, context), lines, context);
        string what = string.Create(
            CultureInfo.InvariantCulture,
            $"{parsed.Rows.Count:N0} rows of {parsed.Format}{lines.EncodingNote}"
        );
        NetworkKind kind = SettleKind(parsed, context);
        WeightRules.CheckRule(parsed, context);
        bool directed = Directions.Settle(parsed, kind, context);
        var (rows, belowThreshold) =
            options.IgnoresWeights ? (parsed.Rows, null)
            : options.Values is null ? WeightRules.Apply(parsed.Rows, context)
            : (WeightRules.KeepAsValues(parsed.Rows, context), null);
        IdWarnings.Check(rows, lines.IsEncodingGuessed, context);

        var columns = new NetworkColumns(
            kind,
            directed,
            options.Network?.Columns is { } given ? [.. given.Names] : Names(parsed, kind)
        )
        {
            HasRelation = parsed.Shape?.HasRelation == true,
            HasTime = options.TimeBin == TimeBin.Exact && kind == NetworkKind.General,
        };
        columns = WithSides(columns, parsed, context);
        columns = options.Values is { } values ? columns.WithValues(null, values) : columns;
        if (rows.IsRagged && !columns.IsVector && !rows.AreAllTriples())
            throw new InvalidDataException(
                $"{path} holds hyperedges of mixed sizes, but its network has three id columns."
            );
        RowStore? declined = kind.HasOwnTargets() && !columns.AreTuples ? belowThreshold : null;
        return new(
            rows,
            columns,
            options.Network is null ? rows : parsed.Rows,
            declined,
            context.Summarize(what),
            context
        );
    }

    /// <summary>The rows' ids are spelled with their types, whether the file has columns for those or not.</summary>
    private static NetworkColumns WithSides(NetworkColumns columns, Parsed parsed, ReadingContext context)
    {
        var (options, own) = (context.Options, parsed.Sides);
        if (
            (options.SequenceColumn is not null && own.Sequence is null)
            || (options.SourceTypeColumn is not null && own.Types is null)
        )
            throw context.Refusal("types and sequences are read from the columns of a table, and this format has none");
        if (own.Sequence is { } sequence)
        {
            OptionChecks.Require(
                columns.Kind == NetworkKind.Bipartite && own.Types is null,
                $"{Option.Sequence} needs a bipartite network of users and items, without types or further ids."
            );
            TimeSpellings.Normalize(parsed.Rows, sequence, context);
            context.Note($"'{sequence}' puts each user's rows in order");
            columns = columns.WithSequence(options.Fitted?.Sequence ?? sequence);
        }

        return (options.Fitted?.Types ?? own.Types) is var (source, target)
            ? columns.WithTypes(source, target)
            : columns;
    }

    private static void Check(ReadingOptions options)
    {
        OptionChecks.Within(FileOption.Threshold, options.Threshold, double.MinValue, double.MaxValue);
        OptionChecks.Require(
            !options.Surplus || (options.Directed != false && options.Threshold is null),
            $"{FileOption.Surplus} makes directed edges, and goes with no threshold."
        );
        OptionChecks.Require(
            options.Values is null || (options.Threshold is null && !options.Surplus),
            $"{FileOption.Values} fits the weights themselves, so {FileOption.Threshold} and {FileOption.Surplus} do not go with it."
        );
    }

    private static Parsed Parse(NetworkFormat format, LineReader lines, ReadingContext context)
    {
        Table? table = format switch
        {
            NetworkFormat.Delimited or NetworkFormat.Triples or NetworkFormat.Quadruples => DelimitedFormat.Split(
                lines,
                context
            ),
            NetworkFormat.AdjacencyList => AdjacencyListFormat.Split(lines, context),
            NetworkFormat.Comune => ComuneFormat.Split(lines, context),
            NetworkFormat.Multinet => MultinetFormat.Split(lines, context),
            NetworkFormat.Frostt => FrosttFormat.Split(lines),
            NetworkFormat.GraphML => GraphMLFormat.Split(lines, context),
            NetworkFormat.Gexf => GexfFormat.Split(lines, context),
            NetworkFormat.Pajek => PajekFormat.Split(lines, context),
            NetworkFormat.MatrixMarket => MatrixMarketFormat.Split(lines, context),
            NetworkFormat.NTriples => NTriplesFormat.Split(lines, context),
            NetworkFormat.NetworkX => NetworkXFormat.Split(lines, context),
            NetworkFormat.JsonLines => JsonLinesFormat.Split(lines, context),
            NetworkFormat.NodeLink => NodeLinkFormat.Split(lines, context),
            NetworkFormat.Gml => GmlFormat.Split(lines, context),
            _ => null,
        };
        if (table is not null)
            return MissingLayers.Settle(TableReader.Read(table, context), table, context);
        if (context.Resolved.Format == NetworkFormat.Matrix)
            return MatrixFormat.Read(lines, context);

        FormatChoice.RefuseColumns(context);
        return format switch
        {
            NetworkFormat.Hif => HifFormat.Read(lines, context),
            NetworkFormat.Benson => BensonFormat.Read(context),
            _ => HyperedgeFormat.Read(lines, context),
        };
    }

    /// <summary>Also respells the times, since only that shows whether they are any.</summary>
    private static NetworkKind SettleKind(Parsed parsed, ReadingContext context)
    {
        ReadingOptions options = context.Options;
        var (kind, reason) = parsed.Kind;
        if (parsed.Rows.IsRagged && options.Kind is not (null or NetworkKind.Hypergraph))
            throw new InvalidDataException(
                $"{context.Path} holds hyperedges, which cannot be read as a {options.Kind.Value.Adjective()} network."
            );
        if (
            kind.HasTimes(options.TimeBin)
            && !TimeSpellings.Normalize(parsed.Rows, parsed.Names[^1], context)
            && options.Kind is null
            && options.TimeBin == TimeBin.None
        )
        {
            if (kind == NetworkKind.DynamicMultilayer)
                throw context.Refusal(
                    $"the column of times holds neither numbers nor dates throughout. For four separate sets of ids, use {FileOption.IdColumns}"
                );
            (kind, reason) = (NetworkKind.Multilayer, "the third id's values are no times");
            context.Note($"a multilayer network, since {reason}");
        }

        if (kind == NetworkKind.General && options is { TimeColumn: not null, TimeBin: TimeBin.None, Network: null })
            context.Warn(
                $"Between two sets of ids, '{options.TimeColumn}' is a third set without an order, so there is no forecast. To make it times, give {FileOption.TimeBin.Is(TimeBin.Exact)}, or a bin such as {FileOption.TimeBin.Is(TimeBin.Day)}."
            );
        context.Decide(
            "kind",
            kind == NetworkKind.DynamicMultilayer ? kind.Adjective() : kind.ToString().ToLowerInvariant(),
            reason
        );
        context.Resolved = context.Resolved with { Kind = kind };
        return kind;
    }

    private static string[] Names(Parsed parsed, NetworkKind kind)
    {
        if (parsed.Rows.IsRagged)
            return ["members"];
        bool IsFit(string name) => name != "" && !Reserved.Contains(name, StringComparer.OrdinalIgnoreCase);
        return parsed.Names.All(IsFit) && parsed.Names.Distinct().Count() == parsed.Names.Length
            ? parsed.Names
            : parsed.Shape?.Names
                ?? kind switch
                {
                    NetworkKind.Hypergraph => ["node1", "node2", "node3"],
                    NetworkKind.Dynamic => ["source", "target", "time"],
                    NetworkKind.Pairs or NetworkKind.Bipartite => ["source", "target"],
                    _ => ["source", "target", "layer"],
                };
    }

    /// <summary>A model whose hyperedges were listed in one column looks for that column in later files too.</summary>
    private static ReadingOptions WithListColumn(ReadingOptions options, LineReader lines)
    {
        if (
            options.ListColumn is not { } list
            || options.AskedIds.Any(name => name is not null)
            || ColumnNames.Number(list) is not null
        )
            return options;

        bool isInHeader = lines.Head.Split('\n')[0].Contains(list, StringComparison.OrdinalIgnoreCase);
        return isInHeader ? options with { NodeColumns = [list] } : options;
    }
}
