namespace HlsmMlNet;

/// <summary>The times from one to another, both included.</summary>
/// <param name="First">The first time.</param>
/// <param name="Last">The last time.</param>
public sealed record TimeRange(string First, string Last);

/// <summary>What differs between two spans of time.</summary>
/// <param name="Before">The first span.</param>
/// <param name="After">The second span.</param>
/// <param name="Movers">
/// The nodes, with the one that moved most first. A distance is the root mean square change in the node's scores with typical
/// partners, beyond the change that all nodes had. A change in its own partners adds to that, as far as it is beyond chance.
/// </param>
/// <param name="Groups">The pairs of communities, with the most significant change in edges first.</param>
public sealed record NetworkChange(
    TimeRange Before,
    TimeRange After,
    IReadOnlyList<Movement> Movers,
    IReadOnlyList<GroupChange> Groups
);

/// <summary>The observed edges between two communities, in two spans of time. Communities have the numbers that <c>Cluster</c> gives them.</summary>
/// <param name="Sources">The community of the sources.</param>
/// <param name="Targets">The community of the targets.</param>
/// <param name="Before">Their edges, or their total count, for each time of the first span. For real values, the mean value.</param>
/// <param name="After">The same in the second span.</param>
/// <param name="Deviation">The gain in standard errors, as if edges were independent. A loss is negative.</param>
public sealed record GroupChange(int Sources, int Targets, double Before, double After, double Deviation);

/// <summary>Where a node was at one time.</summary>
/// <param name="Time">The time.</param>
/// <param name="Position">Its coordinates, on axes that all nodes and times share. Distances between them measure differences in scores.</param>
public sealed record TimedPosition(string Time, IReadOnlyList<float> Position);
