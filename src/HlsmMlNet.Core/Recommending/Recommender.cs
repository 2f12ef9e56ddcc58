using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;

namespace HlsmMlNet.Recommending;

/// <summary>The lists of a model's users and of visitors. What they need is indexed on first use. Safe to share between threads.</summary>
internal sealed class Recommender
{
    // Lists are made this many at a time, on all cores, while the caller reads those before.
    private const int Wave = 32 * Sweep.MostAtOnce;

    private readonly Vocabulary vocabulary;
    private readonly Ranker ranker;
    private readonly ContextCache<UserItems>? had;
    private readonly PopularItems? popular;

    public Recommender(Fitted fit, Ranker ranker, KnownRows? known)
    {
        (vocabulary, this.ranker) = (fit.Vocabulary, ranker);
        if (known is not null)
            (had, popular) = (
                new(context => new(vocabulary.Shape, context, known.All)),
                new(fit, ranker.Predictor, known.Edges)
            );
    }

    public Recipient User(string name) => new(name, vocabulary.Find(0, name));

    /// <summary>The items that a user has had in any context, ascending.</summary>
    public ReadOnlyMemory<int> Had(int user) => had![[]][user];

    /// <summary>The items that a request keeps off someone's list, because they have had them.</summary>
    public ReadOnlyMemory<int> Excluded(Recipient recipient, ListRequest request) =>
        request.IncludeKnown ? default
        : recipient.User < 0 || had is null ? recipient.Had
        : had[request.IncludeKnownElsewhere ? AtAnyTime(request.Context) : []][recipient.User];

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

    /// <summary>The lists of at most <see cref="Sweep.MostAtOnce"/> recipients.</summary>
    public Recommendations[] Lists(Recipient[] recipients, ListRequest request)
    {
        // Without the edges, the average user's taste stands in for popularity.
        bool IsScored(Recipient recipient) => request.Count > 0 && (recipient.IsKnown || popular is null);
        Query[] queries = [.. recipients.Where(IsScored).Select(recipient => QueryOf(recipient, request))];
        Queue<(int Item, float Score)[]> scored = new(ranker.Best(queries, request));
        return Array.ConvertAll(
            recipients,
            recipient =>
                IsScored(recipient) ? Named(recipient, scored.Dequeue(), request) : MostPopular(recipient, request)
        );
    }

    /// <summary>The most popular items that a user may be offered.</summary>
    public Recommendations MostPopular(Recipient recipient, ListRequest request) =>
        Named(recipient, popular?.Best(recipient.User, Excluded(recipient, request), request) ?? [], request);

    private Recommendations[] ListsOnAllCores(string[] users, ListRequest request, CancellationToken cancellation)
    {
        string[][] blocks = [.. users.Chunk(Sweep.MostAtOnce)];
        var lists = new Recommendations[blocks.Length][];
        ranker
            .Predictor.Workers(cancellation)
            .For(blocks.Length, (block, _) => lists[block] = Lists(Array.ConvertAll(blocks[block], User), request));
        return [.. lists.SelectMany(block => block)];
    }

    /// <summary>Beside a layer, the time is no part of what a context is: an item that was bought last week has been bought.</summary>
    private int[] AtAnyTime(int[] context) =>
        vocabulary.Times is not null && context.Length > 1 ? context[..^1] : context;

    private Query QueryOf(Recipient recipient, ListRequest request) =>
        new(new(request.Row(recipient.User), 1))
        {
            Excluded = Excluded(recipient, request),
            SkipsLinked =
                !request.IncludeKnown
                && !request.IncludeKnownElsewhere
                && vocabulary.Shape.Symmetry != Symmetry.Directed,
            Visitor = recipient.Row,
            Liked = recipient.Liked,
            Clicks = recipient.Clicks,
        };

    private Recommendations Named(Recipient recipient, (int Item, float Score)[] best, ListRequest request)
    {
        Predictor predictor = ranker.Predictor;
        ScoredId Name((int Item, float Score) entry) =>
            new(
                vocabulary[1][entry.Item],
                Math.Clamp(predictor.Output(entry.Score), request.Range.Least, request.Range.Greatest),
                predictor.Probability(entry.Score)
            );
        return new(
            recipient.Name,
            Array.ConvertAll(best, Name),
            !recipient.IsKnown,
            request.UnknownIds + recipient.UnknownIds
        );
    }
}
