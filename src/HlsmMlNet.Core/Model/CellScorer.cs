using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>The three-way (Tucker) score of any row. A pair is padded to a cell, and a larger set gets the mean over its triples.</summary>
internal sealed class CellScorer : EdgeScorer
{
    private readonly Vocabulary vocabulary;
    private readonly float bias;

    // The interaction matrix of each future time, by minus its index. Each is made on first use.
    private readonly float[]?[] futureInteractions;

    public CellScorer(Parameters parameters, IdRows rows, Vocabulary vocabulary)
        : base(rows)
    {
        (this.vocabulary, Cells, bias) = (vocabulary, new(parameters), parameters.Bias);
        futureInteractions = new float[]?[1 - vocabulary.LeastIndex];
    }

    /// <summary>The kernel, which knows only cells of the fit's own ids.</summary>
    public Scorer Cells { get; }

    public override float Constant(int size) => bias + (size < 3 ? Offset(2, vocabulary.Padding) : 0);

    public float Score(Cell cell)
    {
        var (i, j, k) = cell;
        return Vocabulary.IsFuture(k)
            ? Cells.Score(
                Rows[0, i],
                Rows[1, j],
                Rows.Later(k),
                futureInteractions[-k] ??= Cells.Interaction(Rows.Later(k))
            )
            : Cells.Score(Rows[0, i], Rows[1, j], Rows[2, k], k);
    }

    public override float Score(ReadOnlySpan<int> edge) =>
        edge.Length > 3 ? MeanOverTriples(edge) : Score(Shape.Canonical(vocabulary.CellOf(edge)));

    public override float Linearize(ReadOnlySpan<int> edge, int place, Span<float> weights)
    {
        if (edge.Length > 3)
            return LinearizeSet(edge, place, weights);
        var (cell, low, high) = (vocabulary.CellOf(edge), place == 0 ? 1 : 0, place == 2 ? 1 : 2);
        return Cells.Linearize(place, Rows[low, cell[low]], Rows[high, cell[high]], cell.K, weights);
    }

    /// <summary>The sum over all ordered triples is that of the mean row. Those with repeats are then taken out.</summary>
    private float MeanOverTriples(ReadOnlySpan<int> members)
    {
        int size = members.Length;
        float[] mean = MeanRow(members);
        double sum = Math.Pow(size, 3) * Cells.Score(mean, mean, mean, -1);
        foreach (int member in members)
        {
            ReadOnlySpan<float> row = Rows[0, member];
            sum += (2.0 * Cells.Score(row, row, row, member)) - (3.0 * size * Cells.Score(row, mean, row, member));
        }
        return (float)(sum / size / (size - 1) / (size - 2));
    }

    /// <summary>A member is in a triple with each pair of the others, which are summed in the same way.</summary>
    private float LinearizeSet(ReadOnlySpan<int> members, int place, Span<float> weights)
    {
        int[] others = [.. members[..place], .. members[(place + 1)..]];
        float[] mean = MeanRow(others),
            repeat = new float[weights.Length];
        Cells.Linearize(0, mean, mean, -1, weights);
        Vectors.Scale((float)others.Length * others.Length, weights);
        foreach (int other in others)
        {
            Cells.Linearize(0, Rows[0, other], Rows[0, other], other, repeat);
            Vectors.AddScaled(-1, repeat, weights);
        }
        Vectors.Scale(3f / members.Length / others.Length / (others.Length - 1), weights);
        return MeanOverTriples(members) - (float)Vectors.Dot(weights, Rows[0, members[place]]);
    }

    private float[] MeanRow(ReadOnlySpan<int> members)
    {
        float[] mean = new float[Rows.Layout.Modes[0].Width];
        foreach (int member in members)
            Vectors.AddScaled(1f / members.Length, Rows[0, member], mean);
        return mean;
    }
}
