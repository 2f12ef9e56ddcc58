using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Attributes;

/// <summary>What a model keeps of one mode's attributes.</summary>
/// <param name="Map">How a vector becomes a point.</param>
/// <param name="Points">The point of each index.</param>
/// <param name="Teachers">1 for each index that has attributes and was fitted, from which new ids are placed; otherwise 0.</param>
internal sealed record Traits(AttributeMap Map, Matrix Points, float[] Teachers)
{
    /// <summary>Learns from the rows of a vocabulary's ids alone. Null if those tell none of them apart.</summary>
    public static Traits? Learn(AttributeRows attributes, Vocabulary vocabulary, int mode, int seed)
    {
        int[] rows = attributes.RowsOf(vocabulary, mode);
        return Compression.Learn(attributes, Array.FindAll(rows, row => row >= 0), seed) is { } map
            ? new Traits(map, map.Points(attributes, rows), Array.ConvertAll(rows, row => row >= 0 ? 1f : 0))
            : null;
    }

    /// <summary>The same over other ids, given the old index of each. New ones have no attributes.</summary>
    public Traits Reindexed(int[] sources)
    {
        var points = new Matrix(sources.Length, Points.Columns);
        foreach (var (index, source) in sources.Index().Where(id => id.Item >= 0))
            Points[source].CopyTo(points[index]);
        return new Traits(Map, points, Array.ConvertAll(sources, source => source >= 0 ? Teachers[source] : 0));
    }

    /// <summary>For every index, the row of a table that its attributes predict.</summary>
    public Matrix Predict(Matrix table)
    {
        Matrix centred = table.Copy(),
            mean = new Matrix(Teachers, 0, 1, Teachers.Length, Teachers.Length).Times(table);
        mean.Scale(1 / Teachers.Sum());
        centred.Add(-1, mean.Repeat(table.Rows));
        Matrix predicted = new AttributePrior(Points, Teachers).Predicted(centred);
        predicted.Add(1, mean.Repeat(table.Rows));
        return predicted;
    }
}
