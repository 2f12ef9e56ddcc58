using System.Globalization;
using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Columns;

/// <summary>Which column, if any, says whether a row is an edge or holds its value, and how it is read.</summary>
internal static class Labels
{
    // Marks a label that a splitter made. To ignore that one would be to fit the test cells as edges.
    private const string Mark = "IsLinkLabel";

    public static DataViewSchema.Annotations Marked { get; } = MakeMark();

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

    /// <summary>A warning for a column that looks like the label and is not read as one.</summary>
    public static IEnumerable<string> Overlooked(DataViewSchema schema, NetworkColumns columns) =>
        from column in schema
        where !column.IsHidden && !columns.IgnoresLabel && !columns.Names.Contains(column.Name)
        where
            column.Name.Trim().Equals(columns.LabelName, StringComparison.OrdinalIgnoreCase)
            && Find(schema, columns) is null
        select $"The column '{column.Name}' is not the label, whose name is 'Label', so every row is an edge. Use NetworkColumns.WithLabel(\"{column.Name}\") if it says which rows are edges, and otherwise WithoutLabel().";

    /// <summary>Reads the label and the value of a cursor's rows. Without a column, each is an edge that counts 1.</summary>
    public static Func<(Label Label, float Value)> Reader(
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
                    $"The label in row {row.Position + 1} of column '{column.Name}' is {other}, but it must be 0, 1 or missing."
                ),
            };
    }

    private static DataViewSchema.Annotations MakeMark()
    {
        var builder = new DataViewSchema.Annotations.Builder();
        builder.AddPrimitiveValue(Mark, BooleanDataViewType.Instance, true);
        return builder.ToAnnotations();
    }
}
