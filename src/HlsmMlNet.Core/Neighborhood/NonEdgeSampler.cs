using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Neighborhood;

/// <summary>
/// Importance sampling of the cells of a sparse network, each weighted by the number of cells that it stands for.
/// Cells drawn uniformly would almost never have a feature, so half are found by short walks along the known edges.
/// </summary>
internal sealed class NonEdgeSampler
{
    // The shares of partners that are one, two and three steps away. The rest are drawn by their degrees.
    private static readonly double[] WalkShares = [0.15, 0.25, 0.15];
    private static readonly double UnwalkedShare = 1 - WalkShares.Sum();

    private readonly NeighborhoodCounter neighborhood;
    private readonly Ties ties;
    private readonly Shape shape;
    private readonly UnigramTable[] unigrams;
    private readonly bool ahead;

    /// <summary>A sampler of all slices, or of the first time <paramref name="ahead"/>.</summary>
    public NonEdgeSampler(NeighborhoodCounter neighborhood, bool ahead)
    {
        (this.neighborhood, this.ahead, ties, shape) = (
            neighborhood,
            ahead,
            neighborhood.Paths.Ties,
            neighborhood.Paths.Ties.Shape
        );
        UnigramTable UnigramsOf(int mode) =>
            new([
                .. Enumerable
                    .Range(0, shape.Size(mode))
                    .Select(index => (double)ties.Union.Degree(ties.Node(mode, index))),
            ]);
        unigrams = [UnigramsOf(0), UnigramsOf(1)];
    }

    /// <summary>Those of so many draws that pass the test, with weights under which sums over all such cells are unbiased.</summary>
    public (Cell Cell, float Weight)[] Draw(int draws, Func<Cell, bool> isNonEdge, int seed, Workers workers)
    {
        var drawn = new (Cell Cell, float Weight)[draws];
        workers.InRuns(
            draws,
            draw =>
            {
                var random = new SplitMix((ulong)seed, draw, 0);
                if (DrawOne(ref random) is { } cell && isNonEdge(cell))
                    drawn[draw] = (cell, (float)(1 / (draws * Chance(cell))));
            }
        );
        return Array.FindAll(drawn, one => one.Weight > 0);
    }

    private int LastSeen => neighborhood.Paths.Seen(neighborhood.Layer(Vocabulary.Future));

    private Cell? DrawOne(ref SplitMix random)
    {
        int drawn = random.Next(ties.Edges.Count + shape.Slices),
            slice = ahead ? LastSeen
            : drawn < shape.Slices ? drawn
            : ties.Edges[drawn - shape.Slices].K;
        int end = random.Next(2),
            query = Pick(end, slice, ref random),
            steps = 0;
        for (double left = random.Next(); steps < WalkShares.Length && left >= WalkShares[steps]; steps++)
            left -= WalkShares[steps];
        int other =
            steps == WalkShares.Length
                ? Pick(1 - end, slice, ref random)
                : Walk(ties.Node(end, query), steps + 1, ref random) - ties.Node(1 - end, 0);

        if (other < 0 || other >= shape.Size(1 - end))
            return null;
        Cell cell = shape.Canonical(new Cell(query, query, slice).With(1 - end, other));
        return shape.Contains(cell) ? cell with { K = ahead ? Vocabulary.Future : cell.K } : null;
    }

    /// <summary>Half of the picks follow the degrees within the slice.</summary>
    private int Pick(int mode, int slice, ref SplitMix random)
    {
        CellSet edges = ties.Edges;
        if (edges.CountIn(slice) == 0 || random.Next(2) == 0)
            return unigrams[mode].Draw(ref random);
        int end = shape.SymmetricModes > 1 ? random.Next(2) : mode;
        return (end == 0 ? edges.Rows : edges.Columns)[edges.SliceStarts[slice] + random.Next(edges.CountIn(slice))];
    }

    private double PickChance(int mode, int slice, int index)
    {
        double overall = (double)unigrams[mode].Frequency(index) / unigrams[mode].Total,
            ends = ties.Edges.CountIn(slice) * (shape.SymmetricModes > 1 ? 2.0 : 1);
        return ends == 0
            ? overall
            : (overall + (ties.Of(ties.Node(mode, index), ties.Kind(slice, mode)).Length / ends)) / 2;
    }

    /// <summary>The end of a walk, or −1 if it met a node twice.</summary>
    private int Walk(int start, int steps, ref SplitMix random)
    {
        AdjacencyList graph = steps == 3 ? neighborhood.Paths.Thinned : ties.Union;
        var (before, at) = (-1, start);
        for (int step = 0; step < steps; step++)
        {
            int next = graph.Degree(at) == 0 ? start : graph[at][random.Next(graph.Degree(at))];
            if (next == before || next == start)
                return -1;
            (before, at) = (at, next);
        }

        return at;
    }

    /// <summary>The chance that one draw gives a cell, in any of its orders.</summary>
    private double Chance(Cell cell)
    {
        var (i, j, k) = cell;
        if (ahead)
            return PairChance(i, j, LastSeen);
        double InSlice(int first, int second, int slice) =>
            PairChance(first, second, slice) * (ties.Edges.CountIn(slice) + 1) / (ties.Edges.Count + shape.Slices);
        return InSlice(i, j, k) + (shape.SymmetricModes == 3 ? InSlice(i, k, j) + InSlice(j, k, i) : 0);
    }

    private double PairChance(int source, int target, int slice)
    {
        Span<float> paths = stackalloc float[NeighborhoodFeatures.Paths];
        neighborhood.Paths.Between(source, ties.Node(1, target), slice, paths);
        bool isLinked = !ties.Between(source, ties.Node(1, target)).IsEmpty;
        double near =
                (isLinked ? WalkShares[0] : 0) + (WalkShares[1] * paths[(int)NeighborhoodFeature.RareSharedNeighbors]),
            far = WalkShares[2] * paths[(int)NeighborhoodFeature.ThreeStepWalks];
        double Walked(int node) =>
            (near / Math.Max(ties.Union.Degree(node), 1))
            + (far / Math.Max(neighborhood.Paths.Thinned.Degree(node), 1));

        var (fromSource, fromTarget) = (PickChance(0, slice, source), PickChance(1, slice, target));
        double walked = ((fromSource * Walked(source)) + (fromTarget * Walked(ties.Node(1, target)))) / 2;
        return (walked + (UnwalkedShare * fromSource * fromTarget))
            * (shape.SymmetricModes > 1 && source != target ? 2 : 1);
    }
}
