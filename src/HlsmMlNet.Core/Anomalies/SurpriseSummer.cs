using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;

namespace HlsmMlNet.Anomalies;

/// <summary>Sums the judged cells of a three-way model by node, layer or time.</summary>
internal sealed class SurpriseSummer(Fitted fit, CandidateCells cells, AnomalyScorer scorer, CellRanker ranker)
{
    // The slices are summed in this many parts, which are added in order, so that the result is the same for any number of threads.
    private const int Parts = 8;

    private readonly Shape shape = cells.Vocabulary.Shape;

    /// <summary>The sums of each index of a mode. A node counts its cells in all of its roles.</summary>
    public CellSums[] Sum(int mode, CancellationToken cancellation)
    {
        int[] roles = [.. Enumerable.Range(0, 3).Where(role => shape.IdMode(role) == shape.IdMode(mode))];
        int[][] parts = [.. cells.Slices.Chunk(1 + ((cells.Slices.Length - 1) / Parts))];
        CellSums[][] sums = Array.ConvertAll(parts, _ => new CellSums[shape.Size(mode)]);
        void SumPart(int part)
        {
            void Add(Cell cell, CellSums one)
            {
                foreach (int role in roles)
                {
                    if (role == roles[0] || cell[role] != cell[roles[0]])
                        sums[part][cell[role]] += one;
                }
            }
            Array.ForEach(parts[part], slice => Visit(slice, Add, cancellation));
        }
        fit.Workers(cancellation).For(parts.Length, (part, _) => SumPart(part));
        return sums.Aggregate((total, part) => [.. total.Zip(part, (left, right) => left + right)]);
    }

    private void Visit(int slice, Action<Cell, CellSums> add, CancellationToken cancellation)
    {
        void AddFiber(int row, ReadOnlySpan<int> columns, ReadOnlySpan<float> scores)
        {
            for (int at = 0; at < columns.Length; at++)
            {
                var cell = new Cell(row, columns[at], slice);
                if (
                    shape.Contains(cell)
                    && cells.Listed.IndexOf(cell) is var listed
                    && (listed >= 0 || cells.IsZero!(cell))
                )
                    add(cell, Sums(listed < 0 ? 0 : cells.Listed.ValueAt(listed), scorer.Mean(scores[at])));
            }
        }
        if (cells.IsZero is not null)
        {
            ranker.Visit(cells.Scored(new(0, 0, slice)).K, AddFiber, cancellation);
            return;
        }
        CellSet some = cells.Listed.InSlices(slice, slice + 1);
        foreach (var (at, cell) in some.Index())
            add(cell, Sums(some.ValueAt(at), scorer.Expected(cell)));
    }

    private CellSums Sums(double value, double mean)
    {
        if (scorer.Intervals is not { } intervals)
            return CellSums.OfEdge(value > 0, mean);

        var (own, deviation) = (new Statistic(value, mean, intervals.Variance(mean)), intervals.Deviation(value, mean));
        return fit.Values == EdgeValues.Real ? CellSums.OfReal(own, deviation) : CellSums.OfCount(own, deviation);
    }
}
