using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Selection;

namespace HlsmMlNet.Fitting;

/// <summary>The part of the <see cref="Planner"/> that applies to minibatches alone.</summary>
internal static class MinibatchPlanning
{
    // In a sparse network, wider pairwise terms mostly cost time and fit noise.
    private const int UsualPairwiseRank = 16;

    /// <summary>
    /// Minibatches also choose the form of the core. A directed network's positions start shared, unless the user's start has
    /// <paramref name="ownTargets"/>, or this is the paper's plain model with nothing left to choose.
    /// </summary>
    public static SearchSpace Open(
        SearchSpace space,
        LatentSpaceOptions options,
        Shape shape,
        Search search,
        bool ownTargets
    )
    {
        Ranks ranks = space.First.Ranks;
        bool canShare = shape.Symmetry == Symmetry.Directed && ranks.First == ranks.Second && !ownTargets;
        bool shares = canShare && options.SharedPositions is null && !(ranks.Plain && search == Search.None);
        ranks = ranks with
        {
            SharedPositions = ranks.SharedPositions || shares,
            Pairwise =
                space.PairwiseRankIsOpen && ranks.Pairwise > UsualPairwiseRank ? UsualPairwiseRank : ranks.Pairwise,
        };
        return space with
        {
            First = space.First with { Ranks = ranks },
            SharingIsOpen = shares,
            PairingIsOpen = options.PairedCore is null,
        };
    }

    /// <summary>Slices that had matrices of their own keep them, and new slices get theirs. A core stays paired at the same ranks.</summary>
    public static Ranks KeepingForm(Ranks ranks, Fitted earlier, LatentSpaceOptions options, Shape shape)
    {
        Ranks old = earlier.Setting.Ranks;
        if (options.Rank is null && earlier.Parameters.HasOwnInteractions)
            ranks = ranks with { Third = shape.Slices };
        if (options.PairwiseRank is null)
            ranks = ranks with { Pairwise = old.Pairwise };

        bool sameRanks = (ranks.First, ranks.Pairwise) == (old.First, old.Pairwise),
            canStayPaired = old.PairedCore && sameRanks && ranks.CanPair(shape);
        OptionChecks.Require(
            canStayPaired || options.PairedCore != true,
            $"{Option.PairedCore} can only continue a paired core of the same ranks."
        );
        return ranks with { PairedCore = canStayPaired && options.PairedCore != false };
    }
}
