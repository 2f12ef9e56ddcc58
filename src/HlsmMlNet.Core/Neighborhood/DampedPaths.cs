using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Neighborhood;

/// <summary>
/// The paths user → item → user → item of a network with two sets of ids, damped by degree as in a graph filter:
/// each of a path's last two links has the weight (user's degree)^−power × (item's degree)^(power − 1). No path
/// uses a direct link between its two ends. Safe to share between threads.
/// </summary>
internal sealed class DampedPaths
{
    /// <summary>The powers that held-out edges choose among. The first stands where they cannot.</summary>
    public static readonly double[] Powers = [0.6, 0.45, 0.75, 0.3];

    // A hub keeps a sample of at most so many links, and of fewer if a walk of two steps would take more than this on average.
    private const int MostLinks = 2048;
    private const double MeanWork = 60_000;

    // The weights of the neighbours of one node, while its paths are counted; otherwise zero.
    [ThreadStatic]
    private static float[]? marks;

    private readonly Ties ties;
    private readonly AdjacencyList graph;
    private readonly float[] weights;
    private readonly long[] twoSteps;
    private readonly float unit;

    public DampedPaths(Ties ties, double power)
    {
        (this.ties, graph) = (ties, ties.Union.Thinned(MostLinks, MeanWork));
        float Weight(int node) =>
            (float)Math.Pow(Math.Max(graph.Degree(node), 1), IsUser(node) ? -2 * power : power - 1);
        weights = [.. Enumerable.Range(0, graph.Nodes).Select(Weight)];
        twoSteps = new long[graph.Nodes];
        double logSum = 0;
        for (int node = 0; node < graph.Nodes; node++)
        {
            foreach (int next in graph[node])
                twoSteps[node] += graph.Degree(next);
            logSum += graph.Degree(node) * Math.Log(weights[node]) * (IsUser(node) ? 1 : 2);
        }

        // A path along typical links counts 1, whatever the network and the power.
        unit = (float)Math.Exp(-logSum / Math.Max(graph.Links / 2, 1));
    }

    public float Between(Cell cell)
    {
        var (user, item) = (cell.I, ties.Node(1, cell.J));
        var (near, far) = twoSteps[user] <= twoSteps[item] ? (user, item) : (item, user);
        return Sum(graph[near], near, far) * unit * weights[item];
    }

    /// <summary>The part of <see cref="Between"/> that runs through one of the user's own items.</summary>
    public float Through(int own, Cell cell)
    {
        int first = ties.Node(1, own),
            item = ties.Node(1, cell.J);
        return graph.Find(cell.I, first) < 0 ? 0 : Sum([first], cell.I, item) * unit * weights[item];
    }

    /// <summary>
    /// Adds the paths from one node to all that it has no link with, by node. A visitor has no node, and <paramref name="items"/> instead.
    /// The entries of the node's own side serve as scratch, and are left at zero.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Spread(int query, ReadOnlySpan<int> items, Span<float> sums, List<int> middles)
    {
        middles.Clear();
        foreach (int first in query < 0 ? items : graph[query])
        {
            float weight = weights[first];
            foreach (int middle in graph[first])
            {
                if (sums[middle] == 0)
                    middles.Add(middle);
                sums[middle] += weight;
            }
        }

        foreach (int middle in middles)
        {
            float weight = middle == query ? 0 : sums[middle] * weights[middle] * unit;
            sums[middle] = 0;
            foreach (int last in graph[middle])
                sums[last] += weight;
        }

        int users = ties.Node(1, 0);
        if (IsUser(query))
            TensorPrimitives.Multiply(sums[users..], weights.AsSpan(users), sums[users..]);
        else
            TensorPrimitives.Multiply(sums[..users], weights[query], sums[..users]);
    }

    private bool IsUser(int node) => node < ties.Node(1, 0);

    /// <summary>The product of the inner nodes' weights, summed over the paths from one node through some of its neighbours to another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float Sum(ReadOnlySpan<int> firsts, int near, int far)
    {
        float[] marked = marks?.Length >= graph.Nodes ? marks : marks = new float[graph.Nodes];
        foreach (int second in graph[far])
            marked[second] = weights[second];
        marked[near] = 0;

        float total = 0;
        foreach (int first in firsts)
        {
            float sum = 0;
            foreach (int second in first == far ? [] : graph[first])
                sum += marked[second];
            total += weights[first] * sum;
        }

        foreach (int second in graph[far])
            marked[second] = 0;
        return total;
    }
}
