using HlsmMlNet.Networks;

namespace HlsmMlNet.Evaluation;

/// <summary>What a test cannot tell: rows about ids that the fit knew nothing of, and layers that it never asks about.</summary>
internal sealed class Coverage
{
    private readonly Vocabulary vocabulary;
    private readonly int layer;

    // For each mode, whether each id has an edge in any of its roles. Null if the model keeps no edges.
    private readonly bool[][]? hasEdge;

    public Coverage(LatentSpaceModel model)
    {
        vocabulary = model.Vocabulary;
        layer = model.IsOfLayers(vocabulary.LayerMode) ? vocabulary.LayerMode : -1;
        if (!model.KeepsEdges)
            return;
        hasEdge = [.. vocabulary.Shape.AllModes.Select(mode => new bool[vocabulary.Shape.Size(mode)])];
        model.Known.Edges.ForEach(
            (row, _) =>
            {
                for (int place = 0; place < row.Length; place++)
                    hasEdge[vocabulary.Shape.IdModeAt(place)][row[place]] = true;
            }
        );
    }

    /// <summary>Whether some id had no edge in the fit. A time need not: later ones are what a forecast is about.</summary>
    public bool HasUnknownId(IReadOnlyList<string> ids)
    {
        for (int place = 0; place < ids.Count; place++)
        {
            int mode = vocabulary.Shape.IdModeAt(place),
                index = vocabulary.Find(mode, ids[place]);
            bool isPadding = ids[place] == "" && vocabulary.Kind == NetworkKind.Hypergraph;
            if (!isPadding && !vocabulary.IsTime(mode) && (index < 0 || hasEdge?[mode][index] == false))
                return true;
        }

        return false;
    }

    /// <summary>Some items by their rows' layers, of which a network without layers has none.</summary>
    public IEnumerable<IGrouping<string, T>> ByLayer<T>(IEnumerable<T> items, Func<T, IReadOnlyList<string>> ids) =>
        layer < 0 ? [] : items.GroupBy(item => LayerOf(ids(item)));

    /// <summary>The model's layers that have none of the test edges. A forecast is not meant to have any in them.</summary>
    public int LayersWithout(IEnumerable<IReadOnlyList<string>> testEdges)
    {
        int untested = layer < 0 ? 0 : vocabulary[layer].Ids.Except(testEdges.Select(LayerOf)).Count();
        return vocabulary.IsTime(layer) && untested == vocabulary[layer].Count ? 0 : untested;
    }

    /// <summary>A row's layer as the model names it, so that the times of one bin count together. Bins that it lacks count as one.</summary>
    private string LayerOf(IReadOnlyList<string> ids) =>
        vocabulary.Find(layer, ids[layer]) is >= 0 and int index ? vocabulary[layer][index]
        : vocabulary.IsTime(layer) && vocabulary.Times!.Bin.Groups() ? "unseen"
        : ids[layer];
}
