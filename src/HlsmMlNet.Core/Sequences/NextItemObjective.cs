using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Sequences;

/// <summary>
/// The sampled softmax of each event's item, given the items before it (a factorised Markov chain, as in Fossil, by He and McAuley, 2016).
/// The second table has each item's row as a candidate. Its row in a history is that plus a difference, which the first table has.
/// </summary>
internal sealed class NextItemObjective : IMinibatchObjective
{
    public const int BatchSize = 128,
        Negatives = 256;

    /// <summary>The ridge that each event pays on its query, its item and its history's differences.</summary>
    public const float Ridge = 0.05f;

    public NextItemObjective(Histories histories, Layout layout, double decay, int seed)
    {
        (Histories, Layout, Decay, Seed, Transitions) = (
            histories,
            layout,
            decay,
            (ulong)seed,
            [.. histories.Transitions()]
        );
        Degrees = new double[layout.Shape.Columns];
        foreach (var (_, _, item) in Transitions)
            Degrees[item]++;
        (Unigrams, Penalty) = (new(Degrees), new(layout, Ridge, 0, 0, 0));
    }

    public Histories Histories { get; }

    public double Decay { get; }

    public ulong Seed { get; }

    public (int User, int End, int Item)[] Transitions { get; }

    /// <summary>How often each item comes next.</summary>
    public double[] Degrees { get; }

    public UnigramTable Unigrams { get; }

    public Layout Layout { get; }

    public EdgePenalty Penalty { get; }

    public int Batches => (Edges + BatchSize - 1) / BatchSize;

    public int Edges => Transitions.Length;

    public int Visits => 1;

    public float LearningRate => 0.1f;

    public static Layout LayoutOf(int items, int rank) =>
        new(new Shape(Symmetry.General, items, items, 1) { IsMatrix = true }, new Ranks(rank, rank, 1, Pairwise: 0));

    /// <summary>Small random rows, and offsets by popularity.</summary>
    public Parameters Start()
    {
        const double Deviation = 0.05;
        var start = new Parameters(Layout);
        start.Factor(1).Add(Deviation, Matrix.Noise(Degrees.Length, Layout.Ranks.Second, new Random((int)Seed)));
        foreach (var (item, degree) in Degrees.Index())
            start.Offset(1)[item, 0] = (float)Math.Log((degree + 1) / (Edges + Degrees.Length));
        return start;
    }

    public void BeginEpoch(Parameters at, int epoch) { }

    public BatchGradient NewGradient() =>
        new(
            Layout,
            new(
                new(1, BatchSize + Negatives),
                new(1, BatchSize * Histories.Memory),
                new(0, BatchSize * Histories.Memory)
            )
        );

    public IQueryEncoder NewEncoder() => new NextItemEncoder(this);

    public CoreUpdater? NewCoreUpdater(Parameters point, float[] squareSums) => null;
}
