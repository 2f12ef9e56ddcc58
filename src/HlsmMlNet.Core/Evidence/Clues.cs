using HlsmMlNet.Networks;

namespace HlsmMlNet.Evidence;

/// <summary>Which clues a network has, how each becomes terms of the score, and how to say it.</summary>
internal static class Clues
{
    public const int Count = (int)Clue.Completions + 1,
        Paths = (int)Clue.PathRates + 1;

    /// <summary>Each clue has two terms: one that grows with the log of its count, and a step at its first trace.</summary>
    public const int TermsEach = 2;

    // What a count is multiplied by before log(1 + x), so that its faint values tell too. These are part of the format.
    private static readonly float[] Scales =
    [
        .. Enum.GetValues<Clue>()
            .Select(clue =>
                clue switch
                {
                    Clue.RareSharedNeighbors or Clue.RareSharedInLayer or Clue.ThreeStepPaths => 10,
                    Clue.FewestShared or Clue.MiddleShared or Clue.MostShared => 10,
                    Clue.ThreeStepWalks
                    or Clue.RecentSharedNeighbors
                    or Clue.BestPathRate
                    or Clue.PathRates
                    or Clue.BestTieRate => 100,
                    Clue.PairRecent or Clue.PairLasting or Clue.ReverseRecent or Clue.ReverseLasting => 50,
                    >= Clue.SourceAdjacent and <= Clue.TargetLasting => 10,
                    _ => 1f,
                }
            ),
    ];

    public static Clue[] Of(Vocabulary vocabulary, bool hasAttributes)
    {
        Shape shape = vocabulary.Shape;
        if (shape.Symmetry == Symmetry.Hypergraph)
            return
            [
                .. Enum.GetValues<Clue>()
                    .Where(clue => clue >= Clue.FewestTogether || (clue == Clue.Likeness && hasAttributes)),
            ];

        bool oneSet = shape.Symmetry != Symmetry.General,
            directed = shape.Symmetry == Symmetry.Directed,
            layered = !shape.IsMatrix,
            timed = vocabulary.Times is not null;
        bool Applies(Clue clue) =>
            clue switch
            {
                Clue.ThreeStepPaths or Clue.ThreeStepWalks or Clue.SourceNeighbors or Clue.TargetNeighbors => true,
                Clue.SharedNeighbors or Clue.RareSharedNeighbors => oneSet,
                Clue.RecentSharedNeighbors => oneSet && timed,
                Clue.Chains => directed || (oneSet && layered),
                Clue.RareSharedInLayer => oneSet && layered,
                Clue.CommonTargets or Clue.CommonSources or Clue.Cycles => directed,
                Clue.Reverse or Clue.SourceReceived or Clue.TargetSent => directed,
                Clue.BestPathRate or Clue.PathRates => oneSet && layered && !timed,
                Clue.BestTieRate => layered && !timed,
                Clue.SelfLoop => shape.Loops,
                Clue.OtherLayers or Clue.LayerEdges => layered,
                Clue.ReverseInOtherLayers => directed && layered,
                Clue.SourceSent or Clue.TargetReceived => directed || layered,
                >= Clue.ReverseAdjacent and <= Clue.ReverseLasting => directed && timed,
                >= Clue.PairAdjacent and <= Clue.TargetLasting => timed,
                Clue.Likeness or Clue.CircleLikeness => oneSet && hasAttributes,
                _ => false,
            };
        return [.. Enum.GetValues<Clue>().Where(Applies)];
    }

    /// <summary>Whether a clue counts the edges of other pairs from all times alike, and so only grows as time goes on.</summary>
    public static bool Accumulates(Clue clue) =>
        clue
            is < Clue.PairAdjacent
                and not (Clue.RecentSharedNeighbors or Clue.SelfLoop or Clue.Reverse or Clue.OtherLayers);

    /// <summary>The two terms of a count. A cosine has itself and its positive part's square.</summary>
    public static (float Grade, float Step) Terms(Clue clue, float count) =>
        count == 0 ? default
        : clue is Clue.Likeness or Clue.CircleLikeness ? (4 * count, 4 * count * Math.Max(count, 0))
        : (MathF.Log(1 + (Scales[(int)clue] * count)), 1);

    /// <summary>A count in words, for a cell of these two ids. "Elsewhere" is layers or times.</summary>
    public static FormattableString Describe(Clue clue, float count, string source, string target, string elsewhere)
    {
        string plural = count == 1 ? "" : "s";
        return clue switch
        {
            Clue.SharedNeighbors => $"{count:N0} shared neighbour{plural}",
            Clue.RareSharedNeighbors => $"shared neighbours, each over its degree: {count:G3}",
            Clue.ThreeStepPaths => $"paths of three steps, damped at busy nodes: {count:G3}",
            Clue.ThreeStepWalks => $"paths of three steps, each over its nodes' degrees: {count:G3}",
            Clue.RecentSharedNeighbors => $"recent shared neighbours, each over its degree: {count:G3}",
            Clue.Chains => $"{count:N0} path{plural} of two such edges from {source} to {target}",
            Clue.CommonTargets => $"{count:N0} common target{plural} of such edges",
            Clue.CommonSources => $"{count:N0} common source{plural} of such edges",
            Clue.Cycles => $"{count:N0} path{plural} of two such edges from {target} to {source}",
            Clue.RareSharedInLayer => $"shared neighbours by such edges, each over its degree: {count:G3}",
            Clue.BestPathRate => $"a path of a kind that goes with such an edge in {count:P1} of cases",
            Clue.PathRates => $"how often each of their paths goes with such an edge, summed: {count:G3}",
            Clue.SelfLoop => $"a self-loop",
            Clue.Reverse => $"{target} links back to {source}",
            Clue.OtherLayers => $"linked in {count:N0} other {elsewhere}{plural}",
            Clue.ReverseInOtherLayers => $"{target} links back in {count:N0} other {elsewhere}{plural}",
            Clue.BestTieRate => $"a link of a kind that goes with such an edge in {count:P1} of cases",
            Clue.SourceNeighbors or Clue.TargetNeighbors => $"{Whose(clue)} has {count:N0} other neighbour{plural}",
            Clue.SourceSent or Clue.TargetReceived => $"{Whose(clue)} has {count:N0} other such edge{plural}",
            Clue.SourceReceived or Clue.TargetSent => $"{Whose(clue)} is the other end of {count:N0} such edge{plural}",
            Clue.LayerEdges => $"{count:N0} other edge{plural} in this {elsewhere}",
            <= Clue.PairLasting => $"linked {Memory(clue)}: {count:G3}",
            <= Clue.ReverseLasting => $"{target} links back {Memory(clue)}: {count:G3}",
            <= Clue.TargetLasting => $"edges of {Whose(clue)} {Memory(clue)}: {count:G3}",
            Clue.Likeness => $"the cosine of their attributes is {count:F2}",
            Clue.CircleLikeness => $"the cosine of their attributes, with their neighbours', is {count:F2}",
            <= Clue.MostTogether => $"one of the pairs is in {count:N0} other triple{plural}",
            <= Clue.MostShared => $"shared neighbours of one of the pairs, each over its degree: {count:G3}",
            <= Clue.MostTriples => $"one of the nodes is in {count:N0} other triple{plural}",
            _ => $"{count:N0} case{plural} of another node that completes two of the pairs",
        };

        string Whose(Clue of) => of.ToString().StartsWith("Source", StringComparison.Ordinal) ? source : target;
    }

    private static string Memory(Clue clue) =>
        ((clue - Clue.PairAdjacent) % History.Memories) switch
        {
            0 => "at the adjacent times",
            1 => "at nearby times, halving with each",
            _ => "at other times, fading slowly",
        };
}
