using System.Globalization;
using HlsmMlNet.Fitting;
using HlsmMlNet.Reading.Formats;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading;

/// <summary>What a format's reader found: the rows, and what the file itself says of them.</summary>
internal sealed record Parsed(
    RowStore Rows,
    string Format,
    NetworkKind Kind,
    bool Directed = false,
    string[]? Names = null
);

/// <summary>Hands a file to its format's reader, then applies what all formats share: weights, times and names.</summary>
internal static class FileReader
{
    private static readonly string[] Reserved =
    [
        "Label",
        ScoreMap.Score,
        ScoreMap.Probability,
        ScoreMap.PredictedLabel,
        ScoreMap.UnknownId,
    ];

    public static NetworkFile Read(Stream stream, string path, NetworkFileOptions options)
    {
        OptionChecks.Within(nameof(options.Threshold), options.Threshold, double.MinValue, double.MaxValue);
        OptionChecks.Require(
            !options.Surplus || (options.Directed != false && options.Threshold is null),
            $"Surplus makes directed edges, and goes with no threshold."
        );
        using var lines = new LineReader(stream, path, options.Encoding);
        List<string> notes = [];
        Parsed parsed = (options.Format ?? FormatOf(path)) switch
        {
            NetworkFormat.Comune => ComuneFormat.Read(lines, options, notes),
            NetworkFormat.Multinet => MultinetFormat.Read(lines, notes),
            NetworkFormat.Hif => HifFormat.Read(lines, notes),
            NetworkFormat.Benson => BensonFormat.Read(path, options, notes),
            NetworkFormat.Frostt => FrosttFormat.Read(lines),
            NetworkFormat.Hyperedges => HyperedgeFormat.Read(lines, options),
            _ => DelimitedFormat.Read(lines, options, notes),
        };

        RowStore rows = parsed.Rows;
        string count = string.Create(CultureInfo.InvariantCulture, $"{rows.Count:N0} rows");
        NetworkKind kind = options.Kind ?? parsed.Kind;
        if (rows.IsRagged && kind != NetworkKind.Hypergraph)
            throw new InvalidDataException(
                $"{path} holds hyperedges, which cannot be read as a {kind.ToString().ToLowerInvariant()} network."
            );
        if (kind == NetworkKind.Dynamic && !TimeSpellings.Normalize(rows, path, options, notes) && options.Kind is null)
            kind = NetworkKind.Multilayer;
        if (!options.IgnoresWeights)
            rows = WeightRules.Apply(rows, path, options, notes);
        LookAlikes.Note(rows.Ids, notes);

        bool directed =
            kind is NetworkKind.Multilayer or NetworkKind.Dynamic
            && (options.Directed ?? (parsed.Directed || options.Surplus));
        NetworkColumns columns = options.Purpose?.Columns is { } given
            ? new NetworkColumns(kind, directed, [.. given.Names])
            : new NetworkColumns(kind, directed, Names(parsed, kind));
        if (rows.IsRagged && !columns.IsVector && !rows.AreAllTriples())
            throw new InvalidDataException(
                $"{path} holds hyperedges of mixed sizes, but its network has three id columns."
            );
        return new NetworkFile(
            rows,
            columns,
            options.Purpose is null ? rows : parsed.Rows,
            $"{path}: {string.Join("; ", [$"{count} of {parsed.Format}{lines.EncodingNote}", .. notes])}."
        );
    }

    private static string[] Names(Parsed parsed, NetworkKind kind) =>
        parsed.Rows.IsRagged ? ["members"]
        : parsed.Names is { } names
        && names.Distinct().Count() == 3
        && !names.Any(name => name == "" || Reserved.Contains(name, StringComparer.OrdinalIgnoreCase))
            ? names
        : kind switch
        {
            NetworkKind.Hypergraph => ["node1", "node2", "node3"],
            NetworkKind.Dynamic => ["source", "target", "time"],
            _ => ["source", "target", "layer"],
        };

    private static NetworkFormat FormatOf(string path)
    {
        string name = Path.GetFileName(path).ToUpperInvariant();
        name = name.EndsWith(".GZ", StringComparison.Ordinal) ? name[..^3] : name;
        return Path.GetExtension(name) switch
        {
            ".EDGES" => NetworkFormat.Comune,
            ".MPX" => NetworkFormat.Multinet,
            ".JSON" or ".HIF" => NetworkFormat.Hif,
            ".TNS" => NetworkFormat.Frostt,
            _ when name.EndsWith("NVERTS.TXT", StringComparison.Ordinal)
                    || name.EndsWith("-SIMPLICES.TXT", StringComparison.Ordinal) => NetworkFormat.Benson,
            _ when name.Contains("HYPEREDGES", StringComparison.Ordinal)
                    && name.EndsWith(".TXT", StringComparison.Ordinal) => NetworkFormat.Hyperedges,
            _ => NetworkFormat.Delimited,
        };
    }
}
