namespace HlsmMlNet.Updates;

/// <summary>Moves rows of a model of whole hyperedges or tuples in place, by the loss that it was fitted with.</summary>
internal interface IListPlacer
{
    /// <summary>Moves some ids of a mode. If they are <paramref name="fresh"/>, the fit has seen nothing of them.</summary>
    void Move(int mode, IReadOnlyCollection<int> ids, bool fresh);
}
