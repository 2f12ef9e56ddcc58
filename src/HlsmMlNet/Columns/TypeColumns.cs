using HlsmMlNet.Networks;
using Microsoft.ML;

namespace HlsmMlNet.Columns;

/// <summary>Joins the keys of a row's two ends with their types. Rows without the columns of types must have ids that are spelled with them.</summary>
internal static class TypeColumns
{
    /// <summary>The two columns of types, or none.</summary>
    public static DataViewSchema.Column[] In(DataViewSchema schema, NetworkColumns columns)
    {
        if (
            columns.Types is not var (source, target)
            || (schema.GetColumnOrNull(source) ?? schema.GetColumnOrNull(target)) is null
        )
            return [];
        DataViewSchema.Column Find(string name) =>
            schema.GetColumnOrNull(name) is { } column
            && (column.Type is Microsoft.ML.Data.KeyDataViewType || IdValues.Of(column.Type) is not null)
                ? column
                : throw new ArgumentException(
                    $"There is no column of types named '{name}', of text or whole numbers. The columns are: {string.Join(", ", schema.Select(other => other.Name).Distinct())}."
                );
        return [Find(source), Find(target)];
    }

    /// <summary>Spells the id at an end of the cursor's row, given its key.</summary>
    public static Func<int, ReadOnlyMemory<char>, ReadOnlyMemory<char>> Speller(DataViewRow row, NetworkColumns columns)
    {
        IdReader[] types = [.. In(row.Schema, columns).Select(column => IdValues.Of(column).Reader(row, column))];
        return (end, key) =>
            end > 1 || key.IsEmpty ? key
            : types.Length > 0 ? NodeTypes.Spell(types[end]().Span, key.Span).AsMemory()
            : !NodeTypes.TypeIn(key.Span).IsEmpty ? key
            : throw new InvalidDataException(
                $"The id '{key}' in row {row.Position + 1} has no type. Add the columns '{columns.Types?.Source}' and '{columns.Types?.Target}', or spell the ids as TYPE:KEY."
            );
    }

    public static IdListReader Joined(DataViewRow row, NetworkColumns columns, IdListReader keys)
    {
        if (columns.Types is null)
            return keys;
        var spell = Speller(row, columns);
        return () =>
        {
            List<ReadOnlyMemory<char>> ids = keys();
            (ids[0], ids[1]) = (spell(0, ids[0]), spell(1, ids[1]));
            return ids;
        };
    }
}
