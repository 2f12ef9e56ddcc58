using HlsmMlNet.Networks;

namespace HlsmMlNet.Columns;

/// <summary>A data view that knows its distinct ids already, and may have a faster way into a network than a cursor.</summary>
internal interface IIndexedRows
{
    bool TryAddTo(NetworkBuilder builder, NetworkColumns columns);
}
