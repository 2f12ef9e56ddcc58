using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;

namespace HlsmMlNet.Recommending;

/// <summary>The items by their number of users: the cold-start recommendations, and the baseline for all other lists.</summary>
internal sealed class PopularItems
{
    private readonly Fitted fit;
    private readonly Predictor predictor;

    // The users of each item in a context, and the items in that order. Ties go by their users in any context.
    private readonly ContextCache<(int[] Users, int[] Order)> byContext;

    public PopularItems(Fitted fit, Predictor predictor, IRowSet edges)
    {
        (this.fit, this.predictor) = (fit, predictor);
        byContext = new(context =>
        {
            int[] users = new UserItems(fit.Vocabulary.Shape, context, edges).Popularity(fit.Vocabulary[1].Count);
            IEnumerable<int> items = context.Length == 0 ? Enumerable.Range(0, users.Length) : byContext![[]].Order;
            return (users, [.. items.OrderByDescending(item => users[item])]);
        });
    }

    public (int Item, float Score)[] Best(int user, ReadOnlyMemory<int> excluded, ListRequest request)
    {
        bool IsOffered(int item) =>
            (request.Among is null || Array.BinarySearch(request.Among, item) >= 0)
            && Array.BinarySearch(request.Except, item) < 0
            && excluded.Span.BinarySearch(item) < 0
            && !fit.Vocabulary.Shape.IsImpossible(request.Row(user, item));
        var (users, order) = byContext[request.Context];
        return
        [
            .. order.Where(IsOffered).Take(request.Count).Select(item => (item, Score(item, users[item], request))),
        ];
    }

    /// <summary>That of the share of the users who have the item, or for values the average user's.</summary>
    private float Score(int item, int users, ListRequest request) =>
        fit.Values is null
            ? (float)(fit.LinkScale * fit.Family.Score((users + 0.5) / (fit.Vocabulary[0].Count + 1)))
            : predictor.Score(request.Row(Vocabulary.Unknown, item));
}
