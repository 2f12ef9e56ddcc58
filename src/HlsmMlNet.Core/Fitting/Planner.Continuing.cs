using HlsmMlNet.Attributes;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Objectives;
using HlsmMlNet.Selection;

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
        (data, Traits?[] traits) = AttributePlanning.Prepare(data, attributes ??= new AttributeRows?[3], seed);
        RequireContinuable(earlier, options, attributes);
        var (oldRanks, old) = earlier.Setting;

        bool attributesAreNew = earlier.Traits.All(own => own is null) && traits.Any(own => own is not null);
        var penalty = new Penalty(
            options.Penalty ?? old.ThreeWay,
            oldRanks.Plain ? 0 : options.PairwisePenalty ?? options.Penalty ?? old.Pairwise,
            options.Smoothness ?? old.Smoothness,
            attributesAreNew ? AttributePlanning.FirstStrength : old.Attributes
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
