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
            ? $"but a count cannot be negative. For such numbers, use {Option.RealValues}"
        : null;

    /// <summary>A count of 0 is a non-edge, a missing value is unobserved, and any other cell is listed with its value.</summary>
    public static Label LabelOf(this EdgeValues? values, float value) =>
        float.IsNaN(value) ? Label.Unobserved
        : value == 0 && values != EdgeValues.Real ? Label.NonEdge
        : Label.Edge;
}
