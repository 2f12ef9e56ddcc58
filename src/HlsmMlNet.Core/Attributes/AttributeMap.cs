using HlsmMlNet.Numerics;

namespace HlsmMlNet.Attributes;

/// <summary>Turns a vector of attributes into a point of few dimensions: (x − means) · Basis.</summary>
/// <param name="Width">The length of the vectors.</param>
/// <param name="Recipe">That of the <see cref="AttributeRows"/>.</param>
/// <param name="Slots">The ascending slots that count.</param>
/// <param name="Means">The mean of each, which also stands in for a missing value.</param>
/// <param name="Basis">A row for each.</param>
internal sealed record AttributeMap(int Width, string Recipe, int[] Slots, float[] Means, Matrix Basis)
{
    /// <summary>The point of each of some rows. A row of −1 has no attributes, and gets the origin.</summary>
    public Matrix Points(AttributeRows attributes, int[] rows) =>
        new CentredRows(attributes, rows, Slots, Means).Times(Basis);
}
