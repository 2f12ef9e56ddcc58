using System.Buffers;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Sequences;

namespace HlsmMlNet.Prediction;

/// <summary>Someone's history, as far as their next item depends on it.</summary>
/// <param name="Recent">Their latest items.</param>
/// <param name="Had">All their items.</param>
/// <param name="Fading">The exponentially decayed sum of the recent items' rows.</param>
/// <param name="Latest">The same for the latest basket alone.</param>
internal sealed record Session(RecentItem[] Recent, ReadOnlyMemory<int> Had, float[] Fading, float[] Latest);

/// <summary>
/// Turns a score that ignores the order of a user's items into the log-odds of being a user's next item: a
/// weighted sum of the <see cref="OrderTerm"/>s. Safe to share between threads.
/// </summary>
internal sealed class OrderEvidence(SequenceTerms terms, bool hasCounts)
{
    public const int Terms = (int)OrderTerm.Constant + 1;

    // What a count of follows is multiplied by before log(1 + x). These are part of the format.
    private const float CoarseScale = 10,
        FineScale = 300;

    private readonly Lazy<FollowCounts>? follows = hasCounts
        ? new(() => new(terms.Histories, terms.AsNext.Rows, terms.Decay))
        : null;
    private readonly Lazy<Candidates> candidates = new(() => new(terms.AsNext));
    private readonly int rank = terms.AsRecent.Columns;

    public float BaseWeight => Weight(OrderTerm.Base);

    public Session SessionOf(Query query) =>
        query.Edge.Indices[0] is >= 0 and int user
            ? SessionOf(terms.Histories, user)
            : SessionOf(Histories.OfVisitor(query.Clicks), 0);

    public Session SessionOf(Histories histories, int user)
    {
        RecentItem[] recent = histories
            .Recent(user, histories.Starts[user + 1], terms.Decay, stackalloc RecentItem[Histories.Memory])
            .ToArray();
        var session = new Session(
            recent,
            histories.Items.AsMemory(histories.Starts[user]..histories.Starts[user + 1]),
            new float[rank],
            new float[rank]
        );
        foreach (var (item, weight, isLatest) in recent)
        {
            Vectors.AddScaled(weight, terms.AsRecent[item], session.Fading);
            Vectors.AddScaled(isLatest ? weight : 0, terms.AsRecent[item], session.Latest);
        }

        return session;
    }

    public float Score(Cell cell, float score) => (float)Vectors.Dot(TermsOf(cell, score), terms.Weights);

    /// <summary>Writes the terms of one item. An unknown item has the mean offset and nothing else.</summary>
    public void Write(Session session, int item, float score, Span<float> into)
    {
        into.Clear();
        (into[(int)OrderTerm.Base], into[(int)OrderTerm.Constant]) = (score, 1);
        into[(int)OrderTerm.Offset] = item < 0 ? -MathF.Log(terms.AsNext.Rows) : terms.AsNext[item, rank];
        if (item < 0)
            return;

        float count = 0;
        foreach (RecentItem recent in session.Recent)
        {
            count += follows?.Value.Of(recent, item) ?? 0;
            into[(int)OrderTerm.RecentRepeat] += recent.Item == item ? recent.Weight : 0;
        }

        into[(int)OrderTerm.Fading] = (float)Vectors.Dot(session.Fading, terms.AsNext[item]);
        into[(int)OrderTerm.Latest] = (float)Vectors.Dot(session.Latest, terms.AsNext[item]);
        (into[(int)OrderTerm.Follows], into[(int)OrderTerm.FollowsAtAll]) = (
            MathF.Log(1 + (CoarseScale * count)),
            MathF.Log(1 + (FineScale * count))
        );
        into[(int)OrderTerm.Repeat] = session.Had.Span.Contains(item) ? 1 : 0;
    }

    /// <summary>Does for the scores of some items, or of all, what <see cref="Score"/> does for one.</summary>
    public void Apply(Session session, Span<float> scores, ReadOnlySpan<int> ids)
    {
        int items = terms.AsNext.Rows;
        float[] added = ArrayPool<float>.Shared.Rent(items);
        Array.Clear(added);
        follows?.Value.AddAll(session.Recent, added);
        foreach (ref float count in added.AsSpan(0, follows is null ? 0 : items))
            count = count == 0 ? 0 : OfFollows(count);
        foreach (int item in session.Had.ToArray().Distinct())
            added[item] += Weight(OrderTerm.Repeat);
        foreach (var (item, weight, _) in session.Recent)
            added[item] += Weight(OrderTerm.RecentRepeat) * weight;

        float[] query = [.. session.Fading, Weight(OrderTerm.Offset), Weight(OrderTerm.Constant)];
        Vectors.Combine(Weight(OrderTerm.Latest), session.Latest, Weight(OrderTerm.Fading), query);
        foreach (var (at, tile) in candidates.Value.Tiles.Index())
            Products.Add(
                new Matrix(query, 0, 1, query.Length, query.Length),
                tile,
                new Matrix(added, at * Candidates.TileWidth, 1, tile.Columns, tile.Columns)
            );
        for (int at = 0; at < ids.Length; at++)
            added[at] = added[ids[at]];
        Vectors.Combine(1, added.AsSpan(0, scores.Length), BaseWeight, scores);
        ArrayPool<float>.Shared.Return(added);
    }

    /// <summary>What each of a user's recent items adds to an item's score. The term of the counts is shared out by the counts.</summary>
    public IEnumerable<(int Item, float Part)> Influences(int user, int item)
    {
        RecentItem[] recent = SessionOf(terms.Histories, user).Recent;
        float Count(RecentItem one) => follows?.Value.Of(one, item) ?? 0;
        float all = recent.Sum(Count),
            perCount = all > 0 ? OfFollows(all) / all : 0;
        float Product(RecentItem one) =>
            one.Weight
            * (Weight(OrderTerm.Fading) + (one.IsLatest ? Weight(OrderTerm.Latest) : 0))
            * (float)Vectors.Dot(terms.AsRecent[one.Item], terms.AsNext[item]);
        return recent.Select(one => (one.Item, Product(one) + (perCount * Count(one))));
    }

    /// <summary>The parts of a row's score, given those of the score that knows no order, of which the first is the baseline.</summary>
    public ScorePart[] Explain(int[] row, IReadOnlyList<string> ids, ScorePart[] parts)
    {
        float[] values = TermsOf(new(row[0], row[1], 0), 0);
        float Sum(params OrderTerm[] some) => some.Sum(term => Weight(term) * values[(int)term]);
        ScorePart[] own =
        [
            new(
                "Order",
                $"how well '{ids[1]}' goes after the latest items of '{ids[0]}'",
                Sum(OrderTerm.Fading, OrderTerm.Latest, OrderTerm.Offset)
            ),
            new(
                "Follows",
                $"how often '{ids[1]}' has followed those items",
                Sum(OrderTerm.Follows, OrderTerm.FollowsAtAll)
            ),
            new("Repeat", $"'{ids[0]}' has had '{ids[1]}' before", Sum(OrderTerm.Repeat, OrderTerm.RecentRepeat)),
        ];
        return
        [
            .. parts.Select(
                (part, at) =>
                    part with
                    {
                        Contribution = (BaseWeight * part.Contribution) + (at == 0 ? Sum(OrderTerm.Constant) : 0),
                    }
            ),
            .. own.Where(part => part.Contribution != 0),
        ];
    }

    private float[] TermsOf(Cell cell, float score)
    {
        float[] values = new float[Terms];
        Write(
            cell.I < 0 ? SessionOf(Histories.OfVisitor([]), 0) : SessionOf(terms.Histories, cell.I),
            cell.J,
            score,
            values
        );
        return values;
    }

    private float OfFollows(float count) =>
        (Weight(OrderTerm.Follows) * MathF.Log(1 + (CoarseScale * count)))
        + (Weight(OrderTerm.FollowsAtAll) * MathF.Log(1 + (FineScale * count)));

    private float Weight(OrderTerm term) => terms.Weights[(int)term];
}
