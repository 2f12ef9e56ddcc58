using System.Globalization;
using HlsmMlNet.Covariates;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Columns;

/// <summary>Reads covariates from a table of pairs, cells or nodes. Numbers may be of any numeric type, Boolean, or text.</summary>
internal static class CovariateColumns
{
    /// <summary>
    /// The keys are the columns that are named like the network's. If the first two are not there, the table's own first two stand for them.
    /// Every other column is a covariate.
    /// </summary>
    public static Covariate[] OfPairs(IDataView table, NetworkColumns network)
    {
        string[] names = [.. table.Schema.Where(column => !column.IsHidden).Select(column => column.Name)];
        string? Named(string name) => Array.Find(names, own => own.Equals(name, StringComparison.OrdinalIgnoreCase));
        string?[] named = [.. network.Names.Select(Named)];
        OptionChecks.Require(
            named[0] is null == named[1] is null,
            $"The covariates have only one of the id columns '{network.Names[0]}' and '{network.Names[1]}'. Their columns are: {string.Join(", ", names)}."
        );
        string[] keys = [.. named[0] is null ? names.Take(2) : [], .. named.OfType<string>()],
            values = [.. names.Except(keys)];
        OptionChecks.Require(
            keys.Length > 1 && values.Length > 0,
            $"The covariates need two id columns and then numbers, but their columns are: {string.Join(", ", names)}."
        );
        return Read(table, keys, network.IsTime, [.. values.Select(name => (name, name, (NodeTerm?)null))]);
    }

    public static Covariate[] OfNodes(IDataView table, string idColumn, (NodeTerm Term, string Column)[] terms)
    {
        OptionChecks.Require(
            terms.Length > 0,
            $"The covariates of nodes need at least one term, such as ({nameof(NodeTerm)}.{NodeTerm.Same}, \"Country\")."
        );
        return Read(
            table,
            [idColumn],
            _ => false,
            [
                .. terms.Select(own =>
                    ($"{own.Term.ToString().ToLowerInvariant()}:{own.Column}", own.Column, (NodeTerm?)own.Term)
                ),
            ]
        );
    }

    private static Covariate[] Read(
        IDataView table,
        string[] keys,
        Func<int, bool> isTime,
        (string Name, string Column, NodeTerm? Term)[] wanted
    )
    {
        DataViewSchema.Column[] columns =
        [
            .. keys.Concat(wanted.Select(own => own.Column)).Select(name => Find(table, name)),
        ];
        using DataViewRowCursor cursor = table.GetRowCursor(columns.DistinctBy(column => column.Index));
        IdReader[] readIds =
        [
            .. keys.Select((_, key) => IdValues.OfIds(columns[key], isTime(key)).Reader(cursor, columns[key])),
        ];
        Func<float>[] readValues =
        [
            .. wanted.Select(
                (own, at) => ValueReader(cursor, columns[keys.Length + at], isCategory: own.Term == NodeTerm.Same)
            ),
        ];

        IdTable[] ids = [.. keys.Select(_ => new IdTable())];
        List<Cell> cells = [];
        List<float>[] values = [.. wanted.Select(_ => new List<float>())];
        int Index(int key) =>
            key >= keys.Length ? 0
            : readIds[key]() is { IsEmpty: false } id ? ids[key].Intern(id.Span)
            : throw new InvalidDataException(
                $"Row {cursor.Position + 1} of the covariates has an empty '{keys[key]}'. A table of pairs starts with two ids; one of nodes needs terms to derive covariates from."
            );
        while (cursor.MoveNext())
        {
            cells.Add(new(Index(0), Index(1), Index(2)));
            foreach (var (at, read) in readValues.Index())
                values[at].Add(read());
        }

        RequireDistinct(cells, ids);
        int slices = keys.Length > 2 ? ids[2].Count : 1;
        return
        [
            .. wanted.Select(
                (own, at) => new Covariate(own.Name, own.Term, ids, CellSet.Sort([.. cells], slices, [.. values[at]]))
            ),
        ];
    }

    private static void RequireDistinct(List<Cell> cells, IdTable[] ids)
    {
        OptionChecks.Require(cells.Count > 0, $"The table of covariates has no rows.");
        HashSet<Cell> seen = [];
        if (cells.FindIndex(cell => !seen.Add(cell)) is >= 0 and int row)
            throw new InvalidDataException(
                $"Rows {cells.IndexOf(cells[row]) + 1} and {row + 1} of the covariates are both of '{string.Join("', '", ids.Select((own, key) => own[cells[row][key]]))}'. Give each one row. If the values differ by layer or time, name that column as the network does."
            );
    }

    private static DataViewSchema.Column Find(IDataView table, string name)
    {
        DataViewSchema.Column column =
            table.Schema.GetColumnOrNull(name)
            ?? throw new ArgumentException(
                $"The covariates have no column '{name}'. The columns are: {string.Join(", ", table.Schema.Select(own => own.Name).Distinct())}."
            );
        bool isScalar =
            column.Type is BooleanDataViewType
            || (column.Type is not VectorDataViewType && IdValues.Of(column.Type) is not null);
        return isScalar
            ? column
            : throw new ArgumentException(
                $"The covariates' column '{name}' is {column.Type}. Give each covariate a column of its own, of numbers."
            );
    }

    /// <summary>A category gets its number in the order of first sight. A missing value is NaN.</summary>
    private static Func<float> ValueReader(DataViewRow row, DataViewSchema.Column column, bool isCategory)
    {
        if (column.Type is BooleanDataViewType)
        {
            ValueGetter<bool> get = row.GetGetter<bool>(column);
            return () =>
            {
                bool value = false;
                get(ref value);
                return value ? 1 : 0;
            };
        }

        var (read, categories) = (IdValues.Of(column).Reader(row, column), new IdTable());
        return () =>
        {
            ReadOnlySpan<char> text = read().Span.Trim();
            return text.IsEmpty || (text is "NA" or "NaN" && !isCategory) ? float.NaN
                : isCategory ? categories.Intern(text)
                : float.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out float number)
                && float.IsFinite(number)
                    ? number
                : throw new InvalidDataException(
                    $"Row {row.Position + 1} of the covariates has '{text}' in the column '{column.Name}', which must hold numbers, with a decimal point. Leave the column out, or turn a category into columns of 0 and 1."
                );
        };
    }
}
