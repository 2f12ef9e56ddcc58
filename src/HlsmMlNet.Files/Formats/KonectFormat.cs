using System.Text.RegularExpressions;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>Delimited text whose first line says whether edges are symmetric, asymmetric or bipartite. Its columns are always the same.</summary>
internal static partial class KonectFormat
{
    private static readonly string[] Columns = ["source", "target", "weight", "time"];

    /// <summary>"sym", "asym" or "bip", or null for any other file.</summary>
    public static string? Structure(List<string> sample) =>
        sample is [['%', ..] first, ..] && FirstLine().Match(first) is { Success: true } match
            ? match.Groups[1].Value
            : null;

    public static ReadingOptions WithDefaults(ReadingOptions options, List<string> sample) =>
        options with
        {
            Delimiter = options.Delimiter ?? (sample[^1].Contains(',') ? ',' : Fields.Spaces),
            HasHeader = options.HasHeader ?? false,
        };

    public static Table Declare(Table table, string structure) =>
        table with
        {
            Format = "KONECT's edges",
            Names = [.. Enumerable.Range(0, table.Width).Select(column => Columns.ElementAtOrDefault(column) ?? "")],
            Declared = [Role.Source, Role.Target, Role.Weight, Role.Third],
            Kind = structure == "bip" ? NetworkKind.Bipartite : null,
            Directed = structure == "asym",
        };

    [GeneratedRegex(@"^%\s*(sym|asym|bip)\b")]
    private static partial Regex FirstLine();
}
