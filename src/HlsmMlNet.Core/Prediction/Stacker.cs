using System.Globalization;
using HlsmMlNet.Fitting;
using HlsmMlNet.Neighborhood;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Prediction;

/// <summary>Joins a three-way model's latent scores with its neighbourhood terms. The edges are indexed on first use.</summary>
internal sealed class Stacker(Fitted fit, Stacks stacks, CellSet edges, Predictor predictor) : Evidence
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

    public override IReadOnlyList<string> Names => [.. stacks.Within.Features.Select(feature => $"{feature}")];

    /// <summary>The weights work at a link of scale 1, and scores are this many times as large.</summary>
    public float Scale { get; } = (float)fit.LinkScale;

    /// <summary>Whether the edges can say anything of a cell: its ids are known, though its time may be in the future.</summary>
    private static bool Knows(Cell cell) => cell is { I: >= 0, J: >= 0, K: not Vocabulary.Unknown };

    /// <summary>
    /// Whether a user or an item is known by its attributes alone (a cold start). Its neighbourhood counts are all
    /// zero, which would lower its score unfairly, so only its latent score is used.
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

    public override float Score(ReadOnlySpan<int> edge, float latent) => Cells(edge).Average(predictor.Score);

    /// <summary>A larger set has the means over its triples, and a row with an unknown id has zeros.</summary>
    public override void Count(ReadOnlySpan<int> edge, Span<float> counts)
    {
        Span<float> all = stackalloc float[NeighborhoodFeatures.Count];
        ReadOnlySpan<Cell> cells = edge.Length > 3 ? Cells(edge).ToArray() : [fit.Vocabulary.CellOf(edge)];
        counts.Clear();
        foreach (Cell cell in cells)
        {
            if (!Knows(cell))
                continue;
            all.Clear();
            Neighborhood.Count(cell, all);
            for (int slot = 0; slot < counts.Length; slot++)
                counts[slot] += all[(int)stacks.Within.Features[slot]] / cells.Length;
        }
    }

    public override ScorePart[] Explain(int[] edge, IReadOnlyList<string> ids, ScorePart[] latent)
    {
        Cell cell = fit.Vocabulary.CellOf(edge);
        if (WeightsOf(cell) is not var (stack, weights))
            return latent;
        latent = Array.ConvertAll(
            latent,
            part => part with { Contribution = weights[Stack.Latent] * part.Contribution }
        );
        latent[0] = latent[0] with { Contribution = latent[0].Contribution + (Scale * weights[Stack.Constant]) };
        float[] counts = new float[NeighborhoodFeatures.Count];
        var (source, target) = Neighborhood.Count(cell, counts) ? (ids[1], ids[0]) : (ids[0], ids[1]);
        string slice =
            fit.Vocabulary.Shape.IsMatrix ? "network"
            : fit.Vocabulary.Times is null ? "layer"
            : "time";
        IEnumerable<ScorePart> terms =
            from feature in stack.Features.Index()
            let count = counts[(int)feature.Item]
            where count != 0
            let words = NeighborhoodFeatures.Describe(feature.Item, count, $"'{source}'", $"'{target}'", slice)
            select new ScorePart(
                $"{feature.Item}",
                words.ToString(CultureInfo.InvariantCulture),
                Scale * stack.Contribution(weights, feature.Index, counts)
            );
        return [.. latent, .. terms];
    }

    public override IEvidenceSweep NewSweep() => new FiberStacker(this);

    private IEnumerable<Cell> Cells(ReadOnlySpan<int> edge) =>
        Hyperedges.SomeTriples(edge.ToArray(), fit.Vocabulary.Padding);
}
