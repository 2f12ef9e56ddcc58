using System.Runtime.CompilerServices;
using HlsmMlNet.Neighborhood;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Prediction;

/// <summary>
/// Does for a whole fiber (all cells that differ in one id) what a <see cref="Stacker"/> does for one cell, at a
/// fraction of the cost. For one thread.
/// </summary>
internal sealed class FiberStacker(Stacker stacker) : IEvidenceSweep
{
    private readonly NeighborhoodCounter neighborhood = stacker.Neighborhood;
    private readonly Ties ties = stacker.Neighborhood.Paths.Ties;
    private readonly SingleSourcePaths paths = new(stacker.Neighborhood);
    private readonly float[] allTerms = new float[
        Math.Max(stacker.Neighborhood.Paths.Ties.Shape.Rows, stacker.Neighborhood.Paths.Ties.Shape.Columns)
    ];

    // For each mode, the terms beside the paths that some query had with each id of one layer.
    private readonly EndTerms?[] cache = new EndTerms?[2];
    private readonly int[]?[] coldIds = new int[]?[2];
    private int? usualDegree;

    /// <summary>
    /// Beside the paths, the terms of two nodes without a link are the source's own plus the target's own. So those of another
    /// query differ by a constant, unless the ends can be swapped or their attributes are compared.
    /// </summary>
    private bool AreEndsApart =>
        ties.Shape.SymmetricModes == 1 && !neighborhood.Used.Contains(NeighborhoodFeature.Likeness);

    public bool TryApply(Query query, Span<float> scores, ReadOnlySpan<int> ids)
    {
        var (edge, place) = query.Edge;
        if (place > 1 || ties.Shape.Symmetry == Symmetry.Hypergraph)
            return false;
        if (query.Visitor is null)
            Apply(new(edge[0], edge[1], edge.Length > 2 ? edge[2] : 0), place, scores, ids, query.SkipsLinked);
        else
            ApplyToVisitor(query.Liked, scores);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(Cell query, int mode, Span<float> scores, ReadOnlySpan<int> ids, bool skipsLinked)
    {
        if (
            stacker.IsCold(1 - mode, query[1 - mode])
            || stacker.WeightsInLayer(query.With(mode, 0)) is not var (stack, weights)
        )
            return;
        Span<float> terms = allTerms.AsSpan(0, ties.Shape.Size(mode));
        float Beside(int id) => BesidePaths(query.With(mode, id), stack, weights);
        if (AreEndsApart && ids.IsEmpty)
        {
            if (cache[mode]?.Layer != query.K)
                cache[mode] = new(query.K, terms.Length);
            cache[mode]!.Write(LinkedIds(query, mode), Beside, terms);
        }
        else
        {
            for (int at = 0; at < scores.Length; at++)
                terms[ids.IsEmpty ? at : ids[at]] = Beside(ids.IsEmpty ? at : ids[at]);
        }

        paths.Spread(query, mode, stack.Features, skipsLinked);
        AddPaths(stack, weights, mode, terms);
        for (int at = 0; at < ids.Length; at++)
            terms[at] = terms[ids[at]];
        Join(terms[..scores.Length], weights, mode, scores, ids);
    }

    /// <summary>The same for all items of a visitor who has some. Only two ids have terms that need no more of a user than those.</summary>
    private void ApplyToVisitor(int[] items, Span<float> scores)
    {
        if (!ties.Shape.IsBipartite || stacker.WeightsInLayer(default) is not var (stack, weights))
            return;
        Span<float> terms = allTerms.AsSpan(0, scores.Length),
            counts = stackalloc float[NeighborhoodFeatures.Count];

        // A visitor gets a typical user's degree. Their real one, such as 2 clicks, would be far outside the range that
        // the weights were learned on.
        counts[(int)NeighborhoodFeature.SourceNeighbors] = UsualDegree;
        terms.Fill(stack.Score(weights, 0, counts));
        paths.SpreadFromVisitor(items, stack.Features);
        AddPaths(stack, weights, 1, terms);
        stack.AddContributions(
            weights,
            Array.IndexOf(stack.Features, NeighborhoodFeature.TargetNeighbors),
            ItemDegrees,
            terms
        );
        Join(terms, weights, 1, scores, default);
    }

    private int UsualDegree =>
        usualDegree ??= Enumerable
            .Range(0, ties.Shape.Rows)
            .Select(ties.Union.Degree)
            .Order()
            .ElementAt(ties.Shape.Rows / 2);

    /// <summary>Joins the terms with the latent scores, apart from those of cold ids.</summary>
    private void Join(Span<float> terms, float[] weights, int mode, Span<float> scores, ReadOnlySpan<int> ids)
    {
        foreach (
            int id in coldIds[mode] ??= [
                .. Enumerable.Range(0, ties.Shape.Size(mode)).Where(id => stacker.IsCold(mode, id)),
            ]
        )
        {
            if ((ids.IsEmpty ? id : ids.BinarySearch(id)) is >= 0 and int at)
                terms[at] = (1 - weights[Stack.Latent]) * scores[at] / stacker.Scale;
        }

        Vectors.Combine(stacker.Scale, terms, weights[Stack.Latent], scores);
    }

    private float[] ItemDegrees =>
        field ??= [
            .. Enumerable.Range(0, ties.Shape.Columns).Select(item => (float)ties.Union.Degree(ties.Node(1, item))),
        ];

    private void AddPaths(Stack stack, float[] weights, int mode, Span<float> terms)
    {
        foreach (
            var (place, feature) in stack
                .Features.Index()
                .Where(feature => (int)feature.Item < NeighborhoodFeatures.Paths)
        )
            stack.AddContributions(
                weights,
                place,
                paths.Counts(feature).Slice(ties.Node(mode, 0), terms.Length),
                terms
            );
    }

    private float BesidePaths(Cell cell, Stack stack, float[] weights)
    {
        Span<float> counts = stackalloc float[NeighborhoodFeatures.Count];
        neighborhood.CountBesidePaths(cell, counts);
        return stack.Score(weights, 0, counts);
    }

    /// <summary>The ids of a mode that are the query's own node or one of its neighbours, ascending.</summary>
    private int[] LinkedIds(Cell query, int mode)
    {
        int own = ties.Node(1 - mode, query[1 - mode]),
            first = ties.Node(mode, 0);
        int[] nodes = [own, .. ties.Union[own]];
        return [.. nodes.Select(node => node - first).Where(id => id >= 0 && id < ties.Shape.Size(mode)).Order()];
    }
}
