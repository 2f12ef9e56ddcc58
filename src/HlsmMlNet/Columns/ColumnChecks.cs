using HlsmMlNet.Fitting;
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
        if (!Labels.Applies(schema, columns))
            OptionChecks.Require(
                columns.Values != EdgeValues.Real,
                $"Real values need a column that holds them. Name it."
            );
        else if (columns.Values is not null)
            RequireNumbersOr<TextDataViewType>(schema, columns.LabelName, "value", "hold numbers.");
        else
            RequireNumbersOr<BooleanDataViewType>(
                schema,
                columns.LabelName,
                "label",
                $"be Boolean, or numbers 0 and 1. If it is about something else, use {Option.WithoutLabel}."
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

    private static void RequireNumbersOr<TOther>(SchemaShape schema, string name, string role, string need)
        where TOther : DataViewType
    {
        SchemaShape.Column column = Find(schema, name, role);
        if (
            column.Kind != SchemaShape.Column.VectorKind.Scalar
            || column.IsKey
            || column.ItemType is not (NumberDataViewType or TOther)
        )
            throw new ArgumentOutOfRangeException(
                nameof(schema),
                $"The {role} column '{name}' is {Describe(column)}, but it must {need}"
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
