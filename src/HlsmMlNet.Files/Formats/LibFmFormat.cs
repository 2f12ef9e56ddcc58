using System.Text.RegularExpressions;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>The lines of libFM and LIBSVM, "4 7:1 52:1". A rating or a label with two or three features of value 1 is a cell, and those features are its ids.</summary>
internal static partial class LibFmFormat
{
    private static string NoCell =>
        $"this looks like a libFM or LIBSVM file, which is read only if every line has the same two or three features, each of value 1. Save it with a column for each id, or name the ids with {FileOption.SourceColumn} and {FileOption.TargetColumn}";

    public static bool Fits(TableLayout layout) =>
        layout is { Delimiter: Fields.Spaces or '\t', Lines: [var first, ..] }
        && first.Text.Contains(':')
        && layout.Lines.All(line => Line().IsMatch(line.Text))
        && layout.Lines.Any(line => line.Text.Count(letter => letter == ':') > 1);

    public static bool HoldsCells(TableLayout layout) =>
        layout is { Width: 3 or 4, Share: 1 }
        && layout.Lines.All(line => Fields.Of(line.Text, layout.Delimiter).Skip(1).All(field => IsIndicator(field)));

    public static InvalidDataException Refusal(ReadingContext context) => context.Refusal(NoCell);

    /// <summary>Declares the roles in a table that has been split as any other.</summary>
    public static Table Declare(Table table)
    {
        IEnumerable<Fields> Cells()
        {
            foreach (Fields fields in table.Records)
                yield return Enumerable.Range(1, table.Width - 1).All(field => IsIndicator(fields[field]))
                    ? fields
                    : throw table.Error(NoCell);
        }

        bool areLabels =
            table.Sample.All(row => RowValues.IsLabel(row[0])) && table.Sample.DistinctBy(row => row[0]).Count() == 2;
        return table with
        {
            Format = "libFM's features",
            Records = Cells(),
            Declared = [areLabels ? Role.Label : Role.Weight, Role.Source, Role.Target, Role.Third],
            Kind = NetworkKind.Bipartite,
        };
    }

    private static bool IsIndicator(ReadOnlySpan<char> feature) =>
        feature[(feature.LastIndexOf(':') + 1)..] is "1" or "1.0";

    [GeneratedRegex(@"^\s*[-+]?[0-9.]+(\s+([0-9]+:){1,2}[-+0-9.eE]+)+\s*$")]
    private static partial Regex Line();
}
