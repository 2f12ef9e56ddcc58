namespace HlsmMlNet.Structure;

/// <summary>Two ids that share an edge, in a layer, with the edge's weight.</summary>
internal readonly record struct Meeting(int Source, int Target, int Layer, float Weight);

/// <summary>
/// Tests clusters against a network with the same degrees and no other structure. The statistic is the
/// log-likelihood ratio of the degree-corrected block model (Karrer and Newman, 2011). Clusters that were fitted to
/// the edges raise the likelihood even on noise, but by a union bound rarely by more than the description length of
/// their labels. So that length is subtracted, as in Peixoto's (2013) minimum description length criterion.
/// </summary>
internal sealed class BlockTest
{
    // The bound holds for all but this share of networks without structure.
    private const double FalseAlarms = 0.01;

    // Nearly complete networks vary less than this, in units of a Poisson count, but too few cells tell how much less.
    private const double LeastDispersion = 0.1;

    private readonly Meeting[] meetings;
    private readonly int[] sources,
        targets;
    private readonly bool isSymmetric;
    private readonly int clusters;
    private readonly double[,] pooled;

    /// <param name="meetings">The edges, in the order of their layers.</param>
    /// <param name="sources">The cluster of each source.</param>
    /// <param name="targets">The cluster of each target: the same array where both are one set of ids.</param>
    /// <param name="isSymmetric">Whether the two ends of an edge can be swapped.</param>
    public BlockTest(Meeting[] meetings, int[] sources, int[] targets, bool isSymmetric)
    {
        (this.meetings, this.sources, this.targets, this.isSymmetric) = (meetings, sources, targets, isSymmetric);
        clusters = Math.Max(sources.Max(), targets.Max()) + 1;
        pooled = Table(meetings);
    }

    /// <summary>
    /// The clusters' log-likelihood gain in nats, minus what chance and the search for them could give. Above 0 they are significant.
    /// </summary>
    public double Lead()
    {
        // A few pairs with very many edges can dominate the test, so it is also run with each pair counted once.
        Meeting[] once =
        [
            .. meetings.Select(Pair).Distinct().Select(pair => new Meeting((int)(pair >> 32), (int)pair, 0, 1)),
        ];
        return Math.Max(Gain(), new BlockTest(once, sources, targets, isSymmetric).Gain())
            - LabelCost()
            + Math.Log(FalseAlarms);
    }

    /// <summary>Newman's modularity: the share of the edges that lie within clusters, less the share that would by chance.</summary>
    public double Modularity()
    {
        var (sent, received) = Margins(pooled);
        double total = sent.Sum();
        return Enumerable
            .Range(0, clusters)
            .Sum(cluster => (pooled[cluster, cluster] / total) - (sent[cluster] * received[cluster] / total / total));
    }

    private int Copies => isSymmetric ? 2 : 1;

    private static (double[] Rows, double[] Columns) Margins(double[,] table)
    {
        double[] rows = new double[table.GetLength(0)],
            columns = new double[table.GetLength(1)];
        for (int row = 0; row < rows.Length; row++)
        {
            for (int column = 0; column < columns.Length; column++)
                (rows[row], columns[column]) = (rows[row] + table[row, column], columns[column] + table[row, column]);
        }

        return (rows, columns);
    }

    private static double Entropy(IEnumerable<int> labels)
    {
        int[] sizes = [.. labels.CountBy(label => label).Select(cluster => cluster.Value)];
        return sizes.Sum(size => size * Math.Log((double)sizes.Sum() / size));
    }

    /// <summary>Over all layers, or layer by layer if that says more.</summary>
    private double Gain()
    {
        double dispersion = Math.Max(Dispersion(), LeastDispersion);
        double Of(double[,] table) => (LogLikelihoodRatio(table) / dispersion) - (Freedom(table) / 2.0);
        return Math.Max(Of(pooled), meetings.GroupBy(meeting => meeting.Layer).Sum(layer => Of(Table(layer))));
    }

    private long Pair(Meeting meeting) =>
        isSymmetric && meeting.Source > meeting.Target
            ? ((long)meeting.Target << 32) + meeting.Source
            : ((long)meeting.Source << 32) + meeting.Target;

    /// <summary>The weight between each two clusters.</summary>
    private double[,] Table(IEnumerable<Meeting> some)
    {
        double[,] table = new double[clusters, clusters];
        foreach (var (source, target, _, weight) in some)
        {
            table[sources[source], targets[target]] += weight;
            if (isSymmetric)
                table[sources[target], targets[source]] += weight;
        }

        return table;
    }

    private double LogLikelihoodRatio(double[,] table)
    {
        var (rows, columns) = Margins(table);
        double total = rows.Sum(),
            ratio = 0;
        for (int row = 0; row < rows.Length; row++)
        {
            for (int column = 0; column < columns.Length; column++)
                ratio +=
                    table[row, column] > 0
                        ? table[row, column] * Math.Log(table[row, column] * total / (rows[row] * columns[column]))
                        : 0;
        }

        return ratio / Copies;
    }

    private int Freedom(double[,] table)
    {
        var (rows, columns) = Margins(table);
        var (height, width) = (rows.Count(sum => sum > 0), columns.Count(sum => sum > 0));
        return isSymmetric ? height * (height - 1) / 2 : Math.Max(height - 1, 0) * Math.Max(width - 1, 0);
    }

    /// <summary>In nats, for the ids that have an edge.</summary>
    private double LabelCost()
    {
        IEnumerable<int> senders = meetings.Select(meeting => meeting.Source),
            receivers = meetings.Select(meeting => meeting.Target);
        return sources == targets
            ? Entropy(senders.Union(receivers).Select(id => sources[id]))
            : Entropy(senders.Distinct().Select(id => sources[id]))
                + Entropy(receivers.Distinct().Select(id => targets[id]));
    }

    /// <summary>
    /// The variance of a pair's weight over its mean, given the clusters. It is above 1 where the same pairs meet again in layer after layer,
    /// which is no further evidence, and below 1 where most cells are edges.
    /// </summary>
    private double Dispersion()
    {
        double[] sent = new double[sources.Length],
            received = isSymmetric ? sent : new double[targets.Length];
        long[] pairs = Array.ConvertAll(meetings, Pair);
        float[] weights = Array.ConvertAll(meetings, meeting => meeting.Weight);
        foreach (var (source, target, _, weight) in meetings)
        {
            sent[source] += weight;
            received[target] += weight;
        }

        Array.Sort(pairs, weights);
        double squares = 0,
            run = 0;
        for (int at = 0; at < pairs.Length; at++)
        {
            run += weights[at];
            if (at + 1 == pairs.Length || pairs[at + 1] != pairs[at])
                (squares, run) = (squares + (run * run), 0);
        }

        return (squares - SquaredMeans(sent, received)) / sent.Sum() * Copies;
    }

    /// <summary>The sum over all pairs of the square of the weight that the block model expects.</summary>
    private double SquaredMeans(double[] sent, double[] received)
    {
        var (rows, columns) = Margins(pooled);
        double[] SquaredShares(double[] degrees, int[] labels, double[] totals)
        {
            double[] sums = new double[totals.Length];
            foreach (var (id, degree) in degrees.Index().Where(id => id.Item > 0))
                sums[labels[id]] += Math.Pow(degree / totals[labels[id]], 2);
            return sums;
        }

        double[] ofRows = SquaredShares(sent, sources, rows),
            ofColumns = SquaredShares(received, targets, columns);
        double sum = 0;
        for (int row = 0; row < rows.Length; row++)
        {
            for (int column = 0; column < columns.Length; column++)
                sum += pooled[row, column] * pooled[row, column] * ofRows[row] * ofColumns[column];
        }

        return sum / Copies;
    }
}
