using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Recommending;

namespace HlsmMlNet;

// Lists of items for users and visitors. Users are the first column, and items the second.
public sealed partial class LatentSpaceModel
{
    private static readonly RecommendOptions NoFilters = new();

    /// <summary>The least and the greatest value that a model of values was fitted to.</summary>
    public (float Least, float Greatest) ValueRange => valueRange.Value;

    /// <summary>
    /// The best items for a user, without those that they have had in any layer or at any time, liked or not. An unknown user gets the
    /// most popular ones. The list is shorter than <paramref name="count"/> if no more can be offered.
    /// </summary>
    public Recommendations Recommend(string user, int count = 10, RecommendOptions? options = null)
    {
        ListRequest request = Request(count, options);
        return Recommender.Lists([Recommender.User(user)], request)[0];
    }

    /// <summary>The same for a visitor, by the items that they liked or clicked on. The model is neither changed nor copied.</summary>
    public Recommendations RecommendFor(IEnumerable<string> items, int count = 10, RecommendOptions? options = null) =>
        RecommendForValues(Clicked(items), count, options);

    /// <summary>The same by a visitor's ratings or counts. In a model of edges, 1 is a like and 0 a dislike.</summary>
    public Recommendations RecommendForValues(
        IEnumerable<KeyValuePair<string, float>> items,
        int count = 10,
        RecommendOptions? options = null
    )
    {
        ListRequest request = Request(count, options, needsEdges: false);
        return Recommender.Lists([VisitorFoldIn.Place(items, request.Slice)], request)[0];
    }

    /// <summary>The lists of all users, or of some in their order. They are made on all cores as they are read, a few thousand at a time.</summary>
    /// <param name="count">The length of a list.</param>
    /// <param name="options">The filters of all lists.</param>
    /// <param name="users">By default all that the model knows.</param>
    /// <param name="progress">Hears how many lists have been made.</param>
    /// <param name="cancellationToken">Stops the stream.</param>
    public IEnumerable<Recommendations> RecommendAll(
        int count = 10,
        RecommendOptions? options = null,
        IEnumerable<string>? users = null,
        IProgress<int>? progress = null,
        CancellationToken cancellationToken = default
    ) => Recommender.Stream(users ?? Ids(), Request(count, options), progress, cancellationToken);

    /// <summary>Those of a user's own items that do most for the score of <paramref name="item"/>, the most first. Those that lower it are left out.</summary>
    /// <exception cref="KeyNotFoundException">The user or the item is unknown.</exception>
    public IReadOnlyList<ItemInfluence> Because(string user, string item, int count = 3, string? context = null)
    {
        var cell = new Cell(Vocabulary.Require(0, user), Vocabulary.Require(1, item), Slice(context));
        OptionChecks.Within("The count", count, 0);
        var finder = new InfluenceFinder(Fit, Predictor, RequireEdges(), VisitorFoldIn);
        return [.. finder.Of(cell, Recommender.User(user).Had).OrderByDescending(own => own.Contribution).Take(count)];
    }

    /// <summary>
    /// A user's vector, whose dot product with an <see cref="ItemVector"/> is the score before any neighbourhood terms; for counts, its log.
    /// </summary>
    /// <exception cref="KeyNotFoundException">The user is unknown.</exception>
    public float[] QueryVector(string user, string? context = null) =>
        QueryOf(Slice(context), Predictor.Row(0, Vocabulary.Require(0, user)));

    /// <summary>The same for a visitor, by the items that they liked or clicked on.</summary>
    /// <exception cref="KeyNotFoundException">None of the items is known.</exception>
    public float[] QueryVectorFor(IEnumerable<string> items, string? context = null) =>
        QueryOf(
            Slice(context),
            VisitorFoldIn.Place(Clicked(items), Slice(context)).Row
                ?? throw new KeyNotFoundException("The model knows none of the visitor's items.")
        );

    /// <summary>An item's vector for a database that searches by dot product. It is the same in every context.</summary>
    /// <exception cref="KeyNotFoundException">The item is unknown.</exception>
    public float[] ItemVector(string item)
    {
        RequireUsersAndItems();
        return [.. Predictor.Row(1, Vocabulary.Require(1, item)), 1];
    }

    /// <summary>
    /// Grades the lists of the known users who have a <paramref name="test"/> row. All items are ranked. Each row's layer or time is its
    /// context, and all times after the last are one.
    /// </summary>
    public RecommendationMetrics EvaluateRecommendations(
        IEnumerable<Edge> test,
        int count = 20,
        RecommendOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        RequireUsersAndItems();
        OptionChecks.Within("The count", count, 1);
        OptionChecks.Require(
            options?.Context is null,
            $"{Option.Context} does not apply here: each test row has its own."
        );
        ListRequest RequestOf(string layer) =>
            Request(count, (options ?? NoFilters) with { Context = layer == "" ? null : layer });
        return new RecommendationEvaluator(Recommender, Vocabulary, HasEdges).Evaluate(
            [.. test],
            count,
            RequestOf,
            cancellationToken
        );
    }

    /// <summary>Checks the options, and puts them in the model's indices.</summary>
    internal ListRequest Request(int count, RecommendOptions? options, bool needsEdges = true)
    {
        options ??= NoFilters;
        int slice = Slice(options.Context);
        OptionChecks.Within("The count", count, 0);
        if (needsEdges && !options.IncludeKnown && !HasEdges)
            throw new InvalidOperationException(
                $"The model was fitted without keeping its edges, so it cannot leave out what a user has had. Use {Option.IncludeKnown}, and name those items in {Option.Except}."
            );
        FoundItems? among = options.AmongFilter?.In(Vocabulary[1]),
            except = options.ExceptFilter?.In(Vocabulary[1]);
        var request = new ListRequest(Math.Min(count, Vocabulary[1].Count), slice)
        {
            Among = among?.Indices,
            Except = except?.Indices ?? [],
            IncludeKnown = options.IncludeKnown,
            UnknownIds = (among?.Unknown ?? 0) + (except?.Unknown ?? 0),
        };
        return options.Clamp
            ? request with
            {
                Range = Fit.Values == EdgeValues.Counts ? (0, ValueRange.Greatest) : ValueRange,
            }
            : request;
    }

    internal void RequireUsersAndItems()
    {
        RequireThreeWay("Recommending", OneColumn);
        Require(!IsHypergraph, $"Sets are extended by {nameof(CompleteHyperedge)}: recommending needs users and items");
    }

    private int Slice(string? context)
    {
        RequireUsersAndItems();
        if (Vocabulary.Kind.HasTwoIds())
        {
            OptionChecks.Require(
                string.IsNullOrEmpty(context),
                $"{Option.Context} is '{context}', but the model has neither layers nor times."
            );
            return 0;
        }

        if (context is null && Vocabulary is { Times: null, Shape.Slices: 1 })
            return 0;

        OptionChecks.Require(
            context is not null || Vocabulary.Times is not null,
            $"The model has layers, such as '{Vocabulary[2][0]}'. Name one with {Option.Context}. If they are times, fit with a {Option.TimeBin} such as a day."
        );
        return context is null || Vocabulary.Find(2, context) == Vocabulary.Future
            ? Vocabulary.Future
            : Vocabulary.Require(2, context);
    }

    private IEnumerable<KeyValuePair<string, float>> Clicked(IEnumerable<string> items) =>
        Fit.Values != EdgeValues.Real
            ? items.Select(item => KeyValuePair.Create(item, 1f))
            : throw new InvalidOperationException(
                $"The model is of real values, so each of a visitor's items needs one. Use {nameof(RecommendForValues)}."
            );

    private float[] QueryOf(int slice, ReadOnlySpan<float> row)
    {
        float[] vector = new float[Fit.Parameters.Layout.Modes[1].Width + 1];
        Predictor.QueryVector(1, row, slice, vector);
        return vector;
    }

    private (float, float) FindValueRange()
    {
        float[] values = Fit.Values is null
            ? throw new InvalidOperationException(
                "Only counts and real values have a range, and this model is of edges."
            )
            : Fit.KnownLists?.Edges.Values ?? RequireEdges().Values!;
        return (values.Min(), values.Max());
    }
}
