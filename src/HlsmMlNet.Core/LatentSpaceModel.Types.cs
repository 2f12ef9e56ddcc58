using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Structure;

namespace HlsmMlNet;

// The structure of nodes that have types. Positions of different types are not comparable, so each type is looked at on its own.
public sealed partial class LatentSpaceModel
{
    private Tuple<Matrix>? directionsByType;

    /// <summary>Each node's direction among those of its type.</summary>
    private Matrix DirectionsByType => (directionsByType ??= new(FindDirectionsByType())).Item1;

    private IEnumerable<int[]> NodesByType =>
        Vocabulary.Shape.Types!.Names.Ids.Select(type => NodesOfType(type)!).Where(nodes => nodes.Length > 0);

    /// <summary>The end at which some nodes have most of their edges, and whose positions therefore say most of them. Items are mostly targets.</summary>
    private int MainEnd(int[] nodes) =>
        Fit.Exposures is { } seen && nodes.Sum(node => seen[1].Edges[node]) > nodes.Sum(node => seen[0].Edges[node])
            ? 1
            : 0;

    private Matrix FindDirectionsByType()
    {
        Matrix[] points = [Communities.Points(Fit, 0), Communities.Points(Fit, 1)];
        var all = new Matrix(Vocabulary[0].Count, points.Max(own => own.Columns));
        foreach (int[] nodes in NodesByType)
        {
            Matrix own = points[MainEnd(nodes)].Gather(nodes);
            Communities.Projection(own)(own);
            foreach (var (row, node) in nodes.Index())
                own[row].CopyTo(all[node]);
        }

        return all;
    }

    private int[] LabelsOfType(int[] nodes, int? count)
    {
        OptionChecks.Within("The number of clusters", count, 1, nodes.Length);
        Matrix points = DirectionsByType.Gather(nodes);
        return count is { } given ? KMeans.Cluster(points, given) : KMeans.Apart(points, ignoresOutliers: true);
    }

    private Clustering ClustersByType(int? count)
    {
        var (labels, first) = (new int[Vocabulary[0].Count], 0);
        foreach (int[] nodes in NodesByType)
        {
            int[] own = LabelsOfType(nodes, count > nodes.Length ? nodes.Length : count);
            foreach (var (node, label) in nodes.Zip(own))
                labels[node] = first + label;
            first += own.Max() + 1;
        }

        return new(Vocabulary[0], labels);
    }
}
