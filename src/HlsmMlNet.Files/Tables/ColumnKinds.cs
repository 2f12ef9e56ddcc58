using System.Text.RegularExpressions;
using HlsmMlNet.Reading.Text;
using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>Says what each column of a table is, before any of them gets a role.</summary>
internal sealed partial class ColumnKinds(Table table, ColumnProfile sample)
{
    private readonly Dictionary<int, ColumnKind> known = [];

    public ColumnKind this[int column] =>
        known.TryGetValue(column, out ColumnKind kind) ? kind : known[column] = Classify(column);

    private bool HasEnoughRows => sample.Rows >= ColumnProfile.FewestRows;

    public bool MayBeNode(int column) => this[column] is ColumnKind.Id or ColumnKind.List;

    public bool IsMeasure(int column) => this[column] is ColumnKind.Amount or ColumnKind.Share;

    /// <summary>The kind in a few words, for a message.</summary>
    public string Describe(int column) =>
        this[column] switch
        {
            ColumnKind.Id when sample.IsTime(column) => "ids or Unix times",
            ColumnKind.Id when sample.IsUnique(column) => "ids, each once",
            ColumnKind.Id => sample.IsNumeric(column) ? "ids or counts" : "ids",
            ColumnKind.RowKey => "row keys",
            ColumnKind.Sparse => "mostly empty",
            ColumnKind.Constant => "a constant",
            ColumnKind.Clock => "times of day",
            var kind => $"{kind}s".ToLowerInvariant(),
        };

    /// <summary>A column with a name such as rating. Most of its values will do, so that a stray one is refused, and not made a layer.</summary>
    public bool IsNamedAmount(int column)
    {
        if (!NamesAmount(table.NameOf(column)))
            return false;

        string[] given = [.. table.SampleOf(column).Where(value => !NumberColumn.IsPlaceholder(value))];
        int numbers = given.Count(value =>
            NumberColumn.IsNumber(value) || (value.Any(char.IsAsciiDigit) && !value.Any(char.IsLetter))
        );
        return 2 * numbers > given.Length;
    }

    private ColumnKind Classify(int column) =>
        IsSparse(column) ? ColumnKind.Sparse
        : IsRowKey(column) ? ColumnKind.RowKey
        : HoldsDates(column) ? ColumnKind.Date
        : sample.All(column, Clock().IsMatch) ? ColumnKind.Clock
        : IsNamedAmount(column) ? ColumnKind.Amount
        : HasOwnFractions(column) ? (sample.IsWithin(column, 0, 1) ? ColumnKind.Share : ColumnKind.Amount)
        : IsConstant(column) ? ColumnKind.Constant
        : HoldsFlags(column) ? ColumnKind.Flag
        : CellLists.AreIn([.. table.SampleOf(column)]) ? ColumnKind.List
        : ColumnKind.Id;

    /// <summary>NA is Namibia among words, so it is a missing value only among numbers.</summary>
    private bool IsSparse(int column)
    {
        bool areNumbers = sample.IsNumeric(column);
        bool IsMissing(string value) => value == "NA" ? areNumbers : NumberColumn.IsMissing(value);
        return 2 * table.SampleOf(column).Count(IsMissing) > sample.Rows;
    }

    /// <summary>R and pandas leave their row names without a name.</summary>
    private bool IsRowKey(int column)
    {
        string name = table.NameOf(column);
        return (column == 0 && table.Names?[0] == "")
            || (name.IsAmong(RowNumbers) && sample.CountsUp(column))
            || (NamesRowKey(name) && sample.IsUnique(column));
    }

    /// <summary>Many ids are as large as Unix times, so numbers are dates only under a name that says so.</summary>
    private bool HoldsDates(int column)
    {
        string name = table.NameOf(column);
        if (sample.IsNumeric(column))
            return (NamesTime(name) || name.IsAmong(ShortTimes)) && !EndsInId(name) && sample.IsTime(column);

        bool IsDate(string value) => ColumnProfile.IsDate(value) || OtherDate().IsMatch(value);
        return sample.Values(column).Any(IsDate)
            && sample.All(column, value => IsDate(value) || NumberColumn.IsPlaceholder(value));
    }

    /// <summary>Ids such as 0704.0001 look like fractions, but then another column of many values has them too.</summary>
    private bool HasOwnFractions(int column)
    {
        bool HasThemToo(int other) => other != column && sample.Overlap(column, other) >= IdValues.SomeOverlap;
        return sample.HasFractions(column)
            && (sample.IsWithin(column, 0, 1) || !Enumerable.Range(0, table.Width).Any(HasThemToo));
    }

    /// <summary>A sorted file may start with a thousand rows of one layer or one source, so only the whole file can show this.</summary>
    private bool IsConstant(int column) => table.IsSampleWhole && HasEnoughRows && sample.Distinct(column) == 1;

    private bool HoldsFlags(int column) =>
        HasEnoughRows
        && sample.All(column, value => value.Length > 1 && RowValues.IsLabel(value))
        && !sample.IsNumeric(column)
        && sample.Values(column).Any(value => value != "NA");

    [GeneratedRegex(@"^\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AaPp][Mm])?$")]
    private static partial Regex Clock();

    // 1990-##-##, as knowledge graphs write a date that is partly unknown; 13 Apr 2020; and Apr 13, 2020.
    [GeneratedRegex(@"^(-?[\d#]{1,4}-[\d#]{2}-##|\d\d?[ -]\p{L}{3,9}[ -]\d{4}\b.*|\p{L}{3,9} \d\d?, \d{4}\b.*)$")]
    private static partial Regex OtherDate();
}
