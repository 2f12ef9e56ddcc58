namespace HlsmMlNet;

/// <summary>The options that messages name. Those for reading files are in <c>FileOption</c>.</summary>
internal static class Option
{
    public static readonly OptionName Rank = new("Rank"),
        RankGoal = new("RankGoal"),
        PairwiseRank = new("PairwiseRank"),
        Penalty = new("Penalty"),
        PairwisePenalty = new("PairwisePenalty"),
        Smoothness = new("Smoothness"),
        SharedPositions = new("SharedPositions"),
        PairedCore = new("PairedCore"),
        Neighborhood = new("Neighborhood"),
        Link = new("Link"),
        LinkScale = new("LinkScale"),
        SelfLoops = new("SelfLoops"),
        TimeBin = new("TimeBin"),
        LargestHyperedge = new("LargestHyperedge"),
        HyperedgeForm = new("HyperedgeForm"),
        Start = new("Start"),
        InitialPositions = new("InitialPositions"),
        MaximumIterations = new("MaximumIterations"),
        Tolerance = new("Tolerance"),
        KeepOutliers = new("KeepOutliers"),
        Seed = new("Seed"),
        Threads = new("Threads"),
        Buckets = new("Buckets"),
        WorkFolder = new("WorkFolder");

    public static readonly OptionName StepSize = new("StepSize"),
        Incoherence = new("Incoherence"),
        CoreNorm = new("CoreNorm"),
        CoreSample = new("CoreSample");

    public static readonly OptionName KeepEdges = new("LatentSpaceOptions.KeepEdges"),
        UnlistedCells = new("LatentSpaceOptions.UnlistedCells");

    public static readonly OptionName IncoherenceByMode = new("ProjectedGradientOptions.IncoherenceByMode");

    public static readonly OptionName Context = new("RecommendOptions.Context"),
        ContextIds = new("RecommendOptions.ContextIds"),
        IncludeKnown = new("RecommendOptions.IncludeKnown"),
        IncludeKnownElsewhere = new("RecommendOptions.IncludeKnownElsewhere"),
        Except = new("RecommendOptions.Except");

    public static readonly OptionName From = new("SurpriseOptions.From"),
        To = new("SurpriseOptions.To"),
        AmongBusiest = new("SurpriseOptions.AmongBusiest"),
        FalseAlarmRate = new("SurpriseOptions.FalseAlarmRate");

    public static readonly OptionName Listen = new("ClusterOptions.Listen"),
        Certificate = new("ClusterOptions.Certificate"),
        Authority = new("ClusterOptions.Authority");

    public static readonly OptionName TestFraction = new("testFraction"),
        OtherKnown = new("otherKnown"),
        Unobserved = new("SplitLinks"),
        NumberOfFolds = new("numberOfFolds"),
        Repeats = new("repeats"),
        NonEdgesPerEdge = new("nonEdgesPerEdge");

    public static readonly OptionName WithoutLabel = new("NetworkColumns.WithoutLabel()"),
        Pairs = new("NetworkColumns.Pairs()"),
        RealValues = new("EdgeValues.Real"),
        Types = new("NetworkColumns.WithTypes"),
        Sequence = new("NetworkColumns.WithSequence"),
        TargetRelation = new("TargetRelation"),
        Covariates = new("WithCovariates"),
        ExactLikelihood = new("SampleNonEdges = false");

    public static readonly OptionName NodeAttributes = new("NetworkMode.Nodes"),
        TargetAttributes = new("NetworkMode.Targets"),
        LayerAttributes = new("NetworkMode.Layers");
}
