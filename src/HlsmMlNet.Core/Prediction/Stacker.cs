using HlsmMlNet.Fitting;
using HlsmMlNet.Neighborhood;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Prediction;

/// <summary>Joins a model's latent scores with its neighbourhood terms. The edges are indexed on first use.</summary>
internal sealed class Stacker(Fitted fit, Stacks stacks, CellSet edges)
{
    private readonly Lazy<NeighborhoodCounter> neighborhood = new(() =>
        new(fit.Vocabulary, edges, fit.AttributeFeatures[0]?.Points, stacks.Within.Damping)
    );
    private readonly float[][] byLayer =
    [
        .. Enumerable
            .Range(0, fit.Vocabulary.Shape.Slices)
            .Select(layer =>
                stacks.Within.ByLayer.GetValueOrDefault(fit.Vocabulary.Name(2, layer), stacks.Within.Weights)
            ),
    ];

    public NeighborhoodCounter Neighborhood => neighborhood.Value;

    public NeighborhoodFeature[] Features => stacks.Within.Features;

    /// <summary>The weights work at a link of scale 1, and scores are this many times as large.</summary>
    public float Scale { get; } = (float)fit.LinkScale;

    /// <summary>Whether the edges can say anything of a cell: its ids are known, though its time may be in the future.</summary>
    public static bool Knows(Cell cell) => cell is { I: >= 0, J: >= 0, K: not Vocabulary.Unknown };

    /// <summary>
    /// Whether a user or an item is known by its attributes alone (a cold start). That it has no edges yet says nothing against it, but every
    /// count of it would, so its latent score stands alone.
    /// </summary>
    public bool IsCold(int mode, int id) =>
        fit.Vocabulary.Shape.Symmetry == Symmetry.General
        && fit.AttributeFeatures[mode] is not null
        && id >= 0
        && Neighborhood.Paths.Ties.Union.Degree(Neighborhood.Paths.Ties.Node(mode, id)) == 0;

    /// <summary>The stack and the weights of a cell, or null where the latent score stands alone.</summary>
    public (Stack Stack, float[] Weights)? WeightsOf(Cell cell) =>
        IsCold(0, cell.I) || IsCold(1, cell.J) ? null : WeightsInLayer(cell);

    /// <summary>The same without regard to <see cref="IsCold"/>.</summary>
    public (Stack Stack, float[] Weights)? WeightsInLayer(Cell cell)
    {
        if (!Knows(cell))
            return null;
        if (!Neighborhood.IsAhead(cell.K))
            return (stacks.Within, byLayer[cell.K]);
        return stacks.Ahead is { } ahead ? (ahead, ahead.Weights) : null;
    }

    public float Score(Cell cell, float latent)
    {
        if (WeightsOf(cell) is not var (stack, weights))
            return latent;
        Span<float> counts = stackalloc float[NeighborhoodFeatures.Count];
        Neighborhood.Count(cell, counts);
        return Scale * stack.Score(weights, latent / Scale, counts);
    }
}
