using System.Runtime.CompilerServices;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Prediction;

/// <summary>
/// Scores all candidates of a few queries at a time, by one matrix product in tiles. A product rounds differently from a single score,
/// so these scores are rough. For one thread.
/// </summary>
internal sealed class Sweep(Predictor predictor)
{
    public const int MostAtOnce = 48;

    // Whole rows of scores take at most this many floats, unless one row alone is longer.
    private const int MostScores = 1 << 24;

    private readonly Matrix vectors = Matrix.Aligned(
            MostAtOnce,
            predictor.Scorer.Rows.Layout.Modes.Max(mode => mode.Width) + 1
        ),
        tileScores = Matrix.Aligned(MostAtOnce, Candidates.TileWidth);
    private readonly List<Shortlist> shortlists = [];
    private readonly IEvidenceSweep? evidence = predictor.Evidence?.NewSweep();
    private Matrix wholeRows = new(0, 0);

    /// <summary>The best ids of each of at most <see cref="MostAtOnce"/> queries. The results are those of sorting single scores.</summary>
    public (int Id, float Score)[][] Best(Query[] queries, Candidates candidates, ListFilter filter)
    {
        while (shortlists.Count < queries.Length)
            shortlists.Add(new(predictor));
        for (int row = 0; row < queries.Length; row++)
            shortlists[row].Begin(queries[row], filter);
        if (
            evidence is null
            && !predictor.Scorer.HasRepeatTerms
            && predictor is { Order: null, Scorer.Shape.Types: null }
        )
            OfferTiles(Vectors(queries, candidates), candidates.Tiles, filter);
        else
            Rows(queries, candidates, .., (row, scores) => shortlists[row].Offer(scores, 0));
        return [.. shortlists.Take(queries.Length).Select(shortlist => shortlist.Best())];
    }

    /// <summary>Shows <paramref name="use"/>(query, scores) the scores of some candidates. Only those that have their own ids can be cut to a range.</summary>
    public void Rows(ReadOnlySpan<Query> queries, Candidates candidates, Range range, Action<int, Span<float>> use)
    {
        var (first, count) = range.GetOffsetAndLength(candidates.Count);
        int atOnce = Math.Clamp(MostScores / candidates.Count, 1, MostAtOnce);
        for (int done = 0; done < queries.Length && count > 0; done += atOnce)
        {
            ReadOnlySpan<Query> some = queries.Slice(done, Math.Min(atOnce, queries.Length - done));
            Matrix scores = Latent(Vectors(some, candidates), candidates, first, count);
            for (int row = 0; row < some.Length; row++)
            {
                AddTerms(some[row], scores[row], candidates.Ids is { } ids ? ids.AsSpan(range) : default);
                use(done + row, scores[row]);
            }
        }
    }

    private Matrix Vectors(ReadOnlySpan<Query> queries, Candidates candidates)
    {
        Matrix own = vectors.Corner(queries.Length, candidates.Height);
        for (int row = 0; row < queries.Length; row++)
            predictor.QueryVector(queries[row].Edge, queries[row].Visitor, own[row]);
        return own;
    }

    /// <summary>A tile's scores are used while they are in the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void OfferTiles(Matrix queries, Matrix[] tiles, ListFilter filter)
    {
        for (int tile = 0, first = 0; tile < tiles.Length; tile++, first += Candidates.TileWidth)
        {
            if (filter.Among is not null && filter.AmongWithin(first, first + Candidates.TileWidth).IsEmpty)
                continue;
            Matrix scores = tileScores.Corner(queries.Rows, tiles[tile].Columns);
            Products.Set(queries, tiles[tile], scores);
            for (int row = 0; row < scores.Rows; row++)
                shortlists[row].Offer(scores[row], first);
        }
    }

    private Matrix Latent(Matrix queries, Candidates candidates, int first, int count)
    {
        if (wholeRows.Rows < queries.Rows || wholeRows.Columns < candidates.Count)
            wholeRows = Matrix.Aligned(queries.Rows, candidates.Count);
        Matrix scores = wholeRows.RowRange(0, queries.Rows);
        for (int tile = first / Candidates.TileWidth; tile * Candidates.TileWidth < first + count; tile++)
            Products.Set(
                queries,
                candidates.Tiles[tile],
                scores.ColumnRange(tile * Candidates.TileWidth, candidates.Tiles[tile].Columns)
            );
        return scores.ColumnRange(first, count);
    }

    private void AddTerms(Query query, Span<float> scores, ReadOnlySpan<int> ids)
    {
        predictor.Scorer.AddRepeatTerms(query.Edge, predictor.Slope, scores);
        var (row, place) = query.Edge;
        if ((predictor.Order is not null && place != 1) || evidence?.TryApply(query, scores, ids) == false)
            ScoreEach(query, scores, ids);
        else
            predictor.Order?.Apply(predictor.Order.SessionOf(query), scores, ids);
        if (place < 2)
            predictor.Scorer.Shape.Types?.Mask(
                new(row[0], row[1], row.Length > 2 ? row[2] : 0),
                place,
                ids,
                scores,
                float.NegativeInfinity
            );
    }

    private void ScoreEach(Query query, Span<float> scores, ReadOnlySpan<int> ids)
    {
        int[] edge = new int[query.Edge.Indices.Length];
        for (int at = 0; at < scores.Length; at++)
        {
            query.Edge.Indices.CopyTo(edge, 0);
            edge[query.Edge.Place] = ids.IsEmpty ? at : ids[at];
            scores[at] = predictor.Score(edge);
        }
    }
}
