using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Neighborhood;

/// <summary>Which features a network has, how each becomes terms of the score, and how an explanation describes it.</summary>
internal static class NeighborhoodFeatures
{
    public const int Count = (int)NeighborhoodFeature.Completions + 1,
        Paths = (int)NeighborhoodFeature.PathRates + 1;

    /// <summary>Each feature has two terms: one that grows with the log of its count, and a step at its first trace.</summary>
    public const int TermsEach = 2;

    // Each count is multiplied by its scale before log(1 + x), so that small values have an effect too. The scales
    // are part of the model's format.
    private static readonly float[] Scales =
    [
        .. Enum.GetValues<NeighborhoodFeature>()
            .Select(feature =>
                feature switch
                {
                    NeighborhoodFeature.RareSharedNeighbors
                    or NeighborhoodFeature.RareSharedInLayer
                    or NeighborhoodFeature.ThreeStepPaths => 10,
                    NeighborhoodFeature.FewestShared
                    or NeighborhoodFeature.MiddleShared
                    or NeighborhoodFeature.MostShared => 10,
                    NeighborhoodFeature.ThreeStepWalks
                    or NeighborhoodFeature.RecentSharedNeighbors
                    or NeighborhoodFeature.BestPathRate
                    or NeighborhoodFeature.PathRates
                    or NeighborhoodFeature.BestTieRate => 100,
                    NeighborhoodFeature.PairRecent
                    or NeighborhoodFeature.PairLasting
                    or NeighborhoodFeature.ReverseRecent
                    or NeighborhoodFeature.ReverseLasting => 50,
                    >= NeighborhoodFeature.SourceAdjacent and <= NeighborhoodFeature.TargetLasting => 10,
                    _ => 1f,
                }
            ),
    ];

    public static NeighborhoodFeature[] Of(Vocabulary vocabulary, bool hasAttributes)
    {
        Shape shape = vocabulary.Shape;
        if (shape.Symmetry == Symmetry.Hypergraph)
            return
            [
                .. Enum.GetValues<NeighborhoodFeature>()
                    .Where(feature =>
                        feature >= NeighborhoodFeature.FewestTogether
                        || (feature == NeighborhoodFeature.Likeness && hasAttributes)
                    ),
            ];

        bool oneSet = shape.Symmetry != Symmetry.General,
            directed = shape.Symmetry == Symmetry.Directed,
            layered = !shape.IsMatrix,
            timed = vocabulary.Times is not null;
        bool Applies(NeighborhoodFeature feature) =>
            feature switch
            {
                NeighborhoodFeature.ThreeStepPaths or NeighborhoodFeature.ThreeStepWalks => oneSet,
                NeighborhoodFeature.SourceNeighbors or NeighborhoodFeature.TargetNeighbors => true,
                NeighborhoodFeature.SharedNeighbors or NeighborhoodFeature.RareSharedNeighbors => oneSet,
                NeighborhoodFeature.DampedPaths => !oneSet,
                NeighborhoodFeature.RecentSharedNeighbors => oneSet && timed,
                NeighborhoodFeature.Chains => directed || (oneSet && layered),
                NeighborhoodFeature.RareSharedInLayer => oneSet && layered,
                NeighborhoodFeature.CommonTargets or NeighborhoodFeature.CommonSources or NeighborhoodFeature.Cycles =>
                    directed,
                NeighborhoodFeature.Reverse or NeighborhoodFeature.SourceReceived or NeighborhoodFeature.TargetSent =>
                    directed,
                NeighborhoodFeature.BestPathRate or NeighborhoodFeature.PathRates => oneSet && layered && !timed,
                NeighborhoodFeature.BestTieRate => layered && !timed,
                NeighborhoodFeature.SelfLoop => shape.Loops,
                NeighborhoodFeature.OtherLayers or NeighborhoodFeature.LayerEdges => layered,
                NeighborhoodFeature.ReverseInOtherLayers => directed && layered,
                NeighborhoodFeature.SourceSent or NeighborhoodFeature.TargetReceived => directed || layered,
                >= NeighborhoodFeature.ReverseAdjacent and <= NeighborhoodFeature.ReverseLasting => directed && timed,
                >= NeighborhoodFeature.PairAdjacent and <= NeighborhoodFeature.TargetLasting => timed,
                NeighborhoodFeature.Likeness or NeighborhoodFeature.CircleLikeness => oneSet && hasAttributes,
                _ => false,
            };
        return [.. Enum.GetValues<NeighborhoodFeature>().Where(Applies)];
    }

    /// <summary>Whether a feature counts the edges of other pairs from all times alike, and so only grows as time goes on.</summary>
    public static bool Accumulates(NeighborhoodFeature feature) =>
        feature
            is < NeighborhoodFeature.PairAdjacent
                and not (
                    NeighborhoodFeature.RecentSharedNeighbors
                    or NeighborhoodFeature.SelfLoop
                    or NeighborhoodFeature.Reverse
                    or NeighborhoodFeature.OtherLayers
                );

    /// <summary>The two terms of a count. A cosine has itself and its positive part's square.</summary>
    public static (float Grade, float Step) Terms(NeighborhoodFeature feature, float count) =>
        count == 0 ? default
        : feature is NeighborhoodFeature.Likeness or NeighborhoodFeature.CircleLikeness
            ? (4 * count, 4 * count * Math.Max(count, 0))
        : (MathF.Log(1 + (Scales[(int)feature] * count)), 1);

    /// <summary>Adds the weighted <see cref="Terms"/> of many counts of paths to their scores. </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddTerms(
        NeighborhoodFeature feature,
        float grade,
        float step,
        ReadOnlySpan<float> counts,
        Span<float> scores
    )
    {
        float scale = Scales[(int)feature];
        ReadOnlySpan<Vector<float>> many = MemoryMarshal.Cast<float, Vector<float>>(counts);
        Span<Vector<float>> sums = MemoryMarshal.Cast<float, Vector<float>>(scores);
        for (int at = 0; at < many.Length; at++)
        {
            Vector<int> isCounted = Vector.GreaterThan(many[at], Vector<float>.Zero);
            if (isCounted != Vector<int>.Zero)
                sums[at] += Vector.ConditionalSelect(
                    isCounted,
                    (grade * Vector.Log(Vector<float>.One + (scale * many[at]))) + new Vector<float>(step),
                    Vector<float>.Zero
                );
        }

        for (int at = many.Length * Vector<float>.Count; at < counts.Length; at++)
            scores[at] += counts[at] > 0 ? (grade * Terms(feature, counts[at]).Grade) + step : 0;
    }

    /// <summary>A count in words, for a cell of these two ids. A slice is a "layer", a "time" or the whole "network".</summary>
    public static FormattableString Describe(
        NeighborhoodFeature feature,
        float count,
        string source,
        string target,
        string slice
    )
    {
        string plural = count == 1 ? "" : "s",
            here = $"in this {slice}";
        return feature switch
        {
            NeighborhoodFeature.SharedNeighbors => $"{count:N0} shared neighbour{plural}",
            NeighborhoodFeature.RareSharedNeighbors => $"shared neighbours, each divided by its degree: {count:G3}",
            NeighborhoodFeature.ThreeStepPaths => $"paths of three steps, damped at busy nodes: {count:G3}",
            NeighborhoodFeature.ThreeStepWalks =>
                $"paths of three steps, each divided by its nodes' degrees: {count:G3}",
            NeighborhoodFeature.DampedPaths =>
                $"paths through those who share an item with {source}, damped by degree: {count:G3}",
            NeighborhoodFeature.RecentSharedNeighbors =>
                $"recent shared neighbours, each divided by its degree: {count:G3}",
            NeighborhoodFeature.Chains => $"{count:N0} path{plural} of two edges {here} from {source} to {target}",
            NeighborhoodFeature.CommonTargets => $"{count:N0} common target{plural} {here}",
            NeighborhoodFeature.CommonSources => $"{count:N0} common source{plural} {here}",
            NeighborhoodFeature.Cycles => $"{count:N0} path{plural} of two edges {here} from {target} to {source}",
            NeighborhoodFeature.RareSharedInLayer =>
                $"shared neighbours {here}, each divided by its degree: {count:G3}",
            NeighborhoodFeature.BestPathRate => $"a path whose kind comes with an edge {here} in {count:P1} of cases",
            NeighborhoodFeature.PathRates =>
                $"how often each of their paths comes with an edge {here}, summed: {count:G3}",
            NeighborhoodFeature.SelfLoop => $"a self-loop",
            NeighborhoodFeature.Reverse => $"{target} links back to {source}",
            NeighborhoodFeature.OtherLayers => $"linked in {count:N0} other {slice}{plural}",
            NeighborhoodFeature.ReverseInOtherLayers => $"{target} links back in {count:N0} other {slice}{plural}",
            NeighborhoodFeature.BestTieRate => $"a link whose kind comes with an edge {here} in {count:P1} of cases",
            NeighborhoodFeature.SourceNeighbors or NeighborhoodFeature.TargetNeighbors =>
                $"{Whose(feature)} has {count:N0} other neighbour{plural}",
            NeighborhoodFeature.SourceSent or NeighborhoodFeature.TargetReceived =>
                $"{Whose(feature)} has {count:N0} other edge{plural} {here}",
            NeighborhoodFeature.SourceReceived or NeighborhoodFeature.TargetSent =>
                $"{Whose(feature)} is the other end of {count:N0} edge{plural} {here}",
            NeighborhoodFeature.LayerEdges => $"{count:N0} other edge{plural} {here}",
            <= NeighborhoodFeature.PairLasting => $"linked {Memory(feature)}: {count:G3}",
            <= NeighborhoodFeature.ReverseLasting => $"{target} links back {Memory(feature)}: {count:G3}",
            <= NeighborhoodFeature.TargetLasting => $"edges of {Whose(feature)} {Memory(feature)}: {count:G3}",
            NeighborhoodFeature.Likeness => $"the cosine of their attributes is {count:F2}",
            NeighborhoodFeature.CircleLikeness =>
                $"the cosine of their attributes, with their neighbours', is {count:F2}",
            <= NeighborhoodFeature.MostTogether => $"one of the pairs is in {count:N0} other triple{plural}",
            <= NeighborhoodFeature.MostShared =>
                $"shared neighbours of one of the pairs, each divided by its degree: {count:G3}",
            <= NeighborhoodFeature.MostTriples => $"one of the nodes is in {count:N0} other triple{plural}",
            _ => $"{count:N0} case{plural} of another node that completes two of the pairs",
        };

        string Whose(NeighborhoodFeature of) =>
            of.ToString().StartsWith("Source", StringComparison.Ordinal) ? source : target;
    }

    private static string Memory(NeighborhoodFeature feature) =>
        ((feature - NeighborhoodFeature.PairAdjacent) % History.Memories) switch
        {
            0 => "at the adjacent times",
            1 => "at nearby times, halving with each",
            _ => "at other times, fading slowly",
        };
}
