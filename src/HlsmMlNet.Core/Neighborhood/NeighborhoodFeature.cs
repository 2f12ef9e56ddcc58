namespace HlsmMlNet.Neighborhood;

/// <summary>
/// A count from the known edges that bears on one cell. <see cref="NeighborhoodFeatures"/> says what each means. The names are those of the
/// featurizer's slots, and part of the model's format.
/// </summary>
internal enum NeighborhoodFeature
{
    // Paths between the two nodes come first, so that they are a prefix of all counts. SharedNeighbors is the common
    // neighbours index, and RareSharedNeighbors the resource allocation index (Zhou et al. 2009).
    SharedNeighbors,
    RareSharedNeighbors,
    ThreeStepPaths,
    ThreeStepWalks,
    DampedPaths,
    RecentSharedNeighbors,
    Chains,
    CommonTargets,
    CommonSources,
    Cycles,
    RareSharedInLayer,
    BestPathRate,
    PathRates,

    SelfLoop,
    Reverse,
    OtherLayers,
    ReverseInOtherLayers,
    BestTieRate,
    SourceNeighbors,
    TargetNeighbors,
    SourceSent,
    TargetReceived,
    SourceReceived,
    TargetSent,
    LayerEdges,

    // Each history has three consecutive features, from the fastest decay to the slowest.
    PairAdjacent,
    PairRecent,
    PairLasting,
    ReverseAdjacent,
    ReverseRecent,
    ReverseLasting,
    SourceAdjacent,
    SourceRecent,
    SourceLasting,
    TargetAdjacent,
    TargetRecent,
    TargetLasting,

    Likeness,
    CircleLikeness,

    // Those of a hypergraph are sorted among a triple's three pairs or nodes.
    FewestTogether,
    MiddleTogether,
    MostTogether,
    FewestShared,
    MiddleShared,
    MostShared,
    FewestTriples,
    MiddleTriples,
    MostTriples,
    Completions,
}
