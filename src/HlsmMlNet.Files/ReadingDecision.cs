namespace HlsmMlNet;

/// <summary>One decision that the reader made about a file, with its reason.</summary>
/// <param name="Subject">What it was, such as "source" or "direction".</param>
/// <param name="Choice">How it was settled.</param>
/// <param name="Reason">Why, as a clause that can follow "since".</param>
public sealed record ReadingDecision(string Subject, string Choice, string Reason);
