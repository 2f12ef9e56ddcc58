using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>
/// The positions and clusters that an earlier model gave some ids of one mode. A later model aligns its axes and its cluster numbers to them.
/// </summary>
/// <param name="Ids">The ids.</param>
/// <param name="Coordinates">Their positions.</param>
/// <param name="Clusters">Their clusters, by the number of clusters that was asked for, or under <see cref="ChosenCount"/>.</param>
internal sealed record Landmarks(string[] Ids, Matrix Coordinates, Dictionary<int, int[]> Clusters)
{
    public const int ChosenCount = 0;
}
