namespace HlsmMlNet;

/// <summary>What a report shows beside the model.</summary>
public sealed record ReportOptions
{
    /// <summary>The page's title.</summary>
    public string Title { get; init; } = "Network";

    /// <summary>Tables from ids to the names to show, such as HS84 to "machinery". Each goes to the column whose ids it matches best.</summary>
    public IReadOnlyList<IReadOnlyDictionary<string, string>> Names { get; init; } = [];

    /// <summary>A table from ids to your own groups, by which the map can be coloured.</summary>
    public IReadOnlyDictionary<string, string>? Groups { get; init; }

    /// <summary>The number of communities of nodes. If it is null, the data decide.</summary>
    public int? Clusters { get; init; }

    /// <summary>The number of clusters of layers. If it is null, the data decide.</summary>
    public int? LayerClusters { get; init; }

    /// <summary>
    /// The result of <see cref="LatentSpaceTransformer.Evaluate"/> on your test rows.
    /// Without it or <see cref="Lists"/>, the report fits the model again without a tenth of its edges, and tests that fit.
    /// </summary>
    public ModelEvaluation? Test { get; init; }

    /// <summary>The result of <see cref="LatentSpaceTransformer.EvaluateRecommendations"/> on your test rows.</summary>
    public RecommendationMetrics? Lists { get; init; }

    /// <summary>Whether to leave out the refit and the check of fit, which together take a few times as long as the fit did.</summary>
    public bool SkipChecks { get; init; }
}
