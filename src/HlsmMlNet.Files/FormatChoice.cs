using HlsmMlNet.Reading.Formats;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading;

/// <summary>Detects a file's format: by how it starts, by the options, and last by its name.</summary>
internal static class FormatChoice
{
    public static NetworkFormat Of(LineReader lines, ReadingContext context)
    {
        ReadingOptions options = context.Options;
        if (GitLfs.IsPointer(lines.Head))
            throw new InvalidDataException($"{lines.Path} is {GitLfs.Pointer}");
        string name = Path.GetFileName(lines.Path).ToUpperInvariant();
        name = name.EndsWith(".GZ", StringComparison.Ordinal) ? name[..^3] : name;
        NetworkFormat? evident =
            Path.GetExtension(name) is ".JSONL" or ".NDJSON" && lines.Head.StartsWith('{')
                ? NetworkFormat.JsonLines
                : Signatures.Read(lines.Head);
        if (evident is null && Signatures.Unread(lines.Head) is { } other)
            throw new InvalidDataException($"{lines.Path} is {other}");
        if (options.Format is { } asked && evident is { } actual && asked != actual && !MayBeOther(actual, asked))
            throw context.Refusal(
                $"the format is given as {asked}, but this is a {actual} file. Leave out {FileOption.Format}"
            );
        var (format, reason) =
            options.Format is { } given ? new(given, ReadingContext.Asked)
            : evident is { } found ? new(found, "the file starts like one")
            : ByName(name, lines, context);
        context.Decide("format", format.ToString().ToLowerInvariant(), reason);
        context.Resolved = context.Resolved with { Format = format };
        RefuseTextOptions(format, context);
        return format;
    }

    /// <summary>Hyperedges have no columns to name, and no weights.</summary>
    public static void RefuseColumns(ReadingContext context)
    {
        if (
            context.Options is { Network: null } options
            && options.AskedColumns.Where(column => column.Name != Tables.StatedRoles.None).ToArray()
                is [var (role, _), ..]
        )
            throw context.Refusal(
                $"it holds hyperedges, which have no columns, so {ListOption(options) ?? Tables.StatedRoles.OptionOf(role)} does not apply"
            );
    }

    private static OptionName? ListOption(ReadingOptions options) =>
        options.NodeColumns is not null ? FileOption.NodeColumns
        : options.IdColumns is not null ? FileOption.IdColumns
        : null;

    /// <summary>N-Triples are lines of fields too, and a file's start does not always tell one kind of JSON from another.</summary>
    private static bool MayBeOther(NetworkFormat actual, NetworkFormat asked) =>
        (actual == NetworkFormat.NTriples && asked == NetworkFormat.Delimited)
        || (JsonSignature.IsJson(actual) && JsonSignature.IsJson(asked));

    private static void RefuseTextOptions(NetworkFormat format, ReadingContext context)
    {
        ReadingOptions options = context.Options;
        OptionName? option =
            options.Delimiter is not null ? FileOption.Delimiter
            : options.HasHeader == true ? FileOption.HasHeader
            : options.Comment is not null ? FileOption.Comment
            : null;
        if (
            option is not null
            && options.Network is null
            && format
                is not (
                    NetworkFormat.Delimited
                    or NetworkFormat.Triples
                    or NetworkFormat.Quadruples
                    or NetworkFormat.Hyperedges
                    or NetworkFormat.AdjacencyList
                    or NetworkFormat.Matrix
                )
        )
            throw context.Refusal($"{option} does not apply to a {format} file");
    }

    private static Decision<NetworkFormat> ByName(string name, LineReader lines, ReadingContext context)
    {
        ReadingOptions options = context.Options;
        bool saysHowToRead =
            options.AskedColumns.Any(column => column.Role < Tables.Role.Label)
            || options.Delimiter is not null
            || options.HasHeader == true
            || options.Comment is not null;
        NetworkFormat format = Path.GetExtension(name) switch
        {
            ".EDGES" when !saysHowToRead && ComuneFormat.Fits(lines) => NetworkFormat.Comune,
            ".MPX" => NetworkFormat.Multinet,
            ".JSON" or ".HIF" => NetworkFormat.Hif,
            ".JSONL" or ".NDJSON" => NetworkFormat.JsonLines,
            ".GML" => NetworkFormat.Gml,
            ".HGR" when !saysHowToRead => NetworkFormat.Hyperedges,
            ".TNS" => NetworkFormat.Frostt,
            ".GRAPHML" => NetworkFormat.GraphML,
            ".GEXF" => NetworkFormat.Gexf,
            ".PAJ" or ".NET" when PajekFormat.HasVertices(lines) => NetworkFormat.Pajek,
            ".MTX" or ".MM" when lines.Head.Contains("%MatrixMarket", StringComparison.OrdinalIgnoreCase) =>
                NetworkFormat.MatrixMarket,
            ".MTX" or ".MM" when !saysHowToRead && MatrixMarketFormat.StartsWithSizes(lines) =>
                NetworkFormat.MatrixMarket,
            ".NT" => NetworkFormat.NTriples,
            ".TXT"
                when name.EndsWith("NVERTS.TXT", StringComparison.Ordinal)
                    || name.EndsWith("-SIMPLICES.TXT", StringComparison.Ordinal) => NetworkFormat.Benson,
            ".TXT" when name.Contains("HYPEREDGES", StringComparison.Ordinal) => NetworkFormat.Hyperedges,
            _ => NetworkFormat.Delimited,
        };
        if (
            format == NetworkFormat.Delimited
            && Path.GetExtension(name) is ".MTX" or ".MM"
            && options.HasHeader != true
        )
            MatrixMarketFormat.WarnOfSizes(lines, context);
        return new(format, format == NetworkFormat.Delimited ? "nothing points to another" : "the file's name says so");
    }
}
