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

/// <summary>One thing that had to be settled to read a file.</summary>
/// <param name="Subject">What it was, such as "source" or "direction".</param>
/// <param name="Choice">How it was settled.</param>
/// <param name="Reason">Why, as a clause that can follow "since".</param>
public sealed record ReadingDecision(string Subject, string Choice, string Reason);
