using System.Runtime.CompilerServices;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Recommending;

namespace HlsmMlNet;

// Lists of items for users and visitors. Users are the first column and items the second, and any others are the context.
public sealed partial class LatentSpaceModel
{
    private static readonly RecommendOptions NoFilters = new();

    /// <summary>
    /// The best items for a user, by default without those that they have had in any context, liked or not. An unknown user
    /// (cold start) gets the most popular items. The list is shorter than <paramref name="count"/> if no more can be offered.
    /// </summary>
    public Recommendations Recommend(string user, int count = 10, RecommendOptions? options = null)
    {
        ListRequest request = Request(count, options);
        return Recommender.Lists([Recommender.User(user)], request)[0];
    }

    /// <summary>
    /// Recommends items to a visitor (a user whom the model does not know), given the items that they liked or clicked
    /// on. In a model with a sequence, give those from the oldest to the latest. The model is neither changed nor copied.
    /// </summary>
    public Recommendations RecommendFor(IEnumerable<string> items, int count = 10, RecommendOptions? options = null) =>
        RecommendFor(Clicked(items), count, options);

    /// <summary>Recommends items to a visitor, given their ratings or counts. In a model of edges, 1 is a like and 0 a dislike.</summary>
    [OverloadResolutionPriority(-1)]
    public Recommendations RecommendFor(
        IEnumerable<KeyValuePair<string, float>> items,
        int count = 10,
        RecommendOptions? options = null
    )
    {
        ListRequest request = Request(count, options, needsEdges: false);
        return Recommender.Lists([VisitorFoldIn.Place(items, request.Context)], request)[0];
    }

    /// <summary>
    /// Recommends items to all users, or to the given users in their order. The lists are computed lazily on all cores, a few thousand at a time.
    /// </summary>
    /// <param name="count">The length of a list.</param>
    /// <param name="options">The filters of all lists.</param>
    /// <param name="users">By default all that the model knows. With types, those that can be a source of the context's relation.</param>
    /// <param name="progress">Receives the number of lists made so far.</param>
    /// <param name="cancellationToken">Stops the stream.</param>
    public IEnumerable<Recommendations> RecommendAll(
        int count = 10,
        RecommendOptions? options = null,
        IEnumerable<string>? users = null,
        IProgress<int>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ListRequest request = Request(count, options);
        return Recommender.Stream(
            users ?? Ids().Where((_, user) => !Vocabulary.Shape.IsImpossible(request.Row(user))),
            request,
            progress,
            cancellationToken
        );
    }

    /// <summary>
    /// Explains a recommendation: returns the user's own items that add most to the score of <paramref name="item"/>,
    /// largest contribution first. Items that lower the score are left out.
    /// </summary>
    /// <exception cref="KeyNotFoundException">The user or the item is unknown.</exception>
    public IReadOnlyList<ItemInfluence> Because(string user, string item, int count = 3, string? context = null) =>
        Because([user, item, .. context is null or "" ? [] : (string[])[context]], count);

    /// <summary>
    /// Explains the score of a whole row by the user's own items. The row has the user, the item and any context. A
    /// time may be left out, to forecast the next.
    /// </summary>
    public IReadOnlyList<ItemInfluence> Because(IReadOnlyList<string> ids, int count = 3)
    {
        OptionChecks.Within("The number of ids", ids.Count, 2);
        int[] row = [Vocabulary.Require(0, ids[0]), Vocabulary.Require(1, ids[1]), .. Context([.. ids.Skip(2)])];
        OptionChecks.Within("The count", count, 0);
        var finder = new InfluenceFinder(Fit, Predictor, Known.Edges, VisitorFoldIn);
        IEnumerable<ItemInfluence> parts = finder.Of(row, Recommender.Had(row[0]));
        return [.. finder.WithOrder(row, parts).OrderByDescending(own => own.Contribution).Take(count)];
    }

    /// <summary>Grades the lists of the known users who have a test row. Each row gives its own context, and all times after the last are one.</summary>
    internal RecommendationMetrics EvaluateLists(
        string[][] test,
        int count,
        RecommendOptions? options,
        CancellationToken cancellation = default
    )
    {
        OptionChecks.Within("The count", count, 1);
        OptionChecks.Require(
            options?.Context is null && options?.ContextIds is null,
            $"{Option.Context} does not apply here: each test row has its own."
        );
        ListRequest request = Request(count, options, context: []);
        return new RecommendationEvaluator(Recommender, Vocabulary, KeepsEdges).Evaluate(
            Array.ConvertAll(test, Row),
            count,
            request,
            cancellation
        );
    }

    /// <summary>Checks the options, and puts them in the model's indices. A given <paramref name="context"/> takes the place of theirs.</summary>
    internal ListRequest Request(int count, RecommendOptions? options, int[]? context = null, bool needsEdges = true)
    {
        options ??= NoFilters;
        Require(ModelFeature.Recommendations);
        if (options is { Context: not null, ContextIds: not null })
            throw new ArgumentException($"Give either {Option.Context} or {Option.ContextIds}, not both.");
        context ??= Context(options.ContextIds ?? (options.Context is null or "" ? [] : [options.Context]));
        OptionChecks.Within("The count", count, 0);
        if (options.IncludeKnownElsewhere && (options.IncludeKnown || Vocabulary.Kind.HasTwoIds()))
            throw new ArgumentException(
                $"{Option.IncludeKnownElsewhere} needs a model with layers or times, and does not go with {Option.IncludeKnown}, which leaves nothing out."
            );
        if (needsEdges && !options.IncludeKnown && !KeepsEdges)
            throw new InvalidOperationException(
                $"The model was fitted without keeping its edges, so it cannot leave out what a user has had. Use {Option.IncludeKnown}, and name those items in {Option.Except}."
            );
        FoundItems? among = options.AmongFilter?.In(Vocabulary[1]),
            except = options.ExceptFilter?.In(Vocabulary[1]);
        var request = new ListRequest(Math.Min(count, Vocabulary[1].Count), context)
        {
            Among = among?.Indices,
            Except = except?.Indices ?? [],
            IncludeKnown = options.IncludeKnown,
            IncludeKnownElsewhere = options.IncludeKnownElsewhere,
            UnknownIds = (among?.Unknown ?? 0) + (except?.Unknown ?? 0),
        };
        return options.Clamp
            ? request with
            {
                Range = Values == EdgeValues.Counts ? (0, Details.ValueRange.Greatest) : Details.ValueRange,
            }
            : request;
    }

    /// <summary>The indices of the columns after the user's and the item's. One that is left out must be a time, which is then the next, or have a single id.</summary>
    internal int[] Context(IReadOnlyList<string> ids)
    {
        Require(ModelFeature.Recommendations);
        int[] context = new int[Vocabulary.Columns - 2];
        if (ids.Count > context.Length)
        {
            string columns =
                context.Length == 0
                    ? "neither layers nor times"
                    : $"only {context.Length} columns after the user's and the item's";
            throw new ArgumentException(
                $"{Option.Context} is '{string.Join("', '", ids)}', but the model has {columns}."
            );
        }
        for (int mode = 2; mode < Vocabulary.Columns; mode++)
        {
            context[mode - 2] =
                mode - 2 < ids.Count ? Vocabulary.RequireOrFuture(mode, ids[mode - 2])
                : Vocabulary.IsTime(mode) ? Vocabulary.Future
                : Vocabulary[mode].Count == 1 ? 0
                : throw MissingContext(mode);
        }
        return context;
    }

    internal IEnumerable<KeyValuePair<string, float>> Clicked(IEnumerable<string> items) =>
        Values != EdgeValues.Real
            ? items.Select(item => KeyValuePair.Create(item, 1f))
            : throw new InvalidOperationException(
                "The model is of real values, so each of a visitor's items needs one. Give pairs of an item and its value."
            );

    private ArgumentException MissingContext(int mode) =>
        new(
            Vocabulary.Columns == 3
                ? $"The model has layers, such as '{Vocabulary[2][0]}'. Name one with {Option.Context}. If they are times, fit with a {Option.TimeBin} such as a day."
                : $"A list needs an id for each column after the user's and the item's, and has none for column {mode + 1}, such as '{Vocabulary[mode][0]}'. Give them in order, with {Option.ContextIds}."
        );
}
