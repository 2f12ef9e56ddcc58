using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

namespace HlsmMlNet.Columns;

// What a fit says about columns that it may read otherwise than the user meant.
internal sealed partial record Binding
{
    /// <summary>Tells the channel of what looks wrong in the columns, and of some more, and returns it all.</summary>
    private string[] Warn(DataViewSchema schema, IEnumerable<string> more, IChannel channel)
    {
        string[] warnings =
        [
            .. Labels.Overlooked(schema, Columns),
            .. SeparateKeys(schema),
            .. PaddedKeys(schema),
            .. more,
        ];
        foreach (string warning in warnings)
            channel.Warning(MessageSensitivity.Schema, "{0}", warning);
        return warnings;
    }

    /// <summary>A warning if the node columns have keys of their own, and no column is left that could tell a node without one.</summary>
    private IEnumerable<string> SeparateKeys(DataViewSchema schema)
    {
        DataViewSchema.Column[] nodes = IdColumns(schema)[..Columns.NodeColumns];
        HashSet<string>[] keys =
        [
            .. nodes.Select(IdValues.KeyNames).OfType<string[]>().Select(names => names.ToHashSet()),
        ];
        if (
            keys.Any(names => !names.SetEquals(keys[0]))
            && nodes.Any(column => IdValues.KeyNames(column) is not null && RowIds.BeforeKeys(schema, column) is null)
        )
            yield return $"The columns '{string.Join("', '", Columns.Names.Take(nodes.Length))}' have different keys, so a node will be unknown in a column where no row had it. Use the ids themselves, or give MapValueToKey one keyData for all of them.";
    }

    private IEnumerable<string> PaddedKeys(DataViewSchema schema)
    {
        DataViewSchema.Column members = Find(schema, 0);
        if (
            members.Type is VectorDataViewType { IsKnownSize: true }
            && IdValues.KeyNames(members) is not null
            && RowIds.BeforeKeys(schema, members) is null
        )
            yield return $"The column '{members.Name}' holds a fixed number of keys, so a last member without a key cannot be told from padding, and will be left out. Use the ids themselves, or let MapValueToKey keep the column's name.";
    }
}
