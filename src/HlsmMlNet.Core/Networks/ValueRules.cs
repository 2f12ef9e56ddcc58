namespace HlsmMlNet.Networks;

/// <summary>Which numbers a cell may have.</summary>
internal static class ValueRules
{
    // Sums of such numbers, and their squares in double precision, are still far from overflow.
    private const double Largest = 1e30;

    /// <summary>What is wrong with a number, as the end of a sentence about it, or null. NaN is a missing value, and is fine.</summary>
    public static string? Fault(this EdgeValues values, double value) =>
        Math.Abs(value) > Largest ? "but it must be finite, and within ±1e30"
        : value < 0 && values == EdgeValues.Counts
            ? "but a count cannot be negative. For such numbers, use EdgeValues.Real"
        : null;

    /// <summary>A count of 0 is a non-edge, a missing value is unobserved, and any other cell is listed with its value.</summary>
    public static Label LabelOf(this EdgeValues? values, float value) =>
        float.IsNaN(value) ? Label.Unobserved
        : value == 0 && values != EdgeValues.Real ? Label.NonEdge
        : Label.Edge;

    /// <summary>The network of some rows among known ids. Without <paramref name="values"/>, a row only says whether it is an edge.</summary>
    public static Network ToNetwork(this Vocabulary vocabulary, IEnumerable<ValuedEdge> rows, EdgeValues? values)
    {
        List<Cell> listed = [],
            unobserved = [];
        List<float> amounts = [];
        Shape shape = vocabulary.Shape;
        foreach (var (number, row) in rows.Index())
        {
            if (values?.Fault(row.Value) is { } fault)
                throw new InvalidDataException(
                    FormattableString.Invariant($"The value in row {number + 1} is {row.Value}, {fault}.")
                );
            Cell cell = shape.Canonical(vocabulary.Find(row.Cell));
            Label label = values.LabelOf(row.Value);
            if ((cell.I | cell.J | cell.K) < 0 || !shape.Contains(cell) || label == Label.NonEdge)
                continue;
            (label == Label.Edge ? listed : unobserved).Add(cell);
            if (label == Label.Edge && values is not null)
                amounts.Add(row.Value);
        }

        CellSet hidden = CellSet.Of(unobserved, shape.Slices),
            edges = CellSet.Sort([.. listed], shape.Slices, [.. amounts], values == EdgeValues.Real).Except(hidden);
        return values == EdgeValues.Real
            ? Network.Listed(shape, edges, CellSet.Empty(shape.Slices))
            : Network.Complete(shape, edges, hidden);
    }
}
