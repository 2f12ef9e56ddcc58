using System.Globalization;
using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Columns;

/// <summary>Which column, if any, says whether a row is an edge or holds its value, and how it is read.</summary>
internal static class Labels
{
    // Marks a label column that a split added. Ignoring that label would fit the test cells as edges.
    private const string Mark = "IsLinkLabel",
        ValueMark = "IsLinkValue";

    public static DataViewSchema.Annotations Marked { get; } = MakeMarks(Mark);

    /// <summary>For a splitter's label that holds values, of which 0 need not be a non-edge.</summary>
    public static DataViewSchema.Annotations MarkedAsValues { get; } = MakeMarks(Mark, ValueMark);

    public static DataViewSchema.Annotations Unmarked(DataViewSchema.Annotations annotations)
    {
        var builder = new DataViewSchema.Annotations.Builder();
        builder.Add(annotations, name => name is not (Mark or ValueMark));
        return builder.ToAnnotations();
    }

    /// <summary>The labels that a split made for other columns than these. Cells that they hold out stay held out.</summary>
    public static DataViewSchema.Column[] OfOtherSplits(DataViewSchema schema, NetworkColumns columns)
    {
        DataViewSchema.Column? own = Find(schema, columns);
        return IsMarked(own)
            ? []
            : [.. schema.Where(column => IsMarked(column) && column.Type is BooleanDataViewType or NumberDataViewType)];
    }

    public static bool IsMarked(DataViewSchema.Column? column) =>
        column?.Annotations.Schema.GetColumnOrNull(Mark) is not null;

    public static bool Applies(SchemaShape schema, NetworkColumns columns) =>
        columns.Label is not null
        || (
            !columns.Names.Contains(columns.LabelName)
            && schema.Any(column =>
                column.Name == columns.LabelName
                && (!columns.IgnoresLabel || column.Annotations.Any(note => note.Name == Mark))
            )
        );

    public static DataViewSchema.Column? Find(DataViewSchema schema, NetworkColumns columns) =>
        Applies(Interop.MlNet.Shape(schema), columns) ? schema[columns.LabelName] : null;

    /// <summary>Warnings for columns that look like the label and are not read as one.</summary>
    public static IEnumerable<string> Overlooked(DataViewSchema schema, NetworkColumns columns)
    {
        DataViewSchema.Column? own = Find(schema, columns);
        bool splitLacksValues = IsMarked(own)
            ? IsBinarySplit(own.GetValueOrDefault())
            : OfOtherSplits(schema, columns).Any(IsBinarySplit);
        if (columns.Values is not null && splitLacksValues)
            yield return "The rows come from a split whose columns had no values. Its test cells are not fitted, but of repeated rows it kept only the first, and its test set has non-edges without a value. Split with NetworkColumns.WithValues().";
        if (own is not null || columns.DisownsLabel)
            yield break;

        foreach (
            DataViewSchema.Column column in schema.Where(column =>
                !column.IsHidden && !columns.Names.Contains(column.Name)
            )
        )
        {
            if (!column.Name.Trim().Equals(columns.LabelName, StringComparison.OrdinalIgnoreCase))
                continue;
            yield return columns.Values is null
                ? $"The column '{column.Name}' is not the label, whose name is 'Label', so every row is an edge. Use NetworkColumns.WithLabel(\"{column.Name}\") if it says which rows are edges, and otherwise WithoutLabel()."
                : $"No value column is named, so each row counts 1, and the column '{column.Name}' is not read. Name it as the value column if it holds the values, and otherwise use {Option.WithoutLabel}.";
        }
    }

    /// <summary>A warning if features would be fitted to the very label that a classifier is likely to learn from them.</summary>
    public static string? LeakInto(DataViewSchema schema, NetworkColumns columns) =>
        columns.Values is null && Find(schema, columns) is { } label && !IsMarked(label)
            ? $"The positions are fitted to the column '{label.Name}', so they give it away, and a classifier that learns it from the same rows will be overconfident. If it is about something else than which rows are edges, such as fraud, use {Option.WithoutLabel} and AppendOutOfFold. Otherwise use AppendOnHeldOutCells."
            : null;

    /// <summary>Reads the label and the value of a cursor's rows, in which the columns of <see cref="Inputs"/> must be active.</summary>
    public static Func<(Label Label, float Value)> Reader(DataViewRow row, NetworkColumns columns)
    {
        DataViewSchema.Column? own = Find(row.Schema, columns);
        Func<(Label Label, float Value)> read = Reader(row, own, columns.Values);
        foreach (DataViewSchema.Column other in OfOtherSplits(row.Schema, columns))
        {
            var (readOwn, readOther) = (read, SplitLabelReader(row, other));
            read = () =>
                readOther() switch
                {
                    Label.Unobserved => (Label.Unobserved, float.NaN),
                    Label.NonEdge when own is null => (Label.NonEdge, 0),
                    _ => readOwn(),
                };
        }

        return read;
    }

    public static IEnumerable<DataViewSchema.Column> Inputs(DataViewSchema schema, NetworkColumns columns) =>
        [
            .. Find(schema, columns) is { } own ? [own] : Array.Empty<DataViewSchema.Column>(),
            .. OfOtherSplits(schema, columns),
        ];

    private static bool IsBinarySplit(DataViewSchema.Column column) =>
        column.Annotations.Schema.GetColumnOrNull(ValueMark) is null;

    private static Func<Label> SplitLabelReader(DataViewRow row, DataViewSchema.Column column)
    {
        if (IsBinarySplit(column))
            return LabelReader(row, column);
        Func<double> read = NumberReader(row, column);
        return () => double.IsNaN(read()) ? Label.Unobserved : Label.Edge;
    }

    /// <summary>Without a column, each row is an edge that counts 1.</summary>
    private static Func<(Label Label, float Value)> Reader(
        DataViewRow row,
        DataViewSchema.Column? column,
        EdgeValues? values
    )
    {
        if (column is not { } present)
            return () => (Label.Edge, 1);
        if (values is null)
        {
            Func<Label> readLabel = LabelReader(row, present);
            return () => (readLabel(), 1);
        }

        Func<double> readNumber = NumberReader(row, present);
        return () =>
        {
            double value = readNumber();
            return values.Value.Fault(value) is { } fault
                ? throw new InvalidDataException(
                    FormattableString.Invariant(
                        $"The value in row {row.Position + 1} of column '{present.Name}' is {value:G7}, {fault}."
                    )
                )
                : (values.LabelOf((float)value), (float)value);
        };
    }

    private static Func<double> NumberReader(DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Type == NumberDataViewType.Single)
        {
            ValueGetter<float> get = row.GetGetter<float>(column);
            float value = 0;
            return () =>
            {
                get(ref value);
                return value;
            };
        }

        IdReader read = IdValues.Of(column).Reader(row, column);
        return () =>
        {
            ReadOnlySpan<char> text = read().Span.Trim();
            if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
                return number;
            return Reading.Text.NumberColumn.IsMissing(text)
                ? double.NaN
                : throw new InvalidDataException(
                    $"The value in row {row.Position + 1} of column '{column.Name}' is '{text}', which is not a number."
                );
        };
    }

    private static Func<Label> LabelReader(DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Type is BooleanDataViewType)
        {
            ValueGetter<bool> get = row.GetGetter<bool>(column);
            bool value = false;
            return () =>
            {
                get(ref value);
                return value ? Label.Edge : Label.NonEdge;
            };
        }

        IdReader read = IdValues.Of(column).Reader(row, column);
        return () =>
            read().Span switch
            {
                "1" => Label.Edge,
                "0" or "-0" => Label.NonEdge,
                "" => Label.Unobserved,
                var other => throw new InvalidDataException(
                    $"The label in row {row.Position + 1} of column '{column.Name}' is {other}, but it must be 0, 1 or missing. If the column does not say which rows are edges, use {Option.WithoutLabel}."
                ),
            };
    }

    private static DataViewSchema.Annotations MakeMarks(params string[] marks)
    {
        var builder = new DataViewSchema.Annotations.Builder();
        foreach (string mark in marks)
            builder.AddPrimitiveValue(mark, BooleanDataViewType.Instance, true);
        return builder.ToAnnotations();
    }
}
