using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Training;

/// <summary>Tuples with what was seen in each, among which a sample of the zeros may stand for all.</summary>
/// <param name="Cells">Their values are 1 for an edge and 0 for a non-edge, or else their own.</param>
/// <param name="ZeroWeight">How many cells each zero stands for.</param>
internal sealed record WeightedCells(EdgeList Cells, float ZeroWeight)
{
    // Beyond so many zeros for each edge, more add little.
    private const int ZerosPerEdge = 6,
        FewestZeros = 200_000;

    public Outcomes Outcomes =>
        new(Cells.Values!, Array.ConvertAll(Cells.Values!, value => value == 0 ? ZeroWeight : 1));

    public static WeightedCells OfListed(EdgeList edges, EdgeList nonEdges) =>
        new(
            edges
                .With(edges.Values ?? [.. Enumerable.Repeat(1f, edges.Count)])
                .Union(nonEdges.With(new float[nonEdges.Count])),
            1
        );

    /// <summary>The edges of a dense network, and those of its unlisted cells that pass a test.</summary>
    public static WeightedCells OfDense(EdgeLists lists, Shape shape, Func<int[], bool> canBeEdge, int seed)
    {
        double share = Math.Min(
            Math.Max((double)ZerosPerEdge * lists.Edges.Count, FewestZeros) / (shape.Cells - lists.Edges.Count),
            1
        );
        var random = new Random(seed);
        IEnumerable<int[]> zeros = AllCells(shape)
            .Where(cell => random.NextDouble() < share && lists.IsUnlisted(cell) && canBeEdge(cell));
        return OfListed(lists.Edges, EdgeList.Of(zeros)) with { ZeroWeight = (float)(1 / share) };
    }

    /// <summary>These cells in two parts: the user's <paramref name="validation"/> rows, with some zeros if they have none, or else a tenth; and the rest.</summary>
    public (WeightedCells Training, WeightedCells HeldOut) Split(WeightedCells? validation, Family family, int seed)
    {
        const int Fewest = 30,
            MostHeldOut = 30_000;
        if (validation is null && Cells.Count < Fewest)
            return (this, this);
        WeightedCells heldOut =
            validation ?? this with { Cells = Cells.Draw(Math.Min(Cells.Count / 10, MostHeldOut), seed) };
        if (
            validation is not null
            && family is not (Family.Gaussian or Family.Gamma)
            && !validation.Cells.Values!.Contains(0)
        )
        {
            EdgeList zeros = Cells.Where(at => Cells.ValueAt(at) == 0);
            double share = Math.Min((double)validation.Cells.Count / (Cells.Count - zeros.Count), 0.5);
            heldOut = this with { Cells = validation.Cells.Union(zeros.Draw((int)(share * zeros.Count), seed)) };
        }

        return (this with { Cells = Cells.Except(heldOut.Cells) }, heldOut);
    }

    public float[] Scores(EdgeScorer scorer, Workers workers)
    {
        float[] scores = new float[Cells.Count];
        workers.InRuns(scores.Length, at => scores[at] = scorer.Score(Cells[at]));
        return scores;
    }

    private static IEnumerable<int[]> AllCells(Shape shape) =>
        Enumerable
            .Range(3, shape.Order - 3)
            .Aggregate(
                shape.All().Select(cell => (int[])[cell.I, cell.J, cell.K]),
                (cells, mode) =>
                    cells.SelectMany(
                        _ => Enumerable.Range(0, shape.Size(mode)),
                        (cell, index) => (int[])[.. cell, index]
                    )
            );
}
