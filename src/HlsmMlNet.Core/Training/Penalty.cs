namespace HlsmMlNet.Training;

/// <summary>
/// The strengths of the penalty, in units that scale with the network's size and density. At 10, a pairwise term loses all structure
/// that is no stronger than sampling noise. The three-way term can fit noise in far more ways, and loses such structure at 3.
/// Attributes sets how much of a row the attributes may explain for the same penalty as the row's own part; at 0 they are not used.
/// </summary>
internal readonly record struct Penalty(double ThreeWay, double Pairwise, double Smoothness = 0, double Attributes = 0)
{
    /// <summary>The most smoothness that a search tries.</summary>
    public const double MostSmoothness = 100;

    private const double Least = 0.05,
        Most = 20;

    public bool IsZero => ThreeWay == 0 && Pairwise == 0;

    /// <summary>The value times the factor, on a grid of half octaves so that a setting met twice is recognised.</summary>
    public static double OnGrid(double value, double factor) =>
        Math.Pow(2, Math.Round(2 * Math.Log2(value * factor)) / 2);

    /// <summary>The next strength for a search to try, or null if it is out of the useful range.</summary>
    public static double? Scaled(double value, double factor) =>
        OnGrid(value, factor) is >= Least and <= Most and double scaled ? scaled : null;
}
