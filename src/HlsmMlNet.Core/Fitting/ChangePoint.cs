namespace HlsmMlNet;

/// <summary>The start of a new regime in a dynamic network.</summary>
/// <param name="Time">The first time of the new regime.</param>
/// <param name="Strength">
/// The size of the change, in standard errors. If a threshold was given, it is the distance between the two times' positions instead.
/// </param>
public sealed record ChangePoint(string Time, double Strength);
