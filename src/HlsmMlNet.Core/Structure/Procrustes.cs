using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Structure;

/// <summary>
/// Solves the orthogonal Procrustes problem (Schönemann 1966): the rotation, with reflections, that brings one set of points closest to another.
/// </summary>
internal static class Procrustes
{
    /// <summary>For each of some ids that a table has too: its place among them, and its index there.</summary>
    public static (int Place, int Index)[] Shared(IEnumerable<string> ids, IdTable table) =>
        [.. ids.Select((id, place) => (place, Index: table.Find(id))).Where(id => id.Index >= 0)];

    /// <summary>
    /// The R with orthonormal rows that makes points·R nearest to the targets, row by row. Where the points have more coordinates
    /// than the targets, the further ones follow those.
    /// </summary>
    public static Matrix Rotation(Matrix points, Matrix targets)
    {
        int size = Math.Max(points.Columns, targets.Columns);
        var svd = points.TransposeTimes(targets).ToDouble().Resize(size, size).Svd();
        return (svd.U * svd.VT).Resize(points.Columns, size).ToFloat();
    }
}
