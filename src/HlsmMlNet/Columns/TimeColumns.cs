using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Columns;

/// <summary>A column of numbers or dates that puts rows in order.</summary>
internal static class TimeColumns
{
    public static DataViewSchema.Column Find(DataViewSchema schema, string name) =>
        schema.GetColumnOrNull(name) is { } found
        && (found.Type is KeyDataViewType || IdValues.Of(found.Type) is not null)
            ? found
            : throw new ArgumentException(
                $"There is no column of times named '{name}'. The columns are: {string.Join(", ", schema.Select(other => other.Name))}."
            );

    public static Func<decimal> Reader(DataViewRow row, string name)
    {
        DataViewSchema.Column column = Find(row.Schema, name);
        IdReader read = IdValues.Of(column).Reader(row, column);
        string? unit = null;
        return () =>
            Time.Parse(read().Span, TimeBin.None) is { } time && time.Unit == (unit ??= time.Unit)
                ? time.Value
                : throw new InvalidDataException(
                    $"The time in row {row.Position + 1} of column '{name}' is '{read()}', which is neither a number nor an ISO 8601 date, or not of the same kind as those before it."
                );
    }
}
