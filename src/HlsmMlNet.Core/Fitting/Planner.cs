using HlsmMlNet.Attributes;
using HlsmMlNet.Likelihood;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Objectives;
using HlsmMlNet.Selection;
using HlsmMlNet.Solvers;

namespace HlsmMlNet.Fitting;

/// <summary>The one place where options are read: it turns them into a <see cref="FitPlan"/>.</summary>
internal static class Planner
{
    // With fewer edges or non-edges than this there is nothing to validate on, and the first setting stands.
    private const int FewestToValidate = 30;

    // Contests are steered by a tenth of the edges, and fewer than a hundred would steer by chance.
    private const int FewestForContests = 1000;
    private const int FirstRank = 16,
        CautiousRank = 2;
    private const double FirstPenalty = 2;

    // A choice of settings is less precise than the last digits of a fit.
    private const double Tolerance = 1e-6,
        ToleranceAfterSearch = 3e-5,
        HeldOutTolerance = 0.005;

    /// <summary>A fit from nothing. The <paramref name="validation"/> cells, if any, choose the settings and are not fitted.</summary>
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
        Vocabulary listed = data.Vocabulary;
        (data, Traits?[] traits) = AttributePlanning.Prepare(data, attributes ??= new AttributeRows?[3], seed);
        if (validation is not null && data.Vocabulary != listed)
            validation = new(
                listed.Translate(validation.Edges, data.Vocabulary),
                listed.Translate(validation.NonEdges, data.Vocabulary)
            );
        Network network = data.Network;

        // In a single slice, a pairwise term and the three-way term are the same thing, so only one of them gets a rank.
        if (data.Vocabulary.Kind.HasTwoIds() && !options.IsPlain)
            options = options with { PairwiseRank = 0 };
        Matrix?[]? given = GivenFactors.Read(options, data.Vocabulary);
        TuckerRank? rank = GivenFactors.Rank(given, options, network.Shape);
        bool validates = Validates(data);
        Search search = SearchFor(options, rank is null, validates);

        int firstRank = options.Penalty == 0 || !validates ? CautiousRank : FirstRank;
        Ranks ranks = rank is { } asked
            ? OptionChecks.Resolve(asked, options, data.Vocabulary)
            : options.RanksOf(firstRank, firstRank, firstRank).Within(network.Shape);
        bool unpenalised = search == Search.Bic || options.Solver == Solver.ProjectedGradient;
        double strength = options.Penalty ?? (unpenalised ? 0 : FirstPenalty);
        double pairwise = options.IsPlain ? 0 : options.PairwisePenalty ?? strength;
        bool usesAttributes = traits.Any(own => own is not null) && strength > 0;
        var penalty = new Penalty(
            strength,
            pairwise,
            options.Smoothness ?? 0,
            usesAttributes ? AttributePlanning.FirstStrength : 0
        );
        Method method = MethodFor(network, options, penalty, search);
        SearchSpace space = Open(new Setting(ranks, penalty), options, rank is null, data.Vocabulary);

        // The weights of a stack and the spread of values need held-out cells, even if no setting does.
        bool needsHeldOut = options.Neighborhood || (data.Summary.Values is not null && search == Search.None);
        if (needsHeldOut && validates && method != Method.Contests)
            search = Search.HeldOut;
        if (method == Method.Contests)
            space = ContestPlanning.Open(space, options, network.Shape, search, ownTargets: given?[1] is not null);
        else if (
            data.Vocabulary.Kind == NetworkKind.Pairs
            && !data.Summary.Directed
            && !options.IsPlain
            && given is null
        )
            space = LedByPairs(space);
        return Common(data, options, seed, space, search, method) with
        {
            Validation = validation,
            GivenFactors = given,
            Scale = ScaleOf(data, method),
            Neighborhood = options.Neighborhood,
            Attributes = attributes,
            Traits = traits,
        };
    }

    /// <summary>A fit from an earlier one's parameters, and with its settings where the options give none.</summary>
    public static FitPlan Continuing(
        NamedNetwork data,
        LatentSpaceOptions options,
        int seed,
        Fitted earlier,
        AttributeRows?[]? attributes = null
    )
    {
        (data, Traits?[] traits) = AttributePlanning.Prepare(data, attributes ??= new AttributeRows?[3], seed);
        RequireContinuable(earlier, options, attributes);
        var (oldRanks, old) = earlier.Setting;

        var penalty = new Penalty(
            options.Penalty ?? old.ThreeWay,
            oldRanks.Plain ? 0 : options.PairwisePenalty ?? options.Penalty ?? old.Pairwise,
            options.Smoothness ?? old.Smoothness,
            earlier.Traits.Any(own => own is not null) || traits.All(own => own is null)
                ? old.Attributes
                : AttributePlanning.FirstStrength
        );
        options = options with
        {
            Link = earlier.Link,
            LinkScale = earlier.LinkScale,
            SampleNonEdges = options.SampleNonEdges ?? (earlier.Summary.Contests ? true : null),
        };
        Method method = MethodFor(data.Network, options, penalty, Search.None);
        Ranks ranks = ContinuedRanks(oldRanks, options, data.Vocabulary);
        if (method == Method.Contests)
            ranks = ContestPlanning.KeepingForm(ranks, earlier, options, data.Network.Shape);
        var setting = new Setting(ranks, penalty);
        return Common(data, options, seed, new SearchSpace(setting), Search.None, method) with
        {
            Earlier = earlier,
            Scale = earlier.Scale,
            Attributes = attributes,
            Traits = traits,
        };
    }

    private static void RequireContinuable(Fitted earlier, LatentSpaceOptions options, AttributeRows?[] attributes)
    {
        OptionChecks.Require(
            earlier.Setting.Ranks.Plain || !options.IsPlain,
            $"The earlier model is a full one, so the fit that continues it cannot be plain."
        );
        OptionChecks.Require(
            earlier.Stacks is not null || !options.Neighborhood,
            $"Neighborhood cannot be added to an earlier model, which may have seen any cell that its weights would be learned on. Fit afresh."
        );
        OptionChecks.Require(
            earlier.Stacks is null || options.KeepEdges,
            $"The earlier model scores by the known edges, so it does not go with LatentSpaceOptions.KeepEdges = false."
        );
        foreach (int mode in earlier.Vocabulary.Shape.OwnModes)
            OptionChecks.Require(
                earlier.Traits[mode] is null || attributes[mode] is not null,
                $"The earlier model has attributes of its {earlier.Vocabulary.Noun(mode)}s, so the fit that continues it needs them too."
            );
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
        var workers = new Workers(
            options.Threads ?? Environment.ProcessorCount,
            options.CheckHost,
            options.CancellationToken
        );
        double usualTolerance =
            method == Method.Contests ? HeldOutTolerance
            : search == Search.HeldOut ? ToleranceAfterSearch
            : Tolerance;
        return new FitPlan(data, space, workers, seed)
        {
            Link = options.Link,
            LinkScale = options.LinkScale,
            Method = method,
            Search = search,
            Start = options.Start,
            Projected = options.Solver == Solver.ProjectedGradient ? TuningOf(options) : null,
            Iterations = options.MaximumIterations,
            Tolerance = options.Tolerance ?? usualTolerance,
            Progress = options.Progress,
        };
    }

    private static bool Validates(NamedNetwork data) =>
        data.Network.Edges.Count >= FewestToValidate
        && (
            data.Summary.Values is not null || data.Network.ObservedCells - data.Network.Edges.Count >= FewestToValidate
        );

    private static ValueScale ScaleOf(NamedNetwork data, Method method) =>
        data.Summary.Values switch
        {
            null => ValueScale.None,
            EdgeValues.Real => ValueScale.OfReals(data.Network.Edges.Values!),
            _ => method == Method.Contests
                ? ValueScale.OfContests(data.Network.Edges)
                : ValueScale.OfCounts(data.Network),
        };

    /// <summary>Maximum likelihood, the BIC and Algorithm 1 are about the likelihood itself, so contests cannot stand in for it.</summary>
    private static Method MethodFor(Network network, LatentSpaceOptions options, Penalty penalty, Search search)
    {
        bool sampled = network.NonEdges is null && (options.SampleNonEdges ?? Coverage.ShouldSample(network));
        bool needsLikelihood =
            penalty.ThreeWay == 0 || search == Search.Bic || options.Solver == Solver.ProjectedGradient;
        if (sampled && !needsLikelihood && Coverage.IsSparse(network) && network.Edges.Count >= FewestForContests)
            return Method.Contests;

        OptionChecks.Require(
            options.PairedCore != true,
            $"PairedCore needs a penalised fit with sampled non-edges, of a network with at least {FewestForContests} edges and more than 500 cells for each."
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
    /// In an undirected graph, most columns of the pairwise term say that like attracts like, while a free core spends half of
    /// its rank on the opposite. The pairwise term therefore fits as well at a fraction of the rank.
    /// </summary>
    private static SearchSpace LedByPairs(SearchSpace space)
    {
        space = space with { LeadsWithPairs = true };
        return space with { First = space.First with { Ranks = space.RanksOf(space.First.Ranks.First, 1) } };
    }

    private static Ranks ContinuedRanks(Ranks old, LatentSpaceOptions options, Vocabulary vocabulary)
    {
        LatentSpaceOptions sizes = options with { Plain = old.Plain, SharedPositions = old.SharedPositions };
        Ranks ranks = options.Rank is { } asked
            ? OptionChecks.Resolve(asked, sizes, vocabulary)
            : old.Within(vocabulary.Shape);
        int? usual = ranks.ToArray().SequenceEqual(old.ToArray()) ? old.Pairwise : ranks.Pairwise;
        if (vocabulary.Kind.HasTwoIds())
            return old.Pairwise > 0 && options.Rank is not null
                ? old with
                {
                    Pairwise = ranks.First,
                }
                : ranks with
                {
                    Pairwise = old.Pairwise,
                    PairedCore = false,
                };
        return ranks with { Pairwise = old.Plain ? null : options.PairwiseRank ?? usual, PairedCore = false };
    }

    private static NamedNetwork Without(NamedNetwork data, Fold validation)
    {
        if (validation.Edges.Count == 0)
            throw new InvalidDataException("The validation rows have no edge among the ids of the training rows.");
        Network rest = data.Network.Hide(validation.Edges.Union(validation.NonEdges));
        if (rest.Edges.Count == 0)
            throw new InvalidDataException("Every training edge is also a validation row.");
        return data with
        {
            Network = rest,
            Summary = data.Summary with { Edges = rest.Edges.Count, ObservedCells = rest.ObservedCells },
        };
    }
}
