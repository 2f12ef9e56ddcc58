using System.Numerics.Tensors;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Prediction;

/// <summary>
/// Ranks the ids that could stand in one place of a row, given all its others. Like <see cref="Ranker"/>, it scores again on its own
/// any id that comes close to mattering, so the results are those of sorting single scores.
/// </summary>
internal sealed class CompletionRanker(Fitted fit, Predictor predictor)
{
    private readonly Vocabulary vocabulary = fit.Vocabulary;
    private readonly Shape shape = fit.Vocabulary.Shape;

    public IReadOnlyList<ScoredId> Best(OpenEdge query, int count, Func<int[], bool> isWanted)
    {
        var best = new TopK<int>(count);
        ScoreCandidates([query], Workers.Single, (_, rough) =>
        {
            for (int id = 0; id < rough.Length; id++)
            {
                if (
                    rough[id] >= best.Threshold - predictor.Slack(best.Threshold)
                    && query.With(id) is var edge
                    && !shape.IsImpossible(edge)
                    && isWanted(edge)
                )
                    best.Offer(id, predictor.Score(edge));
            }
        });
        ScoredId Name((float Score, int Id) entry) =>
            new(
                vocabulary[shape.ModeAt(query.Place)][entry.Id],
                predictor.Output(entry.Score),
                fit.Values is null ? predictor.Probability(entry.Score) : float.NaN
            );
        return [.. best.BestFirst().Select(Name)];
    }

    /// <summary>The ranks of some queries' own ids, with and without the ids that each is <paramref name="known"/> to have.</summary>
    public LinkRankingMetrics Evaluate(OpenEdge[] queries, List<int>[] known, CancellationToken cancellation)
    {
        var ranks = new (double Filtered, double Unfiltered)[queries.Length];
        ScoreCandidates(queries, predictor.Workers(cancellation), (at, rough) =>
            ranks[at] = Rank(queries[at], rough, [.. known[at]])
        );
        return LinkRankingMetrics.Of(ranks);
    }

    private (double Filtered, double Unfiltered) Rank(OpenEdge query, Span<float> rough, HashSet<int> known)
    {
        float own = predictor.Score(query.With(query.Own)),
            slack = predictor.Slack(own);
        double filtered = 1,
            unfiltered = 1;
        for (int id = 0; id < rough.Length; id++)
        {
            if (
                rough[id] < own - slack
                || id == query.Own
                || (query.Indices.Contains(id) && shape.IsImpossible(query.With(id)))
            )
                continue;
            float other = rough[id] > own + slack ? rough[id] : predictor.Score(query.With(id));
            double ahead = (1 + other.CompareTo(own)) / 2.0;
            (filtered, unfiltered) = (filtered + (known.Contains(id) ? 0 : ahead), unfiltered + ahead);
        }

        return (filtered, unfiltered);
    }

    /// <summary>Shows use(query, scores) about the final score of every id. A three-way model has each scored on its own.</summary>
    private void ScoreCandidates(OpenEdge[] queries, Workers workers, Action<int, Span<float>> use)
    {
        if (predictor.EdgeScorer is not { } scorer)
        {
            float[] Singly(OpenEdge query) =>
                [
                    .. Enumerable
                        .Range(0, vocabulary[shape.ModeAt(query.Place)].Count)
                        .Select(id => predictor.Score(query.With(id))),
                ];
            workers.For(queries.Length, (at, _) => use(at, Singly(queries[at])));
            return;
        }

        scorer.ScoreCandidates(queries, workers, (at, scores) =>
        {
            predictor.Cooccurrences?.AddTo(queries[at], scorer.Scale(queries[at].Indices.Length), scores);
            Vectors.Scale(predictor.Slope, scores);
            TensorPrimitives.Add(scores, predictor.Intercept, scores);
            use(at, scores);
        });
    }
}
