using System.Collections.Concurrent;
using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;

namespace HlsmMlNet.Recommending;

/// <summary>The items by their number of users: the list for someone of whom nothing is known, and the baseline of all others.</summary>
internal sealed class PopularItems(Fitted fit, Predictor predictor, CellSet edges)
{
    private readonly ConcurrentDictionary<int, (int[] Users, int[] Order)> bySlice = [];

    public (int Item, float Score)[] Best(Recipient recipient, ListRequest request)
    {
        bool IsOffered(int item) =>
            (request.Among is null || Array.BinarySearch(request.Among, item) >= 0)
            && Array.BinarySearch(request.Except, item) < 0
            && (request.IncludeKnown || recipient.Had.Span.BinarySearch(item) < 0)
            && (item != recipient.User || fit.Vocabulary.Shape.HasLoops);
        var (users, order) = In(request.Slice);
        return
        [
            .. order
                .Where(IsOffered)
                .Take(request.Count)
                .Select(item => (item, Score(item, users[item], request.Slice))),
        ];
    }

    /// <summary>The users of each item in a layer or at a time, or for a future time at any. Ties go by the latter.</summary>
    private (int[] Users, int[] Order) In(int slice) => bySlice.GetOrAdd(slice, _ =>
        {
            bool isOverall = slice < 0 || edges.Slices == 1;
            int[] users = new UserItems(
                fit.Vocabulary.Shape,
                isOverall ? edges : edges.InSlices(slice, slice + 1)
            ).Popularity(fit.Vocabulary[1].Count);
            IEnumerable<int> items = isOverall ? Enumerable.Range(0, users.Length) : In(Vocabulary.Future).Order;
            return (users, [.. items.OrderByDescending(item => users[item])]);
        });

    /// <summary>That of the share of the users who have the item, or for values the average user's.</summary>
    private float Score(int item, int users, int slice) =>
        fit.Values is null
            ? (float)(fit.LinkScale * fit.Family.Score((users + 0.5) / (fit.Vocabulary[0].Count + 1)))
            : predictor.Score(new Cell(Vocabulary.Unknown, item, slice));
}
