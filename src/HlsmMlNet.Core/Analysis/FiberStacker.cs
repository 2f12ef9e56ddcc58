using System.Runtime.CompilerServices;
using HlsmMlNet.Evidence;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Analysis;

/// <summary>Does for a whole fiber what a <see cref="Stacker"/> does for one cell, at a fraction of the cost. For one thread.</summary>
internal sealed class FiberStacker(Stacker stacker)
{
    private readonly Neighborhood neighborhood = stacker.Neighborhood;
    private readonly Ties ties = stacker.Neighborhood.Paths.Ties;
    private readonly PathFan fan = new(stacker.Neighborhood.Paths);

    // For each mode, the terms beside the paths that some asker got with each id of one layer; NaN where the two are linked.
    private readonly (int Layer, float[] Terms)?[] remembered = new (int, float[])?[2];

    /// <summary>
    /// Beside the paths, the terms of two nodes without a link are the source's own plus the target's own. So those of another
    /// asker differ by a constant, unless the ends can be swapped or their attributes are compared.
    /// </summary>
    private bool AreEndsApart => ties.Shape.SymmetricModes == 1 && !neighborhood.Used.Contains(Clue.Likeness);

    /// <summary>Overwrites the latent scores that <paramref name="ids"/>, or all ids, have in one mode of a query.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Cell query, int mode, Span<float> scores, ReadOnlySpan<int> ids = default)
    {
        if (stacker.WeightsOf(query.With(mode, 0)) is not var (stack, weights))
            return;
        if (ties.Shape.Symmetry == Symmetry.Hypergraph)
        {
            for (int at = 0; at < scores.Length; at++)
                scores[at] = stacker.Score(query.With(mode, ids.IsEmpty ? at : ids[at]), scores[at]);
            return;
        }

        fan.Spread(ties.Node(1 - mode, query[1 - mode]), 1 - mode, neighborhood.Layer(query.K));
        int paths = stack.Clues.Count(clue => (int)clue < Clues.Paths);
        float[]? beside = AreEndsApart && ids.IsEmpty ? AllBesidePaths(query, mode, stack, weights) : null;
        for (int at = 0; at < scores.Length; at++)
        {
            int id = ids.IsEmpty ? at : ids[at];
            float terms = beside?[id] ?? BesidePaths(query.With(mode, id), stack, weights);
            ReadOnlySpan<float> counts = fan.To(ties.Node(mode, id));
            for (int place = 0; place < paths; place++)
                terms += stack.Contribution(weights, place, counts);
            scores[at] = (weights[Stack.Latent] * scores[at]) + (stacker.Scale * terms);
        }
    }

    private float BesidePaths(Cell cell, Stack stack, float[] weights)
    {
        Span<float> counts = stackalloc float[Clues.Count];
        neighborhood.CountBesidePaths(cell, counts);
        return stack.Score(weights, 0, counts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] AllBesidePaths(Cell query, int mode, Stack stack, float[] weights)
    {
        int asker = ties.Node(1 - mode, query[1 - mode]),
            first = ties.Node(mode, 0);
        if (remembered[mode]?.Layer != query.K)
            remembered[mode] = (query.K, [.. Enumerable.Repeat(float.NaN, ties.Shape.Size(mode))]);
        float[] usual = remembered[mode].GetValueOrDefault().Terms,
            terms = new float[usual.Length];
        foreach (int node in (int[])[asker, .. ties.Union[asker]])
        {
            if (node >= first && node - first < terms.Length)
                terms[node - first] = float.NaN;
        }

        int shared = Enumerable.Range(0, terms.Length).FirstOrDefault(id => !float.IsNaN(terms[id] + usual[id]), -1);
        float gap = shared < 0 ? 0 : BesidePaths(query.With(mode, shared), stack, weights) - usual[shared];
        if (shared < 0)
            Array.Fill(usual, float.NaN);
        for (int id = 0; id < terms.Length; id++)
        {
            bool isLinked = float.IsNaN(terms[id]);
            if (!isLinked && float.IsNaN(usual[id]))
                usual[id] = BesidePaths(query.With(mode, id), stack, weights) - gap;
            terms[id] = isLinked ? BesidePaths(query.With(mode, id), stack, weights) : usual[id] + gap;
        }

        return terms;
    }
}
