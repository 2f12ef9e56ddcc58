namespace HlsmMlNet.Networks;

/// <summary>The rows that a model remembers, whatever its shape.</summary>
/// <param name="Vocabulary">The model's ids.</param>
/// <param name="Edges">Its edges, or its rows with a value.</param>
/// <param name="Others">Rows that are no edges of the fit and not new either, such as dislikes and validation edges.</param>
internal sealed record KnownRows(Vocabulary Vocabulary, IRowSet Edges, IRowSet[] Others)
{
    public IRowSet[] All => [Edges, .. Others];

    public bool HasEdge(int[] row) => Stored(row) is { } stored && Edges.Contains(stored);

    /// <summary>Whether the model has been told anything of a row, so that rankings leave it out.</summary>
    public bool IsListed(int[] row) =>
        Stored(row) is { } stored && (Edges.Contains(stored) || Array.Exists(Others, rows => rows.Contains(stored)));

    /// <summary>
    /// For each index of a mode, its edges or the sum of their values. A node counts every place that it can swap with, and in ordered tuples all of its places.
    /// </summary>
    public double[] Degrees(int mode, bool ofValues = false)
    {
        Shape shape = Vocabulary.Shape;
        bool Counts(int other) =>
            other == mode
            || Math.Max(other, mode) < shape.SymmetricModes
            || (Vocabulary.Kind == NetworkKind.Tuples && shape.IdMode(other) == shape.IdMode(mode));
        bool[] counts = [.. shape.AllModes.Select(Counts)];
        double[] degrees = new double[shape.Size(mode)];
        Edges.ForEach(
            (row, value) =>
            {
                for (int place = 0; place < row.Length; place++)
                {
                    if (counts[shape.ModeAt(place)])
                        degrees[row[place]] += ofValues ? value : 1;
                }
            }
        );
        return degrees;
    }

    private int[]? Stored(int[] row) => row.Length < 2 || row.Min() < 0 ? null : Vocabulary.Shape.Canonical(row);
}
