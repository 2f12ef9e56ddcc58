using HlsmMlNet.Numerics;
using HlsmMlNet.Uncertainty;

namespace HlsmMlNet.Structure;

/// <summary>How often an id would stay in its cluster if its position were drawn again from its posterior.</summary>
internal sealed class ClusterCertainty
{
    private const int Draws = 200;

    private readonly Matrix points,
        centres;
    private readonly PositionErrors errors;
    private readonly Action<Matrix> project;
    private readonly int[] labels;

    /// <summary>The clusters are those of the <paramref name="points"/> after <paramref name="project"/>, which works in place.</summary>
    public ClusterCertainty(Matrix points, PositionErrors errors, Action<Matrix> project, int[] labels)
    {
        (this.points, this.errors, this.project, this.labels) = (points, errors, project, labels);
        Matrix clustered = points.Copy();
        project(clustered);
        centres = KMeans.Centres(clustered, labels, new Matrix(labels.Max() + 1, points.Columns));
    }

    public float Of(int index)
    {
        Matrix root = errors.Root(index),
            drawn = Matrix.Noise(Draws, root.Columns, new Random(index)).TimesTranspose(root);
        drawn.Add(1, points.RowRange(index, 1).Repeat(Draws));
        project(drawn);
        int[] nearest = new int[Draws];
        KMeans.Assign(drawn, centres, nearest);
        return (float)nearest.Count(labels[index]) / Draws;
    }
}
