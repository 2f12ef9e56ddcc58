using System.Collections.Concurrent;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Prediction;

/// <summary>
/// Ranks the ids that could stand in one place of a row, given all its others. An id whose rough score comes close to mattering is
/// scored again on its own, so the results are those of sorting single scores. Safe to share between threads.
/// </summary>
internal sealed class Ranker(Predictor predictor)
{
    private readonly Shape shape = predictor.Scorer.Shape;
    private readonly ConcurrentDictionary<int, Lazy<Candidates>> byTable = [];
    private readonly ConcurrentBag<Sweep> idle = [];

    public Predictor Predictor => predictor;

    /// <summary>The best ids of at most <see cref="Sweep.MostAtOnce"/> queries, which have the same place open.</summary>
    public (int Id, float Score)[][] Best(Query[] queries, ListFilter filter)
    {
        if (queries.Length == 0)
            return [];
        Sweep sweep = Rent();
        (int Id, float Score)[][] best = sweep.Best(queries, CandidatesAt(queries[0].Edge.Place), filter);
        idle.Add(sweep);
        return best;
    }

    /// <summary>As <see cref="Sweep.Rows"/>, on this thread.</summary>
    public void Rows(ReadOnlySpan<Query> queries, Candidates candidates, Range range, Action<int, Span<float>> use)
    {
        Sweep sweep = Rent();
        sweep.Rows(queries, candidates, range, use);
        idle.Add(sweep);
    }

    /// <summary>The ranks of some queries' own ids, with and without the ids that each is <paramref name="known"/> to have.</summary>
    public LinkRankingMetrics Ranks(OpenEdge[] queries, List<int>[] known, CancellationToken cancellation)
    {
        var ranks = new (double Filtered, double Unfiltered)[queries.Length];

        // The queries of one layer share the work of their neighbourhood terms.
        int[][] batches =
        [
            .. Enumerable
                .Range(0, queries.Length)
                .OrderBy(at => queries[at].Indices.ElementAtOrDefault(2))
                .GroupBy(at => shape.ModeAt(queries[at].Place))
                .SelectMany(ofMode => ofMode.Chunk(Sweep.MostAtOnce)),
        ];
        void RankAll(int[] batch) =>
            Rows(
                Array.ConvertAll(batch, at => new Query(queries[at])),
                CandidatesAt(queries[batch[0]].Place),
                ..,
                (row, rough) => ranks[batch[row]] = Rank(queries[batch[row]], rough, known[batch[row]])
            );
        predictor.Workers(cancellation).For(batches.Length, (batch, _) => RankAll(batches[batch]));
        return LinkRankingMetrics.Of(ranks);
    }

    private Sweep Rent() => idle.TryTake(out Sweep? kept) ? kept : new(predictor);

    private Candidates CandidatesAt(int place)
    {
        int table = predictor.Scorer.Rows.Layout.Modes[shape.ModeAt(place)].Table;
        return byTable
            .GetOrAdd(table, static (table, rows) => new(() => new(rows.Candidates[table])), predictor.Scorer.Rows)
            .Value;
    }

    /// <summary>A tie counts as half an id ahead.</summary>
    private (double Filtered, double Unfiltered) Rank(OpenEdge query, Span<float> rough, List<int> known)
    {
        float own = predictor.Score(query.With(query.Own)),
            slack = predictor.Slack(own);
        foreach (int id in query.Indices.Where(id => id == query.Own || shape.IsImpossible(query.With(id))))
        {
            if ((uint)id < rough.Length)
                rough[id] = float.NegativeInfinity;
        }
        double Ahead(int id, float score) =>
            score > own + slack ? 1
            : score < own - slack ? 0
            : (1 + predictor.Score(query.With(id)).CompareTo(own)) / 2.0;
        double rank = 1,
            knownAhead = 0;
        for (int id = 0; id < rough.Length; id++)
            rank += rough[id] < own - slack ? 0 : Ahead(id, rough[id]);
        foreach (int id in known.Distinct())
            knownAhead += id < rough.Length ? Ahead(id, rough[id]) : 0;
        return (rank - knownAhead, rank);
    }
}
