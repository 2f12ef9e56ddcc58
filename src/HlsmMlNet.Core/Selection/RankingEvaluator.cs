using System.Runtime.CompilerServices;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Selection;

/// <summary>
/// Ranks each end of some held-out edges among the ids that could take its place. Known edges are filtered out.
/// For users and items, only the items are ranked and each user has equal weight, as in top-k metrics.
/// </summary>
internal sealed class RankingEvaluator
{
    // A larger mode is represented by an evenly spaced sample, so that an evaluation costs far less than an epoch.
    private const int AllCandidates = 65_536,
        SampledCandidates = 8192;
    private const int Batch = 64,
        Panel = 1024;

    private readonly Workers workers;
    private readonly Cell[] edges;
    private readonly Shape shape;
    private readonly int[] strides;
    private readonly int[] rankedModes;
    private readonly float[] rankWeights;

    // For each end and each edge, the places of the candidates that are not its negatives.
    private readonly int[][][] excluded;

    /// <summary>If the held-out edges <paramref name="areOfOneRelation"/>, they are judged as those of users and items are.</summary>
    public RankingEvaluator(Network training, CellSet heldOut, Workers workers, bool areOfOneRelation = false)
    {
        (shape, edges, this.workers) = (training.Shape, [.. heldOut], workers);
        strides =
        [
            .. from mode in (int[])[0, 1]
            select shape.Size(mode) <= AllCandidates ? 1 : shape.Size(mode) / SampledCandidates,
        ];
        bool areLists = shape.IsBipartite || (areOfOneRelation && shape.SymmetricModes == 1);
        rankedModes = areLists ? [1] : [0, 1];
        float Weight(Cell edge) => areLists ? 1f / (1 + training.Edges.Fiber(edge.K, edge.I).Length) : 1;
        rankWeights = [.. rankedModes.SelectMany(_ => edges.Select(Weight))];
        CellSet[] known = [shape.BySlice(training.Edges), shape.BySlice(training.Unobserved.Union(heldOut))];
        excluded = new int[2][][];
        workers.For(rankedModes.Length, (at, _) => excluded[rankedModes[at]] = Excluded(rankedModes[at], known));
    }

    /// <summary>The typical rank that guessing gets. Among n candidates, its mean of 1/√rank is about 2/√n.</summary>
    public double ChanceRank =>
        Math.Pow(
            rankedModes.Average(mode => 2 / Math.Sqrt(Candidates(mode) * shape.Cells / shape.CellsOfAnyTypes)),
            -2
        );

    /// <summary>The cost of an evaluation, in the units of the workload.</summary>
    public double Cost(Layout layout) =>
        (double)edges.Length * rankedModes.Sum(Candidates) * (0.1 + (layout.Modes[0].Width / 80.0));

    public RankingMetrics Evaluate(Parameters fit)
    {
        var scorer = new Scorer(fit);
        float[] ranks = new float[rankWeights.Length];
        var buffers = new Matrix?[workers.Count];
        foreach (var (turn, mode) in rankedModes.Index())
        {
            Matrix candidates = fit.Table(mode).EveryRow(strides[mode]);
            workers.For(
                (edges.Length + Batch - 1) / Batch,
                (batch, worker) =>
                {
                    int first = batch * Batch,
                        count = Math.Min(Batch, edges.Length - first);
                    Matrix scores = buffers[worker] ??= Matrix.Aligned(Panel, Batch);
                    Rank(
                        fit,
                        scorer,
                        mode,
                        first,
                        candidates,
                        scores,
                        ranks.AsSpan((turn * edges.Length) + first, count)
                    );
                }
            );
        }

        return RankingMetrics.Of(ranks, rankWeights);
    }

    private int Candidates(int mode) => ((shape.Size(mode) - 1) / strides[mode]) + 1;

    /// <summary>Candidates are rows of the product and queries its columns, so the table is read where it lies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rank(
        Parameters fit,
        Scorer scorer,
        int mode,
        int first,
        Matrix candidates,
        Matrix scores,
        Span<float> ranks
    )
    {
        var weights = new Matrix(ranks.Length, candidates.Columns);
        Span<float> bars = stackalloc float[ranks.Length];
        for (int at = 0; at < ranks.Length; at++)
        {
            Cell edge = edges[first + at];
            scorer.Linearize(mode, edge, weights[at]);

            // Ties must not count in the edge's favour, or a fit with constant scores would rank everything first.
            float own = (float)Vectors.Dot(weights[at], fit.Table(mode)[edge[mode]]);
            bars[at] = own - (1e-5f * (1 + Math.Abs(own)));
            ranks[at] = 0;
            foreach (int place in excluded[mode][first + at])
                ranks[at] -= Vectors.Dot(weights[at], candidates[place]) < bars[at] ? 0 : 1;
        }

        float[][]? masks = shape.Types?.Penalties(edges[first..(first + ranks.Length)], mode);
        Matrix columns = Matrix.Aligned(weights.Columns, weights.Rows);
        weights.TransposeTo(columns);
        for (int top = 0; top < candidates.Rows; top += Panel)
        {
            Matrix panel = scores.Corner(Math.Min(Panel, candidates.Rows - top), ranks.Length);
            Products.Set(candidates.RowRange(top, panel.Rows), columns, panel);
            for (int row = 0; masks is not null && row < panel.Rows; row++)
                Vectors.AddScaled(1, masks[shape.Types![(top + row) * strides[mode]]], panel[row]);
            RowKernels.CountNotBelow(panel, bars, ranks);
        }

        foreach (ref float rank in ranks)
            rank = 1 + Math.Max(rank, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[][] Excluded(int mode, CellSet[] known)
    {
        Dictionary<(int Slice, int Query), List<int>> knownIds = [];
        bool[] isQuery = new bool[shape.Size(1 - mode)];
        foreach (Cell edge in edges)
        {
            int query = edge[1 - mode];
            isQuery[query] = true;
            knownIds[(edge.K, query)] =
                shape.SymmetricModes == 3 ? [query, edge.K]
                : shape.HasLoops ? []
                : [query];
        }

        foreach (CellSet cells in known)
        {
            for (int end = 0; end < 2; end++)
            {
                if (end != mode && shape.SymmetricModes == 1)
                    continue;
                var (candidates, queries) = end == 0 ? (cells.Rows, cells.Columns) : (cells.Columns, cells.Rows);
                for (int slice = 0; slice < cells.Slices; slice++)
                {
                    for (int at = cells.SliceStarts[slice]; at < cells.SliceStarts[slice + 1]; at++)
                    {
                        if (isQuery[queries[at]] && knownIds.TryGetValue((slice, queries[at]), out List<int>? list))
                            list.Add(candidates[at]);
                    }
                }
            }
        }

        int stride = strides[mode];
        return Array.ConvertAll(
            edges,
            edge =>
                knownIds[(edge.K, edge[1 - mode])]
                    .Where(id => id % stride == 0 && shape.Types?.Allows(edge.With(mode, id)) != false)
                    .Select(id => id / stride)
                    .Distinct()
                    .ToArray()
        );
    }
}
