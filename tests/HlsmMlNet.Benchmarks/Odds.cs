using System.Numerics.Tensors;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Benchmarks;

/// <summary>
/// How honest a sparse logit model's probabilities are on cells that it has not seen, at the natural rate of edges. The
/// non-edges are whole rows at even steps, a few billion cells, since cells drawn one by one would miss the likely ones.
/// </summary>
/// <param name="EdgeRatio">The predicted number of edges over the true one.</param>
/// <param name="LossPerEdge">The log-loss of all cells, divided by the number of edges.</param>
internal sealed record Odds(double EdgeRatio, double LossPerEdge)
{
    private const double Cells = 4e9;
    private const int Batch = 8;

    public static Odds Of(LatentSpaceModel model, IEnumerable<Edge> unseenEdges)
    {
        Shape shape = model.Vocabulary.Shape;
        CellSet unseen = model.Vocabulary.Cells(unseenEdges),
            listed = shape.BySlice(model.KnownEdges!.Union(unseen));
        int step = (int)Math.Ceiling(shape.Volume / Cells);
        Matrix columns = model.Fit.Parameters.Table(1).Transpose();
        var sums = new (double Probability, double Loss)[shape.Slices];
        Parallel.For(0, shape.Slices, slice => sums[slice] = NonEdges(model, columns, listed, slice, step));

        double perEdge = (double)step / shape.Orders / model.KnownEdges.Count;
        double[] chances = [.. unseen.Select(cell => model.Fit.Family.Mean(model.Predictor.Score(cell)))];
        return new Odds(
            chances.Average() + (perEdge * sums.Sum(sum => sum.Probability)),
            chances.Average(chance => -Math.Log(chance)) + (perEdge * sums.Sum(sum => sum.Loss))
        );
    }

    public override string ToString() => $"{EdgeRatio:F3} | {LossPerEdge:F2}";

    private static (double, double) NonEdges(
        LatentSpaceModel model,
        Matrix columns,
        CellSet listed,
        int slice,
        int step
    )
    {
        var (shape, predictor) = (model.Vocabulary.Shape, model.Predictor);
        IEnumerable<Cell> inSlice = Enumerable
            .Range(listed.SliceStarts[slice], listed.CountIn(slice))
            .Select(at => listed[at]);
        ILookup<int, int> partners = inSlice
            .SelectMany(cell => shape.Orders > 1 ? [cell, new(cell.J, cell.I, slice)] : (Cell[])[cell])
            .Where(cell => (cell.I + slice) % step == 0)
            .ToLookup(cell => cell.I, cell => cell.J);
        int[] own = shape.Orders == 6 ? [slice] : [];
        IEnumerable<int> rows = Enumerable.Range(0, shape.Rows).Where(row => (row + slice) % step == 0).Except(own);
        Matrix weights = new(Batch, columns.Rows),
            scores = new(Batch, columns.Columns);
        double probability = 0,
            loss = 0;
        foreach (int[] batch in rows.Chunk(Batch))
        {
            foreach (var (at, row) in batch.Index())
                scores[at]
                    .Fill(((CellScorer)predictor.Scorer).Cells.Linearize(1, new Cell(row, 0, slice), weights[at]));
            Products.Add(weights, columns, scores);
            foreach (var (at, row) in batch.Index())
            {
                Vectors.Scale(predictor.Slope, scores[at]);
                TensorPrimitives.Add(scores[at], predictor.Intercept, scores[at]);
                foreach (int column in partners[row].Concat(own).Concat(shape.HasLoops ? [] : [row]))
                    scores[at, column] = Link.Masked;

                // Under the logit link, the slope of a non-edge's loss is its probability.
                loss += Family.Logit.ToSlopes(scores.RowRange(at, 1));
                probability += TensorPrimitives.Sum<float>(scores[at]);
            }
        }

        return (probability, loss);
    }
}
