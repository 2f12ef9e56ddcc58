using HlsmMlNet.Model;
using HlsmMlNet.Networks;

namespace HlsmMlNet;

// The landmarks that a model passes to its refits and updates, so that they keep its axes and cluster numbers.
public sealed partial class LatentSpaceModel
{
    private const int MostLandmarks = 2000;

    // Clusterings are made ahead, with the count chosen and then with each of 2 to 8, while they have at most so many ids in all.
    private const int MostClusteredIds = 20_000,
        MostClusters = 8;

    /// <summary>This model with its positions on the axes of another.</summary>
    internal LatentSpaceModel OnAxesOf(LatentSpaceModel other) =>
        new(Fit with { Landmarks = new(() => other.FindLandmarks(mostClusteredIds: 0)) }, KnownEdges);

    private Landmarks?[] FindLandmarks() => FindLandmarks(MostClusteredIds);

    private Landmarks?[] FindLandmarks(int mostClusteredIds) =>
        [
            .. Vocabulary.Shape.AllModes.Select(mode =>
                PositionMode(mode) == mode && (mode < 2 || !Vocabulary.Kind.HasTwoIds())
                    ? FindLandmarks(mode, mostClusteredIds)
                    : null
            ),
        ];

    internal Landmarks? LandmarksOf(int mode) => Fit.Landmarks?.Value[PositionMode(mode)];

    /// <summary>The first mode that has the same positions.</summary>
    private int PositionMode(int mode) =>
        Vocabulary.Shape.IsTuple || mode < Vocabulary.Shape.SymmetricModes ? Vocabulary.Shape.IdMode(mode) : mode;

    private Landmarks FindLandmarks(int mode, int mostClusteredIds)
    {
        IdTable ids = Vocabulary[mode];
        var order = new Numerics.Shuffle(ids.Count, 1);
        int[] some = [.. Enumerable.Range(0, Math.Min(ids.Count, MostLandmarks)).Select(place => order[place]).Order()];

        int[] Labels(int count)
        {
            Clustering clusters = ClustersOf(mode, count == Landmarks.ChosenCount ? null : count);
            return Array.ConvertAll(some, index => clusters.Labels[index]);
        }

        int[] counts = [Landmarks.ChosenCount, .. Enumerable.Range(2, Math.Min(ids.Count, MostClusters) - 1)];
        return new(
            Array.ConvertAll(some, index => ids[index]),
            PositionsOf(mode).Coordinates.Gather(some),
            counts.Take(mostClusteredIds / ids.Count).ToDictionary(count => count, Labels)
        );
    }
}
