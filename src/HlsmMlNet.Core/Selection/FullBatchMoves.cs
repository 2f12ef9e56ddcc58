using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Training;

namespace HlsmMlNet.Selection;

/// <summary>The changes that a <see cref="FullBatchSearch"/> may try. A move is null where it does not apply, or would leave the useful range.</summary>
internal sealed class FullBatchMoves(SearchSpace space, Shape shape)
{
    private const int MostRank = 128;

    // A component whose scores are this small, in root mean square, counts as shrunk to zero by the penalty.
    private const double Faint = 0.005;

    public Setting? ScalePenalty(Setting setting, double factor) =>
        space.PenaltyIsOpen && Penalty.Scaled(setting.Penalty.ThreeWay, factor) is { } value
            ? setting with
            {
                Penalty = space.WithStrength(setting.Penalty, value),
            }
            : null;

    public Setting? ScalePairwisePenalty(Setting setting, double factor) =>
        space is { PenaltyIsOpen: true, PairwisePenaltyIsOpen: true }
        && Penalty.Scaled(setting.Penalty.Pairwise, factor) is { } value
            ? setting with
            {
                Penalty = setting.Penalty with { Pairwise = value },
            }
            : null;

    public Setting? ScaleSmoothness(Setting setting, double factor)
    {
        const double Least = 0.2;
        double value = Penalty.OnGrid(Math.Max(setting.Penalty.Smoothness, Least), factor * factor);
        return space is { PenaltyIsOpen: true, SmoothnessIsOpen: true } && value <= Penalty.MostSmoothness
            ? setting with
            {
                Penalty = setting.Penalty with { Smoothness = value < Least ? 0 : value },
            }
            : null;
    }

    public Setting? ScaleAttributes(Setting setting, double factor) =>
        space.AttributesAreOpen && Penalty.Scaled(setting.Penalty.Attributes, factor * factor) is { } value
            ? setting with
            {
                Penalty = setting.Penalty with { Attributes = value },
            }
            : null;

    /// <summary>Doubles or halves the ranks. Without a penalty they are all that holds the fit back, so they move in finer steps.</summary>
    public Setting? Resize(Setting setting, bool up)
    {
        int Next(int rank)
        {
            int step =
                space.IsUnpenalised ? Math.Max(1, rank / 3)
                : up ? rank
                : rank / 2;
            return Math.Clamp(up ? rank + step : rank - step, 1, MostRank);
        }

        Ranks old = setting.Ranks;
        int size = Next(space.SizeOf(old));
        Ranks ranks = space.RanksOf(size, size) with { SharedPositions = old.SharedPositions };
        if (space.PairwiseRankIsOpen)
            ranks = ranks with { Pairwise = Next(old.Pairwise.GetValueOrDefault()) };
        return space.RankIsOpen ? setting with { Ranks = ranks.Within(shape) } : null;
    }

    /// <summary>The setting without the components of its three-way term that are dead in a fit, or null if too many are alive for that to pay.</summary>
    public Setting? Prune(Setting setting, Parameters fit)
    {
        const int Spare = 2,
            Multiple = 4;
        if (!space.RankIsOpen || space.IsUnpenalised || space.LeadsWithPairs)
            return null;
        Ranks old = setting.Ranks;
        double[][] strengths = Tucker.ThreeWayTerm(fit).Hosvd(old.ToArray(), fit.Layout.TiedFactors).SingularValues;
        int Alive(int mode) => strengths[mode].Count(value => value > Faint * Math.Sqrt(shape.Volume));
        int Room(int alive, int had) => Math.Min(had, (alive + Spare + Multiple - 1) / Multiple * Multiple);
        int nodes = Math.Max(Alive(0), Alive(1));
        Ranks ranks = old with
        {
            First = Room(nodes, old.First),
            Second = Room(nodes, old.Second),
            Third = Room(Alive(2), old.Third),
        };
        return 4L * ranks.First * ranks.Second * ranks.Third <= 3L * old.First * old.Second * old.Third
            ? setting with
            {
                Ranks = ranks,
            }
            : null;
    }
}
