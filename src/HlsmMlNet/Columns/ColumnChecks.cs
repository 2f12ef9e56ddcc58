using HlsmMlNet.Interop;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Columns;

/// <summary>Refuses missing and mistyped columns before any row is read.</summary>
internal static class ColumnChecks
{
    public static void RequireTrainable(SchemaShape schema, NetworkColumns columns)
    {
        for (int mode = 0; mode < columns.Names.Count; mode++)
            RequireId(schema, columns, mode);
        if (columns.Values is not null)
        {
            RequireValues(schema, columns);
            return;
        }

        if (!Labels.Applies(schema, columns))
            return;

        SchemaShape.Column label = Find(schema, columns.LabelName, "label");
        if (
            label.Kind != SchemaShape.Column.VectorKind.Scalar
            || label.IsKey
            || label.ItemType is not (BooleanDataViewType or NumberDataViewType)
        )
            throw new ArgumentOutOfRangeException(
                nameof(schema),
                $"The label column '{label.Name}' is {Describe(label)}, but it must be Boolean, or numbers 0 and 1. If it is about something else, use NetworkColumns.WithoutLabel()."
            );
    }

    public static DataViewSchema.Column RequireId(DataViewSchema schema, NetworkColumns columns, int mode)
    {
        RequireId(MlNet.Shape(schema), columns, mode);
        return schema[columns.Names[mode]];
    }

    public static void RequireId(SchemaShape schema, NetworkColumns columns, int mode)
    {
        SchemaShape.Column column = Find(schema, columns.Names[mode], "id");
        if (
            IdValues.Of(column.ItemType) is null
            || (column.Kind == SchemaShape.Column.VectorKind.Scalar) == columns.IsVector
        )
        {
            string wanted =
                columns.IsVector ? "a vector of text, whole numbers or keys"
                : columns.IsTime(mode) ? "text, a number, a date or a key"
                : "text, a whole number or a key";
            throw new ArgumentOutOfRangeException(
                nameof(schema),
                $"The id column '{column.Name}' is {Describe(column)}, but it must be {wanted}."
            );
        }
    }

    /// <summary>The input's columns, with these added or put in place of their namesakes.</summary>
    public static SchemaShape With(this SchemaShape input, params SchemaShape.Column[] added) =>
        new([.. input.Where(column => !added.Any(other => other.Name == column.Name)), .. added]);

    private static void RequireValues(SchemaShape schema, NetworkColumns columns)
    {
        if (!Labels.Applies(schema, columns))
        {
            Fitting.OptionChecks.Require(
                columns.Values != EdgeValues.Real,
                $"Real values need a column that holds them. Name it."
            );
            return;
        }

        SchemaShape.Column values = Find(schema, columns.LabelName, "value");
        if (
            values.Kind != SchemaShape.Column.VectorKind.Scalar
            || values.IsKey
            || values.ItemType is not (NumberDataViewType or TextDataViewType)
        )
            throw new ArgumentOutOfRangeException(
                nameof(schema),
                $"The value column '{values.Name}' is {Describe(values)}, but it must hold numbers."
            );
    }

    private static SchemaShape.Column Find(SchemaShape schema, string name, string role) =>
        schema.Any(column => column.Name == name)
            ? schema.Last(column => column.Name == name)
            : throw new ArgumentOutOfRangeException(
                nameof(schema),
                $"There is no {role} column '{name}'. The columns are: {string.Join(", ", schema.Select(column => column.Name))}."
            );

    private static string Describe(SchemaShape.Column column) =>
        (column.Kind == SchemaShape.Column.VectorKind.Scalar ? "" : "a vector of ")
        + (column.IsKey ? "Key" : column.ItemType.ToString());
}
