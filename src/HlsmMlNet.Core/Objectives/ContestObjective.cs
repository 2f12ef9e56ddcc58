using HlsmMlNet.Contests;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Objectives;

/// <summary>The penalised loss of a sparse network as a sum over contests: all that the small-step solver sees of it.</summary>
internal sealed class ContestObjective
{
    // A penalty of 1 costs each edge this much of √(nodes / edges), the size of sampling noise in a degree-weighted matrix.
    private const double Unit = 0.2;

    // A pairwise term with two free sides has more ways to fit noise than a tied one, and cannot use an edge's reverse.
    private const double UntiedPairs = 2.5;

    // At a smoothness of 1, a change between two times costs this share of the penalty.
    private const double Roughness = 0.1;

    // The prior on the offsets is at least and at most this strong, for each edge.
    private const double LeastOffsetRidge = 0.3,
        MostOffsetRidge = 10;

    private readonly Dealer dealer;
    private readonly EdgePenalty penalty;
    private readonly Anchors? anchors;
    private readonly Margins margins;
    private readonly double attributes;
    private readonly int rivals;

    public ContestObjective(Dealer dealer, Margins margins, Setting setting)
    {
        Shape shape = margins.Network.Shape;
        (this.dealer, Layout) = (dealer, new Layout(shape, setting.Ranks));
        rivals = ContestCosts.Rivals(dealer, Layout);
        anchors = setting.Ranks.Plain && shape.SymmetricModes < 3 ? new Anchors(dealer, shape) : null;

        double nodesPerEdge = (shape.Rows + shape.Columns) / 2.0 / margins.Network.Edges.Count,
            unit = Unit * Math.Sqrt(nodesPerEdge);
        double offsetRidge = nodesPerEdge / Math.Max(margins.OffsetVariance[0], margins.OffsetVariance[1]);
        var (threeWay, pairwise, smoothness, _) = setting.Penalty;
        (this.margins, attributes) = (margins, setting.Penalty.Attributes);
        penalty = new EdgePenalty(
            Layout,
            threeWay * unit,
            pairwise * unit * (Layout.IsTied(0, 1) ? 1 : UntiedPairs),
            Math.Clamp(offsetRidge, LeastOffsetRidge, MostOffsetRidge),
            smoothness * threeWay * unit * Roughness
        );
    }

    public Layout Layout { get; }

    public IReadOnlyList<Hand> Hands => dealer.Hands;

    public int Edges => dealer.Edges.Count / Visits;

    /// <summary>How many times an epoch meets each edge.</summary>
    public int Visits => Layout.Shape.SymmetricModes == 3 ? 3 : 1;

    public ContestGradient NewGradient() => new(Layout, dealer.HandSize + rivals);

    public ContestEvaluator NewEvaluator() => new(Layout, dealer.HandSize + rivals);

    /// <summary>Solves for the attributes' loadings at a point. They then stay fixed for an epoch.</summary>
    public void SetLoadings(Parameters at)
    {
        for (int mode = 0; mode < 3 && attributes > 0; mode++)
        {
            bool isShared = Layout.Modes[mode].Table < mode;
            penalty.Centres[mode] = isShared
                ? penalty.Centres[0]
                : margins.DegreeWeights[mode].Prior?.Explained(at.Table(mode), attributes);
        }
    }

    /// <summary>Deals one hand of an epoch into <paramref name="result"/>, with its loss and gradient.</summary>
    public void Evaluate(Parameters at, Hand hand, int epoch, ContestEvaluator evaluator, ContestGradient result)
    {
        dealer.Deal(hand, epoch, rivals, result.Contest);
        evaluator.Evaluate(at, penalty, anchors, result);
    }
}
