using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Core.Tests.Minibatch;

public class SampledSoftmaxTests
{
    private const int BatchSize = 12,
        Negatives = 7;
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
    public void A_minibatch_has_the_reference_loss_and_its_gradient(int model, bool full)
    {
        var random = new Random(model);
        var layout = new Layout(Models[model].Shape, Models[model].Ranks with { Pairwise = full ? 4 : null });
        var sampler = new NegativeSampler(Reference.RandomNetwork(layout.Shape, random), BatchSize, seed: 1);
        var objective = new ThreeWayObjective(
            sampler,
            layout,
            new EdgePenalty(layout, ThreeWay, Pairwise, Offsets, 0),
            Negatives
        );
        Parameters at = Free(Reference.RandomPoint(layout, random));
        var (result, softmax) = (objective.NewGradient(), new SampledSoftmax(objective.NewEncoder(), layout));

        // The first minibatch leaves its numbers in the buffers, where they must not count.
        foreach (int batch in (int[])[objective.Batches - 1, 1])
            softmax.Evaluate(at, batch, 0, result);

        double Loss(Parameters point) => SlowLoss(Free(point.Copy()), result.Batch, objective.Normalization);
        Assert.Equal(Loss(at), result.Loss, 1e-5 * result.Loss);
        Reference.AssertGradient(Loss, at, Scattered(result, at), random, columnsEach: 12);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(4)]
    public void A_prior_with_centres_is_the_plain_one_of_the_offsets_less_their_centres(int model)
    {
        var (random, layout) = (
            new Random(model),
            new Layout(Models[model].Shape, Models[model].Ranks with { Pairwise = 4 })
        );
        Parameters at = Reference.RandomPoint(layout, random),
            moved = at.Copy();
        float[][] centres =
        [
            .. Enumerable
                .Range(0, 2)
                .Select(mode =>
                    Enumerable.Range(0, layout.Shape.Size(mode)).Select(_ => random.NextSingle()).ToArray()
                ),
        ];
        for (int role = 0; role < (layout.Shape.SymmetricModes > 1 ? 1 : 2); role++)
        {
            foreach (var (id, centre) in centres[role].Index())
                moved.Offset(role)[id, 0] -= centre;
        }

        (float Loss, float[] Gradient) Penalty(Parameters point, float[][]? around)
        {
            Matrix rows = point.Table(0),
                gradient = new(rows.Rows, rows.Columns);
            int[] ids = [.. Enumerable.Range(0, rows.Rows)];
            var penalty = new EdgePenalty(layout, ThreeWay, Pairwise, Offsets, 0) { OffsetCentres = around };
            return (
                penalty.OfRows(0, ids, [.. ids.Select(id => 1f + id)], rows, gradient, rows.Copy()),
                gradient.Span.ToArray()
            );
        }

        var (expected, actual) = (Penalty(moved, null), Penalty(at, centres));
        Assert.Equal(expected.Loss, actual.Loss, 1e-4 * expected.Loss);
        Assert.Equal(expected.Gradient, actual.Gradient, (left, right) => Math.Abs(left - right) < 1e-4);
    }

    [Fact]
    public void Roughness_draws_a_slice_towards_both_neighbours()
    {
        var (random, layout) = (new Random(1), new Layout(Models[2].Shape, Models[2].Ranks));
        var sampler = new NegativeSampler(Reference.RandomNetwork(layout.Shape, random), BatchSize, seed: 1);
        Parameters at = Free(Reference.RandomPoint(layout, random));
        BatchGradient With(double roughness)
        {
            var objective = new ThreeWayObjective(sampler, layout, new(layout, 0, 0, 0, roughness), Negatives);
            BatchGradient result = objective.NewGradient();
            new SampledSoftmax(objective.NewEncoder(), layout).Evaluate(
                at,
                sampler.Batches.ToList().IndexOf(new(1, 0)),
                0,
                result
            );
            return result;
        }

        var (rough, free) = (With(0.5), With(0));
        Matrix core = at.Core.Slices;
        for (int entry = 0; entry < core.Columns; entry++)
        {
            double pull = 0.5 * rough.Batch.Size * ((2 * core[1, entry]) - core[0, entry] - core[2, entry]);
            Assert.Equal(pull, rough.Interaction[0, entry] - free.Interaction[0, entry], 1e-4);
        }
    }

    [Theory]
    [MemberData(nameof(EveryShape))]
    public void An_epoch_samples_each_edge_once_and_masks_just_what_is_no_observed_cell(int model)
    {
        Shape shape = Models[model].Shape;
        Network network = Reference.RandomNetwork(shape, new Random(model));
        var (sampler, batch) = (new NegativeSampler(network, BatchSize, seed: 1), NewBatch(BatchSize + Negatives));
        Cell CellOf(LocalCell local) =>
            shape.Canonical(new Cell(batch.Sides[0].Ids[local.Source], batch.Sides[1].Ids[local.Target], batch.Slice));
        List<Cell> sampled = [];
        foreach (BatchIndex part in sampler.Batches)
        {
            sampler.Sample(part, 3, Negatives, batch);
            sampled.AddRange(batch.Positives.Select(CellOf));
            IEnumerable<LocalCell> scored =
                from source in Enumerable.Range(0, batch.Sides[0].Count)
                from target in Enumerable.Range(0, batch.Sides[1].Count)
                where source < batch.Sides[0].InEdges || target < batch.Sides[1].InEdges
                select new LocalCell(source, target);
            Assert.All(scored, local =>
                Assert.Equal(
                    !shape.Contains(CellOf(local)) || network.Unobserved.Contains(CellOf(local)),
                    batch.Masked.Contains(local)
                )
            );
        }

        Assert.Equal(network.Edges, CellSet.Of(sampled, shape.Slices));
        Assert.All(sampled.CountBy(cell => cell), cell => Assert.Equal(shape.SymmetricModes == 3 ? 3 : 1, cell.Value));
    }

    // Few layers keep their degrees in a table, and many in sorted lists.
    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 2)]
    [InlineData(false, 120)]
    public void With_their_logQ_corrections_the_negatives_stand_for_every_id_once(bool directed, int layers)
    {
        const int Nodes = 300,
            Epochs = 3000;
        var random = new Random(1);
        var shape = new Shape(directed ? Symmetry.Directed : Symmetry.Undirected, Nodes, Nodes, layers);
        int Skewed() => (int)(Nodes * Math.Pow(random.NextDouble(), 3));
        IEnumerable<Cell> cells = Enumerable
            .Range(0, 900)
            .Select(_ => shape.Canonical(new Cell(Skewed(), Skewed(), 0)));
        var sampler = new NegativeSampler(
            Network.Complete(shape, CellSet.Of(cells.Where(shape.Contains), layers)),
            32,
            seed: 1
        );
        var batch = NewBatch(64);
        double[] stoodFor = new double[Nodes];
        for (int epoch = 0; epoch < Epochs; epoch++)
        {
            sampler.Sample(sampler.Batches[0], epoch, 32, batch);
            for (int local = 0; local < batch.Sides[1].Count; local++)
                stoodFor[batch.Sides[1].Ids[local]] += Math.Exp(batch.Sides[1].LogQCorrections[local]) / Epochs;
        }

        Assert.All(stoodFor.Chunk(10), ids => Assert.Equal(1, ids.Average(), 0.06));
    }

    private static Batch NewBatch(int capacity) => new(new(0, capacity), new(1, capacity));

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

    /// <summary>The minibatch's gradient, at its places among all parameters.</summary>
    private static Parameters Scattered(BatchGradient result, Parameters at)
    {
        var (layout, batch, gradient) = (at.Layout, result.Batch, new Parameters(at.Layout));
        for (int mode = 0; mode < 3; mode++)
        {
            foreach (var (local, id) in (mode < 2 ? batch.Sides[mode].Ids.ToArray() : [batch.Slice]).Index())
                Vectors.AddScaled(1, (mode < 2 ? result.Rows(mode) : result.SliceRow)[local], gradient.Table(mode)[id]);
        }

        for (int c = 0; c < layout.Ranks.Third; c++)
        {
            for (int n = 0; n < result.Interaction.Columns; n++)
            {
                int place = layout.Ranks.PairedCore ? PairedInteraction.Place(n, layout.Ranks.First) : n;
                gradient.Core.Slices[c, place] = at.Factor(2)[batch.Slice, c] * result.Interaction[0, n];
            }
        }

        return gradient;
    }

    private static double SlowLoss(Parameters at, Batch batch, SelfNormalization? normalization)
    {
        double loss = batch.Size * RowPenalty(at, 2, batch.Slice);
        for (int side = 0; side < 2; side++)
        {
            BatchIds queries = batch.Sides[side];
            for (int local = 0; local < queries.Count; local++)
                loss += queries.RegularizationWeights[local] * RowPenalty(at, side, queries.Ids[local]);
            for (int local = 0; local < queries.InEdges; local++)
            {
                loss += queries.EdgeWeights[local] * ImagePenalty(at, side, queries.Ids[local], batch.Slice);
                loss += QueryLoss(at, batch, side, local, normalization?.For(side, batch, local) ?? default);
            }
        }

        return loss;
    }

    private static double QueryLoss(Parameters at, Batch batch, int side, int local, LogPartitionLoss partition)
    {
        BatchIds negatives = batch.Sides[1 - side];
        LocalCell With(int negative) => side == 0 ? new(local, negative) : new(negative, local);
        double Score(int negative) =>
            Reference.Score(
                at,
                new(batch.Sides[0].Ids[With(negative).Source], batch.Sides[1].Ids[With(negative).Target], batch.Slice)
            );
        int[] open =
            [.. Enumerable.Range(0, negatives.Count).Where(negative => !batch.Masked.Contains(With(negative)))],
            positives = [.. open.Where(negative => batch.Positives.Contains(With(negative)))];
        double logTotal = Math.Log(
            open.Sum(negative =>
                Math.Exp(Score(negative) + (positives.Contains(negative) ? 0 : negatives.LogQCorrections[negative]))
            )
        );
        return positives.Sum(positive =>
            logTotal - Score(positive) + (partition.Strength * Math.Pow(logTotal - partition.Target, 2) / 2)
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
