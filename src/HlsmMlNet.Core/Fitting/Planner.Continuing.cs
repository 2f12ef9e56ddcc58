using HlsmMlNet.Attributes;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Selection;
using HlsmMlNet.Training;

namespace HlsmMlNet.Fitting;

internal static partial class Planner
{
    /// <summary>A fit from an earlier one's parameters, and with its settings where the options give none.</summary>
    public static FitPlan Continuing(
        NamedNetwork data,
        LatentSpaceOptions options,
        int seed,
        Fitted earlier,
        AttributeRows?[]? attributes = null
    )
    {
        (data, AttributeFeatures?[] features) = AttributePlanning.Prepare(
            data,
            attributes ??= new AttributeRows?[data.Vocabulary.Shape.Order],
            seed
        );
        RequireContinuable(earlier, options, attributes);
        data = data.WithWarnings([.. WhatIsGone(earlier, data, attributes), .. UnusedOptions(earlier, options)]);
        options = options with { Link = earlier.Link, LinkScale = earlier.LinkScale };
        data = Screened(data, options);
        bool hasAttributes = features.Any(own => own is not null);
        Setting old = earlier.Setting;
        if (hasAttributes && earlier.AttributeFeatures.All(own => own is null))
            old = old with { Penalty = old.Penalty with { Attributes = AttributePlanning.FirstStrength } };
        FitPlan plan = data.Lists is null
            ? OfCells(data, options, seed, earlier, old)
            : OfEdgeLists(
                data,
                options,
                seed,
                hasAttributes,
                earlier.Summary.Contests ? Method.Minibatch : Method.Alternating,
                old
            );
        return plan with
        {
            Earlier = earlier,

            Scale = earlier.Scale,
            Attributes = attributes,
            AttributeFeatures = features,
        };
    }

    private static FitPlan OfCells(
        NamedNetwork data,
        LatentSpaceOptions options,
        int seed,
        Fitted earlier,
        Setting setting
    )
    {
        var (oldRanks, old) = setting;
        double pairwise = oldRanks.Plain ? 0 : options.PairwisePenalty ?? options.Penalty ?? old.Pairwise;
        var penalty = new Penalty(
            options.Penalty ?? old.ThreeWay,
            pairwise,
            options.Smoothness ?? old.Smoothness,
            old.Attributes
        );
        options = options with
        {
            SampleNonEdges = options.SampleNonEdges ?? (earlier.Summary.Contests ? true : null),
            Solver = earlier.Summary.Solver == Solver.LeastSquares ? Solver.LeastSquares : options.Solver,
        };

        Method method = MethodFor(data.Network, options, penalty, Search.None);
        Ranks ranks = ContinuedRanks(oldRanks, options, data.Vocabulary);
        if (method == Method.Minibatch)
            ranks = MinibatchPlanning.KeepingForm(ranks, earlier, options, data.Network.Shape);
        return Common(data, options, seed, new SearchSpace(new(ranks, penalty)), Search.None, method);
    }

    private static void RequireContinuable(Fitted earlier, LatentSpaceOptions options, AttributeRows?[] attributes)
    {
        OptionChecks.Require(
            earlier.Setting.Ranks.Plain || !options.IsPlain,
            $"The earlier model is a full one, so the fit that continues it cannot be plain."
        );
        OptionChecks.Require(
            earlier.Summary.Neighborhood || !options.Neighborhood,
            $"{Option.Neighborhood} cannot be added to an earlier model, which may have seen any cell that its weights would be learned on. Fit afresh."
        );
        OptionChecks.Require(
            !earlier.Summary.Neighborhood || options.KeepEdges,
            $"The earlier model scores by the known edges, so it does not go with {Option.KeepEdges.Is(false)}."
        );
        OptionChecks.Require(
            earlier.Summary.Network.HyperedgeForm != HyperedgeForm.Whole || options.LargestHyperedge == 0,
            $"{Option.LargestHyperedge} is {options.LargestHyperedge}, but the earlier model is of whole hyperedges, which a continued fit keeps. To split them, fit afresh."
        );
        bool wasLeastSquares = earlier.Summary.Solver == Solver.LeastSquares;
        OptionChecks.Require(
            wasLeastSquares || options.Solver != Solver.LeastSquares,
            $"Least squares cannot continue a model of another solver. Fit afresh."
        );
        OptionChecks.Require(
            !wasLeastSquares || attributes.All(own => own is null),
            $"The earlier model was fitted by least squares, which takes no attributes. Fit afresh."
        );
        foreach (int mode in earlier.Vocabulary.Shape.OwnModes)
            OptionChecks.Require(
                earlier.AttributeFeatures[mode] is null || attributes[mode] is not null,
                $"The earlier model has attributes of its {earlier.Vocabulary.Noun(mode)}s, so the fit that continues it needs them too."
            );
    }

    /// <summary>A warning if the rows look like only the new part of the network.</summary>
    private static IEnumerable<string> WhatIsGone(Fitted earlier, NamedNetwork data, AttributeRows?[] attributes)
    {
        const string Remedy = "A continued fit knows only the rows that it is given, so give it the earlier ones too.";
        Vocabulary old = earlier.Vocabulary;

        // An id that has attributes is placed by them after the fit.
        int Gone(int mode) =>
            old.NewSince(data.Vocabulary, mode).Count(index => !(attributes[mode]?.Ids.Find(old[mode][index]) >= 0));
        string[] lost =
        [
            .. from mode in old.Shape.OwnModes
            let count = Gone(mode)
            where count > 0
            select FormattableString.Invariant($"{count:N0} of its {old[mode].Count:N0} {old.Noun(mode)}s"),
        ];
        var (before, now) = (earlier.Summary.Network.Edges, data.Summary.Edges);
        if (lost.Length > 0)
            yield return $"Ids of the earlier model are gone: {string.Join(" and ", lost)}. {Remedy}";
        else if (now < before / 2)
            yield return FormattableString.Invariant(
                $"The rows have {now:N0} edges, where the earlier model had {before:N0}. {Remedy}"
            );
    }

    private static IEnumerable<string> UnusedOptions(Fitted earlier, LatentSpaceOptions options)
    {
        (OptionName Name, bool IsGiven)[] unused =
        [
            (Option.Start, options.Start != default),
            (Option.InitialPositions, options.InitialPositions is { Count: > 0 }),
            (Option.RankGoal, options.RankGoal != default),
            (
                Option.SharedPositions,
                options.SharedPositions is { } shared && shared != earlier.Summary.SharedPositions
            ),
        ];
        return unused
            .Where(option => option.IsGiven)
            .Select(option =>
                $"{option.Name} is not used, since a continued fit starts from the earlier model. To use it, fit afresh."
            );
    }

    private static Ranks ContinuedRanks(Ranks old, LatentSpaceOptions options, Vocabulary vocabulary)
    {
        LatentSpaceOptions sizes = options with { Plain = old.Plain, SharedPositions = old.SharedPositions };
        Ranks ranks = options.Rank is { } asked
            ? OptionChecks.Resolve(asked, sizes, vocabulary)
            : old.Within(vocabulary.Shape);
        if (vocabulary.Kind.HasTwoIds())
        {
            bool resizesPairs = old.Pairwise > 0 && options.Rank is not null;
            return resizesPairs
                ? old with
                {
                    Pairwise = ranks.First,
                }
                : ranks with
                {
                    Pairwise = old.Pairwise,
                    PairedCore = false,
                };
        }

        int? usual = ranks.ToArray().SequenceEqual(old.ToArray()) ? old.Pairwise : ranks.Pairwise;
        return ranks with { Pairwise = old.Plain ? null : options.PairwiseRank ?? usual, PairedCore = false };
    }
}
