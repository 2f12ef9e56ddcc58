using HlsmMlNet.Reading.Tables;

namespace HlsmMlNet.Reading.Formats;

/// <summary>Warns if the column names also occur as ids, since it is then unclear whether the first line is a header.</summary>
internal static class HeaderWarnings
{
    public static void Check(TableTop top, IReadOnlyList<string[]> rows, ReadingContext context)
    {
        string[] fields = Array.FindAll(top.Fields, field => field != "");
        if (context.Options.HasHeader is not null || top.IsHeader is null || fields.Length == 0)
            return;
        bool IsId(string field) => rows.Any(row => row.Contains(field));
        if (top.IsSurelyHeader && !TableTop.AreColumnNumbers(top.Fields) && fields.All(IsId))
            context.Warn(
                $"Line {top.Line + 1} is read as a header, but all its fields occur below it. If it is a row, use {FileOption.HasHeader.Is(false)}."
            );

        bool HasCommonName(int column) => ColumnNames.IsCommon(top.Fields[column]);
        bool IsNew(int column) => !rows.Skip(1).Any(row => row.ElementAtOrDefault(column) == top.Fields[column]);
        int[] columns = [.. Enumerable.Range(0, top.Fields.Length)];
        bool mayBeNames = columns.Any(HasCommonName) && columns.All(column => HasCommonName(column) || IsNew(column));
        if (!top.IsSurelyHeader && rows.Count > 2 && mayBeNames && !fields.Any(field => char.IsAsciiDigit(field[0])))
            context.Warn(
                $"Line {top.Line + 1} is read as a row, but '{top.Fields[columns.First(HasCommonName)]}' may be a column's name. If it is a header, use {FileOption.HasHeader.Is(true)}."
            );
    }
}
