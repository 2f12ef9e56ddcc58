using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using HlsmMlNet.Structure;
using HlsmMlNet.Uncertainty;

namespace HlsmMlNet;

// Positions, clusters and change points.
public sealed partial class LatentSpaceModel
{
    /// <summary>The latent positions of a mode: its factor in the higher-order SVD of the fitted scores.</summary>
    public LatentPositions Positions(NetworkMode mode = NetworkMode.Nodes) => PositionsOf(Existing(mode));

    /// <summary>The core that goes with the three modes' <see cref="Positions"/>.</summary>
    public float[,,] Core()
    {
        RequireThreeWay("The core", "Their score is a product of the factors in Terms");
        Cube core = svd.Value.Core;
        for (int mode = 0; mode < 3; mode++)
        {
            if (PositionsOf(mode).Principal.RotationTo(LandmarksOf(mode)) is { } rotation)
                core = core.Times(mode, rotation.Transpose());
        }

        return core.ToArray();
    }

    /// <summary>Groups of layers with like scores. If <paramref name="count"/> is null, their number is chosen, and is 1 where none stand apart.</summary>
    public Clustering ClusterLayers(int? count = null)
    {
        Require(
            Vocabulary.Shape.IdMode(Vocabulary.LayerMode) > 0 && Vocabulary.Kind.HasLayers(),
            "Layer clusters need layers"
        );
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

    /// <summary>Communities of nodes, whatever their degrees. If <paramref name="count"/> is null, their number is chosen, and is 1 unless they stand apart and fit the edges better than chance would, given the degrees.</summary>
    public Clustering ClusterNodes(int? count = null, NetworkMode mode = NetworkMode.Nodes)
    {
        OptionChecks.Within("The number of clusters", count, 1, Vocabulary[Existing(mode)].Count);

        int? asked = count;

        // Without a non-edge, whatever tells the positions apart is the solver's doing.
        count ??= Fit.Values is null && Summary.Network.Edges == Summary.Network.ObservedCells ? 1 : null;

        // Where most cells have a value, to have one says nothing of who belongs together.
        bool edgesTell =
            Fit.Values is null
            || (Fit.Values == EdgeValues.Counts && 10.0 * Summary.Network.Edges < Summary.Network.ObservedCells);
        bool areNodes = !Vocabulary.Kind.HasOwnTargets() && Vocabulary.Shape.IdMode(Existing(mode)) == 0;
        int own = Existing(mode);
        Matrix points = directions[own].Value;
        int[] Settle(int[] some) =>
            Communities.Settle(
                points,
                some,
                Vocabulary.Shape,
                areNodes && edgesTell ? KnownEdges : null,
                Fit.KnownLists?.Edges
            );
        int[] labels =
            count is { } given ? Settle(KMeans.Cluster(points, given))
            : KnownEdges is { } edges
                ? new ClusterEvidence(Fit, edges, other => directions[other].Value).Choose(own, Settle)
            : KMeans.Apart(points, ignoresOutliers: true);
        return Numbered(
            own,
            labels,
            asked,
            () => Communities.Points(Fit, own),
            Communities.Projection,
            ofLayers: false
        );
    }

    /// <summary>
    /// The local positions and the interaction matrix of some layers, such as a cluster's members. If <paramref name="rank"/>
    /// is null, dimensions with at least a twentieth of the first one's singular value are kept.
    /// </summary>
    public LocalSpace LocalSpace(IEnumerable<string> layers, int? rank = null)
    {
        RequireThreeWay("A local space", "Use the positions of the whole");
        Require(Vocabulary.Kind.HasLayers(), "A local space needs layers");
        int[] indices = [.. layers.Select(layer => Vocabulary.Require(2, layer))];
        OptionChecks.Within("The number of layers", indices.Length, 1);
        return svd.Value.Local(indices, rank);
    }

    /// <summary>A map of a mode in two dimensions, in which ids lie by their community and not by their degree.</summary>
    public LatentPositions CommunityMap(NetworkMode mode = NetworkMode.Nodes) =>
        new LatentPositions(
            Vocabulary[Existing(mode)],
            directions[Existing(mode)].Value,
            [.. Enumerable.Repeat(1.0, directions[Existing(mode)].Value.Columns)]
        ).Embed2D();

    /// <summary>The times at which a dynamic network's regime changes, found without a threshold.</summary>
    public IReadOnlyList<ChangePoint> ChangePoints()
    {
        RequireThreeWay("The search for change points", "Fit the nodes and the time alone for that");
        Require(Vocabulary.Kind == NetworkKind.Dynamic, "Change points need a dynamic network");
        return [.. Fit.ChangePoints];
    }

    /// <summary>The paper's screening: the times whose position is at least <paramref name="threshold"/> (ε) from the one before.</summary>
    public IReadOnlyList<ChangePoint> ChangePoints(double threshold)
    {
        RequireThreeWay("The search for change points", "Fit the nodes and the time alone for that");
        Require(Vocabulary.Kind == NetworkKind.Dynamic, "Change points need a dynamic network");
        OptionChecks.Within("The threshold", threshold, 0);
        Matrix times = Positions(NetworkMode.Layers).Coordinates;
        return
        [
            .. Enumerable
                .Range(1, times.Rows - 1)
                .Select(time => new ChangePoint(
                    Vocabulary[2][time],
                    System.Numerics.Tensors.TensorPrimitives.Distance(times[time - 1], times[time])
                ))
                .Where(change => change.Strength >= threshold),
        ];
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
