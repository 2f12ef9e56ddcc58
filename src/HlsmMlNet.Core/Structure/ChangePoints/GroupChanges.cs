using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Structure;

/// <summary>Compares the observed edges between each two communities in two spans of time.</summary>
internal static class GroupChanges
{
    public static GroupChange[] Between(
        Fitted fit,
        IRowSet edges,
        Clustering sources,
        Clustering targets,
        Range before,
        Range after
    )
    {
        Range[] spans = [before, after];
        Dictionary<(int, int), Sums[]> groups = [];
        edges.ForEach(
            (row, value) =>
            {
                var (source, target) = (sources.Labels[row[0]], targets.Labels[row[1]]);
                (int, int) key =
                    fit.Vocabulary.Shape.SymmetricModes > 1 && target < source ? (target, source) : (source, target);
                for (int span = 0; span < 2; span++)
                {
                    if (row[^1] < spans[span].Start.Value || row[^1] >= spans[span].End.Value)
                        continue;
                    Sums[] sums = groups.GetValueOrDefault(key) ?? (groups[key] = new Sums[2]);
                    sums[span] = new(
                        sums[span].Rows + 1,
                        sums[span].Total + value,
                        sums[span].Squares + ((double)value * value)
                    );
                }
            }
        );

        (double Level, double Variance) Estimate(Sums sums, Range span) =>
            fit.Values == EdgeValues.Real
                ? (
                    sums.Total / sums.Rows,
                    (sums.Squares - (sums.Total * sums.Total / sums.Rows)) / sums.Rows / Math.Max(sums.Rows - 1, 1)
                )
                : (
                    sums.Total / (span.End.Value - span.Start.Value),
                    sums.Squares / Math.Pow(span.End.Value - span.Start.Value, 2)
                );
        return
        [
            .. from own in groups
            let first = Estimate(own.Value[0], before)
            let second = Estimate(own.Value[1], after)
            let deviation = (second.Level - first.Level) / Math.Sqrt(Math.Max(first.Variance + second.Variance, 1e-30))
            where double.IsFinite(deviation)
            orderby Math.Abs(deviation) descending, own.Key
            select new GroupChange(own.Key.Item1, own.Key.Item2, first.Level, second.Level, deviation),
        ];
    }

    private readonly record struct Sums(int Rows, double Total, double Squares);
}
