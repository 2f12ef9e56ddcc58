using System.Numerics.Tensors;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Prediction;

/// <summary>Goes through all cells of a three-way shape, or those among some ascending rows and columns.</summary>
internal sealed class CellRanker(Fitted fit, Ranker ranker, int[] rows, int[] columns)
{
    private readonly Shape shape = fit.Vocabulary.Shape;
    private readonly Predictor predictor = ranker.Predictor;
    private readonly Lazy<Candidates> candidates = new(() => new(fit.Parameters.Table(1), columns));

    public delegate void FiberVisitor(int row, ReadOnlySpan<int> columns, ReadOnlySpan<float> scores);

    /// <summary>The best cells of some slices. The results are those of sorting single scores.</summary>
    public IReadOnlyList<(Cell Cell, float Score)> Best(
        int count,
        Func<Cell, bool> isWanted,
        int[] slices,
        CancellationToken cancellation
    )
    {
        var workers = predictor.Workers(cancellation);
        TopK<(int I, int J, int K)>[] bests =
        [
            .. Enumerable.Range(0, workers.Count).Select(_ => new TopK<(int, int, int)>(count)),
        ];
        void Search(int slice, TopK<(int, int, int)> best) =>
            Visit(
                slice,
                (row, targets, rough) => Offer(best, new(row, 0, slice), rough, targets, isWanted),
                cancellation
            );
        workers.For(slices.Length, (at, worker) => Search(slices[at], bests[worker]));
        return
        [
            .. bests
                .SelectMany(best => best.BestFirst())
                .OrderByDescending(entry => entry.Score)
                .ThenBy(entry => entry.Item)
                .Take(count)
                .Select(entry => (new Cell(entry.Item.I, entry.Item.J, entry.Item.K), entry.Score)),
        ];
    }

    /// <summary>Shows the rough scores of each row of a slice. They cover its distinct cells, and may cover a few others.</summary>
    public void Visit(int slice, FiberVisitor visit, CancellationToken cancellation)
    {
        // In a hypergraph a slice is a node too.
        if (shape.SymmetricModes == 3 && Array.BinarySearch(columns, slice) < 0)
            return;
        int end = CellSet.LowerBound(columns, shape.EndColumn(slice));
        foreach (
            int[] batch in rows.TakeWhile(row => shape.FirstColumn(row) < shape.EndColumn(slice))
                .Chunk(Sweep.MostAtOnce)
        )
        {
            cancellation.ThrowIfCancellationRequested();
            Range range = Math.Min(end, CellSet.LowerBound(columns, shape.FirstColumn(batch[0])))..end;
            Query[] queries = Array.ConvertAll(batch, row => new Query(
                new(fit.Vocabulary.RowOf(new Cell(row, 0, slice)), 1)
            ));
            ranker.Rows(queries, candidates.Value, range, (at, scores) =>
                visit(batch[at], columns.AsSpan(range), scores)
            );
        }
    }

    private void Offer(
        TopK<(int, int, int)> best,
        Cell query,
        ReadOnlySpan<float> rough,
        ReadOnlySpan<int> targets,
        Func<Cell, bool> isWanted
    )
    {
        if (TensorPrimitives.Max(rough) < best.Threshold - predictor.Slack(best.Threshold))
            return;
        for (int at = 0; at < rough.Length; at++)
        {
            Cell cell = query with { J = targets[at] };
            if (rough[at] >= best.Threshold - predictor.Slack(best.Threshold) && shape.Contains(cell) && isWanted(cell))
                best.Offer((cell.I, cell.J, cell.K), predictor.Score(cell));
        }
    }
}
