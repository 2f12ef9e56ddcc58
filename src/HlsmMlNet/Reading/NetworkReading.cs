namespace HlsmMlNet;

/// <summary>How a file was read, and why.</summary>
/// <param name="Summary">What was read and every guess that was made, in one sentence.</param>
/// <param name="Decisions">The format, the header, each column's role, the kind, the direction and the unit of time.</param>
/// <param name="Warnings">Signs that the file means something else, each with its remedy.</param>
/// <param name="Options">Options that read the file in the same way, and leave none of those decisions to a guess.</param>
public sealed record NetworkReading(
    string Summary,
    IReadOnlyList<ReadingDecision> Decisions,
    IReadOnlyList<string> Warnings,
    NetworkFileOptions Options
);
