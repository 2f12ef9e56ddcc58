using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Training;

namespace HlsmMlNet.Selection;

/// <summary>Where a <see cref="MinibatchSearch"/> may start, and the changes that it may try. A move is null where it does not apply.</summary>
internal class MinibatchMoves(SearchSpace space, Shape shape)
{
    private const int LeastRank = 8,
        FirstRank = 128,
        MostRank = 1024,
        MixtureRank = 16,
        FirstPairwiseRank = 32;

    // Slices get matrices of their own while all of them together have at most this many entries.
    private const long MostCoreEntries = 1 << 25;

    protected SearchSpace Space => space;

    public Shape Shape => shape;

    /// <summary>Whether the model is asked mostly to rank ids, and seldom to score a given cell.</summary>
    public virtual bool IsForRanking => shape.IsBipartite;

    private bool CanOwn => shape.SymmetricModes < 3 && (long)shape.Slices * FirstRank * FirstRank <= MostCoreEntries;

    /// <summary>First settings, from the cheapest up. A mixture costs the cube of its rank, so there the pairwise terms grow instead.</summary>
    public virtual IEnumerable<Setting> StartingSettings()
    {
        Setting first = space.First;
        if (space.RankIsOpen && space.PairingIsOpen && shape.IsBipartite)
        {
            // In a bipartite network, the rows can absorb a single full interaction matrix, so trying one would waste trials.
            first = first with
            {
                Ranks = first.Ranks with { PairedCore = Math.Min(shape.Rows, shape.Columns) > 1 },
            };
        }

        if (!space.RankIsOpen)
            return [space.PairwiseRankIsOpen && !NeedsPairwise(first.Ranks) ? WithPairwise(first, 0) : first];

        return Enumerable.Range(0, 4).Select(halvings => StartingSetting(first, FirstRank >> (3 - halvings)));
    }

    /// <summary>The other forms of the model that are one change away, by how much the change tends to matter.</summary>
    public virtual IEnumerable<Setting> Forms(Setting setting, int edges) =>
        (
            (Setting?[])
                [
                    Pair(setting, edges),
                    ScaleRank(setting, 2),
                    ScalePairwiseRank(setting, 2),
                    ScaleRank(setting, 0.5),
                    space.Separate(setting),
                ]
        ).OfType<Setting>();

    /// <summary>The same for the penalties.</summary>
    public IEnumerable<Setting> Penalties(Setting setting) =>
        (
            (Setting?[])
                [
                    space.IgnoreAttributes(setting),
                    ScalePenalty(setting, 2),
                    ScalePenalty(setting, 0.5),
                    ScaleSmoothness(setting, 8),
                    ScalePairwisePenalty(setting, 2),
                    ScalePairwisePenalty(setting, 0.5),
                ]
        ).OfType<Setting>();

    private static Setting WithPairwise(Setting setting, int rank) =>
        setting with
        {
            Ranks = setting.Ranks with { Pairwise = rank },
        };

    /// <summary>Shared positions under matrices of their own can do all that a pairwise term can, and are then better off without.</summary>
    private bool NeedsPairwise(Ranks ranks) =>
        shape.Symmetry != Symmetry.Directed
        || !ranks.SharedPositions
        || ranks.Third < Math.Min(shape.Slices, ranks.First);

    private Setting StartingSetting(Setting first, int rank)
    {
        bool owns = CanOwn || first.Ranks.PairedCore;
        int nodes = owns || first.Ranks.Plain ? rank : MixtureRank;
        Ranks ranks = Sized(first.Ranks with { Third = owns ? shape.Slices : MixtureRank }, nodes);
        int pairwise =
            !owns ? Math.Max(rank / 2, MixtureRank)
            : NeedsPairwise(ranks) ? Math.Min(rank, FirstPairwiseRank)
            : 0;
        first = first with { Ranks = ranks };
        return space.PairwiseRankIsOpen ? WithPairwise(first, pairwise) : first;
    }

    private Ranks Sized(Ranks ranks, int nodes)
    {
        if (ranks.PairedCore)
            nodes = Math.Min(nodes, Math.Min(shape.Rows, shape.Columns)) & ~1;
        int third = shape.SymmetricModes == 3 ? nodes : ranks.Third;
        return (ranks with { First = nodes, Second = nodes, Third = third }).Within(shape);
    }

    private Setting? Resized(Setting setting, Ranks ranks, int nodes)
    {
        ranks = Sized(ranks, nodes);
        bool allowed =
            nodes is >= LeastRank and <= MostRank && (long)ranks.First * ranks.Second * ranks.Third <= MostCoreEntries;
        return allowed ? setting with { Ranks = ranks } : null;
    }

    protected virtual Setting? ScaleRank(Setting setting, double factor) =>
        space.RankIsOpen
            ? Resized(setting, setting.Ranks, (int)(factor * Math.Max(setting.Ranks.First, setting.Ranks.Second)))
            : null;

    /// <summary>A paired core has fewer ways to fit noise, so it gets half the penalty, and twice the rank for the same work.</summary>
    private Setting? Pair(Setting setting, int edges)
    {
        // Slices with at least one edge for every four entries of their full matrices have enough data for those, so pairing is not tried.
        if (shape.Slices > 1 && 4L * edges > (long)shape.Slices * setting.Ranks.First * setting.Ranks.Second)
            return null;
        Ranks paired = setting.Ranks with { PairedCore = true };
        if (!space.PairingIsOpen || setting.Ranks.PairedCore || !paired.CanPair(shape))
            return null;
        setting = (ScalePenalty(setting, 0.5) ?? setting) with { Ranks = paired };
        return ScaleRank(setting, 2) ?? setting;
    }

    private Setting? ScalePairwiseRank(Setting setting, int factor)
    {
        int rank = setting.Ranks.Pairwise is > 0 and int own
            ? factor * own
            : Math.Min(setting.Ranks.First, FirstPairwiseRank);
        return space.PairwiseRankIsOpen && rank <= Math.Min(MostRank, shape.Rows) ? WithPairwise(setting, rank) : null;
    }

    /// <summary>An open pairwise penalty follows along, until it gets a move of its own.</summary>
    private Setting? ScalePenalty(Setting setting, double factor)
    {
        if (!space.PenaltyIsOpen || Penalty.Scaled(setting.Penalty.ThreeWay, factor) is not { } value)
            return null;
        setting = setting with { Penalty = setting.Penalty with { ThreeWay = value } };
        return space.PairwisePenaltyIsOpen
            ? setting with
            {
                Penalty = setting.Penalty with { Pairwise = factor * setting.Penalty.Pairwise },
            }
            : setting;
    }

    private Setting? ScalePairwisePenalty(Setting setting, double factor) =>
        space is { PenaltyIsOpen: true, PairwisePenaltyIsOpen: true }
        && setting.Ranks.Pairwise > 0
        && Penalty.Scaled(setting.Penalty.Pairwise, factor) is { } value
            ? setting with
            {
                Penalty = setting.Penalty with { Pairwise = value },
            }
            : null;

    private Setting? ScaleSmoothness(Setting setting, double factor)
    {
        double value = setting.Penalty.Smoothness > 0 ? factor * setting.Penalty.Smoothness : 1;
        return space is { PenaltyIsOpen: true, SmoothnessIsOpen: true } && value <= Penalty.MostSmoothness
            ? setting with
            {
                Penalty = setting.Penalty with { Smoothness = value },
            }
            : null;
    }
}
