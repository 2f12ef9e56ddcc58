namespace HlsmMlNet.Reports.Explorer;

// What explorer.js is given, as JSON.

/// <summary>The ids of one column that are drawn, busiest first.</summary>
/// <param name="Ids">The ids.</param>
/// <param name="Names">What each is shown as.</param>
/// <param name="Edges">The number of edges of each.</param>
/// <param name="Colourings">The ways to colour them. The first is the default.</param>
/// <param name="Details">What is known of the busiest, in the same order.</param>
internal sealed record Column(string[] Ids, string[] Names, int[] Edges, Colouring[] Colourings, Detail[] Details);

/// <summary>A division into groups. Each id has a group's number, or −1.</summary>
internal sealed record Colouring(string Title, string[] Groups, int[] Of);

/// <summary>One map of the column with the given number.</summary>
internal sealed record View(string Title, int Column, float[] X, float[] Y);

/// <summary>One id's nearest ids, likeliest missing links and path through time.</summary>
internal sealed record Detail(Neighbor[] Nearest, MissingLink[]? Links, Stop[]? Path);

internal sealed record MissingLink(string Link, string Score, string Reasons);

internal sealed record Stop(string Time, float X, float Y);

/// <summary>A span of time, and how it differs from the span before. Movers are ids of nodes.</summary>
internal sealed record TimeStep(string Title, string[] Movers, string[] Findings);
