using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Prediction;

/// <summary>
/// Ranks the ids that could stand in one place of a row, given all its others. Batched scores differ by rounding, so an id whose batched score
/// is near the cut-off is rescored on its own. The results therefore equal those of sorting single scores. Safe to share between threads.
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

        // Queries of known ids that differ only in their own share their scores and their filter, and those of one layer the work of their neighbourhood terms.
        int[][][] batches =
        [
            .. Enumerable
                .Range(0, queries.Length)
                .GroupBy(
                    at =>
                        (int[])
                            [
                                .. queries[at].With(Vocabulary.Unknown),
                                queries[at].Place,
                                queries[at].With(0).Min() < 0 ? at : -1,
                            ],
                    Hyperedges.Comparer
                )
                .Select(alike => alike.ToArray())
                .OrderBy(alike => queries[alike[0]].Indices.ElementAtOrDefault(2))
                .GroupBy(alike => shape.ModeAt(queries[alike[0]].Place))
                .SelectMany(ofMode => ofMode.Chunk(Sweep.MostAtOnce)),
        ];
        void RankAlike(int[] alike, Span<float> rough)
        {
            OpenEdge first = queries[alike[0]];
            foreach (
                int id in first.Indices.Where(id =>
                    id >= 0 && id < Candidates(first) && shape.IsImpossible(first.With(id))
                )
            )
                rough[id] = float.NegativeInfinity;
            int[] others = [.. known[alike[0]].Distinct()];
            foreach (int at in alike)
                ranks[at] = Rank(queries[at], rough, others);
        }

        int Candidates(OpenEdge query) => CandidatesAt(query.Place).Count;
        void RankAll(int[][] batch) =>
            Rows(
                Array.ConvertAll(batch, alike => new Query(queries[alike[0]])),
                CandidatesAt(queries[batch[0][0]].Place),
                ..,
                (row, rough) => RankAlike(batch[row], rough)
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Filtered, double Unfiltered) Rank(OpenEdge query, ReadOnlySpan<float> rough, int[] known)
    {
        // Offsets alone are rounded alike for all ids, so their many ties need no single scores.
        bool areExact = predictor.HasOffsetsAlone && query.Own >= 0 && float.IsFinite(rough[query.Own]);
        float own = areExact ? rough[query.Own] : predictor.Score(query.With(query.Own)),
            slack = areExact ? 0 : predictor.Slack(own);
        double Ahead(int id, float score) =>
            id == query.Own || score < own - slack ? 0
            : score > own + slack ? 1
            : areExact ? 0.5
            : (1 + predictor.Score(query.With(id)).CompareTo(own)) / 2.0;
        Vector<float> low = new(own - slack),
            high = new(own + slack);
        Vector<int> above = default,
            tied = default;
        double rank = 1,
            knownAhead = 0;
        for (int first = 0; first < rough.Length; first += Vector<float>.Count)
        {
            int end = Math.Min(first + Vector<float>.Count, rough.Length);
            if (end - first == Vector<float>.Count && (query.Own < first || query.Own >= end))
            {
                var scores = new Vector<float>(rough[first..]);
                Vector<int> isAbove = Vector.GreaterThan(scores, high),
                    isNear = Vector.GreaterThanOrEqual(scores, low) & ~isAbove;
                if (areExact || isNear == Vector<int>.Zero)
                {
                    (above, tied) = (above - isAbove, tied - isNear);
                    continue;
                }
            }

            for (int id = first; id < end; id++)
                rank += Ahead(id, rough[id]);
        }

        foreach (int id in known)
            knownAhead += id < rough.Length ? Ahead(id, rough[id]) : 0;
        rank += Vector.Sum(above) + (Vector.Sum(tied) / 2.0);
        return (rank - knownAhead, rank);
    }
}
