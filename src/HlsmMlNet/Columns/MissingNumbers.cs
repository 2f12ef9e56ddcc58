using System.Collections;
using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Columns;

/// <summary>
/// A DataFrame's cursor gives 0 for a number that is null, which would become an id or a value. Only the frame itself knows its nulls. It is
/// asked by reflection, so that apps without one need not load its package.
/// </summary>
internal static class MissingNumbers
{
    private const string Frame = "Microsoft.Data.Analysis.DataFrame";

    // An id "0" that has this many edges, and this many times as many as any other, is likelier a missing value than a hub.
    private const int FewestSuspect = 20,
        SuspectLead = 2;

    /// <summary>Reads the same ids, but an empty one where the frame has a null.</summary>
    public static IdListReader AsEmpty(
        IDataView data,
        DataViewRow row,
        DataViewSchema.Column[] columns,
        IdListReader read
    )
    {
        BitArray?[] nulls = Array.ConvertAll(columns, column => Nulls(data, column));
        return nulls.All(column => column is null)
            ? read
            : () =>
            {
                List<ReadOnlyMemory<char>> ids = read();
                for (int at = 0; at < nulls.Length; at++)
                    ids[at] = nulls[at]?[(int)row.Position] == true ? default : ids[at];
                return ids;
            };
    }

    public static Func<(Label Label, float Value)> AsUnobserved(
        IDataView data,
        DataViewRow row,
        DataViewSchema.Column? label,
        Func<(Label, float)> read
    ) =>
        label is { } column && Nulls(data, column) is { } nulls
            ? () => nulls[(int)row.Position] ? (Label.Unobserved, float.NaN) : read()
            : read;

    /// <summary>The columns among <paramref name="names"/> in which a cursor would give 0 for a null.</summary>
    public static string[] Among(IDataView data, IEnumerable<string?> names) =>
        [
            .. data
                .Schema.Where(column =>
                    names.Contains(column.Name) && !HasNaN(column.Type) && Nulls(data, column) is not null
                )
                .Select(column => column.Name),
        ];

    /// <summary>For work that copies the rows, and so loses their nulls.</summary>
    public static void Refuse(IDataView data, IEnumerable<string?> names, string work)
    {
        if (Among(data, names) is [var name, ..])
            throw new InvalidDataException(
                $"The column '{name}' has nulls. {work} would turn them into 0, so drop those rows first, as DataFrame.DropNulls does."
            );
    }

    /// <summary>Behind a transform or a cache a frame cannot be asked, so this warns of the trace that its nulls leave.</summary>
    public static IEnumerable<string> SuspectZeros(IDataView data, NetworkColumns columns, NamedNetwork network)
    {
        foreach (
            var (mode, name) in columns
                .Names.Index()
                .Where(id => data.GetType().FullName != Frame && data.Schema[id.Item].Type is NumberDataViewType)
        )
        {
            if (columns.IsTime(mode) || network.Vocabulary.Find(mode, "0") is not (>= 0 and int zero))
                continue;

            double[] degrees = network.Lists?.Edges.Totals(network.Vocabulary.Shape, mode)
                ?? network.Network.Degrees(mode);
            double next = degrees.Where((_, id) => id != zero).DefaultIfEmpty(double.PositiveInfinity).Max();
            if (degrees.Length >= FewestSuspect && degrees[zero] >= Math.Max(FewestSuspect, SuspectLead * next))
                yield return FormattableString.Invariant(
                    $"The id 0 of '{name}' has {degrees[zero]:N0} edges, and no other has more than {next:N0}. If it stands for missing values, as the nulls of a DataFrame do, drop those rows first."
                );
        }
    }

    private static bool HasNaN(DataViewType type) => type.RawType == typeof(float) || type.RawType == typeof(double);

    /// <summary>For each row whether it is null, or null if there is no such row or no way to know.</summary>
    private static BitArray? Nulls(IDataView data, DataViewSchema.Column column)
    {
        if (
            data.GetType().FullName != Frame
            || column.Type is TextDataViewType or VectorDataViewType
            || data.GetType().GetProperty("Columns")?.GetValue(data) is not IEnumerable all
        )
            return null;

        var values = (IEnumerable)all.Cast<object>().ElementAt(column.Index);
        return values.GetType().GetProperty("NullCount")?.GetValue(values) is 0L
            ? null
            : new([.. values.Cast<object?>().Select(value => value is null)]);
    }
}
