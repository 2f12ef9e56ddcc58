using HlsmMlNet.Likelihood;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Contests;

/// <summary>
/// A softmax leaves open a constant for each slice. The full model's offsets take it up afterwards, but the plain model has
/// none. So there, each asker's total odds are drawn gently towards the number of edges that it is expected to have.
/// </summary>
internal sealed class Anchors(Dealer dealer, Shape shape)
{
    private const float Pull = 0.05f;

    // The mean cell's log-odds are left to the calibration, so that no rank is spent on them.
    private readonly float level = (float)Math.Log(shape.Volume / dealer.Edges.Count);

    public Question For(int side, Contest contest, int seat)
    {
        Lineup askers = contest.Sides[side];
        int id = askers.Ids[seat];
        Roll roll = dealer.Roll(side);

        // The edge that brought the asker here is left out, or every quiet id would seem to have one.
        float ends = shape.SymmetricModes > 1 ? 2 : 1;
        float usual = ends * dealer.Edges.CountIn(contest.Slice) * roll.Tickets(id) / roll.Total;
        float expected = (dealer.Degree(side, contest.Slice, id) - 1 + usual) / 2;
        return new Question(askers.Edges[seat], MathF.Log(expected / ends) + level, Pull);
    }
}
