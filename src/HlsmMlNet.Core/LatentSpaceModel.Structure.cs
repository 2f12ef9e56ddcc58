using System.Runtime.CompilerServices;
using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;
using HlsmMlNet.Structure;
using HlsmMlNet.Uncertainty;

namespace HlsmMlNet;

// Positions, clusters and change points.
public sealed partial class LatentSpaceModel
{
    /// <summary>
    /// The latent positions of a mode: its factor in the higher-order SVD (HOSVD; De Lathauwer et al. 2000) of the fitted scores.
    /// </summary>
    public LatentPositions Positions(NetworkMode mode = NetworkMode.Nodes) => PositionsOf(ModeOf(mode));

    /// <summary>The latent positions of a column or a type of node, given its name.</summary>
    [OverloadResolutionPriority(-1)]
    public LatentPositions Positions(string column) =>
        NodesOfType(column) is { } nodes
            ? PositionsOf(MainEnd(nodes)).Among(IdsOf(nodes), nodes)
            : PositionsOf(ModeOf(column));

    /// <summary>
    /// Node embeddings, as features for a classifier. Each vector has the id's position and features from its wider
    /// neighbourhood, its attributes and its degrees. They are computed on first use.
    /// </summary>
    public Embedding Embedding(NetworkMode mode = NetworkMode.Nodes) => EmbeddingOf(ModeOf(mode));

    /// <summary>The embeddings of a column or a type of node, given its name.</summary>
    [OverloadResolutionPriority(-1)]
    public Embedding Embedding(string column) =>
        NodesOfType(column) is { } nodes
            ? new(IdsOf(nodes), EmbeddingOf(0).Rows.Gather(nodes), [.. EmbeddingOf(0).Names])
            : EmbeddingOf(ModeOf(column));

    /// <summary>The ids whose positions are most like that of <paramref name="id"/>, best first. With types, they are of its type.</summary>
    /// <exception cref="KeyNotFoundException">The id is unknown.</exception>
    public IReadOnlyList<Neighbor> Similar(string id, int count = 10, NetworkMode mode = NetworkMode.Nodes) =>
        SimilarIn(ModeOf(mode), id, count);

    /// <summary>The ids most similar to one in a column, given the column's name.</summary>
    [OverloadResolutionPriority(-1)]
    public IReadOnlyList<Neighbor> Similar(string id, string column, int count = 10) =>
        SimilarIn(ModeOf(column), id, count);

    /// <summary>
    /// Clusters a mode by k-means: nodes into communities, regardless of their degrees, or layers into groups with similar scores. If
    /// <paramref name="count"/> is null, the number of clusters is chosen, and is 1 unless the groups are well separated. Communities
    /// must also fit the edges better than chance would. With types, each type is clustered on its own into that many clusters.
    /// </summary>
    public Clustering Cluster(NetworkMode mode = NetworkMode.Nodes, int? count = null) =>
        ClustersOf(ModeOf(mode), count);

    /// <summary>Clusters a column or a type of node, given its name.</summary>
    [OverloadResolutionPriority(-1)]
    public Clustering Cluster(string column, int? count = null) =>
        NodesOfType(column) is { } nodes
            ? new(IdsOf(nodes), LabelsOfType(nodes, count))
            : ClustersOf(ModeOf(column), count);

    /// <summary>
    /// The times at which the network's regime changes. The penalty for each change point is set automatically, so no threshold is needed.
    /// </summary>
    public IReadOnlyList<ChangePoint> ChangePoints()
    {
        Require(ModelFeature.ChangePoints);
        return [.. parts.Value.ChangePoints];
    }

    internal LatentPositions PositionsOf(int mode) => positions[mode].Value;

    internal Embedding EmbeddingOf(int mode)
    {
        Require(ModelFeature.Embeddings);
        return embeddings[Vocabulary.Shape.IdMode(mode)].Value;
    }

    internal Matrix DirectionsOf(int mode) => directions[mode].Value;

    internal bool IsOfLayers(int mode) =>
        mode == Vocabulary.LayerMode && Vocabulary.Shape.IdMode(mode) > 0 && Vocabulary.Kind.HasLayers();

    private Neighbor[] SimilarIn(int mode, string id, int count)
    {
        OptionChecks.Within("The count", count, 1);
        var (own, best, types) = (
            Vocabulary.Require(mode, id),
            new TopK<int>(count),
            mode < 2 ? Vocabulary.Shape.Types : null
        );
        Matrix points = types is null ? DirectionsOf(mode) : DirectionsByType;
        for (int other = 0; other < points.Rows; other++)
        {
            if (
                Math.Clamp((float)Vectors.Dot(points[own], points[other]), -1, 1) is var cosine
                && cosine >= best.Threshold
                && other != own
                && types?[other] == types?[own]
            )
                best.Offer(other, cosine);
        }
        return [.. best.BestFirst().Select(entry => new Neighbor(Vocabulary[mode][entry.Item], entry.Score))];
    }

    internal Clustering ClustersOf(int mode, int? count) =>
        IsOfLayers(mode) ? LayerClusters(count)
        : mode < 2 && Vocabulary.Shape.Types is not null ? ClustersByType(count)
        : CommunitiesOf(mode, count);

    private Clustering LayerClusters(int? count)
    {
        Require(ModelFeature.LayerClusters);
        OptionChecks.Within("The number of clusters", count, 1, Vocabulary[Vocabulary.LayerMode].Count);

        // Layers of one kind differ in how strongly they show it, so only the direction counts, if there is more than one.
        LatentPositions layers = Positions(NetworkMode.Layers).Principal;
        Action<Matrix> project =
            layers.SingularValues.Count(value => value > 0) > 1 ? some => some.NormalizeRows() : _ => { };
        Matrix points = layers.Weighted(0.5);
        project(points);
        int[] labels = count is { } given ? KMeans.Cluster(points, given) : KMeans.Apart(points);
        return Numbered(Vocabulary.LayerMode, labels, count, () => layers.Weighted(0.5), _ => project, ofLayers: true);
    }

    private Clustering CommunitiesOf(int mode, int? asked)
    {
        OptionChecks.Within("The number of clusters", asked, 1, Vocabulary[mode].Count);
        var (network, edges, points) = (Summary.Network, parts.Value.Known?.Edges, DirectionsOf(mode));

        // If every observed cell is an edge, any differences between positions are artefacts of the solver, so there is one cluster.
        int? count = asked ?? (Values is null && network.Edges == network.ObservedCells ? 1 : null);

        // Where most cells have a value, the presence of one says nothing about communities.
        bool edgesTell =
                Values is null || (Values == EdgeValues.Counts && 10.0 * network.Edges < network.ObservedCells),
            areNodes = !Vocabulary.Kind.HasOwnTargets() && Vocabulary.Shape.IdMode(mode) == 0;
        int[] Settle(int[] some) =>
            Communities.Settle(points, some, Vocabulary.Shape, areNodes && edgesTell ? edges : null);
        int[] labels =
            count is { } given ? Settle(KMeans.Cluster(points, given))
            : edges is not null ? new ClusterEvidence(Fit, edges, DirectionsOf).Choose(mode, Settle)
            : KMeans.Apart(points, ignoresOutliers: true);
        return Numbered(
            mode,
            labels,
            asked,
            () => Communities.Points(Fit, mode),
            Communities.Projection,
            ofLayers: false
        );
    }

    /// <summary>Positions as the user gets them: on the earlier model's axes, and with their errors.</summary>
    private LatentPositions Shown(LatentPositions principal, int mode)
    {
        LatentPositions own = principal.WithErrors(coordinates => ErrorsOf(mode, coordinates));
        return own.RotationTo(LandmarksOf(mode)) is { } rotation ? own.Rotated(rotation) : own;
    }

    private PositionErrors ErrorsOf(int mode, Matrix coordinates) =>
        new(RequirePosterior().Rows(mode), Fit.Parameters.Table(mode), coordinates);

    /// <summary>Clusters under the earlier model's numbers, where it had them by the same method.</summary>
    private Clustering Numbered(
        int mode,
        int[] labels,
        int? count,
        Func<Matrix> points,
        Func<Matrix, Action<Matrix>> projection,
        bool ofLayers
    )
    {
        ClusterCertainty Certainty(Matrix own) => new(own, ErrorsOf(mode, own), projection(own), labels);
        var clusters = new Clustering(Vocabulary[mode], labels, new(() => Certainty(points())));
        if (ofLayers != IsOfLayers(mode) || LandmarksOf(mode) is not { Clusters.Count: > 0 } earlier)
            return clusters;
        return clusters.AlignTo(
            earlier.Ids,
            earlier.Clusters.GetValueOrDefault(count ?? Landmarks.ChosenCount)
                ?? earlier.Clusters[Landmarks.ChosenCount]
        );
    }
}
