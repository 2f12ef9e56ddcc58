namespace HlsmMlNet.Reading;

/// <summary>A choice with its reason, which is a clause that can follow "since".</summary>
internal sealed record Decision<T>(T Value, string Reason);
