using HlsmMlNet.Contests;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Core.Tests.Contests;

public class ContestTests
{
    private const int HandSize = 12,
        Rivals = 7;
    private const double ThreeWay = 0.2,
        Pairwise = 0.3,
        Offsets = 0.4;

    private static readonly (Shape Shape, Ranks Ranks)[] Models =
    [
        (new(Symmetry.General, 23, 19, 4), new(5, 18, 2)),
        (new(Symmetry.General, 23, 19, 3), new(3, 4, 3)),
        (new(Symmetry.Directed, 21, 21, 3), new(4, 4, 3, SharedPositions: true)),
        (new(Symmetry.Directed, 21, 21, 3, Loops: true), new(18, 18, 3, SharedPositions: true, PairedCore: true)),
        (new(Symmetry.Undirected, 22, 22, 4), new(4, 4, 2)),
        (new(Symmetry.Undirected, 22, 22, 2), new(6, 6, 2, PairedCore: true)),
        (new(Symmetry.Hypergraph, 20, 20, 20), new(3, 3, 3)),
    ];

    public static MatrixTheoryData<int, bool> EveryModel { get; } =
        new(Enumerable.Range(0, Models.Length), [false, true]);

    public static TheoryData<int> EveryShape { get; } = [0, 2, 3, 4, 6];

    [Theory]
    [MemberData(nameof(EveryModel))]
    public void A_contest_has_the_reference_loss_and_its_gradient(int model, bool full)
    {
        var random = new Random(model);
        var layout = new Layout(Models[model].Shape, Models[model].Ranks with { Pairwise = full ? 4 : null });
        var dealer = new Dealer(Reference.RandomNetwork(layout.Shape, random), HandSize, seed: 1);
        Anchors? anchors = full ? null : new Anchors(dealer, layout.Shape);
        Parameters at = Free(Reference.RandomPoint(layout, random));
        var result = new ContestGradient(layout, HandSize + Rivals);
        var evaluator = new ContestEvaluator(layout, HandSize + Rivals);

        // The first contest leaves its numbers in the buffers, where they must not count.
        foreach (Hand hand in (Hand[])[dealer.Hands[^1], dealer.Hands[1]])
        {
            dealer.Deal(hand, 0, Rivals, result.Contest);
            evaluator.Evaluate(at, new EdgePenalty(layout, ThreeWay, Pairwise, Offsets, 0), anchors, result);
        }

        double Loss(Parameters point) => SlowLoss(Free(point.Copy()), result.Contest, anchors);
        Assert.Equal(Loss(at), result.Loss, 1e-5 * result.Loss);
        Reference.AssertGradient(Loss, at, Scattered(result, at), random, columnsEach: 12);
    }

    [Fact]
    public void Roughness_draws_a_slice_towards_both_neighbours()
    {
        var (random, layout) = (new Random(1), new Layout(Models[2].Shape, Models[2].Ranks));
        var dealer = new Dealer(Reference.RandomNetwork(layout.Shape, random), HandSize, seed: 1);
        Parameters at = Free(Reference.RandomPoint(layout, random));
        ContestGradient With(double roughness)
        {
            var result = new ContestGradient(layout, HandSize + Rivals);
            dealer.Deal(new Hand(1, 0), 0, Rivals, result.Contest);
            new ContestEvaluator(layout, HandSize + Rivals).Evaluate(at, new(layout, 0, 0, 0, roughness), null, result);
            return result;
        }

        var (rough, free) = (With(0.5), With(0));
        Matrix core = at.Core.Slices;
        for (int entry = 0; entry < core.Columns; entry++)
        {
            double pull = 0.5 * rough.Contest.Edges.Count * ((2 * core[1, entry]) - core[0, entry] - core[2, entry]);
            Assert.Equal(pull, rough.Interaction[0, entry] - free.Interaction[0, entry], 1e-4);
        }
    }

    [Theory]
    [MemberData(nameof(EveryShape))]
    public void An_epoch_deals_each_edge_once_and_silences_just_what_is_no_observed_cell(int model)
    {
        Shape shape = Models[model].Shape;
        Network network = Reference.RandomNetwork(shape, new Random(model));
        var (dealer, contest) = (new Dealer(network, HandSize, seed: 1), new Contest(HandSize + Rivals));
        Cell CellOf(Pairing seats) =>
            shape.Canonical(new(contest.Sides[0].Ids[seats.Source], contest.Sides[1].Ids[seats.Target], contest.Slice));
        List<Cell> dealt = [];
        foreach (Hand hand in dealer.Hands)
        {
            dealer.Deal(hand, 3, Rivals, contest);
            dealt.AddRange(contest.Edges.Select(CellOf));
            IEnumerable<Pairing> scored =
                from source in Enumerable.Range(0, contest.Sides[0].Count)
                from target in Enumerable.Range(0, contest.Sides[1].Count)
                where source < contest.Sides[0].Askers || target < contest.Sides[1].Askers
                select new Pairing(source, target);
            Assert.All(scored, seats =>
                Assert.Equal(
                    !shape.Contains(CellOf(seats)) || network.Unobserved.Contains(CellOf(seats)),
                    contest.Silent.Contains(seats)
                )
            );
        }

        Assert.Equal(network.Edges, CellSet.Of(dealt, shape.Slices));
        Assert.All(dealt.CountBy(cell => cell), cell => Assert.Equal(shape.SymmetricModes == 3 ? 3 : 1, cell.Value));
    }

    // Few layers keep their degrees in a table, and many in sorted lists.
    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 2)]
    [InlineData(false, 120)]
    public void With_their_handicaps_the_rivals_stand_for_every_id_once(bool directed, int layers)
    {
        const int Nodes = 300,
            Epochs = 3000;
        var random = new Random(1);
        var shape = new Shape(directed ? Symmetry.Directed : Symmetry.Undirected, Nodes, Nodes, layers);
        int Skewed() => (int)(Nodes * Math.Pow(random.NextDouble(), 3));
        IEnumerable<Cell> cells = Enumerable.Range(0, 900).Select(_ => shape.Canonical(new(Skewed(), Skewed(), 0)));
        var dealer = new Dealer(Network.Complete(shape, CellSet.Of(cells.Where(shape.Contains), layers)), 32, seed: 1);
        var contest = new Contest(64);
        double[] stoodFor = new double[Nodes];
        for (int epoch = 0; epoch < Epochs; epoch++)
        {
            dealer.Deal(dealer.Hands[0], epoch, 32, contest);
            for (int seat = 0; seat < contest.Sides[1].Count; seat++)
                stoodFor[contest.Sides[1].Ids[seat]] += Math.Exp(contest.Sides[1].Handicaps[seat]) / Epochs;
        }

        Assert.All(stoodFor.Chunk(10), ids => Assert.Equal(1, ids.Average(), 0.06));
    }

    /// <summary>Sets what the core's form does not fit: the third factor to the identity, and unpaired entries to 0.</summary>
    private static Parameters Free(Parameters point)
    {
        Layout layout = point.Layout;
        if (layout.CoreForm() != CoreForm.Mixed)
            Matrix.Diagonal([.. Enumerable.Repeat(1f, layout.Shape.Slices)]).CopyTo(point.Factor(2));
        int rank = layout.Ranks.First;
        foreach (
            var (a, b, c) in new Shape(
                Symmetry.General,
                rank,
                rank,
                layout.Ranks.PairedCore ? layout.Ranks.Third : 0
            ).All()
        )
            point.Core[a, b, c] *= (a - b) % (rank / 2) == 0 ? 1 : 0;
        return point;
    }

    /// <summary>The contest's gradient, at its places among all parameters.</summary>
    private static Parameters Scattered(ContestGradient result, Parameters at)
    {
        var (layout, contest, gradient) = (at.Layout, result.Contest, new Parameters(at.Layout));
        for (int mode = 0; mode < 3; mode++)
        {
            foreach (var (seat, id) in (mode < 2 ? contest.Sides[mode].Ids.ToArray() : [contest.Slice]).Index())
                Vectors.AddScaled(1, result.Rows(mode)[seat], gradient.Table(mode)[id]);
        }

        for (int c = 0; c < layout.Ranks.Third; c++)
        {
            for (int n = 0; n < result.Interaction.Columns; n++)
            {
                int place = layout.Ranks.PairedCore ? PairedInteraction.Place(n, layout.Ranks.First) : n;
                gradient.Core.Slices[c, place] = at.Factor(2)[contest.Slice, c] * result.Interaction[0, n];
            }
        }

        return gradient;
    }

    private static double SlowLoss(Parameters at, Contest contest, Anchors? anchors)
    {
        double loss = contest.Edges.Count * RowPenalty(at, 2, contest.Slice);
        for (int side = 0; side < 2; side++)
        {
            Lineup askers = contest.Sides[side];
            for (int seat = 0; seat < askers.Count; seat++)
                loss += askers.Dues[seat] * RowPenalty(at, side, askers.Ids[seat]);
            for (int seat = 0; seat < askers.Askers; seat++)
            {
                loss += askers.Edges[seat] * ImagePenalty(at, side, askers.Ids[seat], contest.Slice);
                loss += QuestionLoss(at, contest, side, seat, anchors?.For(side, contest, seat) ?? default);
            }
        }

        return loss;
    }

    private static double QuestionLoss(Parameters at, Contest contest, int side, int seat, Question anchor)
    {
        Lineup rivals = contest.Sides[1 - side];
        Pairing With(int rival) => side == 0 ? new(seat, rival) : new(rival, seat);
        double Score(int rival) =>
            Reference.Score(
                at,
                new(contest.Sides[0].Ids[With(rival).Source], contest.Sides[1].Ids[With(rival).Target], contest.Slice)
            );
        int[] open = [.. Enumerable.Range(0, rivals.Count).Where(rival => !contest.Silent.Contains(With(rival)))],
            answers = [.. open.Where(rival => contest.Edges.Contains(With(rival)))];
        double logTotal = Math.Log(
            open.Sum(rival => Math.Exp(Score(rival) + (answers.Contains(rival) ? 0 : rivals.Handicaps[rival])))
        );
        return answers.Sum(answer =>
            logTotal - Score(answer) + (anchor.Pull * Math.Pow(logTotal - anchor.Anchor, 2) / 2)
        );
    }

    private static double RowPenalty(Parameters at, int mode, int id)
    {
        static double Square(Span<float> row) => row.ToArray().Sum(value => (double)value * value) / 2;
        double pairs = Layout
            .Others(mode)
            .DistinctBy(at.Layout.Modes[mode].PairColumns)
            .Sum(other => Square(at.Pair(mode, other)[id]));
        return (Pairwise * pairs)
            + (mode == 2 ? 0 : (ThreeWay * Square(at.Factor(mode)[id])) + (Offsets * Square(at.Offset(mode)[id])));
    }

    private static double ImagePenalty(Parameters at, int side, int id, int slice)
    {
        Ranks ranks = at.Layout.Ranks;
        double[] image = new double[ranks[1 - side]];
        foreach (Cell entry in new Shape(Symmetry.General, ranks.First, ranks.Second, ranks.Third).All())
            image[entry[1 - side]] +=
                (double)at.Core[entry.I, entry.J, entry.K]
                * at.Factor(side)[id, entry[side]]
                * at.Factor(2)[slice, entry.K];
        return ThreeWay * image.Sum(value => value * value) / 2;
    }
}
