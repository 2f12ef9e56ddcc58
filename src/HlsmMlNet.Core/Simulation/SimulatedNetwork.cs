using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet;

/// <summary>A generated network, and the truth that it came from.</summary>
public sealed class SimulatedNetwork
{
    private readonly Vocabulary vocabulary;
    private readonly CellSet edges;

    internal SimulatedNetwork(Vocabulary vocabulary, CellSet edges) =>
        (this.vocabulary, this.edges) = (vocabulary, edges);

    /// <summary>What the ids stand for. Multilayer and dynamic networks are undirected.</summary>
    public NetworkKind Kind => vocabulary.Kind;

    /// <summary>Each edge, once.</summary>
    public IEnumerable<Edge> Edges => edges.Select(vocabulary.Name);

    /// <summary>What the values are, if any were simulated.</summary>
    public EdgeValues? ValueKind { get; internal init; }

    /// <summary>Each edge with its value, which is 1 unless values were simulated.</summary>
    public IEnumerable<ValuedEdge> Values => Edges.Select((edge, at) => ValuedEdge.Of(edge, edges.ValueAt(at)));

    /// <summary>The true positions of the modes that have them, with orthonormal columns.</summary>
    public IReadOnlyDictionary<NetworkMode, LatentPositions> Positions { get; internal init; } =
        new Dictionary<NetworkMode, LatentPositions>();

    /// <summary>The true class or regime of each layer, if there are any.</summary>
    public Clustering? LayerClusters { get; internal init; }

    /// <summary>The true community of each node, if there are any.</summary>
    public Clustering? NodeClusters { get; internal init; }

    /// <summary>The true log-odds of each cell, if they are kept.</summary>
    internal Func<Cell, float>? TrueScores { get; init; }

    /// <summary>The first time of each regime after the first.</summary>
    public IReadOnlyList<string> ChangePoints { get; internal init; } = [];

    /// <summary>The true log-odds of a cell, in a multilayer or dynamic simulation of the paper's.</summary>
    /// <exception cref="InvalidOperationException">The simulation is of another kind.</exception>
    public float TrueScore(Edge cell) =>
        TrueScores?.Invoke(
            new(
                vocabulary.Require(0, cell.Source),
                vocabulary.Require(1, cell.Target),
                vocabulary.Require(2, cell.Layer)
            )
        )
        ?? throw new InvalidOperationException("Only the multilayer and dynamic simulations keep their true scores.");

    internal static LatentPositions Truth(IdTable ids, Matrix span) =>
        new(ids, Decompositions.Orthonormalize(span), [.. Enumerable.Repeat(1.0, span.Columns)]);
}
