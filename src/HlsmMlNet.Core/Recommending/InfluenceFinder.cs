using HlsmMlNet.Fitting;
using HlsmMlNet.Neighborhood;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;

namespace HlsmMlNet.Recommending;

/// <summary>
/// Attributes a recommendation's score to the user's own items: the latent part as if the user were folded in
/// from those items, and the neighbourhood part by the paths through each item.
/// </summary>
internal sealed class InfluenceFinder(Fitted fit, Predictor predictor, IRowSet edges, VisitorFoldIn visitors)
{
    public IEnumerable<ItemInfluence> Of(int[] row, ReadOnlyMemory<int> had)
    {
        (int Item, float Value)[] own =
        [
            .. had.ToArray().Where(item => item != row[1]).Select(item => (item, ValueOf(row[0], item))),
        ];
        if (own.Length == 0)
            return [];
        float[] parts = visitors.Influences(own, row[1], row[2..]);
        Cell cell = fit.Vocabulary.CellOf(row);
        if (
            predictor.Evidence is Stacker { Neighborhood.Damped: { } paths } stacker
            && stacker.WeightsOf(cell) is var (stack, weights)
        )
        {
            Vectors.Scale(weights[Stack.Latent], parts);
            AddPaths(paths, stacker.Scale * Term(stacker, stack, weights, cell), cell, own, parts);
        }

        return own.Select((one, at) => new ItemInfluence(fit.Vocabulary[1][one.Item], parts[at]))
            .Where(one => one.Contribution > 0);
    }

    /// <summary>The same parts in a model that knows the order, with what each recent item adds by being recent.</summary>
    public IEnumerable<ItemInfluence> WithOrder(int[] row, IEnumerable<ItemInfluence> parts) =>
        predictor.Order is not { } order
            ? parts
            : parts
                .Select(part => part with { Contribution = order.BaseWeight * part.Contribution })
                .Concat(
                    order
                        .Influences(row[0], row[1])
                        .Select(own => new ItemInfluence(fit.Vocabulary[1][own.Item], own.Part))
                )
                .GroupBy(part => part.Id, (id, own) => new ItemInfluence(id, own.Sum(part => part.Contribution)))
                .Where(part => part.Contribution > 0);

    private static float Term(Stacker stacker, Stack stack, float[] weights, Cell cell)
    {
        Span<float> counts = stackalloc float[NeighborhoodFeatures.Count];
        stacker.Neighborhood.Count(cell, counts);
        return stack.Contribution(weights, Array.IndexOf(stack.Features, NeighborhoodFeature.DampedPaths), counts);
    }

    private static void AddPaths(DampedPaths paths, float term, Cell cell, (int Item, float Value)[] own, float[] parts)
    {
        float all = paths.Between(cell);
        for (int at = 0; at < own.Length && all > 0; at++)
            parts[at] += term * paths.Through(own[at].Item, cell) / all;
    }

    /// <summary>The value of a pair over all layers: 0 for a dislike.</summary>
    private float ValueOf(int user, int item)
    {
        int[] pair = fit.Vocabulary.Shape.Canonical([user, item]);
        float[] values = [.. edges.ValuesOf(pair[0], pair[1])];
        return fit.Values switch
        {
            EdgeValues.Real => values.DefaultIfEmpty((float)fit.Scale.Origin).Average(),
            EdgeValues.Counts => values.Sum(),
            _ => Math.Sign(values.Length),
        };
    }
}
