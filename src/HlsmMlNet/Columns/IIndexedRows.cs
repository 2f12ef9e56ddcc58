using HlsmMlNet.Networks;

namespace HlsmMlNet.Columns;

/// <summary>A data view that knows its distinct ids already, and may have a faster way into a network than a cursor.</summary>
internal interface IIndexedRows
{
    bool TryAddTo(NetworkBuilder builder, NetworkColumns columns);

    /// <summary>Gives the cells that the view leaves out because their users rated them too low, if it has some.</summary>
    Func<Vocabulary, CellSet>? Declined(NetworkColumns columns);
}
