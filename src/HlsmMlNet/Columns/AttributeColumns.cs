using HlsmMlNet.Attributes;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Columns;

/// <summary>A table with an id and a vector of Single in each row. Its columns are checked at once, and its rows read when they are needed.</summary>
internal sealed class AttributeColumns
{
    /// <summary>The annotation in which our own reader says how it made the vectors.</summary>
    public const string Recipe = "AttributeRecipe";

    private readonly IDataView table;
    private readonly DataViewSchema.Column id,
        features;

    public AttributeColumns(IDataView table, string idColumn, string featureColumn)
    {
        DataViewSchema.Column Find(string name) =>
            table.Schema.GetColumnOrNull(name)
            ?? throw new ArgumentException(
                $"The attributes have no column '{name}'. The columns are: {string.Join(", ", table.Schema.Select(column => column.Name).Distinct())}."
            );

        (this.table, id, features) = (table, Find(idColumn), Find(featureColumn));
        OptionChecks.Require(
            id.Type is not VectorDataViewType && IdValues.Of(id.Type) is not null,
            $"The attributes' id column '{id.Name}' is {id.Type}, but it must be text, a whole number, a date or a key."
        );
        OptionChecks.Require(
            features.Type is VectorDataViewType { IsKnownSize: true } vector
                && vector.ItemType == NumberDataViewType.Single,
            $"The attributes' column '{features.Name}' is {features.Type}, but it must be a vector of Single of a fixed size, as Concatenate, OneHotEncoding and FeaturizeText make."
        );
    }

    /// <summary>The type of the nodes whose keys the table has, if it is for one type.</summary>
    public string? Type { get; init; }

    /// <summary>The table of another type that was given before.</summary>
    public AttributeColumns? Earlier { get; init; }

    /// <summary>The rows of all types. Each type has slots of its own, which are 0 for the others.</summary>
    public AttributeRows Read(bool areTimes) =>
        Earlier is null ? ReadOwn(areTimes) : Earlier.Read(areTimes).Beside(ReadOwn(areTimes));

    private AttributeRows ReadOwn(bool areTimes)
    {
        ReadOnlyMemory<char> recipe = default;
        if (features.Annotations.Schema.GetColumnOrNull(Recipe) is not null)
            features.Annotations.GetValue(Recipe, ref recipe);
        var rows = new AttributeRows(((VectorDataViewType)features.Type).Size, recipe.ToString())
        {
            SlotNames = SlotNames(),
        };

        using DataViewRowCursor cursor = table.GetRowCursor([id, features]);
        IdReader readId = IdValues.OfIds(id, areTimes).Reader(cursor, id);
        ValueGetter<VBuffer<float>> readVector = cursor.GetGetter<VBuffer<float>>(features);
        for (VBuffer<float> vector = default; cursor.MoveNext();)
        {
            readVector(ref vector);
            rows.Add(Type is null ? readId().Span : NodeTypes.Spell(Type, readId().Span), vector.Items());
        }

        return rows;
    }

    private string[] SlotNames()
    {
        if (!features.HasSlotNames())
            return [];
        VBuffer<ReadOnlyMemory<char>> names = default;
        features.GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }
}
