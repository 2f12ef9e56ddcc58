using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Training;

namespace HlsmMlNet.Selection;

/// <summary>The moves of a search over whole hyperedges or tuples, which have one rank.</summary>
internal sealed class EdgeListMoves(SearchSpace space, Shape shape) : MinibatchMoves(space, shape)
{
    // The positions of sets come from a core whose size is the cube of their rank.
    private const int LeastRank = 8,
        MostOfSets = 128,
        MostOfTuples = 1024;

    public override bool IsForRanking => !Shape.IsTuple;

    public static Ranks RanksOf(Shape shape, int rank) =>
        shape.IsTuple ? Ranks.OfTuples(rank + (rank % 2)) : Ranks.OfSets(Math.Min(rank, shape.Rows));

    public override IEnumerable<Setting> StartingSettings()
    {
        int[] ranks = Shape.IsTuple ? [16, 32, 64, 128, 256] : [16, 32, 64, 128];
        return Space.RankIsOpen
            ? ranks.Select(rank => Space.First with { Ranks = RanksOf(Shape, rank) })
            : [Space.First];
    }

    /// <summary>The penalty shrinks what a high rank has to spare, so a lower one would gain little.</summary>
    public override IEnumerable<Setting> Forms(Setting setting, int edges) =>
        ScaleRank(setting, 2) is { } higher ? [higher] : [];

    protected override Setting? ScaleRank(Setting setting, double factor)
    {
        int rank = (int)(factor * (Shape.IsTuple ? setting.Ranks.First : setting.Ranks.Pairwise.GetValueOrDefault()));
        bool isAllowed = Space.RankIsOpen && rank >= LeastRank && rank <= (Shape.IsTuple ? MostOfTuples : MostOfSets);
        return isAllowed ? setting with { Ranks = RanksOf(Shape, rank) } : null;
    }
}
