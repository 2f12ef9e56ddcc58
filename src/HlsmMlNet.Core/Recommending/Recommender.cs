using System.Collections.Concurrent;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;

namespace HlsmMlNet.Recommending;

/// <summary>The lists of a model's users and of visitors. What they need is indexed on first use. Safe to share between threads.</summary>
internal sealed class Recommender
{
    // Lists are made this many at a time, on all cores, while the caller reads those before.
    private const int Wave = 32 * ListScorer.MostAtOnce;

    private readonly Fitted fit;
    private readonly Predictor predictor;
    private readonly Lazy<Matrix[]> tiles;
    private readonly Lazy<UserItems>? had;
    private readonly PopularItems? popular;
    private readonly ConcurrentBag<ListScorer> idle = [];

    public Recommender(Fitted fit, Predictor predictor, CellSet? edges)
    {
        (this.fit, this.predictor) = (fit, predictor);
        Shape shape = fit.Vocabulary.Shape;
        tiles = new(() => ListScorer.Tiles(fit.Parameters.Table(1)));
        if (edges is null)
            return;
        had = new(() => new UserItems(shape, edges, fit.ListedNonEdges, fit.OtherKnown));
        popular = new(fit, predictor, edges);
    }

    public Recipient User(string name) => User(name, fit.Vocabulary.Find(0, name));

    public Recipient User(string name, int index) =>
        new(name, index, index >= 0 && had is not null ? had.Value[index] : default);

    /// <summary>The lists of any number of users, in their order.</summary>
    public IEnumerable<Recommendations> Stream(
        IEnumerable<string> users,
        ListRequest request,
        IProgress<int>? progress,
        CancellationToken cancellation
    )
    {
        using IEnumerator<string[]> waves = users.Chunk(Wave).GetEnumerator();
        Task<Recommendations[]>? BeginNext() =>
            waves.MoveNext() && waves.Current is var wave
                ? Task.Run(() => ListsOnAllCores(wave, request, cancellation), CancellationToken.None)
                : null;

        int done = 0;
        for (Task<Recommendations[]>? next = BeginNext(); next is not null;)
        {
            Recommendations[] lists = next.GetAwaiter().GetResult();
            next = BeginNext();
            progress?.Report(done += lists.Length);
            foreach (Recommendations list in lists)
            {
                cancellation.ThrowIfCancellationRequested();
                yield return list;
            }
        }
    }

    /// <summary>The lists of at most <see cref="ListScorer.MostAtOnce"/> recipients.</summary>
    public Recommendations[] Lists(Recipient[] recipients, ListRequest request)
    {
        // Without the edges, the average user's taste stands in for popularity.
        bool IsScored(Recipient recipient) => request.Count > 0 && (recipient.IsKnown || popular is null);
        Queue<(int Item, float Score)[]> scored = new(Best(Array.FindAll(recipients, IsScored), request));
        return Array.ConvertAll(recipients, recipient =>
            Named(recipient, IsScored(recipient) ? scored.Dequeue() : popular?.Best(recipient, request) ?? [], request)
        );
    }

    /// <summary>The most popular items that a user may be offered.</summary>
    public Recommendations MostPopular(Recipient recipient, ListRequest request) =>
        Named(recipient, popular!.Best(recipient, request), request);

    private Recommendations[] ListsOnAllCores(string[] users, ListRequest request, CancellationToken cancellation)
    {
        string[][] blocks = [.. users.Chunk(ListScorer.MostAtOnce)];
        var lists = new Recommendations[blocks.Length][];
        predictor
            .Workers(cancellation)
            .For(blocks.Length, (block, _) => lists[block] = Lists(Array.ConvertAll(blocks[block], User), request));
        return [.. lists.SelectMany(block => block)];
    }

    private (int Item, float Score)[][] Best(Recipient[] recipients, ListRequest request)
    {
        if (recipients.Length == 0)
            return [];
        ListScorer scorer = idle.TryTake(out ListScorer? kept)
            ? kept
            : new(predictor, fit.Vocabulary.Shape, tiles.Value);
        (int Item, float Score)[][] best = scorer.Best(recipients, request);
        idle.Add(scorer);
        return best;
    }

    private Recommendations Named(Recipient recipient, (int Item, float Score)[] best, ListRequest request)
    {
        ScoredId Name((int Item, float Score) entry) =>
            new(
                fit.Vocabulary[1][entry.Item],
                Math.Clamp(predictor.Output(entry.Score), request.Range.Least, request.Range.Greatest),
                fit.Values is null ? predictor.Probability(entry.Score) : float.NaN
            );
        return new(
            recipient.Name,
            Array.ConvertAll(best, Name),
            !recipient.IsKnown,
            request.UnknownIds + recipient.UnknownIds
        );
    }
}
