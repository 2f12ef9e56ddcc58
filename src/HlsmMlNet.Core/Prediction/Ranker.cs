using System.Numerics.Tensors;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Prediction;

/// <summary>
/// Top-k lists of cells. Any cell whose rough score from a <see cref="FiberScorer"/> comes close to mattering is scored again on
/// its own, so the results are those of sorting single scores.
/// </summary>
internal sealed class Ranker(Fitted fit, Predictor predictor, FiberScorer fibers)
{
    private readonly Vocabulary vocabulary = fit.Vocabulary;
    private readonly Shape shape = fit.Vocabulary.Shape;

    public Predictor Predictor => predictor;

    /// <summary>The best ids for mode 0 or 1 of a cell whose other two are fixed.</summary>
    public IReadOnlyList<ScoredLink> Complete(Cell query, int mode, int count, Func<Cell, bool> isWanted)
    {
        var best = new TopK<int>(count);
        Matrix rough = fibers.ScoreAll([query], mode, fibers.NewStacker());
        for (int id = 0; id < vocabulary[mode].Count; id++)
        {
            Cell cell = query.With(mode, id);
            if (
                rough[0, id] >= best.Threshold - predictor.Slack(best.Threshold)
                && fibers.IsCell(cell, mode)
                && isWanted(shape.Canonical(cell))
            )
                best.Offer(id, predictor.Score(cell));
        }

        return [.. best.BestFirst().Select(entry => Name(query.With(mode, entry.Item), entry.Score))];
    }

    /// <summary>The best cells of all, or of those among the given rows and columns, which must ascend.</summary>
    public IReadOnlyList<ScoredLink> Best(
        int count,
        Func<Cell, bool> isWanted,
        int[] rows,
        int[] columns,
        CancellationToken cancellation
    ) =>
        [
            .. BestCells(count, isWanted, (rows, columns, [.. Enumerable.Range(0, shape.Slices)]), cancellation)
                .Select(best => Name(best.Cell, best.Score)),
        ];

    /// <summary>The scores of some columns, as a matrix of one row, for each of some rows of a slice. They are right to within rounding.</summary>
    public IEnumerable<(int Row, Matrix Scores)> Rows(int[] rows, int[] columns, int slice)
    {
        var (candidates, stacker) = (fibers.Candidates(columns), fibers.NewStacker());
        foreach (int[] batch in rows.Chunk(FiberScorer.Batch))
        {
            Matrix scores = fibers.Score(
                [.. batch.Select(row => new Cell(row, 0, slice))],
                1,
                candidates,
                stacker,
                columns
            );
            foreach (var (at, row) in batch.Index())
                yield return (row, scores.RowRange(at, 1));
        }
    }

    /// <summary>The same as <see cref="Best"/> by index, and among some slices. In a hypergraph, those are among the columns too.</summary>
    public IReadOnlyList<(Cell Cell, float Score)> BestCells(
        int count,
        Func<Cell, bool> isWanted,
        (int[] Rows, int[] Columns, int[] Slices) among,
        CancellationToken cancellation
    )
    {
        var (rows, columns, slices) = among;
        slices = shape.SymmetricModes == 3 ? [.. slices.Intersect(columns)] : slices;
        Matrix candidates = fibers.Candidates(columns);
        Workers workers = predictor.Workers(cancellation);
        TopK<(int, int, int)>[] bests =
        [
            .. Enumerable.Range(0, workers.Count).Select(_ => new TopK<(int, int, int)>(count)),
        ];
        var stackers = new FiberStacker?[workers.Count];
        workers.For(slices.Length, (index, worker) =>
        {
            int slice = slices[index],
                end = CellSet.LowerBound(columns, shape.EndColumn(slice));
            var best = bests[worker];
            foreach (
                Cell[] queries in rows.TakeWhile(row => shape.FirstColumn(row) < shape.EndColumn(slice))
                    .Select(row => new Cell(row, 0, slice))
                    .Chunk(FiberScorer.Batch)
            )
            {
                cancellation.ThrowIfCancellationRequested();
                int first = Math.Min(end, CellSet.LowerBound(columns, shape.FirstColumn(queries[0].I)));
                Matrix rough = fibers.Score(
                    queries,
                    1,
                    candidates.ColumnRange(first, end - first),
                    stackers[worker] ??= fibers.NewStacker(),
                    columns.AsSpan(first..end)
                );
                for (int row = 0; row < rough.Rows && !rough.IsEmpty; row++)
                    Offer(best, queries[row], rough[row], columns.AsSpan(first..end), isWanted);
            }
        });
        return
        [
            .. bests
                .SelectMany(best => best.BestFirst())
                .OrderByDescending(entry => entry.Score)
                .ThenBy(entry => entry.Item)
                .Take(count)
                .Select(entry => (new Cell(entry.Item.Item1, entry.Item.Item2, entry.Item.Item3), entry.Score)),
        ];
    }

    /// <summary>Scores exactly those cells of a fiber whose rough score might reach the top k.</summary>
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

    private ScoredLink Name(Cell cell, float score) =>
        new(
            vocabulary.Name(0, cell.I),
            vocabulary.Name(1, cell.J),
            cell.K < 0 ? "" : vocabulary.Name(2, cell.K),
            predictor.Output(score),
            fit.Values is null ? predictor.Probability(score) : float.NaN
        );
}
