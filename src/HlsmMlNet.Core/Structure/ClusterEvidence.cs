using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using MathNet.Numerics.Statistics;

namespace HlsmMlNet.Structure;

/// <summary>Tests whether the clusters of one mode are supported by a model's edges, whatever their shape.</summary>
/// <param name="fit">The fit.</param>
/// <param name="edges">Its edges.</param>
/// <param name="directions">Gives the points by which a mode is clustered.</param>
internal sealed class ClusterEvidence(Fitted fit, IRowSet edges, Func<int, Matrix> directions)
{
    // This many edges are enough to test whether there are any clusters.
    private const int MostEdges = 10_000_000;

    // Cutting up a single cloud of positions also beats chance, but most edges then run between the pieces, so the modularity is low.
    private const double LeastModularity = 0.4;

    private static readonly int[] FallbackCounts = [4, 8, 12, 16, 24];

    private readonly Shape shape = fit.Vocabulary.Shape;

    /// <summary>
    /// The clusters of a mode, in a number that the edges support: those that stand apart among the positions and beat chance. Many small groups
    /// show no valleys, so failing that, they are the most modular ones that beat chance and keep most edges inside; or else one.
    /// </summary>
    /// <param name="mode">The mode.</param>
    /// <param name="settle">Improves a clustering by the edges.</param>
    public int[] Choose(int mode, Func<int[], int[]> settle)
    {
        Matrix points = directions(mode);
        var (labels, standApart) = KMeans.Choose(points, ignoresOutliers: true);
        labels = settle(labels);
        int[] one = new int[labels.Length];
        int places = shape.AllModes.Count(place => shape.IdMode(place) == shape.IdMode(mode));
        if (labels.Max() == 0)
            return one;
        if (places == 1)
            return standApart && MatchOthers(mode, labels) ? labels : one;

        Meeting[] meetings = Meetings(AmongNodes(places));
        BlockTest Test(int[] some) => new(meetings, some, some, isSymmetric: shape.SymmetricModes > 1 || places > 2);
        if (standApart && Test(labels).Lead() > 0)
            return labels;

        IEnumerable<int[]> modular =
            from count in FallbackCounts
            where count <= points.Rows / 3
            let some = settle(KMeans.Cluster(points, count))
            let test = Test(some)
            where test.Modularity() >= LeastModularity && test.Lead() > 0
            orderby test.Modularity() descending
            select some;
        return modular.FirstOrDefault(one);
    }

    /// <summary>Users have no edges among themselves, so their clusters must match some of the items.</summary>
    private bool MatchOthers(int mode, int[] labels) =>
        shape
            .OwnModes.Where(other => other != mode && shape.Size(other) > 1)
            .Any(other =>
            {
                int[] theirs = KMeans.Cluster(directions(other), Math.Min(labels.Max() + 1, shape.Size(other)));
                return new BlockTest(
                        Meetings(edge => [(edge[mode], edge[other])]),
                        labels,
                        theirs,
                        isSymmetric: false
                    ).Lead() > 0;
            });

    /// <summary>The members of a hyperedge meet in a ring, so that a large one counts by its size and not by its square.</summary>
    private Func<int[], (int, int)[]> AmongNodes(int places) =>
        edge =>
        {
            int[] nodes = shape.Symmetry == Symmetry.Hypergraph ? edge : edge[..places];
            if (nodes.Length == 2)
                return [(nodes[0], nodes[1])];

            int salt = nodes.Sum(node => node % 1000);
            nodes = [.. nodes.OrderBy(node => new SplitMix(0, salt, node).Next())];
            return [.. nodes.Select((node, at) => (node, nodes[(at + 1) % nodes.Length]))];
        };

    private Meeting[] Meetings(Func<int[], (int Source, int Target)[]> pairs)
    {
        IRowSet some = edges.Draw(MostEdges, 0);

        // Real values have no zero, so those above the median stand for edges.
        float median = fit.Values == EdgeValues.Real ? some.Values!.Median() : 0;
        bool hasLayers = shape.IdMode(shape.Order - 1) != 0 && !shape.IsMatrix;
        return
        [
            .. from row in some.Rows
            where row.Value > median
            from pair in pairs(row.Row)
            select new Meeting(
                pair.Source,
                pair.Target,
                hasLayers ? row.Row[^1] : 0,
                fit.Values == EdgeValues.Counts ? MathF.Sqrt(row.Value) : 1
            ),
        ];
    }
}
