namespace HlsmMlNet;

/// <summary>One statistic of the observed network, beside what networks drawn from the model have.</summary>
/// <param name="Name">degreeSpread, targetDegreeSpread, reciprocity, triangles, layerOverlap, persistence, setSizes or valueSpread.</param>
/// <param name="Observed">Its value in the observed network.</param>
/// <param name="Expected">The value to expect if the model is right.</param>
/// <param name="Lower">The lower end of the range that holds it in at least 95% of such networks.</param>
/// <param name="Upper">The upper end.</param>
public sealed record CheckedStatistic(string Name, double Observed, double Expected, double Lower, double Upper)
{
    /// <summary>Whether the observed value is outside the range, so that the model misses something.</summary>
    public bool IsFlagged => Observed < Lower || Observed > Upper;

    /// <summary>The result in words. For a flagged statistic, it also says which option might help.</summary>
    public string Finding { get; init; } = "";
}
