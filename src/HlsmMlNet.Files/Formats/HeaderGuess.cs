using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>Whether a first line without the usual names is a header, by how it differs from the lines below.</summary>
internal sealed class HeaderGuess(string[] top, string[][] below, ReadingOptions options)
{
    private readonly ColumnProfile values = ColumnProfile.Of(below, top.Length);
    private readonly int[] filled = [.. Enumerable.Range(0, top.Length).Where(column => top[column] != "")];

    /// <summary>Null if only the rest of the file can tell.</summary>
    public Decision<bool>? Decide()
    {
        bool isHypergraph = options.Kind == NetworkKind.Hypergraph,
            recursInOwnColumn = filled.Any(column => values.Values(column).Contains(top[column]));
        if (below.Length == 0 || options.Format is NetworkFormat.Triples or NetworkFormat.Quadruples)
            return new(false, "nothing says that there is one");
        if (TableTop.AreColumnNumbers(top) && (top[0] == "" || !filled.All(HoldsNumbers)))
            return new(true, "the first line numbers the columns");
        if (filled.Any(column => IsNumberOrKnownId(top[column])))
            return new(false, "the first line has a number or a known id");
        if (below.Length > 2 && filled.Any(IsWordAboveNumbers) && !isHypergraph)
            return new(true, "the first line has words above numbers");
        if (!recursInOwnColumn && top.Any(ColumnNames.IsUsual))
            return new(true, "the first line has a usual name");
        if (HasOnlyCommonNames())
            return new(true, "all the first line's fields are common names of columns");
        if (recursInOwnColumn || HasPatternOfNextLine() || RecursAsSameId())
            return new(false, "the first line is like the others");
        return filled.Length > 3 && !isHypergraph ? new(true, "none of the first line's fields occurs below it") : null;
    }

    private bool HoldsNumbers(int column) => values.IsNumeric(column) || values.IsTime(column);

    private bool IsWordAboveNumbers(int column) => HoldsNumbers(column) && !NumberColumn.IsPlaceholder(top[column]);

    private bool IsNumberOrKnownId(string field) =>
        (char.IsAsciiDigit(field[0]) && !field.Any(char.IsLetter))
        || (options.Network is var (_, knows) && Enumerable.Range(0, 3).Any(mode => knows(mode, field)));

    /// <summary>That says nothing where most rows are made of such words too.</summary>
    private bool HasOnlyCommonNames() =>
        top.Length > 1
        && top.All(ColumnNames.IsCommon)
        && 2 * below.Count(row => row.All(ColumnNames.IsCommon)) < below.Length;

    /// <summary>p12 and p7 have one pattern.</summary>
    private bool HasPatternOfNextLine() =>
        top.Length == 2 && top.Select(ColumnProfile.Pattern).SequenceEqual(below[0].Select(ColumnProfile.Pattern));

    /// <summary>Among three columns, a field may recur in one that holds other things, which only the whole file can tell.</summary>
    private bool RecursAsSameId() =>
        (top.Length != 3 || below.Length < ColumnProfile.FewestRows)
        && filled.Any(column => below.Any(row => row.Contains(top[column])));
}
