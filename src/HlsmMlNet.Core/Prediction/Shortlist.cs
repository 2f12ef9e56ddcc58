using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HlsmMlNet.Prediction;

/// <summary>
/// The ids that may still be among one query's best, by scores that are only right to within rounding. Its threshold rises as
/// ids are offered, so that nearly all are dropped by one vector comparison. For one thread, and used again for the next query.
/// </summary>
internal sealed class Shortlist(Predictor predictor)
{
    private const int VectorsAtOnce = 4;

    // The best scores so far, as many as the list has places, with the worst on top.
    private readonly PriorityQueue<float, float> leaders = new();
    private (int Item, float Score)[] kept = new (int, float)[256];
    private int count;
    private float bar;
    private Query query = null!;
    private ListFilter request = null!;
    private SortedCursor had,
        except;

    public void Begin(Query asked, ListFilter filter)
    {
        (query, request, count, bar) = (asked, filter, 0, float.NegativeInfinity);
        (had, except) = (new(asked.Excluded), new(filter.Except));
        leaders.Clear();
    }

    /// <summary>Offers the items from <paramref name="first"/> on. They must come after all that were offered before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(ReadOnlySpan<float> scores, int first)
    {
        if (request.Among is not null)
        {
            foreach (int item in request.AmongWithin(first, first + scores.Length))
                Offer(item, scores[item - first]);
            return;
        }

        int run = VectorsAtOnce * Vector<float>.Count,
            start = 0;
        for (; start + run <= scores.Length; start += run)
        {
            if (!ReachesBar(scores.Slice(start, run)))
                continue;
            for (int at = start; at < start + run; at++)
                Offer(first + at, scores[at]);
        }

        for (int at = start; at < scores.Length; at++)
            Offer(first + at, scores[at]);
    }

    /// <summary>The best ids by their single scores. A visitor has none, and keeps the offered ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Item, float Score)[] Best()
    {
        DropBelowBar();
        var best = new (int Item, float Score)[count];
        for (int at = 0; at < count; at++)
            best[at] = (
                kept[at].Item,
                query.Visitor is null ? predictor.Score(query.Edge.With(kept[at].Item)) : kept[at].Score
            );
        Array.Sort(
            best,
            static (left, right) =>
                left.Score != right.Score ? right.Score.CompareTo(left.Score) : left.Item - right.Item
        );
        return count > request.Count ? best[..request.Count] : best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool ReachesBar(ReadOnlySpan<float> run)
    {
        ReadOnlySpan<Vector<float>> vectors = MemoryMarshal.Cast<float, Vector<float>>(run);
        Vector<float> best = Vector.MaxNative(
            Vector.MaxNative(vectors[0], vectors[1]),
            Vector.MaxNative(vectors[2], vectors[3])
        );
        return Vector.GreaterThanOrEqualAny(best, new Vector<float>(bar));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Offer(int item, float score)
    {
        if (score >= bar && score > float.NegativeInfinity)
            Add(item, score);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int item, float score)
    {
        if (had.Contains(item) || except.Contains(item) || !IsWanted(item))
            return;
        if (count == kept.Length)
            MakeRoom();
        kept[count++] = (item, score);
        RaiseBar(score);
    }

    private bool IsWanted(int item) =>
        !(
            (predictor.Scorer.Shape.Types is not null || query.Edge.Indices.AsSpan().Contains(item))
            && predictor.Scorer.Shape.IsImpossible(query.Edge.With(item))
        )
        && query.IsWanted?.Invoke(query.Edge.With(item)) != false;

    /// <summary>Keeps the bar just below the last place of a full list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RaiseBar(float score)
    {
        if (leaders.Count < request.Count)
            leaders.Enqueue(score, score);
        else
            leaders.EnqueueDequeue(score, score);
        if (leaders.Count == request.Count)
            bar = leaders.Peek() - predictor.Slack(leaders.Peek());
    }

    private void MakeRoom()
    {
        DropBelowBar();
        if (2 * count > kept.Length)
            Array.Resize(ref kept, 2 * kept.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DropBelowBar()
    {
        int left = 0;
        foreach (var entry in kept.AsSpan(0, count))
        {
            kept[left] = entry;
            left += entry.Score >= bar ? 1 : 0;
        }

        count = left;
    }

    /// <summary>Ascending ids that are asked for in ascending order, so that one pass over them answers all questions.</summary>
    private struct SortedCursor(ReadOnlyMemory<int> ids)
    {
        private int passed;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Contains(int id)
        {
            ReadOnlySpan<int> all = ids.Span;
            while (passed < all.Length && all[passed] < id)
                passed++;
            return passed < all.Length && all[passed] == id;
        }
    }
}
