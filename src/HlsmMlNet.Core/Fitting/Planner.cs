using HlsmMlNet.Attributes;
using HlsmMlNet.FullBatch;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Neighborhood;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Selection;
using HlsmMlNet.Training;

namespace HlsmMlNet.Fitting;

/// <summary>The one place where options are read: it turns them into a <see cref="FitPlan"/>.</summary>
internal static partial class Planner
{
    // With fewer edges or non-edges than this there is too little to validate on, so the first setting is kept.
    private const int FewestToValidate = 30;

    // A minibatch fit validates on a tenth of the edges, and fewer than 100 validation edges would be too noisy.
    public const int FewestForMinibatches = 1000;
    private const int FirstRank = 16,
        CautiousRank = 2;
    private const double FirstPenalty = 2;

    // Where settings were chosen by a search, that choice limits the precision, so a looser tolerance is enough.
    private const double Tolerance = 1e-6,
        ToleranceAfterSearch = 3e-5,
        SweepTolerance = 2e-4,
        HeldOutTolerance = 0.005;

    /// <summary>Plans a fit from scratch. The <paramref name="validation"/> cells, if any, choose the settings and are not fitted.</summary>
    public static FitPlan Afresh(
        NamedNetwork data,
        LatentSpaceOptions options,
        int seed,
        Fold? validation = null,
        AttributeRows?[]? attributes = null
    )
    {
        if (validation is not null)
            data = Without(data, validation);
        if (options.Neighborhood)
            Ties.RequireRoom(data.Network.Shape, data.Network.Edges.Count);
        Vocabulary listed = data.Vocabulary;
        (data, AttributeFeatures?[] features) = AttributePlanning.Prepare(
            data,
            attributes ??= new AttributeRows?[data.Vocabulary.Shape.Order],
            seed
        );
        if (validation is not null && data.Vocabulary != listed)
            validation = new(
                listed.Translate(validation.Edges, data.Vocabulary),
                listed.Translate(validation.NonEdges, data.Vocabulary)
            );

        data = Screened(data, options);
        if (options.LargestHyperedge > 0 && data.Vocabulary.Kind != NetworkKind.Hypergraph)
            data = data.WithWarnings($"{Option.LargestHyperedge} is not used, since this is no hypergraph.");

        // In a single slice, a pairwise term and the three-way term are the same thing, so only one of them gets a rank.
        if (data.Vocabulary.Kind.HasTwoIds() && !options.IsPlain)
            options = options with { PairwiseRank = 0 };
        bool hasAttributes = features.Any(own => own is not null);
        FitPlan plan = data.Lists is null
            ? Searching(data, options, seed, hasAttributes)
            : OfEdgeLists(data, options, seed, hasAttributes, EdgeListPlanning.MethodFor(data, options));
        return plan with
        {
            Validation = validation,
            Scale = ScaleOf(data, plan.Method, plan.Family),
            Neighborhood = options.Neighborhood,
            TargetRelation = TargetRelationOf(data.Vocabulary, options),
            Attributes = attributes,
            AttributeFeatures = features,
        };
    }

    /// <summary>A plan for a part of a network, with the setting and the method that a fit of the whole has chosen.</summary>
    public static FitPlan Like(FitPlan plan, Fitted whole)
    {
        var (summary, ranks, shape) = (whole.Summary, whole.Setting.Ranks, plan.Data.Vocabulary.Shape);
        Method method =
            summary.Solver == Solver.LeastSquares ? Method.LeastSquares
            : summary.Contests ? Method.Minibatch
            : plan.Data.Lists is not null ? Method.Alternating
            : summary.SampledNonEdges ? Method.Sampled
            : Method.Exact;
        ranks = plan.Data.Lists is null ? ranks.Within(shape) : ranks;
        return plan with
        {
            Space = new(
                whole.Setting with
                {
                    Ranks = ranks with { PairedCore = ranks.PairedCore && ranks.CanPair(shape) },
                }
            ),
            Method = method,
            Scale = ScaleOf(plan.Data, method, plan.Family),
            TriesLeastSquares = false,
            Covariates = whole.Covariates,

            // With the setting closed, held-out cells only calibrate the scores, as they did those of the whole.
            Search =
                plan.Search == Search.HeldOut && method is Method.Exact or Method.Sampled
                    ? Search.HeldOut
                    : Search.None,
        };
    }

    private static FitPlan OfEdgeLists(
        NamedNetwork data,
        LatentSpaceOptions options,
        int seed,
        bool hasAttributes,
        Method method,
        Setting? earlier = null
    )
    {
        SearchSpace space = EdgeListPlanning.Space(data, options, hasAttributes, method, earlier);
        return Common(data, options, seed, space, space.IsClosed ? Search.None : Search.HeldOut, method);
    }

    /// <summary>The plan's first setting, its method, and what is left to choose and how.</summary>
    private static FitPlan Searching(NamedNetwork data, LatentSpaceOptions options, int seed, bool hasAttributes)
    {
        Shape shape = data.Network.Shape;
        Matrix?[]? given = GivenFactors.Read(options, data.Vocabulary);
        TuckerRank? rank = GivenFactors.Rank(given, options, shape);
        Search search = SearchFor(options, rank is null, Validates(data));
        var first = new Setting(FirstRanks(rank, options, data), FirstPenalties(options, search, hasAttributes));
        Method method = MethodFor(data.Network, options, first.Penalty, search);
        if (
            method == Method.Exact
            && search == Search.HeldOut
            && LeastSquaresPlanning.OutranksLikelihood(data, options, hasAttributes)
        )
            method = Method.Minibatch;
        SearchSpace space = Open(first, options, rank is null, data.Vocabulary);

        // The weights of a stack and the spread of values need held-out cells, even if no setting does.
        bool needsHeldOut = options.Neighborhood || (data.Summary.Values is not null && search == Search.None);
        if (needsHeldOut && Validates(data) && method is Method.Exact or Method.Sampled)
            search = Search.HeldOut;

        bool isUndirectedGraph = data.Summary is { Kind: NetworkKind.Pairs, Directed: false };
        if (method == Method.Minibatch)
            space = MinibatchPlanning.Open(space, options, shape, search, ownTargets: given?[1] is not null);
        else if (isUndirectedGraph && !options.IsPlain && given is null)
            space = LedByPairs(space);
        bool triesLeastSquares =
            method == Method.Minibatch && LeastSquaresPlanning.IsWorthTrying(data, options, hasAttributes);
        return Common(data, options, seed, space, search, method) with
        {
            GivenFactors = given,
            TriesLeastSquares = triesLeastSquares,
        };
    }

    private static string? TargetRelationOf(Vocabulary vocabulary, LatentSpaceOptions options)
    {
        if (options.TargetRelation is { } relation)
            OptionChecks.Require(
                vocabulary.Find(2, relation) >= 0,
                $"{Option.TargetRelation} is '{relation}', which is none of the layers, such as '{string.Join("', '", vocabulary[2].Ids.Take(5))}'."
            );
        return options.TargetRelation;
    }

    private static Ranks FirstRanks(TuckerRank? asked, LatentSpaceOptions options, NamedNetwork data)
    {
        if (asked is { } given)
            return OptionChecks.Resolve(given, options, data.Vocabulary);
        int rank = options.Penalty == 0 || !Validates(data) ? CautiousRank : FirstRank;
        return options.RanksOf(rank, rank, rank).Within(data.Network.Shape);
    }

    private static Penalty FirstPenalties(LatentSpaceOptions options, Search search, bool hasAttributes)
    {
        bool unpenalised = search == Search.Bic || options.Solver == Solver.ProjectedGradient;
        double strength = options.Penalty ?? (unpenalised ? 0 : FirstPenalty);
        double pairwise = options.IsPlain ? 0 : options.PairwisePenalty ?? strength;
        double attributes = hasAttributes && strength > 0 ? AttributePlanning.FirstStrength : 0;
        return new(strength, pairwise, options.Smoothness ?? 0, attributes);
    }

    private static FitPlan Common(
        NamedNetwork data,
        LatentSpaceOptions options,
        int seed,
        SearchSpace space,
        Search search,
        Method method
    )
    {
        double usualTolerance =
            method == Method.Minibatch ? HeldOutTolerance
            : method == Method.Alternating ? SweepTolerance
            : search == Search.HeldOut && !space.IsClosed ? ToleranceAfterSearch
            : Tolerance;
        return new FitPlan(data, space, WorkersOf(options), seed)
        {
            Link = options.Link,
            LinkScale = options.LinkScale,
            Method = method,
            Search = search,
            Start = options.Start,
            Projected = options.Solver == Solver.ProjectedGradient ? TuningOf(options) : null,
            Iterations = options.MaximumIterations,
            Tolerance = options.Tolerance ?? usualTolerance,
            HasStoppingRule = options.MaximumIterations is not null || options.Tolerance is not null,
            Progress = options.Progress,
        };
    }

    private static NamedNetwork Screened(NamedNetwork data, LatentSpaceOptions options)
    {
        // Amounts under a log link are expected to have a long tail.
        if (options.KeepOutliers || options.Link == LinkFunction.Log || data.Summary.Values is not { } values)
            return data;
        if (data.Lists is not null)
            return data.WithWarnings(
                values == EdgeValues.Real ? OutlierScreen.WarningsOfUnscreened(data.Edges.Values!) : []
            );

        CellSet edges = data.Network.Edges,
            ordinary = OutlierScreen.Find(data.Network.Shape, edges, values);
        return data.WithWarnings(ordinary.Count > 0 ? [OutlierScreen.Warning(ordinary.Count)] : []) with
        {
            Network = data.Network.With(edges.WithValuesOf(ordinary).Values),
            Outliers = ordinary.With([.. ordinary.Select(cell => edges.ValueAt(edges.IndexOf(cell)))]),
        };
    }

    private static bool Validates(NamedNetwork data) =>
        data.Network.Edges.Count >= FewestToValidate
        && (
            data.Summary.Values is not null || data.Network.ObservedCells - data.Network.Edges.Count >= FewestToValidate
        );

    private static ValueScale ScaleOf(NamedNetwork data, Method method, Family family) =>
        data.Summary.Values switch
        {
            null => ValueScale.None,
            EdgeValues.Real when family == Family.Gamma => ValueScale.OfAmounts(data.Edges.Values!),
            EdgeValues.Real => ValueScale.OfReals(data.Edges.Values!),
            _ => method is Method.Minibatch or Method.Alternating
                ? ValueScale.OfMinibatches(data.Edges.Values!)
                : ValueScale.OfCounts(data.Network),
        };

    /// <summary>Maximum likelihood, the BIC and Algorithm 1 are about the likelihood itself, so minibatches cannot stand in for it.</summary>
    private static Method MethodFor(Network network, LatentSpaceOptions options, Penalty penalty, Search search)
    {
        if (options.Buckets is not null)
            return Method.Minibatch;
        if (options.Solver == Solver.LeastSquares)
            return LeastSquaresPlanning.Require(network, options);
        bool sampled = network.NonEdges is null && (options.SampleNonEdges ?? Coverage.ShouldSample(network));
        bool needsLikelihood =
            penalty.ThreeWay == 0 || search == Search.Bic || options.Solver == Solver.ProjectedGradient;
        if (sampled && !needsLikelihood && Coverage.IsSparse(network) && network.Edges.Count >= FewestForMinibatches)
            return Method.Minibatch;

        OptionChecks.Require(
            options.PairedCore != true,
            $"{Option.PairedCore} needs a penalised fit with sampled non-edges, of a network with at least {FewestForMinibatches} edges and more than 500 cells for each."
        );
        return sampled ? Method.Sampled : Method.Exact;
    }

    private static ProjectedGradient.Tuning TuningOf(LatentSpaceOptions options)
    {
        ProjectedGradientOptions given = options.ProjectedGradient;
        return new(
            given.StepSize,
            [.. Enum.GetValues<NetworkMode>().Select(given.IncoherenceOf)],
            given.CoreNorm / options.LinkScale,
            given.CoreSample
        );
    }

    private static Search SearchFor(LatentSpaceOptions options, bool rankIsOpen, bool validates)
    {
        bool projected = options.Solver == Solver.ProjectedGradient;
        if (rankIsOpen && (projected || options.RankGoal == RankGoal.Interpretation))
            return Search.Bic;
        return validates && !projected && (rankIsOpen || options.Penalty is null) ? Search.HeldOut : Search.None;
    }

    private static SearchSpace Open(Setting first, LatentSpaceOptions options, bool rankIsOpen, Vocabulary vocabulary)
    {
        bool full = !options.IsPlain,
            directed = vocabulary.Shape.Symmetry == Symmetry.Directed;
        return new SearchSpace(first)
        {
            RankIsOpen = rankIsOpen,
            PairwiseRankIsOpen = full && options.PairwiseRank is null,
            SharingIsOpen = full && directed && rankIsOpen && options.SharedPositions is null,
            PenaltyIsOpen = options.Penalty is null,
            PairwisePenaltyIsOpen = full && options.PairwisePenalty is null && !vocabulary.Kind.HasTwoIds(),
            AttributesAreOpen = first.Penalty.Attributes > 0 && options.Penalty is null,
            SmoothnessIsOpen = vocabulary.Kind == NetworkKind.Dynamic && options.Smoothness is null,
        };
    }

    /// <summary>
    /// In an undirected graph, most columns of the pairwise term are positive and so model homophily, while a free core
    /// spends half of its rank on heterophily. The pairwise term therefore fits as well at a fraction of the rank.
    /// </summary>
    private static SearchSpace LedByPairs(SearchSpace space)
    {
        space = space with { LeadsWithPairs = true };
        return space with { First = space.First with { Ranks = space.RanksOf(space.First.Ranks.First, 1) } };
    }

    private static NamedNetwork Without(NamedNetwork data, Fold validation)
    {
        if ((validation.Lists?.Edges.Count ?? validation.Edges.Count) == 0)
            throw new InvalidDataException("The validation rows have no edge among the ids of the training rows.");
        if (validation.Lists is { } lists)
            return EdgeListPlanning.Without(data, lists);
        Network rest = data.Network.Hide(validation.Edges.Union(validation.NonEdges));
        if (rest.Edges.Count == 0)
            throw new InvalidDataException("Every training edge is also a validation row.");
        return data with
        {
            Network = rest,
            Summary = data.Summary with { Edges = rest.Edges.Count, ObservedCells = rest.ObservedCells },
        };
    }

    /// <summary>More threads than cores would only wait for each other.</summary>
    public static Workers WorkersOf(LatentSpaceOptions options) =>
        new(
            Math.Min(options.Threads ?? int.MaxValue, Environment.ProcessorCount),
            options.CheckHost,
            options.CancellationToken
        );
}
